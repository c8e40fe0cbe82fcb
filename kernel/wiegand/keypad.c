// SPDX-License-Identifier: GPL-2.0-only
#include <linux/kernel.h>
#include <linux/string.h>

#include "wiegand/keypad.h"

/* A shorter frame from a burst keypad is a damaged key, whose bits must reach no log. */
#define CARD_BITS_MIN		16
#define PAXTON_KEY_RELEASED	"c99e"

static void emit(struct wiegand_keypad *keypad, enum reader_event_kind kind, const char *value)
{
	static const enum wiegand_keypad_counter counters[] = {
		[READER_EVENT_CARD] = WIEGAND_CARDS,
		[READER_EVENT_PIN] = WIEGAND_PINS,
		[READER_EVENT_KEY] = WIEGAND_KEYS,
		[READER_EVENT_ERROR] = WIEGAND_KEYPAD_ERRORS,
	};

	keypad->counters[counters[kind]]++;
	keypad->sink->emit(keypad->sink, kind, value);
}

static void start_afresh(struct wiegand_keypad *keypad)
{
	memzero_explicit(keypad->digits, sizeof(keypad->digits));
	keypad->digit_count = 0;
	keypad->spoilt = false;
}

void wiegand_keypad_spoil(struct wiegand_keypad *keypad, s64 now_us)
{
	start_afresh(keypad);
	keypad->spoilt = true;
	keypad->last_key_us = now_us;
}

void wiegand_keypad_forget(struct wiegand_keypad *keypad)
{
	if (keypad->digit_count)
		wiegand_keypad_spoil(keypad, keypad->last_key_us);
}

static s64 timeout_us(const struct wiegand_keypad *keypad)
{
	return keypad->timeout_ms * 1000LL;
}

/* Drop a PIN that was left unfinished. Returns when there will next be digits to wipe. */
s64 wiegand_keypad_advance(struct wiegand_keypad *keypad, s64 now_us)
{
	s64 deadline_us = keypad->last_key_us + timeout_us(keypad);

	if (now_us >= deadline_us)
		start_afresh(keypad);
	return keypad->digit_count ? deadline_us : READER_NEVER;
}

static void refuse_key(struct wiegand_keypad *keypad, const char *reason, s64 now_us)
{
	wiegand_keypad_spoil(keypad, now_us);
	emit(keypad, READER_EVENT_ERROR, reason);
}

static void end_pin(struct wiegand_keypad *keypad)
{
	if (keypad->digit_count)
		emit(keypad, READER_EVENT_PIN, keypad->digits);
	start_afresh(keypad);
}

static void add_digit(struct wiegand_keypad *keypad, unsigned int digit, s64 now_us)
{
	keypad->last_key_us = now_us;
	if (keypad->spoilt)
		return;
	if (keypad->digit_count == READER_PIN_DIGITS_MAX)
		refuse_key(keypad, "pin-too-long", now_us);
	else
		keypad->digits[keypad->digit_count++] = '0' + digit;
}

static void press(struct wiegand_keypad *keypad, enum wiegand_key key, s64 now_us)
{
	static const char *const names[] = {
		"0", "1", "2", "3", "4", "5", "6", "7", "8", "9", "*", "#", "f1", "f2", "bell",
	};

	if (key == WIEGAND_KEY_WRONG_LENGTH) {
		refuse_key(keypad, "short", now_us);
		return;
	}
	if (key == WIEGAND_KEY_DAMAGED) {
		refuse_key(keypad, "bad-key", now_us);
		return;
	}
	if (keypad->bell_key && key == keypad->bell_key)
		key = WIEGAND_KEY_BELL;
	emit(keypad, READER_EVENT_KEY, names[key]);

	if (key == WIEGAND_KEY_CLEAR) {
		start_afresh(keypad);
	} else if (key == WIEGAND_KEY_ENTER) {
		end_pin(keypad);
	} else if (key < WIEGAND_KEY_CLEAR) {
		add_digit(keypad, key, now_us);
		if (keypad->pin_length && keypad->digit_count == keypad->pin_length)
			end_pin(keypad);
	}
}

/* A tag that lies on the reader is read again and again, and must not cut a PIN in two. */
static bool card_may_be_lying_there(const struct wiegand_keypad *keypad, const char *card,
				    s64 now_us)
{
	/* There is nothing to compare the first one with. */
	if (!keypad->last_card[0])
		return keypad->digit_count;
	return !strcmp(card, keypad->last_card) &&
	       now_us - keypad->last_card_us < timeout_us(keypad);
}

