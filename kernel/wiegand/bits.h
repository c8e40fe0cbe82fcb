/* SPDX-License-Identifier: GPL-2.0-only */
/* Finds the pulses that keep a beat, among spikes and echoes. */
#ifndef WIEGAND_BITS_H
#define WIEGAND_BITS_H

#include "wiegand/beat.h"

/* A stall leaves a pulse on each line, and one more if an edge comes while they are served. */
#define WIEGAND_LATCHED_MAX	3
/* Room for the longest frame of Wiegand or clock-and-data, and some spikes. */
#define WIEGAND_ROW_MAX		360

enum wiegand_verdict {
	WIEGAND_GOOD,
	WIEGAND_BLIP,		/* one moment's worth of pulses */
	WIEGAND_SHORT,
	WIEGAND_LONG,
	WIEGAND_HOLE,
	WIEGAND_UNEVEN,
	WIEGAND_LATE,		/* a late interrupt has hidden pulses */
	WIEGAND_BOTH_LINES,
	WIEGAND_WIDE,
	WIEGAND_NOISE,		/* spikes that happen to keep a beat */
};

struct wiegand_frame {
	unsigned int strays;	/* pulses that came long before it */
	s32 longest_gap_us;	/* between the others */
	/* The rest is valid only in a good frame. */
	unsigned int count;
	struct wiegand_pulse bits[WIEGAND_ROW_MAX];
	struct wiegand_beat beat;
	unsigned int spikes, crosstalk, echoes;	/* pulses that were left out */
	bool doubt;		/* it may have lost or gained a bit at one end */
};

/* Whether a pulse of @bit_us cannot be a spike, while @other can. */
bool wiegand_outshines(u32 bit_us, const struct wiegand_pulse *other);
/* Returns WIEGAND_UNEVEN whenever there is no beat. */
enum wiegand_verdict wiegand_find_bits(const struct wiegand_pulse *pulses, unsigned int count,
				       struct wiegand_frame *frame);

#endif
