// SPDX-License-Identifier: GPL-2.0-only
/*
 * A pulse is "solid" if the handler saw it last. A "faint" one was over when the
 * handler looked: it is a spike, or a bit whose interrupt came late. So the beat
 * decides first. Every beat must have a pulse; pulses between beats are spikes;
 * and only when two lines claim one beat, or a frame might be a bit longer or
 * shorter, does solidity count. What remains in doubt is refused.
 */
#include <linux/kernel.h>
#include <linux/string.h>

#include "wiegand/rhythm.h"

#define SOLID_US	5
#define WIDTH_MAX_US	5000
/* Pulses closer than this are one moment, even on different lines. */
#define MOMENT_US	40
/* Allowance for ordinary interrupt latency, on top of the jitter that a frame shows. */
#define SLACK_US	15
/* A width includes the latency of the pulse's end, so a spike can seem nearly this wide. */
#define NARROW_US	25
/* This many lone spikes may come before a frame. */
#define STRAYS_MAX	4

struct fit {
	const struct wiegand_pulse *pulses;
	unsigned int first, end;	/* the pulses that count */
	struct wiegand_frame *frame;
	s32 tolerance_us;		/* how far from its beat a bit may be */
	bool punctual;			/* the handler saw nearly every bit */
};

static bool is_solid(const struct wiegand_pulse *pulse)
{
	return pulse->width_us >= SOLID_US;
}

static bool is_narrow(const struct wiegand_pulse *pulse)
{
	return pulse->width_us < NARROW_US;
}

/* Whether @a cannot be a spike, while @b can. */
static bool outshines(const struct wiegand_pulse *a, const struct wiegand_pulse *b)
{
	return !is_narrow(a) && (a->width_us >= 4 * b->width_us ||
				 (is_narrow(b) && a->width_us >= b->width_us + SOLID_US));
}

static s32 gap_after(const struct fit *fit, unsigned int i)
{
	return fit->pulses[i + 1].time_us - fit->pulses[i].time_us;
}

static const struct wiegand_pulse *bit_pulse(const struct fit *fit, unsigned int bit)
{
	return &fit->pulses[fit->frame->pulse_of[bit]];
}

static s32 bit_time(const struct fit *fit, unsigned int bit)
{
	return bit_pulse(fit, bit)->time_us;
}

/* Leave out spikes that came long before the frame did. */
static void skip_strays(struct fit *fit)
{
	s32 longest_later = 0;
	unsigned int beats = 0;

	for (unsigned int i = fit->end - 1; i-- > 0;) {
		s32 gap = gap_after(fit, i);

		if (i < STRAYS_MAX && beats >= WIEGAND_BITS_MIN - 1 && gap > 4 * longest_later) {
			fit->first = i + 1;
			return;
		}
		longest_later = max(longest_later, gap);
		beats += gap >= WIEGAND_PERIOD_MIN_US;
	}
}

/* The length of gap in which the frame spends half its time: short gaps hardly count. */
static u32 guess_period(const struct fit *fit)
{
	u32 span = fit->pulses[fit->end - 1].time_us - fit->pulses[fit->first].time_us;
	u32 low = 0, high = span;

	while (high - low > low / 64) {
		u32 middle = low + (high - low) / 2, below = 0;

		for (unsigned int i = fit->first; i + 1 < fit->end; i++)
			if (gap_after(fit, i) <= middle)
				below += gap_after(fit, i);
		if (below >= span - below)
			high = middle;
		else
			low = middle + 1;
	}
	return high;
}

/* Whether @a has a better claim than the earlier @b to be the bit at @beat. An echo has not. */
static bool claims_better(const struct fit *fit, const struct wiegand_pulse *a,
			  const struct wiegand_pulse *b, s32 beat)
{
	if (outshines(a, b) || outshines(b, a))
		return outshines(a, b);
	if (a->line == b->line && (s32)b->time_us >= beat - fit->tolerance_us * 2 / 3)
		return false;
	return abs((s32)a->time_us - beat) < abs((s32)b->time_us - beat);
}

