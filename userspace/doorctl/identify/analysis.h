/* SPDX-License-Identifier: GPL-2.0-only */
/* Weighs what a reader sent on two lines. Like all that it calls, it does no input or output. */
#ifndef IDENTIFY_ANALYSIS_H
#define IDENTIFY_ANALYSIS_H

#include "doorctl/identify/cards.h"
#include "doorctl/identify/keys.h"

struct findings {
	enum signal_kind kind;
	unsigned int moving_line;	/* for SIGNAL_ONE_LINE */
	bool active_low;
	bool swapped, order_known;	/* of the two lines */
	uint32_t period_us, width_us, frame_gap_us;

	char card[CARD_SIZE];		/* empty if none came, or if it may be a PIN */
	unsigned int card_bits;		/* its length, if it is a Wiegand card; or 0 */
	bool card_clashes;		/* the keypad's setting leaves no room for it */
	struct card_style style;	/* all zero unless the printed number fits */

	struct keypad keypad;
	unsigned int key_frames;	/* how many came, and the length of the last */
	unsigned int key_frame_length;
};

/* Frames before @keys_us answer the request for a card, and later ones that for keys. */
void analyse(const struct recording *recording, uint64_t keys_us, const char *printed,
	     struct findings *findings);

#endif
