// SPDX-License-Identifier: GPL-2.0-only
/*
 * The beat shows a lost or added pulse only between two others. This file deals
 * with a frame's ends, and with what came before it. A late end is no evidence,
 * so it gives a doubt and not a refusal.
 */
#include <linux/kernel.h>
#include <linux/string.h>

#include "wiegand/rhythm.h"

#define WIDTH_MAX_US		5000

/* The pulse that ends the longest gap. @count is at least 2. */
static const struct wiegand_pulse *after_longest_gap(const struct wiegand_pulse *pulses,
						     unsigned int count)
{
	const struct wiegand_pulse *after = &pulses[1];

	for (unsigned int i = 2; i < count; i++)
		if (wiegand_gap_us(&pulses[i]) > wiegand_gap_us(after))
			after = &pulses[i];
	return after;
}

/* Whether the gap before @pulse looks like a stall, and not like a pause of the reader. */
static bool ends_a_stall(const struct wiegand_pulse *pulse, const struct wiegand_pulse *end)
{
	const struct wiegand_pulse *before = pulse - 1, *next = pulse + 1;

	if (before->width_us >= wiegand_gap_us(pulse) / 2)
		return true;
	if (next < end && wiegand_gap_us(next) <= WIEGAND_SLACK_US &&
	    !(wiegand_was_seen(pulse) && wiegand_was_seen(next)))
		return true;
	return wiegand_was_seen(before) && !wiegand_was_seen(pulse);
}

/* Name what is most likely wrong with pulses that are no frame. */
static enum wiegand_verdict diagnose(const struct wiegand_pulse *pulses, unsigned int count)
{
	const struct wiegand_pulse *after = after_longest_gap(pulses, count);
	s32 span_us = pulses[count - 1].time_us - pulses[0].time_us;
	s32 others_us = (span_us - wiegand_gap_us(after)) / (s32)(count - 2);
	s32 off_hole_us = abs(wiegand_gap_us(after) - 2 * others_us);

	if (ends_a_stall(after, pulses + count))
		return WIEGAND_LATE;
	for (unsigned int i = 1; i < count; i++)
		if (wiegand_gap_us(&pulses[i]) <= WIEGAND_MOMENT_US &&
		    min(pulses[i].width_us, pulses[i - 1].width_us) >= WIEGAND_SEEN_US)
			return WIEGAND_BOTH_LINES;
	if (off_hole_us < 2 * others_us / 100 * WIEGAND_UNEVEN_PERCENT)
		return WIEGAND_HOLE;
	return count > WIEGAND_BITS_MAX ? WIEGAND_LONG : WIEGAND_UNEVEN;
}

/* Try again without a faint pulse at either end. False if there is no such frame. */
static bool find_bits_inside(const struct wiegand_pulse *pulses, unsigned int count,
			     struct wiegand_frame *frame)
{
	unsigned int leading = wiegand_outshines(pulses[1].width_us, &pulses[0]);
	unsigned int outer = leading + wiegand_outshines(pulses[count - 2].width_us,
							 &pulses[count - 1]);

	if (!outer || wiegand_find_bits(pulses + leading, count - outer, frame) != WIEGAND_GOOD)
		return false;
	frame->spikes += outer;
	return true;
}

/* A faint outer pulse is a late bit, unless the length or a noisy line speaks for a spike. */
static enum wiegand_verdict find_likeliest_bits(const struct wiegand_pulse *pulses,
						unsigned int count,
						const struct wiegand_keypad *keypad,
						struct wiegand_frame *frame)
{
	enum wiegand_verdict verdict = wiegand_find_bits(pulses, count, frame);
	bool noisy = frame->strays > WIEGAND_LATCHED_MAX;

	if (!noisy && !keypad->card_bits[0])
		return verdict;
	if (verdict == WIEGAND_GOOD && wiegand_length_is_listed(keypad, frame->count))
		return verdict;
	if (find_bits_inside(pulses, count, frame) &&
	    (noisy || wiegand_length_is_listed(keypad, frame->count))) {
		frame->doubt = true;
		return WIEGAND_GOOD;
	}
	return wiegand_find_bits(pulses, count, frame);
}

/* Whether the first or last bit, whose gap is @gap_us, was later than the others were. */
static bool end_is_late(const struct wiegand_frame *frame, const struct wiegand_pulse *end,
			s32 gap_us)
{
	const struct wiegand_pulse *inner = frame->bits + 1;
	s32 jitter_us = wiegand_jitter_us(inner, frame->count - 2, frame->beat.period_us);
	u16 narrowest_us = U16_MAX;

	for (unsigned int i = 0; i < frame->count - 2; i++)
		narrowest_us = min(narrowest_us, inner[i].width_us);
	/* A late interrupt finds less of its pulse, or none. */
	if (end->width_us + WIEGAND_SLACK_US < narrowest_us)
		return true;
	return !wiegand_was_seen(end) &&
	       abs(gap_us - frame->beat.period_us) > jitter_us + WIEGAND_SLACK_US;
}

