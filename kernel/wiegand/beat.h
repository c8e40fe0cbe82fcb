/* SPDX-License-Identifier: GPL-2.0-only */
/* Pulses as the interrupt handler found them, and whether a row of them keeps one beat. */
#ifndef WIEGAND_BEAT_H
#define WIEGAND_BEAT_H

#include <linux/types.h>

#define WIEGAND_BITS_MIN	4
#define WIEGAND_BITS_MAX	256
/* A frame of this length is no key. */
#define WIEGAND_LONG_FRAME_BITS	16
#define WIEGAND_PERIOD_MIN_US	100
#define WIEGAND_PERIOD_MAX_US	25000

/* In a sound frame, a gap may be this far off the beat, and any interrupt this late. */
#define WIEGAND_UNEVEN_PERCENT	15
#define WIEGAND_LATE_PERCENT	60

/* Ordinary interrupt latency varies by this much. */
#define WIEGAND_SLACK_US	20
/* A shorter width is only the time between two looks at a spike. */
#define WIEGAND_SEEN_US		5
/* A width includes the latency of the pulse's end, so a spike can seem nearly this wide. */
#define WIEGAND_NARROW_US	(WIEGAND_SEEN_US + WIEGAND_SLACK_US)
/* Pulses that begin together can be found this far apart. */
#define WIEGAND_MOMENT_US	(2 * WIEGAND_SLACK_US)

struct wiegand_pulse {
	u32 time_us;		/* from the frame's first pulse */
	u16 width_us;		/* 0 if it was over before the handler looked */
	u8 line;
	bool one;		/* for a pulse of a clock: what the data line said */
};

struct wiegand_beat {
	s32 period_us;
	s32 width_us;		/* the mean of those that were seen */
	s32 widest_us;
	s32 jitter_us;		/* the furthest that a gap is from the period */
	unsigned int unseen;
	bool punctual;		/* at least half were seen */
};

static inline bool wiegand_was_seen(const struct wiegand_pulse *pulse)
{
	return pulse->width_us >= WIEGAND_SEEN_US;
}

/* A few bits hardly show their beat. But keys have an even length, so these hold a spike. */
static inline bool wiegand_is_odd_key(unsigned int count)
{
	return count < WIEGAND_LONG_FRAME_BITS && count % 2;
}

/* A few late bits keep a beat at many periods. */
static inline bool wiegand_is_loose_key(unsigned int count, const struct wiegand_beat *beat)
{
	return count < WIEGAND_LONG_FRAME_BITS && beat->unseen > 1 &&
	       beat->jitter_us > beat->period_us * WIEGAND_UNEVEN_PERCENT / 100;
}

/* From the start of the pulse before it in an array. */
static inline s32 wiegand_gap_us(const struct wiegand_pulse *pulse)
{
	return pulse[0].time_us - pulse[-1].time_us;
}

/* These take at least WIEGAND_BITS_MIN bits. The third checks what the second has measured. */
s32 wiegand_period_us(const struct wiegand_pulse *bits, int count);
void wiegand_measure_beat(const struct wiegand_pulse *bits, int count, struct wiegand_beat *beat);
bool wiegand_keeps_beat(const struct wiegand_pulse *bits, int count,
			const struct wiegand_beat *beat);
/* Whether the bits on either side of @bit are about a period too close for it to be one. */
bool wiegand_is_surplus(const struct wiegand_pulse *bits, int count, int bit, s32 period_us);
/* The furthest that a gap between these bits is from @period_us. */
s32 wiegand_jitter_us(const struct wiegand_pulse *bits, int count, s32 period_us);

#endif
