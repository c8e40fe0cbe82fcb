// SPDX-License-Identifier: GPL-2.0-only
/*
 * A reader sends one pulse on each beat, and an interrupt is on time or late,
 * never early. A late interrupt moves one pulse. A missing or extra pulse moves
 * all that follow it by a whole period, and that is the evidence looked for here.
 */
#include <linux/kernel.h>

#include "wiegand/beat.h"

/* So many uneven gaps in a row move the beat no further than one late interrupt does. */
#define NEIGHBOURS		(WIEGAND_LATE_PERCENT / WIEGAND_UNEVEN_PERCENT)
/* The percentages are of a period. Neither cause moves the beat this far. */
#define SHIFT_PERCENT		(WIEGAND_LATE_PERCENT + WIEGAND_UNEVEN_PERCENT)
/* Pins that are served in one go come in pin order, so bits must be this far apart. */
#define ORDER_PERCENT		5
#define ORDER_MIN_US		15
/* One pulse may be so late that it only just stays ahead of the next. */
#define STALL_PERCENT		(100 - ORDER_PERCENT)
/* A card may pause, as after each byte, while the gap is nearer to one period than to two. */
#define CARD_WANDER_PERCENT	50
/* A key has too few gaps to show its period well: the error adds to that of the gap. */
#define KEY_WANDER_PERCENT	(2 * WIEGAND_UNEVEN_PERCENT)

static s32 share_us(const struct wiegand_beat *beat, int percent)
{
	return beat->period_us * percent / 100;
}

s32 wiegand_jitter_us(const struct wiegand_pulse *bits, int count, s32 period_us)
{
	s32 jitter_us = 0;

	for (int i = 1; i < count; i++)
		jitter_us = max(jitter_us, abs(wiegand_gap_us(&bits[i]) - period_us));
	return jitter_us;
}

static bool is_punctual(const struct wiegand_pulse *bits, int count)
{
	int seen = 0;

	for (int i = 0; i < count; i++)
		seen += wiegand_was_seen(&bits[i]);
	return 2 * seen >= count;
}

/* The mean gap. An end may be very late, so it is left out if the frame can spare it. */
s32 wiegand_period_us(const struct wiegand_pulse *bits, int count)
{
	const struct wiegand_pulse *first = bits, *last = &bits[count - 1];

	if (count >= WIEGAND_LONG_FRAME_BITS) {
		first++;
		last--;
	} else if (is_punctual(bits, count)) {
		first += !wiegand_was_seen(first);
		last -= !wiegand_was_seen(last);
	}
	return (last->time_us - first->time_us) / (u32)(last - first);
}

void wiegand_measure_beat(const struct wiegand_pulse *bits, int count, struct wiegand_beat *beat)
{
	s32 sum_us = 0, seen = 0;

	beat->widest_us = 0;
	for (int i = 0; i < count; i++) {
		if (!wiegand_was_seen(&bits[i]))
			continue;
		sum_us += bits[i].width_us;
		beat->widest_us = max_t(s32, beat->widest_us, bits[i].width_us);
		seen++;
	}
	/* The widest is left out, since a stall may have hidden its end. */
	beat->width_us = seen < 2 ? 0 : (sum_us - beat->widest_us) / (seen - 1);
	beat->unseen = count - seen;
	beat->punctual = is_punctual(bits, count);
	beat->period_us = wiegand_period_us(bits, count);
	beat->jitter_us = wiegand_jitter_us(bits, count, beat->period_us);
}

/* When bit @bit should come, going by the mean of the bits from @first to @last. */
static s32 expected_us(const struct wiegand_pulse *bits, int bit, int first, int last,
		       s32 period_us)
{
	s32 sum_us = 0;

	for (int i = first; i <= last; i++)
		sum_us += (s32)bits[i].time_us - (i - bit) * period_us;
	return sum_us / (last - first + 1);
}

