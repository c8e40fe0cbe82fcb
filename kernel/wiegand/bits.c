// SPDX-License-Identifier: GPL-2.0-only
/*
 * If all the pulses keep a beat, they are the bits. A spike looks like a late
 * bit, so pulses are left out only if the beat has no room for them, and only
 * if they could not have been bits.
 */
#include <linux/kernel.h>
#include <linux/string.h>

#include "wiegand/bits.h"

/* Spikes among late bits are sought one by one, and noise must not keep the processor busy. */
#define SEARCHES_MAX		16

struct fit {
	const struct wiegand_pulse *pulses;
	unsigned int count;
	u32 spike_us;		/* a narrower pulse may be a spike */
	struct wiegand_frame *frame;
};

/* How narrow a pulse must be to pass for a spike, among bits of this width. */
static u32 spike_limit_us(u32 bit_us)
{
	if (bit_us < WIEGAND_NARROW_US + WIEGAND_SLACK_US / 2)
		return WIEGAND_SEEN_US;
	return max_t(u32, WIEGAND_NARROW_US, bit_us / 4);
}

bool wiegand_outshines(u32 bit_us, const struct wiegand_pulse *other)
{
	return bit_us >= WIEGAND_NARROW_US && other->width_us < spike_limit_us(bit_us);
}

/* The second widest, since a stall may have hidden the end of the widest. */
static u32 bit_width_us(const struct wiegand_pulse *pulses, unsigned int count)
{
	u16 widest_us = 0, second_us = 0;

	for (unsigned int i = 0; i < count; i++) {
		second_us = max(second_us, min(widest_us, pulses[i].width_us));
		widest_us = max(widest_us, pulses[i].width_us);
	}
	return second_us;
}

static bool may_be_spike(const struct fit *fit, const struct wiegand_pulse *pulse, bool is_first)
{
	if (pulse->width_us < fit->spike_us)
		return true;
	/* It may be the rest of the pulse before, which a spike has cut in two. */
	return !is_first && pulse[-1].line == pulse->line &&
	       pulse[-1].width_us == wiegand_gap_us(pulse);
}

/* Take the first @trusted pulses, and the rest unless they may be spikes. False if too many. */
static bool take_pulses(const struct fit *fit, unsigned int trusted)
{
	struct wiegand_frame *frame = fit->frame;

	frame->count = 0;
	for (unsigned int i = 0; i < fit->count; i++) {
		if (i >= trusted && may_be_spike(fit, &fit->pulses[i], i == 0))
			continue;
		if (frame->count == WIEGAND_ROW_MAX)
			return false;
		frame->bits[frame->count++] = fit->pulses[i];
	}
	return true;
}

static bool has_beat(struct wiegand_frame *frame)
{
	if (frame->count < WIEGAND_BITS_MIN)
		return false;
	wiegand_measure_beat(frame->bits, frame->count, &frame->beat);
	return wiegand_keeps_beat(frame->bits, frame->count, &frame->beat);
}

/*
 * An edge that comes while the handler looks at its line gives one more interrupt,
 * which may be as late as any. So on a busy board even a sound frame has echoes.
 */
static bool may_echo(const struct wiegand_frame *frame, const struct wiegand_pulse *pulse,
		     const struct wiegand_pulse *bit)
{
	s32 after_us = (s32)(pulse->time_us - bit->time_us) - bit->width_us;

	return pulse->line == bit->line &&
	       after_us <= frame->beat.period_us * WIEGAND_LATE_PERCENT / 100;
}

static bool is_surplus(const struct wiegand_frame *frame, int bit)
{
	const struct wiegand_pulse *bits = frame->bits;
	s32 period_us = frame->beat.period_us;

	/* After a slow wake the second bit comes early too, but the rest are steady. */
	if (bit == 1 && wiegand_gap_us(&bits[1]) > bits[0].width_us + WIEGAND_MOMENT_US +
	    2 * wiegand_jitter_us(&bits[1], frame->count - 1, period_us))
		return false;
	if (wiegand_is_odd_key(frame->count) && may_echo(frame, &bits[bit], &bits[bit - 1]))
		return true;
	return wiegand_is_surplus(bits, frame->count, bit, period_us);
}

/* Leave out the surplus pulse that leaves the shortest gap. False if there is none. */
static bool drop_a_pulse(const struct fit *fit, bool only_an_echo)
{
	struct wiegand_frame *frame = fit->frame;
	struct wiegand_pulse *spike = NULL, *last = &frame->bits[frame->count - 1];
	s32 least_us = S32_MAX;

	if (frame->count <= WIEGAND_BITS_MIN)
		return false;
	frame->beat.period_us = wiegand_period_us(frame->bits, frame->count);
	for (struct wiegand_pulse *pulse = frame->bits + 1; pulse <= last; pulse++) {
		/* The last has one neighbour, which counts twice. */
		s32 room_us = wiegand_gap_us(pulse) + wiegand_gap_us(min(pulse + 1, last));

		if (room_us >= least_us || !may_be_spike(fit, pulse, false))
			continue;
		if (only_an_echo && !may_echo(frame, pulse, pulse - 1))
			continue;
		if (is_surplus(frame, pulse - frame->bits)) {
			least_us = room_us;
			spike = pulse;
		}
	}
	if (!spike)
		return false;
	memmove(spike, spike + 1, (last - spike) * sizeof(*spike));
	frame->count--;
	return true;
}

