// SPDX-License-Identifier: GPL-2.0-only
#include <err.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "doorctl/identify/frames.h"

/* Edges this close are one moment: ringing on one line, or crosstalk between two. */
#define MOMENT_US		40
/* The data line's interrupt may be served this long after the clock's. */
#define SETTLE_US		25
#define PERIOD_MIN_US		100
/* A silence of this many periods ends a frame, and one of GAP_MAX_US always does. */
#define GAP_PERIODS		6
#define GAP_MAX_US		60000
#define FRAME_BITS_MIN		4
#define CHARACTERS_MAX		64
#define START_MARK		0xb
#define END_MARK		0xf
#define STILL_ACTIVE		UINT32_MAX

struct pulse {
	uint64_t time_us;
	uint32_t width_us;
	uint8_t line;
	bool one;
};

struct pulses {
	size_t count;
	struct pulse item[RECORDING_EDGES_MAX];
};

/* Too large for the stack, and wiped after use. */
struct workspace {
	struct pulses all, bits;
	uint32_t values[RECORDING_EDGES_MAX];
};

static bool last_level(const struct recording *recording, unsigned int line)
{
	for (size_t i = recording->count; i--;)
		if (recording->edges[i].line == line)
			return recording->edges[i].level;
	return recording->first_level[line];
}

static void find_pulses(const struct recording *recording, bool idle_level, struct pulses *pulses)
{
	struct pulse *latest[2] = { NULL, NULL };

	pulses->count = 0;
	for (size_t i = 0; i < recording->count; i++) {
		const struct recorded_edge *edge = &recording->edges[i];
		struct pulse *pulse = latest[edge->line];
		bool active = edge->level != idle_level;
		bool was_active = pulse && pulse->width_us == STILL_ACTIVE;

		if (was_active && !active)
			pulse->width_us = edge->time_us - pulse->time_us;
		if (was_active)
			continue;
		if (!pulse || edge->time_us > pulse->time_us + pulse->width_us + MOMENT_US) {
			pulse = &pulses->item[pulses->count++];
			*pulse = (struct pulse){ edge->time_us, 0, edge->line, edge->line };
			latest[edge->line] = pulse;
		}
		if (active)
			pulse->width_us = STILL_ACTIVE;
	}
}

static int compare_values(const void *a, const void *b)
{
	uint32_t left = *(const uint32_t *)a, right = *(const uint32_t *)b;

	return (left > right) - (left < right);
}

/* The value that @percent of them do not exceed, or 0 if there are none. */
static uint32_t percentile(uint32_t *values, size_t count, unsigned int percent)
{
	if (!count)
		return 0;
	qsort(values, count, sizeof(*values), compare_values);
	return values[(count - 1) * percent / 100];
}

/* Crosstalk can add a spike to every bit, so the bits are sought in the wider half. */
static uint32_t usual_width(struct workspace *work)
{
	for (size_t i = 0; i < work->bits.count; i++)
		work->values[i] = work->bits.item[i].width_us;
	return percentile(work->values, work->bits.count, 75);
}

/* A pulse that is as short as an interrupt's delay cannot be told from a spike. */
static bool is_faint(const struct pulse *pulse, const struct signal *signal)
{
	return signal->width_us >= SETTLE_US && pulse->width_us < signal->width_us / 4;
}

static uint32_t usual_period(struct workspace *work, const struct signal *signal)
{
	const struct pulse *last = NULL;
	size_t count = 0;

	for (size_t i = 0; i < work->bits.count; i++) {
		const struct pulse *pulse = &work->bits.item[i];

		if (is_faint(pulse, signal))
			continue;
		if (last && pulse->time_us - last->time_us >= PERIOD_MIN_US)
			work->values[count++] = pulse->time_us - last->time_us;
		last = pulse;
	}
	return percentile(work->values, count, 50);
}

static bool ends_frame(uint64_t gap_us, const struct signal *signal)
{
	return gap_us > GAP_MAX_US || gap_us > (uint64_t)GAP_PERIODS * signal->period_us;
}

static bool fills_hole(const struct pulse *before, const struct pulse *pulse,
		       const struct pulse *after, const struct signal *signal)
{
	return after->time_us - before->time_us > signal->period_us * 7 / 4 &&
	       pulse->time_us - before->time_us > signal->period_us * 3 / 4 &&
	       after->time_us - pulse->time_us > MOMENT_US;
}

static bool may_be_first_bit(const struct pulse *pulse, const struct pulse *after,
			     const struct signal *signal)
{
	uint64_t gap_us = after->time_us - pulse->time_us;

	return gap_us > MOMENT_US && gap_us <= signal->period_us * 3 / 2;
}

static bool may_be_last_bit(const struct pulse *before, const struct pulse *pulse,
			    const struct signal *signal)
{
	uint64_t gap_us = pulse->time_us - before->time_us;

	return gap_us > signal->period_us * 3 / 4 && gap_us < 2ULL * signal->period_us;
}

