// SPDX-License-Identifier: GPL-2.0-only
#include <math.h>

#include "board.h"
#include "lab/tools/keypad_wave.h"
#include "wiegand/frame.h"

#define STALL_MAX_US	50000
#define MAINS_US	20000
/* A stall that ends this close to the start of a pulse leaves that pulse looking ordinary. */
#define IN_STEP_US	60

enum {
	NONE, RINGING, CROSSTALK, COUPLING, STRETCH, SPIKE, WIDE_SPIKE, NARROW, LATE, MISSING,
	LATE_MISSING, BOTH_LINES, SPIKE_OUTSIDE, LISTED_SPIKE, MAINS, RECTIFIED, WAKE_SPIKE,
	END_MISSING, WRONG_LINE, SPIKE_ON_BEAT, TWO_MISSING,
	/* From here on, a reader sends only cards, or only keys. */
	VERY_LATE, SHORT_STALL, STALL_INSIDE, STALL_START, STALL_END, STALL_IN_STEP,
	KEY_SHORT_STALL, KEY_STALL, KEY_DAMAGE, KEY_WAKE_SPIKE, KEY_WAKE_EARLY_SPIKE,
};

static const struct fault faults[] = {
	[NONE] = { "no fault", .must_read = true },
	[RINGING] = { "ringing", .must_read = true },
	[CROSSTALK] = { "crosstalk", .must_read = true },
	[COUPLING] = { "both edges of each pulse coupled into the other line", .must_read = true },
	[STRETCH] = { "pulses stretched to up to half a period", .must_read = true },
	[SPIKE] = { "a spike between two bits", .must_read = true },
	[WIDE_SPIKE] = { "such a spike, up to a fifth as wide as a bit", .read_percent = 99 },
	[NARROW] = { "crosstalk or a spike, with pulses of 20 us", .must_read = false },
	[LATE] = { "interrupts up to a fifth of a period late", .read_percent = 99.9 },
	[MISSING] = { "a pulse missing inside", .must_read = false },
	[LATE_MISSING] = { "that, with interrupts up to 0.6 periods late", .undetectable = true },
	[BOTH_LINES] = { "one bit on both lines", .must_read = false },
	[SPIKE_OUTSIDE] = { "a spike before or after, off the beat", .may_doubt = true },
	[LISTED_SPIKE] = { "a spike within three periods outside, with card-bits",
			   .read_percent = 95 },
	[MAINS] = { "a spike every 20 ms", .may_doubt = true, .read_percent = 95 },
	[RECTIFIED] = { "a spike every 10 ms", .may_doubt = true, .read_percent = 70 },
	[WAKE_SPIKE] = { "a slow wake and a spike between two bits", .read_percent = 99 },
	[END_MISSING] = { "the first or last pulse missing", .undetectable = true },
	[WRONG_LINE] = { "one pulse on the wrong line", .undetectable = true },
	[SPIKE_ON_BEAT] = { "a spike one period before or after", .undetectable = true },
	[TWO_MISSING] = { "two pulses in a row missing", .undetectable = true },
	[VERY_LATE] = { "interrupts up to 0.6 periods late", .read_percent = 99,
			.wrong_percent = 0.2 },
	[SHORT_STALL] = { "a stall of up to 0.9 periods", .read_percent = 99, .may_doubt = true },
	[STALL_INSIDE] = { "a stall of up to 50 ms inside a card", .wrong_percent = 0.01 },
	[STALL_START] = { "such a stall over the start, but not the next", .may_doubt = true },
	[STALL_IN_STEP] = { "a stall that hides equal first bits and ends on a beat",
			    .undetectable = true },
	[STALL_END] = { "such a stall over the end", .may_doubt = true },
	[KEY_SHORT_STALL] = { "a key, a stall of up to 0.9 periods", .read_percent = 99 },
	[KEY_STALL] = { "a key, a stall of up to 50 ms", .must_read = false },
	[KEY_DAMAGE] = { "a key with a spike in or near it, or a pulse missing",
			 .must_read = false },
	[KEY_WAKE_SPIKE] = { "a key, a slow wake and a spike between two bits",
			     .read_percent = 97 },
	[KEY_WAKE_EARLY_SPIKE] = { "a key, a slow wake and a spike before it", .must_read = false },
	{ 0 }
};

static const struct wiegand_style readers[] = {
	{ .line = { 0, 1 }, .width_us = 20, .period_us = 200 },
	{ .line = { 0, 1 }, .width_us = 50, .period_us = 1000 },
	{ .line = { 0, 1 }, .width_us = 40, .period_us = 2000 },
	{ .line = { 0, 1 }, .width_us = 400, .period_us = 2350 },
	{ .line = { 0, 1 }, .width_us = 100, .period_us = 20000 },
};

static const unsigned int lengths[] = { 4, 8, 26, 26, 26, 32, 34, 35, 37, 48, 56, 58, 64, 75 };

static struct wiegand_receiver receiver;
static struct wave wave;

static void interrupt(unsigned int line, bool level, s64 now_us)
{
	wiegand_edge(&receiver, line, !level, now_us);
}

