// SPDX-License-Identifier: GPL-2.0-only
#include "board.h"
#include "em4100/decoder.h"

enum { NONE, SKEW, CLOCK, SPIKE, PULSE_LOST, BIT_CHANGED, NOISE, OTHER_TAG, RECTANGLE };

static const struct fault faults[] = {
	[NONE] = { "no fault", .must_read = true },
	[SKEW] = { "marks skewed by up to 84 us", .must_read = true },
	[CLOCK] = { "clock up to 20% off", .must_read = true },
	[SPIKE] = { "a spike of 2 to 150 us", .must_read = false },
	[PULSE_LOST] = { "a pulse missing", .must_read = false },
	[BIT_CHANGED] = { "one bit changed in every frame", .must_read = false },
	[NOISE] = { "noise before the tag", .must_read = false },
	[OTHER_TAG] = { "one frame of another tag", .must_read = false },
	[RECTANGLE] = { "a rectangle of four bits changed in every frame", .undetectable = true },
	{ 0 }
};

static struct em4100_decoder decoder;

static void interrupt(unsigned int line, bool level, s64 now_us)
{
	(void)line;
	em4100_edge(&decoder, level, now_us);
}

static enum outcome trial(int fault)
{
	struct em4100_style style = { 0, dice(2) ? 512 : 256, 0 };
	u64 id = (u64)dice(1 << 20) << 20 | (1 + dice((1 << 20) - 1));
	const struct board board = { 7, 20, interrupt };
	char value[32], bits[65], other[65];
	unsigned int odd_one = dice(4);
	static struct wave wave;

	snprintf(value, sizeof(value), "em4100:%010llx", id);
	judge_expect(value);
	em4100_spell(bits, fault == RECTANGLE ? id ^ 0x33ULL << 4 * dice(9) : id);
	em4100_spell(other, id ^ (1 + dice(1 << 30)));
	if (fault == SKEW)
		style.skew_us = dice_between(-84, 84);
	if (fault == CLOCK)
		style.bit_us *= dice_between(0.8, 1.2);
	if (fault == BIT_CHANGED)
		bits[dice(64)] ^= 1;

	wave_clear(&wave);
	if (fault == NOISE)
		wave_noise(&wave, 0, dice_between(2000, 35000), 5000);
	/* The tag arrives in mid-frame, and stays for four whole ones. */
	wave_manchester(&wave, bits + 1 + dice(63), &style);
	for (unsigned int frame = 0; frame < 4; frame++)
		wave_manchester(&wave, fault == OTHER_TAG && frame == odd_one ? other : bits, &style);
	if (fault == SPIKE)
		wave_glitch(&wave, dice_between(0, wave.end_us), 0, dice_between(2, 150));
	if (fault == PULSE_LOST)
		wave.edges[dice(wave.count)].level ^= 1;

	decoder = (struct em4100_decoder){ .sink = &judge, .confirm_reads = 3 };
	em4100_listen(&decoder, true);
	board_play(&board, &wave, 1000000);
	em4100_advance(&decoder, 2000000);
	return judge_verdict();
}

const struct protocol em4100_protocol = { "EM4100", faults, trial };