/* Two faint pulses at one moment: either line may have had the bit. */
static bool are_rivals(const struct pulse *pulse, const struct pulse *next,
		       const struct signal *signal)
{
	return is_faint(pulse, signal) && is_faint(next, signal) &&
	       next->time_us - pulse->time_us <= MOMENT_US;
}

/*
 * A faint pulse is a bit whose interrupt came late, if it stands where a frame can have one.
 * @before is the last bit so far, and @after the next pulse that is not faint. Either may be NULL.
 */
static bool is_late_bit(const struct pulse *before, const struct pulse *pulse,
			const struct pulse *after, const struct signal *signal)
{
	bool wiegand = signal->kind == SIGNAL_WIEGAND;

	if (wiegand && before && are_rivals(before, pulse, signal))
		return true;
	if (before && after && !ends_frame(after->time_us - before->time_us, signal))
		return fills_hole(before, pulse, after, signal);
	/* The outer bits of clock-and-data are only padding. */
	if (!wiegand)
		return false;
	if (after && may_be_first_bit(pulse, after, signal))
		return true;
	return before && !is_faint(before, signal) && may_be_last_bit(before, pulse, signal);
}

static void drop_spikes(struct pulses *bits, const struct signal *signal)
{
	const struct pulse *end = bits->item + bits->count, *after = bits->item;
	size_t kept = 0;

	for (const struct pulse *pulse = bits->item; pulse < end; pulse++) {
		const struct pulse *before = kept ? &bits->item[kept - 1] : NULL;

		while (after < end && (after <= pulse || is_faint(after, signal)))
			after++;
		if (!is_faint(pulse, signal) ||
		    is_late_bit(before, pulse, after < end ? after : NULL, signal))
			bits->item[kept++] = *pulse;
	}
	bits->count = kept;
}

/* Returns the value of five bits, or -1 if they are not there or their parity is wrong. */
static int take_character(const struct pulse **next, const struct pulse *end)
{
	unsigned int bits = 0;

	if (end - *next < 5)
		return -1;
	for (int i = 0; i < 5; i++)
		bits |= (*next)++->one << i;
	return __builtin_parity(bits) ? (int)(bits & 0xf) : -1;
}

static bool spell_message(const struct pulse *next, const struct pulse *end, char *text)
{
	int sum = START_MARK ^ END_MARK, character;
	size_t length = 0;

	while (next < end && !next->one)
		next++;
	if (take_character(&next, end) != START_MARK)
		return false;
	while ((character = take_character(&next, end)) != END_MARK) {
		if (character < 0 || length == CHARACTERS_MAX)
			return false;
		text[length++] = "0123456789abcde"[character];
		sum ^= character;
	}
	text[length] = '\0';
	return length && take_character(&next, end) == sum;
}

static bool spell_bits(const struct pulse *pulse, const struct pulse *end,
		       const struct signal *signal, char *text)
{
	if (end - pulse < FRAME_BITS_MIN || end - pulse > FRAME_BITS_MAX)
		return false;
	for (; pulse < end; pulse++) {
		/* In Wiegand, each pulse is over before the next begins. */
		if (pulse + 1 < end && pulse[1].time_us <= pulse->time_us + pulse->width_us + 5)
			return false;
		if (pulse + 1 < end && are_rivals(pulse, pulse + 1, signal))
			return false;
		*text++ = '0' + pulse->one;
	}
	*text = '\0';
	return true;
}

/* Whether the handler came when the pulse was over, or nearly so. */
static bool was_missed(const struct pulse *pulse, const struct signal *signal)
{
	return !pulse->width_us || is_faint(pulse, signal);
}

/* How late its interrupt may have been. What a pulse lacks in width shows that. */
static int64_t lateness_us(const struct pulse *pulse, const struct signal *signal)
{
	if (was_missed(pulse, signal))
		return signal->period_us;
	return MAX(0, (int64_t)signal->width_us - pulse->width_us);
}

static int64_t mean_gap_us(const struct pulse *first, const struct pulse *last,
			   const struct signal *signal)
{
	if (was_missed(first, signal))
		first++;
	if (was_missed(last, signal))
		last--;
	return (int64_t)(last->time_us - first->time_us) / (last - first);
}

/* The rule for Wiegand: but for late interrupts, each gap is within half a period of the mean. */
static bool has_even_gaps(const struct pulse *first, const struct pulse *end,
			  const struct signal *signal)
{
	int64_t mean_us = mean_gap_us(first, end - 1, signal);

	for (const struct pulse *pulse = first; pulse + 1 < end; pulse++) {
		int64_t gap_us = pulse[1].time_us - pulse->time_us;

		if (gap_us + lateness_us(pulse, signal) < mean_us / 2)
			return false;
		if (gap_us - lateness_us(pulse + 1, signal) > mean_us * 3 / 2)
			return false;
	}
	return true;
}