static s64 timer(s64 now_us)
{
	return wiegand_advance(&receiver, now_us);
}

/* Play the wave, with interrupts up to @late_us late if that is set. */
static enum outcome play(enum wiegand_keypad_mode mode, double late_us, u16 card_bits)
{
	struct board board = { 7, 20, interrupt, timer, 1000000 };
	static s64 now_us;

	if (late_us) {
		board.late_min_us = 0;
		board.late_max_us = late_us;
	}
	receiver.keypad = (struct wiegand_keypad){ .sink = &judge, .mode = mode };
	receiver.keypad.card_bits[0] = card_bits;
	wiegand_listen(&receiver, 0, now_us);
	board_play(&board, &wave, now_us + 1000000);
	now_us += 10000000;
	return judge_verdict();
}

static void random_frame(char *bits, unsigned int count)
{
	char value[READER_VALUE_SIZE], *end = value + sprintf(value, "%u:", count);
	unsigned int digit = 0;

	for (unsigned int i = 0; i < count; i++) {
		bits[i] = '0' + dice(2);
		digit = digit * 2 + bits[i] - '0';
		if ((count - i) % 4 == 1) {
			end += sprintf(end, "%x", digit);
			digit = 0;
		}
	}
	bits[count] = '\0';
	judge_expect(value);
	/* A blank frame and the supervision byte are no cards. */
	if (!strchr(bits, '0') || !strchr(bits, '1') || !strcmp(bits, "10101010"))
		random_frame(bits, count);
}

static void start_wave(const char *bits, const struct wiegand_style *style, double lead_us)
{
	wave_clear(&wave);
	wave.end_us = lead_us;
	wave_wiegand(&wave, bits, style);
}

static void drop_pulses(size_t first, size_t count)
{
	wave.count -= 2 * count;
	memmove(&wave.edges[2 * first], &wave.edges[2 * (first + count)],
		(wave.count - 2 * first) * sizeof(wave.edges[0]));
}

static void add_spike_outside(double first_us, double away_us)
{
	if (dice(2))
		wave_glitch(&wave, first_us - away_us, dice(2), 2);
	else
		wave_glitch(&wave, wave.end_us + away_us, dice(2), 2);
}

static void add_mains(long every_us, double until_us)
{
	for (long at_us = dice(every_us); at_us < until_us; at_us += every_us)
		wave_glitch(&wave, at_us, 0, 2);
}

/* A fault of the reader or its cable, among frames of every length. */
static enum outcome wire_trial(int fault, struct wiegand_style style)
{
	const double period = style.period_us;
	const bool mains = fault == MAINS || fault == RECTIFIED;
	const double lead = mains ? 10 * MAINS_US : 4 * period;
	unsigned int count = dice(100) ? lengths[dice(14)] : 200, inside;
	char bits[WIEGAND_BITS_MAX + 1];

	if (fault == LISTED_SPIKE || mains || fault == LATE_MISSING || fault == WAKE_SPIKE)
		count = lengths[2 + dice(12)];
	inside = 1 + dice(count - 2);
	random_frame(bits, count);
	style.ring_us = fault == RINGING ? dice_between(2, 30) : 0;
	style.crosstalk = fault == CROSSTALK;
	style.spike_after_bit = fault == SPIKE || fault == WAKE_SPIKE ? 1 + dice(count - 1) : 0;
	style.missing_bit = fault == MISSING || fault == LATE_MISSING ? 1 + inside : 0;
	if (fault == WRONG_LINE)
		bits[inside] ^= 1;
	start_wave(bits, &style, lead);

	if (fault == COUPLING)
		spoil_couple(&wave, style.line, dice_between(1, 5));
	if (fault == STRETCH)
		spoil_stretch(&wave, dice_between(0, fmin(period / 2 - style.width_us, 4000)));
	if (fault == WIDE_SPIKE)
		wave_glitch(&wave, lead + (inside + dice_between(0.25, 0.9)) * period, dice(2),
			    dice_between(2, style.width_us / 5));
	if (fault == BOTH_LINES)
		wave_glitch(&wave, lead + inside * period, bits[inside] == '0', style.width_us);
	if (fault == END_MISSING)
		drop_pulses(dice(2) * (count - 1), 1);
	if (fault == TWO_MISSING)
		drop_pulses(1 + dice(count - 3), 2);
	if (fault == SPIKE_ON_BEAT)
		add_spike_outside(lead, period * dice_between(0.65, 1.35));
	if (fault == SPIKE_OUTSIDE)
		add_spike_outside(lead, period * (dice(4) ? dice_between(1.35, 4) :
							    dice_between(0.2, 0.65)));
	if (fault == LISTED_SPIKE) {
		add_spike_outside(lead, period * dice_between(0.2, 3));
		return play(WIEGAND_KEYPAD_NONE, 0, count);
	}
	if (fault == WAKE_SPIKE)
		spoil_stall_at(&wave, lead - 1, dice_between(0, 0.2) * period);
	if (mains) {
		add_mains(fault == MAINS ? MAINS_US : MAINS_US / 2, wave.end_us + 2 * MAINS_US);
		return play(WIEGAND_KEYPAD_BURST, 0, 0);
	}
	if (fault == LATE_MISSING)
		return play(WIEGAND_KEYPAD_NONE, 0.6 * period, 0);
	return play(WIEGAND_KEYPAD_NONE, fault == LATE ? period / 5 : 0, 0);
}

