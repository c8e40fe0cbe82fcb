/* SPDX-License-Identifier: GPL-2.0-only */
/* Turns the pulses of a Scramblepad's reply into nibbles, and checks their grammar. */
#ifndef SCRAMBLEPAD_REPLY_H
#define SCRAMBLEPAD_REPLY_H

#include "reader/event.h"

#define SCRAMBLEPAD_NIBBLES_MAX	64
/* The longest gap inside a reply: between nibbles, on a slow clock, seen late. */
#define SCRAMBLEPAD_GAP_MAX_US	1000

enum scramblepad_reply_kind {
	SCRAMBLEPAD_REPLY_NONE,
	SCRAMBLEPAD_REPLY_ALIVE,
	SCRAMBLEPAD_REPLY_PIN,
	SCRAMBLEPAD_REPLY_CARD,
	SCRAMBLEPAD_REPLY_INFO,
	/* From here on, a reply is damaged. */
	SCRAMBLEPAD_REPLY_CUT,
	SCRAMBLEPAD_REPLY_MERGED,
	SCRAMBLEPAD_REPLY_PULSE,
	SCRAMBLEPAD_REPLY_GAP,
	SCRAMBLEPAD_REPLY_TOO_LONG,
	SCRAMBLEPAD_REPLY_GRAMMAR,
	SCRAMBLEPAD_REPLY_CHECKSUM,
	SCRAMBLEPAD_REPLY_ADDRESS,
	SCRAMBLEPAD_REPLY_STUCK,
	SCRAMBLEPAD_REPLY_NOISE,
};

/* Zero it before each reply. */
struct scramblepad_reply {
	enum scramblepad_reply_kind fault;	/* the first one, or NONE */
	bool begun, in_pulse;
	s64 edge_us;
	unsigned int bits;
	u8 nibbles[SCRAMBLEPAD_NIBBLES_MAX];
	u32 pulse_sum_us[2], pulse_count[2];	/* of zeros and of ones */
};

void scramblepad_reply_edge(struct scramblepad_reply *reply, bool active, s64 now_us);
enum scramblepad_reply_kind scramblepad_reply_judge(const struct scramblepad_reply *reply,
						    unsigned int address);
void scramblepad_reply_spell(const struct scramblepad_reply *reply, char text[READER_VALUE_SIZE]);

#endif
