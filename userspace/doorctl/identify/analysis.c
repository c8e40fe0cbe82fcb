// SPDX-License-Identifier: GPL-2.0-only
#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "doorctl/identify/analysis.h"

#define CARD_BITS_MIN	16

/* How well the frames fit one order of the two lines. */
enum evidence {
	EVIDENCE_NONE,
	EVIDENCE_PARITY,
	EVIDENCE_NUMBER,
	EVIDENCE_KEYS,
};

static bool is_card(const struct signal *signal, const char *text)
{
	if (signal->kind == SIGNAL_CLOCK_DATA)
		return text[0] != 'c' && text[strspn(text, "0")];
	return strlen(text) >= CARD_BITS_MIN && strchr(text, '0') && strchr(text, '1');
}

/* A frame that only says that the reader is there, in either order of the lines. */
static bool is_supervision(const struct signal *signal, const char *text)
{
	return signal->kind == SIGNAL_WIEGAND &&
	       (!strcmp(text, "10101010") || !strcmp(text, "01010101"));
}

static const char *find_card(const struct signal *signal, uint64_t keys_us)
{
	for (size_t i = 0; i < signal->count && signal->frames[i].time_us < keys_us; i++)
		if (is_card(signal, signal->frames[i].text))
			return signal->frames[i].text;
	return NULL;
}

/* The card may still lie on the reader, and be sent again between the keys. */
static void read_keys(const struct signal *signal, uint64_t keys_us, const char *card,
		      struct findings *findings)
{
	const char *keys[FRAMES_MAX];
	size_t count = 0;

	for (size_t i = 0; i < signal->count; i++) {
		const char *text = signal->frames[i].text;

		if (signal->frames[i].time_us < keys_us || is_supervision(signal, text))
			continue;
		if (card && !strcmp(text, card))
			continue;
		keys[count++] = text;
		findings->key_frame_length = strlen(text);
	}
	findings->key_frames = count;
	if (signal->kind == SIGNAL_CLOCK_DATA)
		findings->keypad = keypad_find_clock_data(keys, count);
	else
		findings->keypad = keypad_find_wiegand(keys, count);
}

static enum evidence read_frames(const struct signal *signal, uint64_t keys_us,
				 const char *printed, struct findings *findings)
{
	bool clock_data = signal->kind == SIGNAL_CLOCK_DATA;
	const char *card = find_card(signal, keys_us);

	read_keys(signal, keys_us, card, findings);
	findings->card_clashes = card && keypad_claims(&findings->keypad, card, clock_data);
	if (card && !findings->card_clashes) {
		if (clock_data) {
			snprintf(findings->card, CARD_SIZE, "aba:%.64s", card);
		} else {
			card_from_bits(card, findings->card);
			findings->card_bits = strlen(card);
		}
		if (!card_find_style(findings->card, printed, &findings->style))
			findings->style = (struct card_style){ };
	}

	if (findings->keypad.kind)
		return EVIDENCE_KEYS;
	if (findings->style.text[0])
		return EVIDENCE_NUMBER;
	if (card && card_has_good_parity(findings->card))
		return EVIDENCE_PARITY;
	return EVIDENCE_NONE;
}

static void swap_lines(struct signal *signal)
{
	for (size_t i = 0; i < signal->count; i++)
		for (char *bit = signal->frames[i].text; *bit; bit++)
			*bit ^= '0' ^ '1';
}

/* With D0 and D1 swapped every bit is inverted, so only the frames' meaning can tell. */
static void read_both_ways(struct signal *signal, uint64_t keys_us, const char *printed,
			   struct findings *findings)
{
	struct findings other = *findings;
	enum evidence straight, swapped;

	straight = read_frames(signal, keys_us, printed, findings);
	swap_lines(signal);
	swapped = read_frames(signal, keys_us, printed, &other);
	other.swapped = true;
	if (swapped > straight)
		*findings = other;
	findings->order_known = swapped != straight;
}

void analyse(const struct recording *recording, uint64_t keys_us, const char *printed,
	     struct findings *findings)
{
	struct signal *signal = calloc(1, sizeof(*signal));

	if (!signal)
		err(2, "cannot make room for the frames");
	frames_find(recording, signal);
	*findings = (struct findings){
		.kind = signal->kind,
		.moving_line = signal->line,
		.active_low = signal->active_low,
		.period_us = signal->period_us,
		.width_us = signal->width_us,
		.frame_gap_us = signal->frame_gap_us,
	};
	if (signal->kind == SIGNAL_WIEGAND)
		read_both_ways(signal, keys_us, printed, findings);
	if (signal->kind == SIGNAL_CLOCK_DATA) {
		read_frames(signal, keys_us, printed, findings);
		findings->swapped = signal->line == 0;
		findings->order_known = true;
	}
	explicit_bzero(signal, sizeof(*signal));
	free(signal);
}
