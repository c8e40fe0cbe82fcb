// SPDX-License-Identifier: GPL-2.0-only
#include <linux/kernel.h>
#include <linux/string.h>

#include "wiegand/keypad.h"

#define KEY_CLEAR	0xa
#define KEY_ENTER	0xb
/* A shorter frame from a burst keypad is a damaged key, whose bits must reach no log. */
#define CARD_BITS_MIN	16
/* The format of buffered PINs and of the commonest cards. */
#define H10301_BITS	26

static u32 field(const u8 *bits, unsigned int first, unsigned int count)
{
	u32 value = 0;

	for (unsigned int i = first; i < first + count; i++)
		value = value << 1 | bits[i];
	return value;
}

static bool is_odd(const u8 *bits, unsigned int first, unsigned int count)
{
	u8 odd = 0;

	for (unsigned int i = first; i < first + count; i++)
		odd ^= bits[i];
	return odd;
}

static bool h10301_parity_ok(const u8 *bits)
{
	return !is_odd(bits, 0, 13) && is_odd(bits, 13, 13);
}

void wiegand_keypad_forget(struct wiegand_keypad *keypad)
{
	memzero_explicit(keypad->digits, sizeof(keypad->digits));
	keypad->digit_count = 0;
}

static void refuse(struct wiegand_keypad *keypad, const char *reason)
{
	wiegand_keypad_forget(keypad);
	keypad->counters[WIEGAND_KEYPAD_ERRORS]++;
	keypad->sink->emit(keypad->sink, READER_EVENT_ERROR, reason);
}

static void report_pin(struct wiegand_keypad *keypad, const char *pin)
{
	keypad->counters[WIEGAND_PINS]++;
	keypad->sink->emit(keypad->sink, READER_EVENT_PIN, pin);
}

static void report_card(struct wiegand_keypad *keypad, const u8 *bits, unsigned int count)
{
	char text[READER_VALUE_SIZE];
	size_t length = snprintf(text, sizeof(text), "%u:", count);

	/* The first digit takes the bits that do not fill a whole one. */
	for (unsigned int end = (count - 1) % 4 + 1; end <= count; end += 4)
		text[length++] = "0123456789abcdef"[field(bits, end - min(end, 4U), min(end, 4U))];
	text[length] = '\0';

	if (count == H10301_BITS && h10301_parity_ok(bits)) {
		keypad->counters[WIEGAND_PARITY_OK]++;
		snprintf(text + length, sizeof(text) - length, " parity=ok facility=%u number=%u",
			 field(bits, 1, 8), field(bits, 9, 16));
	} else if (count == H10301_BITS) {
		keypad->counters[WIEGAND_PARITY_BAD]++;
		snprintf(text + length, sizeof(text) - length, " parity=bad");
	}
	wiegand_keypad_forget(keypad);
	keypad->counters[WIEGAND_CARDS]++;
	keypad->sink->emit(keypad->sink, READER_EVENT_CARD, text);
}

static void add_digit(struct wiegand_keypad *keypad, unsigned int digit)
{
	if (keypad->digit_count < READER_PIN_DIGITS_MAX) {
		keypad->digits[keypad->digit_count++] = '0' + digit;
	} else if (keypad->digit_count == READER_PIN_DIGITS_MAX) {
		refuse(keypad, "pin-too-long");
		/* Its remaining digits must not make a PIN of their own. */
		keypad->digit_count = READER_PIN_DIGITS_MAX + 1;
	}
}

static void end_pin(struct wiegand_keypad *keypad)
{
	if (keypad->digits[0])
		report_pin(keypad, keypad->digits);
	wiegand_keypad_forget(keypad);
}

static void burst_frame(struct wiegand_keypad *keypad, const u8 *bits, unsigned int count)
{
	unsigned int code = field(bits, count - 4, 4);
	char key[2] = "";

	if (count != 4 && count != 8) {
		refuse(keypad, "short");
		return;
	}
	if (code > KEY_ENTER || (count == 8 && field(bits, 0, 4) != (~code & 0xf))) {
		refuse(keypad, "bad-key");
		return;
	}

	key[0] = "0123456789*#"[code];
	keypad->counters[WIEGAND_KEYS]++;
	keypad->sink->emit(keypad->sink, READER_EVENT_KEY, key);
	memzero_explicit(key, sizeof(key));

	if (code == KEY_CLEAR)
		wiegand_keypad_forget(keypad);
	else if (code != KEY_ENTER)
		add_digit(keypad, code);
	if (code == KEY_ENTER || (keypad->pin_length && keypad->digit_count == keypad->pin_length))
		end_pin(keypad);
}