/* Give each beat a pulse, starting with pulse @i and following the beat as it drifts. */
static enum wiegand_verdict walk(struct fit *fit, unsigned int i, s32 period)
{
	const struct wiegand_pulse *pulses = fit->pulses;
	struct wiegand_frame *frame = fit->frame;
	s32 beat = pulses[i].time_us;

	frame->count = 0;
	while (i < fit->end) {
		s32 early = beat - fit->tolerance_us, late = beat + fit->tolerance_us;
		int best = -1;

		for (; i < fit->end && (s32)pulses[i].time_us <= late; i++)
			if ((s32)pulses[i].time_us >= early &&
			    (best < 0 || claims_better(fit, &pulses[i], &pulses[best], beat)))
				best = i;
		if (best < 0 && i == fit->end)
			break;
		if (best < 0)
			return abs((s32)pulses[i].time_us - beat - period) <= fit->tolerance_us ?
			       WIEGAND_HOLE : WIEGAND_UNEVEN;
		if (frame->count == WIEGAND_BITS_MAX)
			return WIEGAND_LONG;
		frame->pulse_of[frame->count++] = best;
		/* A narrow pulse may be a late one, so it moves the beat less. */
		beat += period +
			((s32)pulses[best].time_us - beat) / (is_narrow(&pulses[best]) ? 2 : 1);
	}
	return WIEGAND_GOOD;
}

/* How late @pulse is for being bit @bit, going by the bits around it. */
static s32 lateness(const struct fit *fit, const struct wiegand_pulse *pulse, unsigned int bit)
{
	int last = fit->frame->count - 1;
	s32 beat;

	if (!bit)
		beat = bit_time(fit, 1) - (bit_time(fit, last) - bit_time(fit, 1)) / (last - 1);
	else if (bit == last)
		beat = bit_time(fit, last - 1) +
		       (bit_time(fit, last - 1) - bit_time(fit, 0)) / (last - 1);
	else
		beat = (bit_time(fit, bit - 1) + bit_time(fit, bit + 1)) / 2;
	return pulse->time_us - beat;
}

static void measure(struct fit *fit)
{
	struct wiegand_frame *frame = fit->frame;
	unsigned int count = frame->count;
	u32 widths = 0;

	frame->first_us = bit_time(fit, 0);
	frame->last_us = bit_time(fit, count - 1);
	frame->period_us = (frame->last_us - frame->first_us) / (count - 1);
	frame->jitter_us = 0;
	frame->faint = 0;
	for (unsigned int bit = 0; bit < count; bit++) {
		const struct wiegand_pulse *pulse = bit_pulse(fit, bit);

		frame->bits[bit] = pulse->line;
		if (is_solid(pulse))
			widths += pulse->width_us;
		else
			frame->faint++;
		/* The ends are left out: they are the ones that may not belong. */
		if (bit > 1 && bit + 2 < count)
			frame->jitter_us = max_t(u32, frame->jitter_us,
						 abs(lateness(fit, pulse, bit)));
	}
	frame->width_us = frame->faint < count ? widths / (count - frame->faint) : 0;
	fit->punctual = frame->faint * 4 <= count;
}

static bool is_negligible(const struct fit *fit, const struct wiegand_pulse *pulse)
{
	return is_narrow(pulse) || pulse->width_us * 4 <= fit->frame->width_us;
}

/* Whether @rival, on the other line and near the same beat, is surely not bit @bit. */
static bool rival_is_spike(const struct fit *fit, const struct wiegand_pulse *rival,
			   unsigned int bit)
{
	const struct wiegand_pulse *chosen = bit_pulse(fit, bit);
	s32 jitter = fit->frame->jitter_us;

	if (fit->punctual && outshines(chosen, rival))
		return true;
	/* A long frame has shown how far its bits stray. */
	return fit->frame->count >= 16 && is_negligible(fit, rival) &&
	       abs(lateness(fit, rival, bit)) > 2 * jitter + SLACK_US &&
	       (!fit->punctual || abs(lateness(fit, chosen, bit)) <= jitter + SLACK_US);
}