static void report_card(struct wiegand_keypad *keypad, const char *card, bool doubt, s64 now_us)
{
	char text[READER_VALUE_SIZE];

	if (!card_may_be_lying_there(keypad, card, now_us))
		start_afresh(keypad);
	snprintf(keypad->last_card, sizeof(keypad->last_card), "%s", card);
	keypad->last_card_us = now_us;
	snprintf(text, sizeof(text), "%s%s", card, doubt ? " doubt=late" : "");
	emit(keypad, READER_EVENT_CARD, text);
}

bool wiegand_length_is_listed(const struct wiegand_keypad *keypad, unsigned int count)
{
	for (unsigned int i = 0; i < WIEGAND_LENGTHS_MAX; i++)
		if (keypad->card_bits[i] == count)
			return true;
	return false;
}

static void card_frame(struct wiegand_keypad *keypad, const u8 *bits, unsigned int count,
		       bool doubt, s64 now_us)
{
	char text[READER_VALUE_SIZE];

	if (wiegand_is_blank(bits, count)) {
		emit(keypad, READER_EVENT_ERROR, "blank");
		return;
	}
	keypad->counters[WIEGAND_DOUBTS] += doubt;
	if (keypad->card_bits[0] && !wiegand_length_is_listed(keypad, count)) {
		keypad->counters[WIEGAND_WRONG_LENGTHS]++;
		emit(keypad, READER_EVENT_ERROR, "wrong-length hint=card-bits");
		return;
	}

	if (count == WIEGAND_H10301_BITS && wiegand_parity_ok(bits, count))
		keypad->counters[WIEGAND_PARITY_OK]++;
	else if (count == WIEGAND_H10301_BITS)
		keypad->counters[WIEGAND_PARITY_BAD]++;
	wiegand_spell_card(bits, count, text);
	report_card(keypad, text, doubt, now_us);
}

/* A PIN that came as a number has lost its leading zeros. Zero is # by itself. */
static void report_number(struct wiegand_keypad *keypad, u64 number)
{
	char text[READER_VALUE_SIZE];

	if (!number)
		return;
	snprintf(text, sizeof(text), "%llu keypad=buffered", number);
	emit(keypad, READER_EVENT_PIN, text);
	memzero_explicit(text, sizeof(text));
}

/* @bits is the field that holds the PIN. All ones is a keypad's way to say that it has none. */
static void pin_field(struct wiegand_keypad *keypad, const u8 *bits, unsigned int count)
{
	u64 number = wiegand_field(bits, 0, count);

	if (number && wiegand_is_blank(bits, count))
		emit(keypad, READER_EVENT_ERROR, "no-pin");
	else if (keypad->mode == WIEGAND_KEYPAD_BCD && !wiegand_bcd_value(bits, count, &number))
		emit(keypad, READER_EVENT_ERROR, "bad-pin-frame");
	else
		report_number(keypad, number);
}

static void buffered_frame(struct wiegand_keypad *keypad, const u8 *bits, unsigned int count,
			   bool doubt, s64 now_us)
{
	if (count != WIEGAND_H10301_BITS || !wiegand_parity_ok(bits, count))
		emit(keypad, READER_EVENT_ERROR, "bad-pin-frame");
	else if (keypad->pin_facility != WIEGAND_ANY_FACILITY &&
		 keypad->pin_facility != wiegand_field(bits, 1, 8))
		card_frame(keypad, bits, count, doubt, now_us);
	else
		pin_field(keypad, bits + 9, 16);
}

/* For both number and bcd. A frame of whole bytes has no room for parity bits. */
static void number_frame(struct wiegand_keypad *keypad, const u8 *bits, unsigned int count)
{
	if (count == keypad->pin_bits && count % 8 == 0)
		pin_field(keypad, bits, count);
	else if (count == keypad->pin_bits && wiegand_parity_ok(bits, count))
		pin_field(keypad, bits + 1, count - 2);
	else
		emit(keypad, READER_EVENT_ERROR, "bad-pin-frame");
}

static void packed_frame(struct wiegand_keypad *keypad, const u8 *bits, unsigned int count,
			 s64 now_us)
{
	if (!wiegand_is_packed(bits, count)) {
		emit(keypad, READER_EVENT_ERROR, "bad-pin-frame");
		return;
	}
	/* The frame is a whole PIN, whatever came before it. */
	start_afresh(keypad);
	for (unsigned int first = 0; first + 4 < count; first += 4)
		add_digit(keypad, wiegand_field(bits, first, 4), now_us);
	end_pin(keypad);
}

