// SPDX-License-Identifier: GPL-2.0-only
#include "em4100/syntax.h"

#define ID_DIGITS	10

const struct reader_parameters em4100_parameters = {
	.pins = {
		{ "data", "active-low", "pull", { .number = 25, .pull = READER_PULL_UP } },
	},
	.settings = {
		{ "label", READER_SETTING_TEXT },
		{ "confirm-reads", READER_SETTING_NUMBER },
	},
};

static bool spell_card(struct word card, char value[READER_VALUE_SIZE])
{
	if (word_is(card, "em4100:0000000000"))
		return false;
	return reader_copy_card(card, "em4100", WORD_HEX_DIGITS, ID_DIGITS, ID_DIGITS, value);
}

const struct reader_vocabulary em4100_vocabulary = {
	.spell_card = spell_card,
};
