/* SPDX-License-Identifier: GPL-2.0-only */
/* What the protocols' state machines have in common. Their times are in microseconds. */
#ifndef READER_EVENT_H
#define READER_EVENT_H

#include <linux/limits.h>
#include <linux/types.h>

/* The deadline of a state machine that waits for nothing but edges. */
#define READER_NEVER		S64_MAX

#define READER_PIN_DIGITS_MAX	32
/* Room for the longest value: "256:", 64 hex digits and " doubt=late". */
#define READER_VALUE_SIZE	80

enum reader_event_kind {
	READER_EVENT_CARD,
	READER_EVENT_PIN,
	READER_EVENT_KEY,
	READER_EVENT_LINK,
	READER_EVENT_ERROR,
	READER_EVENT_LOST,
};

/* Where a state machine sends its events. @value is only valid during the call. */
struct reader_sink {
	void (*emit)(struct reader_sink *sink, enum reader_event_kind kind, const char *value);
};

#endif