/* How many pulses came so long before the rest that they are not part of its frame. */
static unsigned int count_strays(const struct wiegand_pulse *pulses, unsigned int count)
{
	unsigned int moments = 1;
	s64 longest_us = 0;

	for (unsigned int i = count - 1; i > 0; i--) {
		s64 gap_us = wiegand_gap_us(&pulses[i]);

		if (moments >= WIEGAND_BITS_MIN && gap_us * 100 > longest_us * WIEGAND_END_PERCENT)
			return i;
		longest_us = max(longest_us, gap_us);
		moments += gap_us > WIEGAND_MOMENT_US;
	}
	return 0;
}

/* Whether the strays may be the frame's first bits, which a hole has cut off. */
static bool strays_are_bits(const struct wiegand_frame *frame, const struct wiegand_pulse *strays,
			    bool late_start)
{
	bool faint = true;

	for (unsigned int i = 0; i < frame->strays; i++)
		faint &= wiegand_outshines(frame->beat.width_us, &strays[i]);
	if (!frame->strays || (faint && frame->beat.punctual))
		return false;
	if (frame->strays == 1)
		return strays->width_us >= WIEGAND_NARROW_US || late_start;
	/* No bit is on both lines at once, as a dip in the reader's supply is. */
	return strays[frame->strays - 1].time_us > WIEGAND_MOMENT_US;
}

/* Mains hum has a beat too. A stall can make one pulse seem wide, but not most of them. */
static enum wiegand_verdict check_widths(const struct wiegand_frame *frame)
{
	unsigned int wide = 0;

	for (unsigned int i = 0; i < frame->count; i++)
		wide += frame->bits[i].width_us > WIDTH_MAX_US;
	return 2 * wide > frame->count ? WIEGAND_WIDE : WIEGAND_GOOD;
}

static enum wiegand_verdict check_ends(struct wiegand_frame *frame,
				       const struct wiegand_pulse *strays)
{
	const struct wiegand_pulse *first = frame->bits, *last = &frame->bits[frame->count - 1];
	bool late_start = end_is_late(frame, first, wiegand_gap_us(first + 1));
	/* A stall that begins inside the last pulse hides any more on its line. */
	bool held_end = last->width_us >= frame->beat.period_us;

	if (strays_are_bits(frame, strays, late_start))
		return late_start ? WIEGAND_LATE : WIEGAND_UNEVEN;
	/* A key cannot carry a doubt, and so long a stall may have made it another key. */
	if (frame->count < WIEGAND_LONG_FRAME_BITS &&
	    frame->beat.widest_us >= frame->beat.period_us * 3 / 2)
		return WIEGAND_LATE;
	frame->doubt |= late_start || held_end || end_is_late(frame, last, wiegand_gap_us(last));
	return check_widths(frame);
}

enum wiegand_verdict wiegand_fit_rhythm(const struct wiegand_pulse *pulses, unsigned int count,
					const struct wiegand_keypad *keypad,
					struct wiegand_frame *frame)
{
	unsigned int strays = count_strays(pulses, count);
	enum wiegand_verdict verdict;

	frame->strays = strays;
	frame->doubt = false;
	if (pulses[count - 1].time_us < 2 * WIEGAND_PERIOD_MIN_US)
		return WIEGAND_BLIP;
	if (count < WIEGAND_BITS_MIN)
		return WIEGAND_SHORT;

	frame->longest_gap_us = wiegand_gap_us(after_longest_gap(pulses + strays, count - strays));
	verdict = find_likeliest_bits(pulses + strays, count - strays, keypad, frame);
	if (verdict == WIEGAND_UNEVEN)
		return diagnose(pulses, count);
	if (verdict != WIEGAND_GOOD)
		return verdict;
	if (frame->count > WIEGAND_BITS_MAX)
		return WIEGAND_LONG;
	return check_ends(frame, pulses);
}

/* For a reader with no rhythm: every moment is a bit, so spikes and holes go unnoticed. */
enum wiegand_verdict wiegand_fit_freely(const struct wiegand_pulse *pulses, unsigned int count,
					struct wiegand_frame *frame)
{
	memset(frame, 0, sizeof(*frame));
	for (unsigned int i = 0; i < count; i++) {
		if (!i || wiegand_gap_us(&pulses[i]) > WIEGAND_MOMENT_US) {
			if (frame->count == WIEGAND_BITS_MAX)
				return WIEGAND_LONG;
			frame->bits[frame->count++] = pulses[i];
			continue;
		}
		if (wiegand_outshines(pulses[i].width_us, &pulses[i - 1]))
			frame->bits[frame->count - 1] = pulses[i];
		else if (!wiegand_outshines(pulses[i - 1].width_us, &pulses[i]))
			return count == 2 ? WIEGAND_BLIP : WIEGAND_BOTH_LINES;
		frame->crosstalk++;
	}
	if (frame->count < WIEGAND_BITS_MIN)
		return frame->count == 1 ? WIEGAND_BLIP : WIEGAND_SHORT;
	wiegand_measure_beat(frame->bits, frame->count, &frame->beat);
	return check_widths(frame);
}