/* Whether a stall that ends at @end_us, from the first pulse, leaves a clean shorter frame. */
static bool is_in_step(const char *bits, double period_us, double end_us)
{
	long beat = lround(end_us / period_us);
	long equal = strspn(bits, *bits == '0' ? "0" : "1");

	return beat > 0 && beat < equal && fabs(end_us - beat * period_us) < IN_STEP_US;
}

/* Returns whether the stall is in step. */
static bool add_stall(int fault, const char *bits, const struct wiegand_style *style)
{
	const double first_us = STALL_MAX_US, last_us = wave.end_us + style->width_us;
	double length_us = stall_length(style->period_us / 10, STALL_MAX_US);
	enum stall_place place = STALL_ANYWHERE;
	double start_us;

	if (fault == SHORT_STALL || fault == KEY_SHORT_STALL)
		length_us = dice_between(0, 0.9) * style->period_us;
	else if (fault == STALL_START || fault == STALL_IN_STEP)
		place = STALL_AT_START;
	else if (fault == STALL_END)
		place = STALL_AT_END;
	else
		place = dice(3);

	if (fault == STALL_INSIDE) {
		/* The first and last pulses are served on time. */
		start_us = dice_between(first_us + style->period_us,
					last_us - 2 * style->period_us);
		spoil_stall_at(&wave, start_us,
			       fmin(length_us, last_us - style->period_us - start_us));
		return false;
	}
	start_us = spoil_stall(&wave, first_us, last_us, length_us, place);
	return start_us < first_us + IN_STEP_US &&
	       is_in_step(bits, style->period_us, start_us + length_us - first_us);
}

static enum outcome card_trial(int fault, const struct wiegand_style *style)
{
	char bits[WIEGAND_BITS_MAX + 1];
	unsigned int count = lengths[2 + dice(12)];
	bool in_step;

	/* Stalls that are in step have a row of their own. */
	do {
		random_frame(bits, count);
		start_wave(bits, style, STALL_MAX_US);
		if (fault == VERY_LATE)
			return play(WIEGAND_KEYPAD_BURST, 0.6 * style->period_us, 0);
		in_step = add_stall(fault, bits, style);
	} while (in_step != (fault == STALL_IN_STEP));
	return play(WIEGAND_KEYPAD_BURST, 0, 0);
}

/* The spike comes in the gap after bit @bit, which is -1 for a spike before the key. */
static void add_wake_and_spike(int bit, const struct wiegand_style *style)
{
	double period_us = style->period_us;

	spoil_stall_at(&wave, STALL_MAX_US - 1, dice_between(0, 0.2) * period_us);
	wave_glitch(&wave, STALL_MAX_US + (bit + dice_between(0.25, 0.98)) * period_us, dice(2), 2);
}

static enum outcome key_trial(int fault, const struct wiegand_style *style)
{
	char bits[KEYPAD_BITS_SIZE], key[] = { "0123456789*#"[dice(12)], '\0' };
	unsigned int count = 4 + 2 * dice(4);

	judge_expect(key);
	burst_spell(bits, *key, count, false);
	start_wave(bits, style, STALL_MAX_US);
	if (fault == KEY_WAKE_SPIKE || fault == KEY_WAKE_EARLY_SPIKE)
		add_wake_and_spike(fault == KEY_WAKE_SPIKE ? (int)dice(count - 1) : -1, style);
	else if (fault != KEY_DAMAGE)
		add_stall(fault, bits, style);
	else if (dice(4))
		wave_glitch(&wave, dice_between(STALL_MAX_US - 2 * style->period_us,
						wave.end_us + 2 * style->period_us), dice(2), 2);
	else
		drop_pulses(dice(count), 1);
	return play(count == 6 ? WIEGAND_KEYPAD_BURST6 : WIEGAND_KEYPAD_BURST, 0, 0);
}

static enum outcome trial(int fault)
{
	/* A pulse no longer than the interrupt latency looks just like a spike. */
	if (fault == NARROW)
		return wire_trial(dice(2) ? CROSSTALK : SPIKE, readers[0]);
	if (fault == MAINS || fault == RECTIFIED)
		return wire_trial(fault, readers[1 + dice(3)]);
	if (fault == CROSSTALK || fault == COUPLING || fault == SPIKE || fault == WIDE_SPIKE ||
	    fault == LISTED_SPIKE || fault == WAKE_SPIKE)
		return wire_trial(fault, readers[1 + dice(4)]);
	if (fault == KEY_WAKE_SPIKE)
		return key_trial(fault, &readers[1 + dice(4)]);
	if (fault >= KEY_SHORT_STALL)
		return key_trial(fault, &readers[dice(5)]);
	if (fault >= VERY_LATE)
		return card_trial(fault, &readers[dice(5)]);
	return wire_trial(fault, readers[dice(5)]);
}

const struct protocol wiegand_protocol = { "Wiegand", faults, trial };