/* Whether every bit lies on one straight beat, so that the walk cannot have slipped. */
static bool is_steady(const struct fit *fit)
{
	const struct wiegand_frame *frame = fit->frame;
	s32 earliest = 0, latest = 0;

	for (unsigned int bit = 1; bit < frame->count; bit++) {
		s32 off = bit_time(fit, bit) - frame->first_us - bit * frame->period_us;

		earliest = min(earliest, off);
		latest = max(latest, off);
	}
	return latest - earliest <= fit->tolerance_us * 4 / 3;
}

/* Account for a pulse that is no bit. @bit is the nearest bit. */
static enum wiegand_verdict explain(const struct fit *fit, const struct wiegand_pulse *pulse,
				    unsigned int bit)
{
	struct wiegand_frame *frame = fit->frame;
	const struct wiegand_pulse *nearest = bit_pulse(fit, bit);
	s32 offset = pulse->time_us - nearest->time_us, period = frame->period_us;
	bool near = abs(offset) <= fit->tolerance_us, same_line = pulse->line == nearest->line;

	if (same_line && offset > 0 && (near || (offset < period / 2 && is_narrow(pulse)))) {
		frame->echoes++;
		return WIEGAND_GOOD;
	}
	if (near && !same_line && !rival_is_spike(fit, pulse, bit))
		return WIEGAND_BOTH_LINES;
	if (near && !same_line && abs(offset) <= MOMENT_US)
		frame->crosstalk++;
	else
		frame->spikes++;
	if (!is_negligible(fit, pulse))
		return WIEGAND_UNEVEN;
	if (!near && !outshines(nearest, pulse) &&
	    abs(lateness(fit, pulse, bit)) < abs(lateness(fit, nearest, bit)))
		return WIEGAND_UNEVEN;

	/* Just outside the frame, it may be the first or last bit: late, or beyond a hole. */
	if (!bit && offset < -MOMENT_US &&
	    (!fit->punctual || -offset < 2 * period + fit->tolerance_us))
		return WIEGAND_UNEVEN;
	if (bit == frame->count - 1 && offset > fit->tolerance_us &&
	    (!fit->punctual || offset > period))
		return WIEGAND_UNEVEN;
	return WIEGAND_GOOD;
}

static enum wiegand_verdict explain_all(const struct fit *fit)
{
	struct wiegand_frame *frame = fit->frame;
	unsigned int bit = 0;

	frame->spikes = 0;
	frame->crosstalk = 0;
	frame->echoes = 0;
	for (unsigned int i = fit->first; i < fit->end; i++) {
		const struct wiegand_pulse *pulse = &fit->pulses[i];
		enum wiegand_verdict verdict;

		while (bit + 1 < frame->count &&
		       2 * (s32)pulse->time_us > bit_time(fit, bit) + bit_time(fit, bit + 1))
			bit++;
		verdict = frame->pulse_of[bit] == i ? WIEGAND_GOOD : explain(fit, pulse, bit);
		if (verdict)
			return verdict;
	}
	return frame->spikes && !is_steady(fit) ? WIEGAND_UNEVEN : WIEGAND_GOOD;
}

/* Lengths in wide use, except those one longer than another in wide use. */
static bool is_usual_length(unsigned int count)
{
	return count == 4 || count == 8 || count == 26 || count == 32 || count == 34 ||
	       count == 37 || count == 48 || count == 56 || count == 58 || count == 64;
}

/* Whether the first or last bit might be a spike that happened to fall on the beat. */
static bool end_is_doubtful(const struct fit *fit, unsigned int bit)
{
	const struct wiegand_frame *frame = fit->frame;
	const struct wiegand_pulse *pulse = bit_pulse(fit, bit);

	if (!is_narrow(pulse) || is_usual_length(frame->count))
		return false;
	/* Among bits that are often late, one more stands out in no way. */
	if (frame->jitter_us > 2 * SLACK_US)
		return false;
	if (frame->faint <= 1 && frame->width_us > NARROW_US + 2 * frame->jitter_us)
		return true;
	return abs(lateness(fit, pulse, bit)) > 2 * frame->jitter_us + SLACK_US;
}

