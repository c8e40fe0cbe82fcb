/* SPDX-License-Identifier: GPL-2.0-only */
/* The commands that are written to a reader's device. */
#ifndef READER_COMMAND_H
#define READER_COMMAND_H

#include <linux/types.h>

#define READER_WRITE_MAX	256
#define READER_PULSE_MS_MAX	3600000

/* The indicators come first: only they take a time. */
enum reader_control {
	READER_RED,
	READER_GREEN,
	READER_YELLOW_LEFT,
	READER_YELLOW_RIGHT,
	READER_BEEP,
	READER_INDICATORS,
	READER_SILENT = READER_INDICATORS,
	READER_SCRAMBLE,
	READER_PROMPT,
	READER_CONTROLS
};

/* What one write asks for. The masks have a bit for each enum reader_control. */
struct reader_request {
	unsigned int named;
	unsigned int on;
	u32 pulse_ms[READER_INDICATORS];	/* 0 unless it is to go off again */
};

extern const char *const reader_control_names[READER_CONTROLS];

int reader_command_parse(const char *text, size_t size, struct reader_request *request);

#endif
