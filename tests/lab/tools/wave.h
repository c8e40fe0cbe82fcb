/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The signals of simulated readers, as lists of edges. They are written from the
 * protocol descriptions and share no code or constant with the drivers.
 */
#ifndef LAB_WAVE_H
#define LAB_WAVE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "lab/module/edge.h"

struct wave {
	struct lab_edge *edges;
	size_t count, room;
	double end_us;		/* where the next signal is added */
};

/* A seeded generator, so that every run plays the same signals. */
void dice_seed(uint64_t seed);
uint32_t dice(uint32_t sides);
double dice_between(double low, double high);

void wave_clear(struct wave *wave);
void wave_edge(struct wave *wave, double time_us, unsigned int line, bool level);
/* Turn the line's level over for a moment, whatever it is then. */
void wave_glitch(struct wave *wave, double time_us, unsigned int line, double width_us);
void wave_invert(struct wave *wave);
void wave_noise(struct wave *wave, unsigned int line, double edges_a_second, double length_us);

struct wiegand_style {
	unsigned int line[2];
	double width_us, period_us;
	double ring_us;		/* a 2 us dip this long after each pulse */
	bool crosstalk;		/* a 2 us dip on the other line as each pulse starts */
	double uneven;		/* each period is longer by up to this fraction */
	int missing_bit;	/* counted from 1; 0 for none */
	int spike_after_bit;	/* a 2 us spike on a random line, somewhere after this bit */
};

/* @bits is a string of 0 and 1. The wave ends at the start of the last pulse. */
void wave_wiegand(struct wave *wave, const char *bits, const struct wiegand_style *style);
/* Write the low @count bits of @value to @bits, and return their end. */
char *bits_spell(char *bits, uint64_t value, unsigned int count);
/* Write the card that a frame of these bits is, as in 26:0c609a4. */
void card_spell(char *value, const char *bits);

struct em4100_style {
	unsigned int line;
	double bit_us;
	double skew_us;		/* each mark is longer, and each space shorter, by this */
};

void em4100_spell(char bits[65], uint64_t id);
void wave_manchester(struct wave *wave, const char *bits, const struct em4100_style *style);

/* A Scramblepad's reply: @nibbles in hex, with its address and checksum, active low. */
void wave_pad_reply(struct wave *wave, unsigned int line, const char *nibbles, double clock);

#endif