static bool has_beat_without(const struct fit *fit, bool only_echoes)
{
	if (!take_pulses(fit, fit->count))
		return false;
	for (int i = 0; i < SEARCHES_MAX; i++)
		if (!drop_a_pulse(fit, only_echoes))
			break;
	return has_beat(fit->frame);
}

/* Whether @pulse, which was left out, may be the real bit, and @bit a spike. */
static bool is_rival(const struct wiegand_frame *frame, const struct wiegand_pulse *pulse,
		     const struct wiegand_pulse *bit)
{
	s32 distance_us = abs((s32)(pulse->time_us - bit->time_us));

	if (pulse->line == bit->line || wiegand_outshines(bit->width_us, pulse))
		return false;
	/* A bit is faint only if it is late. If the first is not, it may be a spike. */
	if (bit == frame->bits && wiegand_gap_us(bit + 1) >= frame->beat.period_us)
		return true;
	return distance_us <= 2 * frame->beat.jitter_us + WIEGAND_SLACK_US;
}

/* Account for a pulse that was left out. @bit is the one before it, or of the same moment. */
static enum wiegand_verdict excuse(struct wiegand_frame *frame, const struct wiegand_pulse *pulse,
				   const struct wiegand_pulse *bit)
{
	const struct wiegand_pulse *last = &frame->bits[frame->count - 1];
	s32 after_us = pulse->time_us - bit->time_us;
	s32 next_beat_us = frame->beat.period_us * (100 - 2 * WIEGAND_UNEVEN_PERCENT) / 100;

	if (after_us > 0 && may_echo(frame, pulse, bit)) {
		frame->echoes++;
		return WIEGAND_GOOD;
	}
	/* Outside the frame, it may be a bit beyond a hole. */
	if (after_us < -WIEGAND_MOMENT_US || (bit == last && after_us > next_beat_us))
		return WIEGAND_LATE;
	if (is_rival(frame, pulse, bit) || (bit < last && is_rival(frame, pulse, bit + 1)))
		return WIEGAND_BOTH_LINES;

	if (after_us <= WIEGAND_MOMENT_US)
		frame->crosstalk++;
	else
		frame->spikes++;
	return WIEGAND_GOOD;
}

static bool is_same(const struct wiegand_pulse *a, const struct wiegand_pulse *b)
{
	return a->time_us == b->time_us && a->line == b->line;
}

/* Crosstalk comes with many bits. Company for the first alone is what a stall has latched. */
static bool begins_with_latches(const struct fit *fit)
{
	const struct wiegand_pulse *pulses = fit->pulses;

	if (fit->count - fit->frame->count > WIEGAND_LATCHED_MAX)
		return false;
	if (pulses[0].line == pulses[1].line)
		return false;
	return !is_same(pulses, fit->frame->bits) || wiegand_gap_us(&pulses[1]) <= WIEGAND_SLACK_US;
}

static enum wiegand_verdict excuse_all(const struct fit *fit)
{
	struct wiegand_frame *frame = fit->frame;
	const struct wiegand_pulse *bit = frame->bits, *last = &frame->bits[frame->count - 1];
	enum wiegand_verdict verdict = WIEGAND_GOOD;

	frame->spikes = 0;
	frame->crosstalk = 0;
	frame->echoes = 0;
	if (fit->count > frame->count && begins_with_latches(fit))
		return WIEGAND_LATE;

	for (unsigned int i = 0; i < fit->count && verdict == WIEGAND_GOOD; i++) {
		const struct wiegand_pulse *pulse = &fit->pulses[i];

		while (bit < last && !is_same(pulse, bit) &&
		       pulse->time_us + WIEGAND_MOMENT_US >= bit[1].time_us)
			bit++;
		if (!is_same(pulse, bit))
			verdict = excuse(frame, pulse, bit);
	}
	/* Almost any spikes would be a key, if some could be left out and the rest be late. */
	if (wiegand_is_loose_key(frame->count, &frame->beat) &&
	    fit->count - frame->count > min(frame->echoes, 1U))
		return WIEGAND_LATE;
	return verdict;
}

/* A slow wake makes the first bit as faint as a spike. The widths can still sort the rest. */
static bool is_good_after_slow_wake(const struct fit *fit)
{
	if (!may_be_spike(fit, fit->pulses, true) || !take_pulses(fit, 1))
		return false;
	return has_beat(fit->frame) && excuse_all(fit) == WIEGAND_GOOD;
}

enum wiegand_verdict wiegand_find_bits(const struct wiegand_pulse *pulses, unsigned int count,
				       struct wiegand_frame *frame)
{
	struct fit fit = { .pulses = pulses, .count = count, .frame = frame };
	enum wiegand_verdict verdict = WIEGAND_UNEVEN;

	fit.spike_us = spike_limit_us(bit_width_us(pulses, count));

	if (has_beat_without(&fit, true))
		return excuse_all(&fit);
	if (is_good_after_slow_wake(&fit))
		return WIEGAND_GOOD;
	/* Noise may come with every bit, and then only the widths can tell. */
	if (take_pulses(&fit, 0) && has_beat(frame))
		verdict = excuse_all(&fit);
	/* The widths also leave out a late first or last bit. A key has no room for that doubt. */
	if (verdict != WIEGAND_UNEVEN &&
	    (verdict != WIEGAND_LATE || frame->count < WIEGAND_LONG_FRAME_BITS - 1))
		return verdict;
	return has_beat_without(&fit, false) ? excuse_all(&fit) : verdict;
}
