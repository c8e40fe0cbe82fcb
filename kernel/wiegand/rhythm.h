/* SPDX-License-Identifier: GPL-2.0-only */
/* Finds the bits of a Wiegand frame among its pulses, by the frame's own rhythm. */
#ifndef WIEGAND_RHYTHM_H
#define WIEGAND_RHYTHM_H

#include <linux/types.h>

#define WIEGAND_BITS_MIN	4
#define WIEGAND_BITS_MAX	256
/* Each bit may bring an echo on its own line and another on its neighbour. */
#define WIEGAND_PULSES_MAX	(3 * WIEGAND_BITS_MAX + 32)
#define WIEGAND_PERIOD_MIN_US	100
#define WIEGAND_PERIOD_MAX_US	25000

struct wiegand_pulse {
	u32 time_us;		/* from the frame's first pulse */
	u16 width_us;		/* 0 if it was over before the handler looked */
	u8 line;
};

enum wiegand_verdict {
	WIEGAND_GOOD,
	WIEGAND_NOISE,		/* one moment's worth of pulses */
	WIEGAND_SHORT,
	WIEGAND_LONG,
	WIEGAND_HOLE,
	WIEGAND_UNEVEN,
	WIEGAND_BOTH_LINES,
	WIEGAND_WIDE,
};

struct wiegand_frame {
	unsigned int count;
	u8 bits[WIEGAND_BITS_MAX];	/* one a byte, in wire order */
	u32 period_us;			/* 0 if there is no telling */
	u32 width_us, jitter_us;
	u32 first_us, last_us;		/* the times of its first and last bits */
	unsigned int spikes, crosstalk, echoes;	/* pulses that were left out */
	unsigned int faint;		/* bits that the handler was too late to see */
	u16 pulse_of[WIEGAND_BITS_MAX];	/* working space */
};

enum wiegand_verdict wiegand_fit_rhythm(const struct wiegand_pulse *pulses, unsigned int count,
					struct wiegand_frame *frame);
enum wiegand_verdict wiegand_fit_freely(const struct wiegand_pulse *pulses, unsigned int count,
					struct wiegand_frame *frame);

#endif
