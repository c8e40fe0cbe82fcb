/* SPDX-License-Identifier: GPL-2.0-only */
/* The Wiegand receiver: gathers edges into pulses, and decides when a frame is over. */
#ifndef WIEGAND_FRAME_H
#define WIEGAND_FRAME_H

#include "wiegand/rhythm.h"

/* Room for the longest frame, with two echoes of each bit and some spikes. */
#define WIEGAND_SPIKES_MAX	32
#define WIEGAND_PULSES_MAX	(3 * WIEGAND_BITS_MAX + WIEGAND_SPIKES_MAX)

enum wiegand_counter {
	WIEGAND_ERRORS,
	WIEGAND_UNEVEN_FRAMES,
	WIEGAND_LATE_FRAMES,
	WIEGAND_NOISES,
	WIEGAND_SPIKES,
	WIEGAND_RINGING,
	WIEGAND_CROSSTALK,
	WIEGAND_LATE_BITS,
	WIEGAND_STUCK,
	WIEGAND_EDGES_WHILE_STUCK,
	WIEGAND_PUBLIC_COUNTERS,
	WIEGAND_D0_PULSES = WIEGAND_PUBLIC_COUNTERS,
	WIEGAND_D1_PULSES,
	WIEGAND_FRAMES,
	WIEGAND_COUNTERS
};

enum wiegand_timing {
	WIEGAND_PERIOD,
	WIEGAND_WIDTH,
	WIEGAND_JITTER,
	WIEGAND_TIMINGS
};

enum wiegand_state {
	WIEGAND_DEAF,
	WIEGAND_LISTENING,
	WIEGAND_DOWN,		/* a line has stayed active */
};

struct wiegand_receiver {
	/* Set by the owner, as is the first part of the keypad */
	u32 frame_gap_us;	/* 0 to go by each frame's rhythm */
	struct wiegand_keypad keypad;

	enum wiegand_state state;
	bool reported_down;
	struct {
		bool active;
		s64 edge_us;		/* its latest edge */
		int pulse;		/* its latest pulse in this frame, or -1 */
	} lines[2];
	s64 start_us, last_pulse_us;
	s64 look_at_us;		/* when to try to end the frame */
	bool timer_set;		/* for that time, so a stall cannot pass unnoticed */
	bool last_call;		/* the silence is long enough, unless edges are waiting */
	enum wiegand_verdict verdict;	/* as of the last look */
	struct wiegand_beat key_beat;	/* of the last key */
	s64 disturbed_us;	/* when the wire last carried a frame, or who knows what */
	u32 calm_us;		/* the least silence that must follow that */
	s64 storm_us;
	bool had_storm;
	bool overflowed;	/* the pulses continue a run that was too long to keep */
	s64 overflow_error_us;
	unsigned int pulse_count;
	unsigned int faint_count;	/* of the pulses since the last wide one */
	struct wiegand_pulse pulses[WIEGAND_PULSES_MAX];
	struct wiegand_frame frame;
	u8 bits[WIEGAND_BITS_MAX];	/* one a byte, in wire order */

	u32 counters[WIEGAND_COUNTERS];
	u32 timing[WIEGAND_TIMINGS];	/* of the last good frame */
};

/* A receiver starts zeroed, and deaf. @active has a bit for each line. */
void wiegand_listen(struct wiegand_receiver *rx, unsigned int active, s64 now_us);
void wiegand_deafen(struct wiegand_receiver *rx);
void wiegand_storm(struct wiegand_receiver *rx, s64 now_us);
void wiegand_edge(struct wiegand_receiver *rx, unsigned int line, bool active, s64 now_us);
/* Does what is due, and returns when to call it next. Ending a frame takes two calls. */
s64 wiegand_advance(struct wiegand_receiver *rx, s64 now_us);
/* The timer for that deadline ran at @then_us. For an owner that hears of it only later. */
void wiegand_timer_ran(struct wiegand_receiver *rx, s64 then_us);

#endif