/* The rule for clock-and-data: all pulses but one lie near one straight beat. */
static bool keeps_beat(const struct pulse *first, const struct pulse *end)
{
	int64_t gaps = end - first - 1, span_us = end[-1].time_us - first->time_us;
	unsigned int strays = 0;

	for (int64_t i = 1; i < gaps; i++) {
		int64_t off_us = first[i].time_us - first->time_us - span_us * i / gaps;

		strays += llabs(off_us) > span_us / gaps / 5;
	}
	return strays <= 1;
}

/* Whether the driver reads this frame without frame-gap-us. */
static bool is_steady(const struct pulse *first, const struct pulse *end,
		      const struct signal *signal)
{
	if (signal->kind == SIGNAL_WIEGAND)
		return has_even_gaps(first, end, signal);
	return keeps_beat(first, end);
}

static uint32_t longest_gap(const struct pulse *pulse, const struct pulse *end, uint32_t longest)
{
	for (; pulse + 1 < end; pulse++)
		if (pulse[1].time_us - pulse->time_us > longest)
			longest = pulse[1].time_us - pulse->time_us;
	return longest;
}

/* Measure the pulses in work->bits, and keep those frames that are valid for signal->kind. */
static bool gather(struct workspace *work, struct signal *signal)
{
	const struct pulse *first = work->bits.item, *end, *next;
	uint32_t longest_us = 0;
	size_t unsteady = 0;

	signal->width_us = usual_width(work);
	signal->period_us = usual_period(work, signal);
	drop_spikes(&work->bits, signal);
	end = first + work->bits.count;

	for (signal->count = 0; first < end && signal->count < FRAMES_MAX; first = next) {
		struct frame *frame = &signal->frames[signal->count];

		next = first + 1;
		while (next < end && !ends_frame(next->time_us - next[-1].time_us, signal))
			next++;
		if (signal->kind == SIGNAL_WIEGAND && !spell_bits(first, next, signal, frame->text))
			continue;
		if (signal->kind == SIGNAL_CLOCK_DATA && !spell_message(first, next, frame->text))
			continue;
		frame->time_us = first->time_us;
		signal->count++;
		unsteady += !is_steady(first, next, signal);
		longest_us = longest_gap(first, next, longest_us);
	}
	signal->frame_gap_us = 0;
	if (unsteady)
		signal->frame_gap_us = (2 * longest_us / 1000 + 1) * 1000;
	return signal->count;
}

/* Take the pulses of one line as bits, each with the value that the other line has then. */
static void sample_data(struct workspace *work, unsigned int clock)
{
	const struct pulse *end = work->all.item + work->all.count, *seen = work->all.item;
	const struct pulse *data = NULL;

	work->bits.count = 0;
	for (const struct pulse *tick = work->all.item; tick < end; tick++) {
		uint64_t sample_us = tick->time_us + SETTLE_US;
		struct pulse *bit = &work->bits.item[work->bits.count];

		if (tick->line != clock)
			continue;
		for (; seen < end && seen->time_us <= sample_us; seen++)
			if (seen->line != clock)
				data = seen;
		*bit = *tick;
		bit->one = data && data->time_us + data->width_us > sample_us;
		work->bits.count++;
	}
}

static bool is_clock_data(const struct recording *recording, struct workspace *work,
			  struct signal *signal)
{
	signal->kind = SIGNAL_CLOCK_DATA;
	for (signal->line = 0; signal->line < 2; signal->line++) {
		signal->active_low = last_level(recording, signal->line);
		find_pulses(recording, signal->active_low, &work->all);
		sample_data(work, signal->line);
		if (gather(work, signal))
			return true;
	}
	return false;
}

static enum signal_kind try_wiegand(const struct recording *recording, struct workspace *work,
				    struct signal *signal)
{
	size_t ones = 0;

	signal->active_low = last_level(recording, 0);
	if (signal->active_low != last_level(recording, 1))
		return SIGNAL_STUCK;
	find_pulses(recording, signal->active_low, &work->bits);
	if (work->bits.count < FRAME_BITS_MIN)
		return SIGNAL_NONE;
	for (size_t i = 0; i < work->bits.count; i++)
		ones += work->bits.item[i].one;
	signal->line = ones > 0;
	if (!ones || ones == work->bits.count)
		return SIGNAL_ONE_LINE;
	signal->kind = SIGNAL_WIEGAND;
	return gather(work, signal) ? SIGNAL_WIEGAND : SIGNAL_UNKNOWN;
}

void frames_find(const struct recording *recording, struct signal *signal)
{
	struct workspace *work = malloc(sizeof(*work));

	if (!work)
		err(2, "cannot analyse the edges");
	if (!is_clock_data(recording, work, signal))
		signal->kind = try_wiegand(recording, work, signal);
	/* There are never more pulses than edges. */
	explicit_bzero(work->all.item, recording->count * sizeof(struct pulse));
	explicit_bzero(work->bits.item, recording->count * sizeof(struct pulse));
	free(work);
}
