/* SPDX-License-Identifier: GPL-2.0-only */
/* One line from a reader device: "KIND VALUE key=value...". */
#ifndef DOORD_REPORT_H
#define DOORD_REPORT_H

#include <stdint.h>

#include "lib/card.h"

enum report_kind {
	REPORT_NOTHING,		/* another key, a later driver's news, or nonsense */
	REPORT_CARD,
	REPORT_PIN,
	REPORT_BELL,
	REPORT_LINK_UP,
	REPORT_LINK_DOWN,
	REPORT_ERROR,
	REPORT_LOST,
};

struct report {
	enum report_kind kind;
	char value[CARD_SIZE];
	bool zeros_lost;	/* the PIN is from a buffered keypad */
	bool bad_parity;
	bool doubtful;		/* the card may have lost or gained a bit */
	int64_t time;		/* monotonic milliseconds, or -1 */
};

/* Cuts @line up. */
void report_parse(char *line, struct report *report);

#endif
