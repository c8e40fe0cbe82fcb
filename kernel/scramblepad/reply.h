/* SPDX-License-Identifier: GPL-2.0-only */
/* Turns the pulses of a Scramblepad's reply into nibbles, and checks their grammar. */
#ifndef SCRAMBLEPAD_REPLY_H
#define SCRAMBLEPAD_REPLY_H

#include "reader/event.h"

#define SCRAMBLEPAD_NIBBLES_MAX		64
/* A narrower pulse is a spike, and no bit. */
#define SCRAMBLEPAD_PULSE_MIN_US	130
/* No nibble is shorter than this, even on a fast clock: so none can hide in a shorter span. */
#define SCRAMBLEPAD_NIBBLE_MIN_US	2900

enum scramblepad_reply_kind {
	SCRAMBLEPAD_REPLY_NONE,
	SCRAMBLEPAD_REPLY_ALIVE,
	SCRAMBLEPAD_REPLY_PIN,
	SCRAMBLEPAD_REPLY_CARD,
	/* These arrived as they were sent, but are no PIN or card that we know. */
	SCRAMBLEPAD_REPLY_UNKNOWN,
	SCRAMBLEPAD_REPLY_LONG_PIN,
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
	s64 pulse_start_us, pulse_end_us;
	unsigned int bits;
	u16 widths_us[4 * SCRAMBLEPAD_NIBBLES_MAX];
	/* As of the last whole nibble */
	u8 nibbles[SCRAMBLEPAD_NIBBLES_MAX];
	u32 zero_us, one_us;			/* mean widths */
};

/* @address is the polled pad's, from 1 to 16. */
void scramblepad_reply_edge(struct scramblepad_reply *reply, unsigned int address, bool active,
			    s64 now_us);
enum scramblepad_reply_kind scramblepad_reply_judge(const struct scramblepad_reply *reply,
						    unsigned int address);
void scramblepad_reply_spell(const struct scramblepad_reply *reply,
			     enum scramblepad_reply_kind kind, char text[READER_VALUE_SIZE]);

#endif
