// SPDX-License-Identifier: GPL-2.0-only
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "doorctl/identify/keys.h"

#define TEST_DIGITS_MIN		4
#define CARD_BITS_MIN		16
#define BUFFERED_BITS		26
#define BUFFERED_ERROR		0xffff
#define PIN_BITS_MAX		66
#define PACKED_ENTER		0xb

const char *keypad_name(enum keypad_kind kind)
{
	static const char *const names[] = {
		[KEYPAD_UNKNOWN] = "burst",
		[KEYPAD_BURST] = "burst",
		[KEYPAD_BURST6] = "burst6",
		[KEYPAD_BURST6_ROSSLARE] = "burst6-rosslare",
		[KEYPAD_BUFFERED] = "buffered",
		[KEYPAD_NUMBER] = "number",
		[KEYPAD_BCD] = "bcd",
		[KEYPAD_PACKED] = "packed",
	};

	return names[kind];
}

static uint64_t field(const char *bits, size_t count)
{
	uint64_t value = 0;

	for (size_t i = 0; i < count; i++)
		value = value << 1 | (bits[i] == '1');
	return value;
}

static bool parity_ok(const char *bits)
{
	size_t count = strlen(bits), half = (count + 1) / 2;

	return !__builtin_parityll(field(bits, half)) &&
	       __builtin_parityll(field(bits + count - half, half));
}

/* The key that this frame is on such a keypad, or '?'. */
static char key_of(const char *bits, enum keypad_kind kind)
{
	const char *keys = kind == KEYPAD_BURST6_ROSSLARE ? "?1234567890*#???" : "0123456789*#????";
	size_t count = strlen(bits);

	if (count > 10 || (count == 6) != (kind != KEYPAD_BURST))
		return '?';
	if (count == 6 || count == 10) {
		if (!parity_ok(bits))
			return '?';
		bits++;
		count -= 2;
	}
	if (count == 4)
		return keys[field(bits, 4)];
	if (count == 8 && (field(bits, 4) ^ field(bits + 4, 4)) == 0xf)
		return keys[field(bits + 4, 4)];
	return '?';
}

/* Returns how many of the test keys have now come in a row. */
static size_t follow_test_keys(size_t matched, char key)
{
	if (key == TEST_KEYS[matched])
		return matched + 1;
	return key == TEST_KEYS[0];
}

static struct keypad find_burst(const char *const *frames, size_t count)
{
	for (enum keypad_kind kind = KEYPAD_BURST; kind <= KEYPAD_BURST6_ROSSLARE; kind++) {
		size_t matched = 0;

		for (size_t i = 0; i < count; i++) {
			matched = follow_test_keys(matched, key_of(frames[i], kind));
			if (matched == strlen(TEST_KEYS))
				return (struct keypad){ .kind = kind, .length = strlen(frames[i]) };
		}
	}
	return (struct keypad){ };
}

/* The count of test digits that @text is, or 0. */
static size_t test_digits(const char *text)
{
	size_t length = strlen(text);

	if (length < TEST_DIGITS_MIN || strncmp(text, TEST_KEYS, length))
		return 0;
	return length;
}

static size_t binary_test_digits(uint64_t value)
{
	char text[24];

	snprintf(text, sizeof(text), "%" PRIu64, value);
	return test_digits(text);
}

/* Keypads fill the places before a short PIN with 0, or with 0xf. */
static size_t bcd_test_digits(uint64_t value)
{
	char text[24];

	snprintf(text, sizeof(text), "%" PRIx64, value);
	return test_digits(text + strspn(text, "f"));
}

static bool is_buffered_frame(const char *bits)
{
	return strlen(bits) == BUFFERED_BITS && parity_ok(bits);
}

