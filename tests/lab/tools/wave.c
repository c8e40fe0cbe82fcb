// SPDX-License-Identifier: GPL-2.0-only
#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "wave.h"

static unsigned short dice_state[3] = { 1, 2, 3 };

void dice_seed(uint64_t seed)
{
	for (int i = 0; i < 3; i++)
		dice_state[i] = seed * 0x9e3779b97f4a7c15 >> 16 * (i + 1);
}

double dice_between(double low, double high)
{
	return low + (high - low) * erand48(dice_state);
}

uint32_t dice(uint32_t sides)
{
	return dice_between(0, sides);
}

void wave_clear(struct wave *wave)
{
	wave->count = 0;
	wave->end_us = 0;
}

void wave_edge(struct wave *wave, double time_us, unsigned int line, bool level)
{
	struct lab_edge edge = { time_us * 1000, line, level };
	size_t place = wave->count;

	if (wave->count == wave->room) {
		wave->room = wave->room * 2 + 256;
		wave->edges = reallocarray(wave->edges, wave->room, sizeof(edge));
		if (!wave->edges)
			err(1, "edges");
	}
	for (; place && wave->edges[place - 1].time_ns > edge.time_ns; place--)
		wave->edges[place] = wave->edges[place - 1];
	wave->edges[place] = edge;
	wave->count++;
}

static bool wave_level(const struct wave *wave, double time_us, unsigned int line)
{
	for (size_t i = wave->count; i--;)
		if (wave->edges[i].line == line && wave->edges[i].time_ns <= time_us * 1000)
			return wave->edges[i].level;
	return true;
}

void wave_glitch(struct wave *wave, double time_us, unsigned int line, double width_us)
{
	bool before = wave_level(wave, time_us, line);
	bool after = wave_level(wave, time_us + width_us, line);

	wave_edge(wave, time_us, line, !before);
	wave_edge(wave, time_us + width_us, line, after);
}

void wave_invert(struct wave *wave)
{
	for (size_t i = 0; i < wave->count; i++)
		wave->edges[i].level ^= 1;
}

void wave_noise(struct wave *wave, unsigned int line, double edges_a_second, double length_us)
{
	double end = wave->end_us + length_us, mean_us = 1e6 / edges_a_second;

	while (wave->end_us + 4 * mean_us < end)
		for (int level = 0; level < 2; level++) {
			wave->end_us += mean_us * dice_between(0.1, 1.9);
			wave_edge(wave, wave->end_us, line, level);
		}
	wave->end_us = end;
}

char *bits_spell(char *bits, uint64_t value, unsigned int count)
{
	while (count--)
		*bits++ = '0' + (value >> count & 1);
	*bits = '\0';
	return bits;
}

void card_spell(char *value, const char *bits)
{
	unsigned int digit = 0;

	value += sprintf(value, "%zu:", strlen(bits));
	for (; *bits; bits++) {
		digit = (digit * 2 + (*bits == '1')) % 16;
		if (strlen(bits) % 4 == 1)
			value += sprintf(value, "%x", digit);
	}
}

void wave_wiegand(struct wave *wave, const char *bits, const struct wiegand_style *style)
{
	double spike_us = 0;

	for (int i = 0; bits[i]; i++) {
		unsigned int one = bits[i] == '1', line = style->line[one];
		double start;

		if (i)
			wave->end_us += style->period_us * dice_between(1, 1 + style->uneven);
		start = wave->end_us;
		if (i + 1 == style->spike_after_bit)
			spike_us = start + dice_between(style->width_us, style->period_us - 2);
		if (i + 1 == style->missing_bit)
			continue;
		wave_edge(wave, start, line, 0);
		wave_edge(wave, start + style->width_us, line, 1);
		if (style->ring_us)
			wave_glitch(wave, start + style->width_us + style->ring_us, line, 2);
		if (style->crosstalk)
			wave_glitch(wave, start, style->line[!one], 2);
	}
	if (spike_us)
		wave_glitch(wave, spike_us, style->line[dice(2)], 2);
}

void em4100_spell(char bits[65], uint64_t id)
{
	unsigned int columns = 0;

	bits = stpcpy(bits, "111111111");
	for (int shift = 36; shift >= 0; shift -= 4) {
		unsigned int row = id >> shift & 15;

		bits = bits_spell(bits, row * 2 + __builtin_parity(row), 5);
		columns ^= row;
	}
	bits_spell(bits, columns * 2, 5);
}

void wave_manchester(struct wave *wave, const char *bits, const struct em4100_style *style)
{
	bool level = wave_level(wave, wave->end_us + style->bit_us, style->line);

	for (; *bits; bits++)
		for (int half = 0; half < 2; half++) {
			bool next = (*bits == '1') != half;

			if (next != level)
				wave_edge(wave, wave->end_us + style->bit_us / 2 +
					  (next ? 0 : style->skew_us), style->line, next);
			level = next;
			wave->end_us += style->bit_us / 2;
		}
}

void wave_pad_reply(struct wave *wave, unsigned int line, const char *nibbles, double clock)
{
	for (size_t i = 0; nibbles[i]; i++) {
		unsigned long nibble = strtoul((char []){ nibbles[i], '\0' }, NULL, 16);

		for (int weight = 8; weight; weight /= 2) {
			if (i || weight != 8)
				wave->end_us += clock * (weight == 8 ? 678 : 440);
			wave_edge(wave, wave->end_us, line, 0);
			wave->end_us += clock * (nibble & weight ? 1160 : 480);
			wave_edge(wave, wave->end_us, line, 1);
		}
	}
}
