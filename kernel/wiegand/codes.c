// SPDX-License-Identifier: GPL-2.0-only
/* Documentation/drivers/protocols.md names the source of each code. */
#include <linux/kernel.h>
#include <linux/string.h>

#include "wiegand/codes.h"

#define SUPERVISION_BYTE	0xaa
#define BCD_PADDING		0xf

u64 wiegand_field(const u8 *bits, unsigned int first, unsigned int count)
{
	u64 value = 0;

	for (unsigned int i = first; i < first + count; i++)
		value = value << 1 | bits[i];
	return value;
}

static unsigned int nibble(const u8 *bits, unsigned int index)
{
	return wiegand_field(bits, 4 * index, 4);
}

static bool is_odd(const u8 *bits, unsigned int first, unsigned int count)
{
	u8 odd = 0;

	for (unsigned int i = first; i < first + count; i++)
		odd ^= bits[i];
	return odd;
}

bool wiegand_parity_ok(const u8 *bits, unsigned int count)
{
	/* The halves of an odd length share the middle bit. */
	unsigned int half = (count + 1) / 2;

	return !is_odd(bits, 0, half) && is_odd(bits, count - half, half);
}

bool wiegand_parity_inverted(const u8 *bits, unsigned int count)
{
	unsigned int half = count / 2;

	return count == WIEGAND_H10301_BITS && is_odd(bits, 0, half) && !is_odd(bits, half, half);
}

bool wiegand_is_blank(const u8 *bits, unsigned int count)
{
	for (unsigned int i = 1; i < count; i++)
		if (bits[i] != bits[0])
			return false;
	return true;
}

bool wiegand_is_supervision(const u8 *bits, unsigned int count)
{
	return count == 8 && wiegand_field(bits, 0, 8) == SUPERVISION_BYTE;
}

void wiegand_spell_card(const u8 *bits, unsigned int count, char text[READER_VALUE_SIZE])
{
	size_t length = snprintf(text, READER_VALUE_SIZE, "%u:", count);

	/* The first digit takes the bits that do not fill a whole one. */
	for (unsigned int end = (count - 1) % 4 + 1; end <= count; end += 4) {
		unsigned int width = min(end, 4U);

		text[length++] = "0123456789abcdef"[wiegand_field(bits, end - width, width)];
	}
	text[length] = '\0';

	if (count == WIEGAND_H10301_BITS && wiegand_parity_ok(bits, count))
		snprintf(text + length, READER_VALUE_SIZE - length,
			 " parity=ok facility=%llu number=%llu",
			 wiegand_field(bits, 1, 8), wiegand_field(bits, 9, 16));
	else if (count == WIEGAND_H10301_BITS)
		snprintf(text + length, READER_VALUE_SIZE - length, " parity=bad");
}

static enum wiegand_key key_up_to(unsigned int code, enum wiegand_key last)
{
	if (code > last)
		return WIEGAND_KEY_DAMAGED;
	return code;
}

/* A code's complement, and then the code. */
static enum wiegand_key complemented_key(const u8 *bits)
{
	if ((nibble(bits, 0) ^ nibble(bits, 1)) != 0xf)
		return WIEGAND_KEY_DAMAGED;
	return key_up_to(nibble(bits, 1), WIEGAND_KEY_F2);
}

enum wiegand_key wiegand_burst_key(const u8 *bits, unsigned int count)
{
	switch (count) {
	case 4:
		/* With no check bits, a function key could not be told from a damaged digit. */
		return key_up_to(nibble(bits, 0), WIEGAND_KEY_ENTER);
	case 8:
		return complemented_key(bits);
	case 10:
		if (!wiegand_parity_ok(bits, count))
			return WIEGAND_KEY_DAMAGED;
		return complemented_key(bits + 1);
	default:
		return WIEGAND_KEY_WRONG_LENGTH;
	}
}

enum wiegand_key wiegand_burst6_key(const u8 *bits, unsigned int count)
{
	if (count != 6)
		return WIEGAND_KEY_WRONG_LENGTH;
	if (!wiegand_parity_ok(bits, count))
		return WIEGAND_KEY_DAMAGED;
	return key_up_to(nibble(bits + 1, 0), WIEGAND_KEY_F2);
}

/* The frames of burst6, but 0, * and # have the three codes after 9. */
enum wiegand_key wiegand_rosslare_key(const u8 *bits, unsigned int count)
{
	unsigned int code = wiegand_burst6_key(bits, count);

	switch (code) {
	case 0xa:
		return 0;
	case 0xb:
		return WIEGAND_KEY_CLEAR;
	case 0xc:
		return WIEGAND_KEY_ENTER;
	case 0x0:
	case 0xd:
		return WIEGAND_KEY_DAMAGED;
	default:
		return code;
	}
}

bool wiegand_is_paxton_key(const char *message)
{
	return strlen(message) == 4 && message[0] == 'c' && message[3] == 'e';
}

enum wiegand_key wiegand_paxton_key(const char *message)
{
	static const char codes[WIEGAND_KEY_DAMAGED][5] = {
		"c09e", "c00e", "c01e", "c02e", "c03e", "c04e", "c05e", "c06e", "c07e", "c08e",
		[WIEGAND_KEY_CLEAR] = "c10e",
		[WIEGAND_KEY_ENTER] = "c11e",
		[WIEGAND_KEY_BELL] = "c15e",
	};

	for (unsigned int key = 0; key < WIEGAND_KEY_DAMAGED; key++)
		if (!strcmp(message, codes[key]))
			return key;
	return WIEGAND_KEY_DAMAGED;
}

bool wiegand_bcd_value(const u8 *bits, unsigned int count, u64 *value)
{
	unsigned int i = 0;

	while (i < count / 4 && nibble(bits, i) == BCD_PADDING)
		i++;
	for (*value = 0; i < count / 4; i++) {
		if (nibble(bits, i) > 9)
			return false;
		*value = *value * 10 + nibble(bits, i);
	}
	return true;
}

static unsigned int non_digits(const u8 *bits, unsigned int nibbles)
{
	unsigned int count = 0;

	for (unsigned int i = 0; i < nibbles; i++)
		count += nibble(bits, i) > 9;
	return count;
}

/* How many of these nibbles keep them from being digits and then #. */
static unsigned int packed_flaws(const u8 *bits, unsigned int nibbles)
{
	return non_digits(bits, nibbles - 1) + (nibble(bits, nibbles - 1) != WIEGAND_KEY_ENTER);
}

bool wiegand_is_packed(const u8 *bits, unsigned int count)
{
	return count % 4 == 0 && !packed_flaws(bits, count / 4);
}

bool wiegand_is_nearly_packed(const u8 *bits, unsigned int count)
{
	unsigned int nibbles = count / 4;

	switch (count % 4) {
	case 0:
		return packed_flaws(bits, nibbles) <= 1;
	case 1:
		return !packed_flaws(bits, nibbles) || !packed_flaws(bits + 1, nibbles);
	case 3:
		if (!packed_flaws(bits + 3, nibbles))
			return true;
		return !non_digits(bits, nibbles) &&
		       wiegand_field(bits, count - 3, 3) == WIEGAND_KEY_ENTER >> 1;
	default:
		return count == WIEGAND_H10301_BITS && !wiegand_parity_ok(bits, count);
	}
}