/* Returns the count of test digits in this frame, and sets @keypad if there are any. */
static size_t read_pin_frame(const char *bits, struct keypad *keypad)
{
	size_t count = strlen(bits), parity_bits = count % 8 ? 1 : 0, digits;
	uint64_t value;

	if (count < CARD_BITS_MIN || count > PIN_BITS_MAX)
		return 0;
	*keypad = (struct keypad){ .kind = KEYPAD_PACKED, .length = count };
	digits = bcd_test_digits(field(bits, count - 4));
	if (count == 4 * (digits + 1) && field(bits + count - 4, 4) == PACKED_ENTER)
		return digits;

	if (parity_bits && !parity_ok(bits))
		return 0;
	value = field(bits + parity_bits, count - 2 * parity_bits);
	keypad->kind = KEYPAD_BCD;
	if ((count - 2 * parity_bits) % 4 == 0 && bcd_test_digits(value))
		return bcd_test_digits(value);

	keypad->kind = KEYPAD_BUFFERED;
	keypad->facility = value >> 16;
	digits = binary_test_digits(value & 0xffff);
	if (count == BUFFERED_BITS && digits) {
		keypad->may_be_number = !keypad->facility && digits == TEST_DIGITS_MIN;
		return digits;
	}
	keypad->kind = KEYPAD_NUMBER;
	return binary_test_digits(value);
}

struct keypad keypad_find_wiegand(const char *const *frames, size_t count)
{
	struct keypad best = find_burst(frames, count);
	bool has_overflowed = false;
	size_t most_digits = 0;

	if (best.kind)
		return best;
	/* Use the longest PIN: a short one looks the same from a buffered and a number keypad. */
	for (size_t i = 0; i < count; i++) {
		struct keypad keypad;
		size_t digits = read_pin_frame(frames[i], &keypad);

		if (digits > most_digits) {
			most_digits = digits;
			best = keypad;
		}
		if (is_buffered_frame(frames[i]) && field(frames[i] + 1, 24) == BUFFERED_ERROR)
			has_overflowed = true;
	}
	if (has_overflowed)
		best.may_be_number = false;
	return best;
}

static char paxton_key(const char *message)
{
	static const char keys[] = "1234567890*#";
	unsigned long code;

	if (strlen(message) != 4 || message[0] != 'c' || message[3] != 'e')
		return '?';
	code = strtoul(message + 1, NULL, 10);
	return code < strlen(keys) ? keys[code] : '?';
}

struct keypad keypad_find_clock_data(const char *const *messages, size_t count)
{
	size_t matched = 0;

	for (size_t i = 0; i < count; i++) {
		if (test_digits(messages[i]))
			return (struct keypad){ .kind = KEYPAD_BCD, .length = strlen(messages[i]) };
		/* This one says that a key was released. */
		if (!strcmp(messages[i], "c99e"))
			continue;
		matched = follow_test_keys(matched, paxton_key(messages[i]));
		if (matched == strlen(TEST_KEYS))
			return (struct keypad){ .kind = KEYPAD_BURST, .length = 4 };
	}
	return (struct keypad){ };
}

/* The driver's rule: digits and then #, with at most one wrong character. */
static bool is_nearly_packed(const char *bits)
{
	size_t count = strlen(bits), flaws;

	if (count % 4)
		return false;
	flaws = field(bits + count - 4, 4) != PACKED_ENTER;
	for (size_t at = 0; at + 4 < count; at += 4)
		flaws += field(bits + at, 4) > 9;
	return flaws <= 1;
}

bool keypad_claims(const struct keypad *keypad, const char *frame, bool clock_data)
{
	size_t length = strlen(frame);

	if (clock_data)
		return keypad->kind == KEYPAD_BCD && length == keypad->length;
	switch (keypad->kind) {
	case KEYPAD_BUFFERED:
		if (is_buffered_frame(frame))
			return field(frame + 1, 8) == keypad->facility;
		return length <= BUFFERED_BITS + 1;
	case KEYPAD_NUMBER:
	case KEYPAD_BCD:
		return length < BUFFERED_BITS || abs((int)length - (int)keypad->length) <= 1;
	case KEYPAD_PACKED:
		return length < BUFFERED_BITS || is_nearly_packed(frame);
	default:
		return false;
	}
}