static void buffered_frame(struct wiegand_keypad *keypad, const u8 *bits, unsigned int count)
{
	char text[READER_VALUE_SIZE];

	if (count != H10301_BITS || !h10301_parity_ok(bits)) {
		refuse(keypad, "bad-pin-frame");
	} else if (keypad->pin_facility != WIEGAND_ANY_FACILITY &&
		   keypad->pin_facility != field(bits, 1, 8)) {
		report_card(keypad, bits, count);
	} else if (field(bits, 9, 16)) {
		snprintf(text, sizeof(text), "%u keypad=buffered", field(bits, 9, 16));
		report_pin(keypad, text);
		memzero_explicit(text, sizeof(text));
	}
}

static unsigned int non_digits(const u8 *bits, unsigned int nibbles)
{
	unsigned int count = 0;

	for (unsigned int i = 0; i < nibbles; i++)
		count += field(bits, 4 * i, 4) > 9;
	return count;
}

/* How many of these nibbles keep them from being digits and then #. */
static unsigned int packed_flaws(const u8 *bits, unsigned int nibbles)
{
	return non_digits(bits, nibbles - 1) + (field(bits, 4 * (nibbles - 1), 4) != KEY_ENTER);
}

/* Whether this may be a packed PIN with one bit changed, or gained or lost at an end. */
static bool packed_is_near(const u8 *bits, unsigned int count)
{
	unsigned int nibbles = count / 4;

	switch (count % 4) {
	case 0:
		return packed_flaws(bits, nibbles) <= 1;
	case 1:
		return !packed_flaws(bits, nibbles) || !packed_flaws(bits + 1, nibbles);
	case 3:
		return !packed_flaws(bits + 3, nibbles) ||
		       (!non_digits(bits, nibbles) && field(bits, count - 3, 3) == KEY_ENTER >> 1);
	default:
		return count == H10301_BITS && !h10301_parity_ok(bits);
	}
}

static void packed_frame(struct wiegand_keypad *keypad, const u8 *bits, unsigned int count)
{
	if (count % 4 == 0 && !packed_flaws(bits, count / 4)) {
		for (unsigned int first = 0; first + 4 < count; first += 4)
			add_digit(keypad, field(bits, first, 4));
		end_pin(keypad);
	} else if (count < H10301_BITS || packed_is_near(bits, count)) {
		refuse(keypad, "bad-pin-frame");
	} else {
		report_card(keypad, bits, count);
	}
}

/* @count is from 4 to 256. */
void wiegand_keypad_frame(struct wiegand_keypad *keypad, const u8 *bits, unsigned int count,
			  s64 now_us)
{
	wiegand_keypad_advance(keypad, now_us);
	keypad->last_key_us = now_us;
	if (count == H10301_BITS && is_odd(bits, 0, 13) && !is_odd(bits, 13, 13))
		keypad->counters[WIEGAND_PARITY_INVERTED]++;

	if (keypad->mode == WIEGAND_KEYPAD_BURST && count < CARD_BITS_MIN)
		burst_frame(keypad, bits, count);
	else if (keypad->mode == WIEGAND_KEYPAD_BUFFERED && count <= H10301_BITS + 1)
		buffered_frame(keypad, bits, count);
	else if (keypad->mode == WIEGAND_KEYPAD_PACKED)
		packed_frame(keypad, bits, count);
	else
		report_card(keypad, bits, count);
}

/* Drop a PIN that was left unfinished. Returns when that will next be due. */
s64 wiegand_keypad_advance(struct wiegand_keypad *keypad, s64 now_us)
{
	s64 deadline_us = keypad->last_key_us + keypad->timeout_ms * 1000LL;

	if (keypad->digit_count && now_us >= deadline_us)
		wiegand_keypad_forget(keypad);
	return keypad->digit_count ? deadline_us : READER_NEVER;
}
