// SPDX-License-Identifier: GPL-2.0-only
#include "scramblepad/syntax.h"

#define CARD_DIGITS	8

const struct reader_parameters scramblepad_parameters = {
	.pins = {
		{ "tx", "tx-active-low", "tx-pull", { .number = 23, .pull = READER_PULL_DOWN } },
		{ "rx", "rx-active-low", "rx-pull",
		  { .number = 24, .active_low = true, .pull = READER_PULL_UP } },
	},
	.settings = {
		{ "poll-interval-ms", READER_SETTING_NUMBER },
		{ "reply-window-us", READER_SETTING_NUMBER },
		{ "reply-gap-us", READER_SETTING_NUMBER },
		{ "enable-interval-ms", READER_SETTING_NUMBER },
		{ "offline-timeout-ms", READER_SETTING_NUMBER },
	},
	.has_pads = true,
};

static bool spell_card(struct word card, char value[READER_VALUE_SIZE])
{
	return reader_copy_card(card, "match", WORD_DIGITS, CARD_DIGITS, CARD_DIGITS, value);
}

const struct reader_vocabulary scramblepad_vocabulary = {
	.spell_card = spell_card,
	.has_pins = true,
	.values = {
		[READER_EVENT_LINK] = "up down",
		[READER_EVENT_ERROR] =
			"merged-edges pulse-width gap cut too-long grammar checksum address stuck noise",
	},
};
