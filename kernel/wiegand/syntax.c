// SPDX-License-Identifier: GPL-2.0-only
#include <linux/kernel.h>
#include <linux/version.h>
#if KERNEL_VERSION(6, 4, 0) <= LINUX_VERSION_CODE
#include <linux/hex.h>
#endif

#include "wiegand/beat.h"
#include "wiegand/codes.h"
#include "wiegand/syntax.h"

#define MESSAGE_DIGITS_MAX	64

#define INPUT_PIN(pin)	{ .number = (pin), .active_low = true, .pull = READER_PULL_UP }
#define OUTPUT_PIN	{ .number = READER_NO_PIN, .active_low = true, .pull = READER_PULL_AS_IS }

const struct reader_parameters wiegand_parameters = {
	.pins = {
		{ "d0", "active-low", "pull", INPUT_PIN(17) },
		{ "d1", "active-low", "pull", INPUT_PIN(27) },
		{ "red", "outputs-active-low", NULL, OUTPUT_PIN },
		{ "green", "outputs-active-low", NULL, OUTPUT_PIN },
		{ "beeper", "outputs-active-low", NULL, OUTPUT_PIN },
	},
	.settings = {
		{ "label", READER_SETTING_TEXT },
		{ "frame-gap-us", READER_SETTING_NUMBER },
		{ "card-bits", READER_SETTING_LIST },
		{ "clock-data", READER_SETTING_FLAG },
		{ "keypad", READER_SETTING_TEXT },
		{ "bell-key", READER_SETTING_TEXT },
		{ "pin-bits", READER_SETTING_NUMBER },
		{ "pin-facility-code", READER_SETTING_NUMBER },
		{ "pin-length", READER_SETTING_NUMBER },
		{ "key-timeout-ms", READER_SETTING_NUMBER },
	},
};

/* The hex digits may lack their leading zeros, but must have no bit beyond the length. */
static bool spell_frame(struct word card, char value[READER_VALUE_SIZE])
{
	unsigned int count = word_number(word_take_until(&card, ':'), WIEGAND_BITS_MAX);
	u8 bits[WIEGAND_BITS_MAX] = { };

	if (count < WIEGAND_BITS_MIN || !word_has_only(card, WORD_HEX_DIGITS))
		return false;
	for (size_t from_end = 0; from_end < 4 * card.size; from_end++) {
		int digit = hex_to_bin(card.text[card.size - 1 - from_end / 4]);

		if (!(digit >> from_end % 4 & 1))
			continue;
		if (from_end >= count)
			return false;
		bits[count - 1 - from_end] = 1;
	}
	wiegand_spell_card(bits, count, value);
	return !wiegand_is_blank(bits, count);
}

static bool spell_message(struct word card, char value[READER_VALUE_SIZE])
{
	if (!reader_copy_card(card, "aba", WORD_HEX_DIGITS, 1, MESSAGE_DIGITS_MAX, value))
		return false;
	word_take_until(&card, ':');
	return !word_has_only(card, "0");
}

#define KEYS	"0 1 2 3 4 5 6 7 8 9 * # f1 f2 bell"
#define ERRORS	"missing-pulse uneven late-interrupt noise wrong-length both-lines short "	\
		"too-long blank bad-message wide-pulse storm bad-key bad-pin-frame no-pin "	\
		"pin-too-long"

const struct reader_vocabulary wiegand_vocabulary = {
	.spell_card = spell_frame,
	.has_pins = true,
	.values = {
		[READER_EVENT_KEY] = KEYS,
		[READER_EVENT_LINK] = "up down",
		[READER_EVENT_ERROR] = ERRORS,
	},
	.remarks = {
		[READER_EVENT_CARD] = "doubt=late",
		[READER_EVENT_PIN] = "keypad=buffered",
		[READER_EVENT_ERROR] = "hint=frame-gap-us hint=card-bits",
	},
};

const struct reader_vocabulary wiegand_clocked_vocabulary = {
	.spell_card = spell_message,
	.has_pins = true,
	.values = {
		[READER_EVENT_KEY] = KEYS,
		[READER_EVENT_LINK] = "up down",
		[READER_EVENT_ERROR] = ERRORS,
	},
	.remarks = {
		[READER_EVENT_ERROR] = "hint=frame-gap-us",
	},
};