static enum wiegand_verdict fit_from(struct fit *fit, unsigned int start, u32 period)
{
	struct wiegand_frame *frame = fit->frame;
	enum wiegand_verdict verdict;

	fit->tolerance_us = period * 3 / 10;
	verdict = walk(fit, start, period);
	if (verdict)
		return verdict;
	if (frame->count < WIEGAND_BITS_MIN)
		return WIEGAND_SHORT;
	measure(fit);
	if (end_is_doubtful(fit, 0) || end_is_doubtful(fit, frame->count - 1))
		return WIEGAND_UNEVEN;
	return explain_all(fit);
}

/* The mean of the gaps near @guess, which one late interrupt cannot shift. */
static u32 refine_period(const struct fit *fit, u32 guess)
{
	u32 sum = 0, beats = 0, since = 0;

	for (unsigned int i = fit->first; i + 1 < fit->end; i++) {
		since += gap_after(fit, i);
		if (since < guess * 2 / 3)
			continue;
		if (since < guess * 3 / 2) {
			sum += since;
			beats++;
		}
		since = 0;
	}
	return beats ? sum / beats : guess;
}

static bool has_wide_pulse(const struct fit *fit)
{
	for (unsigned int i = fit->first; i < fit->end; i++)
		if (fit->pulses[i].width_us > WIDTH_MAX_US)
			return true;
	return false;
}

enum wiegand_verdict wiegand_fit_rhythm(const struct wiegand_pulse *pulses, unsigned int count,
					struct wiegand_frame *frame)
{
	struct fit fit = { .pulses = pulses, .end = count, .frame = frame };
	enum wiegand_verdict verdict;
	u32 period;

	frame->period_us = 0;
	skip_strays(&fit);
	period = refine_period(&fit, guess_period(&fit));
	if (period < WIEGAND_PERIOD_MIN_US && pulses[count - 1].time_us < WIEGAND_PERIOD_MIN_US * 2)
		return WIEGAND_NOISE;
	if (period < WIEGAND_PERIOD_MIN_US || period > WIEGAND_PERIOD_MAX_US)
		return count < WIEGAND_BITS_MIN ? WIEGAND_NOISE : WIEGAND_UNEVEN;

	verdict = fit_from(&fit, fit.first, period);
	/* The first pulse sets the beat, unless it is a spike. */
	if (verdict && fit.first + 1 < count && is_narrow(&pulses[fit.first]) &&
	    !fit_from(&fit, fit.first + 1, period))
		verdict = WIEGAND_GOOD;
	if (!verdict && has_wide_pulse(&fit))
		verdict = WIEGAND_WIDE;

	if (verdict)
		frame->period_us = count - fit.first < WIEGAND_BITS_MIN ? 0 : period;
	frame->spikes += fit.first;
	return verdict;
}

/* For a reader with no rhythm: every moment is a bit, so spikes and holes go unnoticed. */
enum wiegand_verdict wiegand_fit_freely(const struct wiegand_pulse *pulses, unsigned int count,
					struct wiegand_frame *frame)
{
	struct fit fit = { .pulses = pulses, .end = count, .frame = frame };

	memset(frame, 0, sizeof(*frame));
	for (unsigned int i = 0; i < count; i++) {
		const struct wiegand_pulse *last = &pulses[i ? i - 1 : 0];

		if (!i || gap_after(&fit, i - 1) > MOMENT_US) {
			if (frame->count == WIEGAND_BITS_MAX)
				return WIEGAND_LONG;
			frame->pulse_of[frame->count++] = i;
			continue;
		}
		if (outshines(&pulses[i], last))
			frame->pulse_of[frame->count - 1] = i;
		else if (!outshines(last, &pulses[i]))
			return count == 2 ? WIEGAND_NOISE : WIEGAND_BOTH_LINES;
		frame->crosstalk++;
	}
	if (frame->count < WIEGAND_BITS_MIN)
		return frame->count == 1 ? WIEGAND_NOISE : WIEGAND_SHORT;
	measure(&fit);
	return has_wide_pulse(&fit) ? WIEGAND_WIDE : WIEGAND_GOOD;
}
