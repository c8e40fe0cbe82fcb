/* SPDX-License-Identifier: GPL-2.0-only */
/* The receiver for clock-and-data readers, which imitate track 2 of a magnetic stripe. */
#ifndef WIEGAND_CLOCK_DATA_H
#define WIEGAND_CLOCK_DATA_H

#include "wiegand/bits.h"
#include "wiegand/keypad.h"

#define CLOCK_DATA_CHARACTERS_MAX	64
/* The longest message is 335 bits. The rest is for the zeros around it, and for spikes. */
#define CLOCK_DATA_TICKS_MAX		640

enum clock_data_line {
	CLOCK_DATA_DATA,
	CLOCK_DATA_CLOCK,
};

enum clock_data_counter {
	CLOCK_DATA_ERRORS,
	CLOCK_DATA_UNEVEN_FRAMES,
	CLOCK_DATA_SPIKES,
	CLOCK_DATA_STUCK,
	CLOCK_DATA_EDGES_WHILE_STUCK,
	CLOCK_DATA_PUBLIC_COUNTERS,
	CLOCK_DATA_FRAMES = CLOCK_DATA_PUBLIC_COUNTERS,
	CLOCK_DATA_COUNTERS
};

struct clock_data_receiver {
	/* Set by the owner, as is the first part of the keypad */
	u32 frame_gap_us;	/* 0 if the clock keeps a steady beat */
	struct wiegand_keypad keypad;

	bool listening, down;
	bool data, clock;	/* whether each is active */
	s64 clock_edge_us;
	s64 start_us, last_tick_us;
	s64 data_edge_us;
	s64 storm_us;
	bool had_storm, overflowed;
	unsigned int tick_count;
	struct wiegand_pulse ticks[CLOCK_DATA_TICKS_MAX];	/* the pulses of the clock */
	struct wiegand_frame frame;

	u32 counters[CLOCK_DATA_COUNTERS];
	u32 period_us;		/* of the last good frame */
};

/* A receiver starts zeroed, and deaf. @active has a bit for each line. */
void wiegand_clocked_listen(struct clock_data_receiver *rx, unsigned int active, s64 now_us);
void wiegand_clocked_deafen(struct clock_data_receiver *rx);
void wiegand_clocked_storm(struct clock_data_receiver *rx, s64 now_us);
void wiegand_clocked_edge(struct clock_data_receiver *rx, enum clock_data_line line, bool active,
			  s64 now_us);
s64 wiegand_clocked_advance(struct clock_data_receiver *rx, s64 now_us);

#endif