bool wiegand_is_surplus(const struct wiegand_pulse *bits, int count, int bit, s32 period_us)
{
	int last = min(bit + NEIGHBOURS, count - 1);
	s32 before_us = expected_us(bits, bit, max(bit - NEIGHBOURS, 0), bit - 1, period_us);
	s32 after_us = expected_us(bits, bit, min(bit + 1, last), last, period_us);

	return before_us - after_us > period_us / 2;
}

/* Where the beat of bit @bit is, going by the least late of the bits from @first to @last. */
static s32 beat_us(const struct wiegand_pulse *bits, int bit, int first, int last, s32 period_us)
{
	s32 earliest_us = S32_MAX;

	for (int i = first; i <= last; i++)
		earliest_us = min(earliest_us, (s32)bits[i].time_us - (i - bit) * period_us);
	return earliest_us;
}

/* Whether the bits from @bit on keep another beat than those before it. */
static bool shifts_at(const struct wiegand_pulse *bits, int count, const struct wiegand_beat *beat,
		      int bit)
{
	/* An end has no neighbour that could show how late it is. */
	int forward = bit == count - 1 ? STALL_PERCENT : SHIFT_PERCENT;
	int back = bit == 1 ? STALL_PERCENT : SHIFT_PERCENT;
	s32 period_us = beat->period_us, shift_us;

	/* A hole here has stretched the mean, which would make up for part of it. */
	if (count >= WIEGAND_LONG_FRAME_BITS && bit > 1 && bit < count - 1)
		period_us -= (wiegand_gap_us(&bits[bit]) - period_us) / (count - 4);
	shift_us = beat_us(bits, bit, bit, min(bit + NEIGHBOURS, count) - 1, period_us) -
		   beat_us(bits, bit, max(bit - NEIGHBOURS, 0), bit - 1, period_us);
	return shift_us > share_us(beat, forward) || -shift_us > share_us(beat, back);
}

/*
 * If two bits are too far apart the second was late, and if too close the first.
 * But a pulse that the handler saw was late by less than its width.
 */
static bool distance_fits(const struct wiegand_pulse *from, const struct wiegand_pulse *to,
			  const struct wiegand_beat *beat, int wander_percent)
{
	s32 gaps = to - from;
	s32 excess_us = (s32)(to->time_us - from->time_us) - gaps * beat->period_us;
	s32 late_us = min(beat->widest_us, share_us(beat, WIEGAND_LATE_PERCENT));

	if (!wiegand_was_seen(excess_us > 0 ? to : from))
		return true;
	return abs(excess_us) <= share_us(beat, wander_percent) ||
	       abs(excess_us) <= late_us + share_us(beat, gaps * WIEGAND_UNEVEN_PERCENT);
}

bool wiegand_keeps_beat(const struct wiegand_pulse *bits, int count,
			const struct wiegand_beat *beat)
{
	bool is_key = count < WIEGAND_LONG_FRAME_BITS;
	int wander = is_key ? KEY_WANDER_PERCENT : CARD_WANDER_PERCENT;
	s32 closest_us = max(share_us(beat, ORDER_PERCENT), ORDER_MIN_US);

	/* A key whose bits are mostly late hardly shows its period, so it gets no stall on top. */
	if (is_key && !beat->punctual) {
		wander = STALL_PERCENT;
		closest_us = share_us(beat, 100 - SHIFT_PERCENT);
	}
	if (beat->period_us < WIEGAND_PERIOD_MIN_US || beat->period_us > WIEGAND_PERIOD_MAX_US)
		return false;
	if (wiegand_is_odd_key(count) && beat->jitter_us > share_us(beat, KEY_WANDER_PERCENT))
		return false;
	for (int i = 1; i < count; i++) {
		if (wiegand_gap_us(&bits[i]) < closest_us)
			return false;
		if (!distance_fits(&bits[i - 1], &bits[i], beat, wander))
			return false;
		/* This one looks across a spike. */
		if (i > 1 && !distance_fits(&bits[i - 2], &bits[i], beat, wander))
			return false;
		if (shifts_at(bits, count, beat, i))
			return false;
	}
	return true;
}