/* Whether the keypad sent this, or may have sent it before a fault changed it. */
static bool may_be_typed(const struct wiegand_keypad *keypad, const u8 *bits, unsigned int count)
{
	switch (keypad->mode) {
	case WIEGAND_KEYPAD_BURST:
	case WIEGAND_KEYPAD_BURST6:
	case WIEGAND_KEYPAD_BURST6_ROSSLARE:
		return count < CARD_BITS_MIN;
	case WIEGAND_KEYPAD_BUFFERED:
		return count <= WIEGAND_H10301_BITS + 1;
	case WIEGAND_KEYPAD_NUMBER:
	case WIEGAND_KEYPAD_BCD:
		return count < WIEGAND_H10301_BITS ||
		       (count >= keypad->pin_bits - 1 && count <= keypad->pin_bits + 1);
	case WIEGAND_KEYPAD_PACKED:
		return count < WIEGAND_H10301_BITS || wiegand_is_nearly_packed(bits, count);
	default:
		return false;
	}
}

/* A PIN's frame often begins with many equal bits, and a stall can hide all but one of them. */
static bool may_be_rest_of_pin(const struct wiegand_keypad *keypad, const u8 *bits,
			       unsigned int count)
{
	if (count == WIEGAND_H10301_BITS && wiegand_parity_ok(bits, count))
		return false;
	if (keypad->mode == WIEGAND_KEYPAD_PACKED)
		return count > 4 && wiegand_is_packed(bits + count % 4, count - count % 4);
	if (keypad->mode == WIEGAND_KEYPAD_NUMBER || keypad->mode == WIEGAND_KEYPAD_BCD)
		return count < keypad->pin_bits;
	return false;
}

void wiegand_keypad_frame(struct wiegand_keypad *keypad, const u8 *bits, unsigned int count,
			  bool doubt, s64 now_us)
{
	bool typed = may_be_typed(keypad, bits, count);

	if (wiegand_length_is_listed(keypad, count))
		doubt = false;
	if (doubt && may_be_rest_of_pin(keypad, bits, count))
		typed = true;
	wiegand_keypad_advance(keypad, now_us);
	if (wiegand_parity_inverted(bits, count))
		keypad->counters[WIEGAND_PARITY_INVERTED]++;

	if (wiegand_is_supervision(bits, count))
		keypad->counters[WIEGAND_SUPERVISIONS]++;
	else if (!typed)
		card_frame(keypad, bits, count, doubt, now_us);
	else if (keypad->mode == WIEGAND_KEYPAD_BURST)
		press(keypad, wiegand_burst_key(bits, count), now_us);
	else if (keypad->mode == WIEGAND_KEYPAD_BURST6)
		press(keypad, wiegand_burst6_key(bits, count), now_us);
	else if (keypad->mode == WIEGAND_KEYPAD_BURST6_ROSSLARE)
		press(keypad, wiegand_rosslare_key(bits, count), now_us);
	else if (keypad->mode == WIEGAND_KEYPAD_BUFFERED)
		buffered_frame(keypad, bits, count, doubt, now_us);
	else if (keypad->mode == WIEGAND_KEYPAD_PACKED)
		packed_frame(keypad, bits, count, now_us);
	else
		number_frame(keypad, bits, count);
}

/* A keypad that sends a whole PIN as it would a card differs from one only by its length. */
static void pin_message(struct wiegand_keypad *keypad, const char *message)
{
	if (strspn(message, "0123456789") == keypad->pin_length)
		emit(keypad, READER_EVENT_PIN, message);
	else
		emit(keypad, READER_EVENT_ERROR, "bad-pin-frame");
}

void wiegand_keypad_message(struct wiegand_keypad *keypad, const char *message, s64 now_us)
{
	char card[READER_VALUE_SIZE];

	wiegand_keypad_advance(keypad, now_us);
	if (wiegand_is_paxton_key(message)) {
		if (keypad->mode != WIEGAND_KEYPAD_NONE && strcmp(message, PAXTON_KEY_RELEASED))
			press(keypad, wiegand_paxton_key(message), now_us);
	} else if (keypad->mode == WIEGAND_KEYPAD_BCD && strlen(message) == keypad->pin_length) {
		pin_message(keypad, message);
	} else if (strspn(message, "0") == strlen(message)) {
		emit(keypad, READER_EVENT_ERROR, "blank");
	} else {
		snprintf(card, sizeof(card), "aba:%s", message);
		report_card(keypad, card, false, now_us);
	}
}
