// SPDX-License-Identifier: GPL-2.0-only
#include <ctype.h>
#include <inttypes.h>
#include <string.h>

#include "lib/card.h"
#include "lib/card_formats.h"
#include "lib/text.h"

#define BITS_MAX	256
#define TAG_BYTES_MIN	3
/* By ISO/IEC 14443-3, a UID of four bytes that starts with this is a random one. */
#define RANDOM_UID	0x08
#define ABA_CHARACTERS_MAX	64

static const char hex_digits[] = "0123456789abcdef";

struct bits {
	unsigned int count;
	bool em4100;
	uint8_t bit[BITS_MAX];
};

static uint64_t bits_get(const struct bits *bits, int first, int last)
{
	uint64_t value = 0;

	for (int i = first; i <= last; i++)
		value = value << 1 | bits->bit[i];
	return value;
}

static void bits_put(struct bits *bits, int first, int last, uint64_t value)
{
	for (int i = last; i >= first; i--, value >>= 1)
		bits->bit[i] = value & 1;
}

/* @hex is right-aligned in the range. False if it is not hex, or does not fit. */
static bool bits_put_hex(struct bits *bits, int first, int last, const char *hex)
{
	size_t length = strlen(hex);

	if (!length || strspn(hex, hex_digits) != length)
		return false;
	while (length--) {
		int digit = strchr(hex_digits, hex[length]) - hex_digits;

		for (int i = 0; i < 4; i++, last--, digit >>= 1) {
			if (last >= first)
				bits->bit[last] = digit & 1;
			else if (digit)
				return false;
		}
	}
	return true;
}

static void bits_get_hex(const struct bits *bits, int first, int last, char *hex)
{
	for (int end = first + (last - first) % 4; end <= last; first = end + 1, end += 4)
		*hex++ = hex_digits[bits_get(bits, first, end)];
	*hex = '\0';
}

static void bits_reverse_bytes(struct bits *bits, int first, int last)
{
	for (; first + 8 < last; first += 8, last -= 8) {
		uint64_t byte = bits_get(bits, first, first + 7);

		bits_put(bits, first, first + 7, bits_get(bits, last - 7, last));
		bits_put(bits, last - 7, last, byte);
	}
}

static void bits_spell(const struct bits *bits, char card[CARD_SIZE])
{
	int length;

	if (bits->em4100)
		length = sprintf(card, "em4100:");
	else
		length = sprintf(card, "%u:", bits->count);
	bits_get_hex(bits, 0, bits->count - 1, card + length);
}

/* A character's value comes least significant bit first. */
static unsigned int bcd_get(const struct bits *bits, int first)
{
	const uint8_t *bit = bits->bit + first;

	return bit[0] | bit[1] << 1 | bit[2] << 2 | bit[3] << 3;
}

static void bcd_put(struct bits *bits, int first, unsigned int value)
{
	for (int i = 0; i < 4; i++)
		bits->bit[first + i] = value >> i & 1;
	bits->bit[first + 4] = !__builtin_parity(value);
}

static uint64_t field_get(const struct card_format *format, const struct card_field *field,
			  const struct bits *bits)
{
	uint64_t value = 0;

	if (format->coding != CARD_BCD)
		return bits_get(bits, field->first, field->last);
	for (int at = field->first; at < field->last; at += CARD_BCD_BITS)
		value = value * 10 + bcd_get(bits, at);
	return value;
}

static void field_put(const struct card_format *format, const struct card_field *field,
		      struct bits *bits, uint64_t value)
{
	if (format->coding != CARD_BCD) {
		bits_put(bits, field->first, field->last, value);
		return;
	}
	for (int at = field->last + 1; at > field->first; at -= CARD_BCD_BITS, value /= 10)
		bcd_put(bits, at - CARD_BCD_BITS, value % 10);
}

static int field_count(const struct card_format *format)
{
	int count = 0;

	while (count < CARD_FIELDS_MAX && format->field[count].name)
		count++;
	return count;
}

/* Fill in all that follows from the fields. */
static void format_finish(const struct card_format *format, struct bits *bits)
{
	for (int i = 0; i < CARD_FIXED_MAX && format->fixed[i].last; i++) {
		int first = format->fixed[i].first;

		if (format->coding == CARD_BCD)
			bcd_put(bits, first, format->fixed[i].value);
		else
			bits_put(bits, first, format->fixed[i].last, format->fixed[i].value);
	}
	for (int i = 0; i < CARD_PARITIES_MAX && format->parity[i].range[0].step; i++) {
		const struct card_parity *parity = &format->parity[i];
		uint8_t sum = parity->odd;

		for (int r = 0; r < 2 && parity->range[r].step; r++)
			for (int at = parity->range[r].first; at <= parity->range[r].last;
			     at += parity->range[r].step)
				sum ^= bits->bit[at];
		bits->bit[parity->bit] = sum;
	}
	if (format->coding == CARD_BCD) {
		unsigned int sum = 0;

		for (int at = 0; at < format->bits - CARD_BCD_BITS; at += CARD_BCD_BITS)
			sum ^= bcd_get(bits, at);
		bcd_put(bits, format->bits - CARD_BCD_BITS, sum);
	}
}

static int wrong_fields(const struct card_format *format, struct problem *problem)
{
	char shape[CARD_SPELLING_SIZE] = "";

	for (int i = 0; i < field_count(format); i++)
		text_append(shape, sizeof(shape), format->field[i].usual ? "[:%s]" : ":%s",
			    format->field[i].name);
	if (!format->em4100)
		return invalid(problem, "write this card as %s%s", format->name, shape);
	return invalid(problem, "write this card as %s%s; the number printed on a tag is only "
		       "part of its ID, so if you do not know the rest, enrol one tag by "
		       "presenting it and decode that", format->name, shape);
}

static int parse_numbers(const struct card_format *format, char *text, struct bits *bits,
			 struct problem *problem)
{
	int count = field_count(format), given = 1;

	for (const char *at = text; *at; at++)
		given += *at == ':';
	if (given != count && !(given == count - 1 && format->field[given].usual))
		return wrong_fields(format, problem);
	for (int i = 0; i < count; i++) {
		const struct card_field *field = &format->field[i];
		const char *digits = strsep(&text, ":");
		uint64_t value = field->usual, max = card_field_max(format, field);

		if (digits && !text_to_number(digits, max, &value))
			return invalid(problem, "the %s of a %s card is from 0 to %" PRIu64,
				       field->name, format->name, max);
		field_put(format, field, bits, value);
	}
	return 0;
}

/* Keep the @digits that the reader sends. False if @hex is not a longer UID. */
static bool cut_uid(enum card_cut cut, int digits, char *hex)
{
	int length = strlen(hex);

	if (length <= digits || length % 2 || hex[strspn(hex, hex_digits)])
		return false;
	if (cut == CARD_LAST_BYTES)
		memmove(hex, hex + length - digits, digits);
	hex[digits] = '\0';
	return true;
}

/* False if @text is not as long as this entry's field. Bytes may be parted by ':' or '-'. */
static bool parse_bytes(const struct card_format *format, const char *text, struct bits *bits)
{
	const struct card_field *field = format->field;
	int digits = (field->last - field->first + 1) / 4;
	char hex[CARD_SPELLING_SIZE] = "";
	int length = 0;

	for (; *text; text++)
		if (*text != ':' && *text != '-')
			hex[length++] = *text;
	if (format->cut != CARD_WHOLE && !cut_uid(format->cut, digits, hex))
		return false;
	if ((int)strlen(hex) != digits || !bits_put_hex(bits, field->first, field->last, hex))
		return false;
	if (format->coding == CARD_BYTES_REVERSED)
		bits_reverse_bytes(bits, field->first, field->last);
	return true;
}

static int parse_format(const char *name, char *text, struct bits *bits, struct problem *problem)
{
	bool known = false;

	for (const struct card_format *format = card_formats; format->name; format++) {
		if (strcmp(format->name, name))
			continue;
		known = true;
		bits->count = format->bits;
		bits->em4100 = format->em4100;
		if (format->partial)
			return invalid(problem, "the check bits of %s are not known: enrol this "
				       "card by presenting it, or copy it from the log", name);
		if (card_format_is_hex(format) && !parse_bytes(format, text, bits))
			continue;
		if (!card_format_is_hex(format) && parse_numbers(format, text, bits, problem))
			return -1;
		format_finish(format, bits);
		return 0;
	}
	if (known)
		return invalid(problem, "%s needs the whole UID in hex, two digits a byte", name);
	return invalid(problem, "there is no card format called %s", name);
}

static int parse_bits(const char *name, char *text, struct bits *bits, struct problem *problem)
{
	uint64_t count;

	*bits = (struct bits){ .count = 40, .em4100 = !strcmp(name, "em4100") };
	if (bits->em4100) {
		if (strlen(text) != 10 || !bits_put_hex(bits, 0, 39, text))
			return invalid(problem, "em4100 takes ten hex digits; for the decimal "
				       "number on a tag, use em4100-dec:version:number");
		return 0;
	}
	if (!isdigit((unsigned char)*name))
		return parse_format(name, text, bits, problem);
	if (!text_to_number(name, BITS_MAX, &count) || !count)
		return invalid(problem, "a card has 1 to %d bits", BITS_MAX);
	bits->count = count;
	if (strlen(text) != (count + 3) / 4 || !bits_put_hex(bits, 0, bits->count - 1, text))
		return invalid(problem,
			       "a card of %u bits has %u hex digits, leading zeros included, and "
			       "no bits to spare; a facility code and a number are written as in "
			       "h10301:99:1234",
			       bits->count, (bits->count + 3) / 4);
	return 0;
}

/* A clock-and-data card. It cannot hold an f, which is the end mark. */
static int check_aba(const char *text, struct problem *problem)
{
	size_t length = strlen(text);

	if (!length || length > ABA_CHARACTERS_MAX || strspn(text, DIGITS "abcde") != length)
		return invalid(problem, "an aba card has 1 to %d characters, 0 to 9 and a to e, "
			       "leading zeros included", ABA_CHARACTERS_MAX);
	return 0;
}

/* Returns 1 for a match or aba card, which has characters and no bits. */
static int parse(const char *spelling, struct bits *bits, struct problem *problem)
{
	size_t length = strlen(spelling);
	char name[CARD_SPELLING_SIZE], *text;

	if (length >= sizeof(name))
		return invalid(problem, "this is too long for a card");
	for (size_t i = 0; i <= length; i++)
		name[i] = tolower((unsigned char)spelling[i]);
	text = strchr(name, ':');
	if (!text)
		return invalid(problem, "a card needs its format, as in h10301:99:1234, "
			       "csn32:2765933597 or 26:0c609a4; for the number that is printed on "
			       "it, set card-format in the config");
	*text++ = '\0';
	if (!strcmp(name, "aba"))
		return check_aba(text, problem) ? -1 : 1;
	if (strcmp(name, "match"))
		return parse_bits(name, text, bits, problem);
	if (strlen(text) != 8 || strspn(text, DIGITS) != 8)
		return invalid(problem, "a match card has eight digits, leading zeros included");
	return 1;
}

int card_parse(const char *spelling, char card[CARD_SIZE], struct problem *problem)
{
	struct bits bits;
	int kind = parse(spelling, &bits, problem);

	if (kind < 0)
		return -1;
	if (!kind) {
		bits_spell(&bits, card);
		return 0;
	}
	text_copy(card, spelling, CARD_SIZE);
	for (char *at = card; *at; at++)
		*at = tolower((unsigned char)*at);
	return 0;
}

static void format_spell(const struct card_format *format, struct bits bits,
			 char spelling[CARD_SPELLING_SIZE])
{
	const struct card_field *field = format->field;

	text_copy(spelling, format->name, CARD_SPELLING_SIZE);
	if (card_format_is_hex(format)) {
		if (format->coding == CARD_BYTES_REVERSED)
			bits_reverse_bytes(&bits, field->first, field->last);
		text_append(spelling, CARD_SPELLING_SIZE, ":");
		bits_get_hex(&bits, field->first, field->last, spelling + strlen(spelling));
		return;
	}
	for (int i = 0; i < field_count(format); i++, field++) {
		uint64_t value = field_get(format, field, &bits);

		if (!field->usual || value != field->usual)
			text_append(spelling, CARD_SPELLING_SIZE, ":%0*" PRIu64, field->digits,
				    value);
	}
}

static bool card_bits(const char *card, struct bits *bits)
{
	struct problem unused;

	return parse(card, bits, &unused) == 0;
}

/* A format fits if its spelling leads back to the same bits, parity included. */
static bool format_fits(const struct card_format *format, const struct bits *bits,
			char spelling[CARD_SPELLING_SIZE])
{
	struct bits again;

	if (format->bits != bits->count || format->em4100 != bits->em4100)
		return false;
	format_spell(format, *bits, spelling);
	if (format->partial)
		return true;
	return card_bits(spelling, &again) && !memcmp(bits->bit, again.bit, bits->count);
}

bool card_spell(const char *card, const char *name, char spelling[CARD_SPELLING_SIZE])
{
	size_t length = strlen(name);
	struct bits bits;

	if (!strncmp(card, name, length) && card[length] == ':') {
		text_copy(spelling, card, CARD_SPELLING_SIZE);
		return true;
	}
	if (!card_bits(card, &bits))
		return false;
	for (const struct card_format *format = card_formats; format->name; format++)
		if (!strcmp(format->name, name) && format_fits(format, &bits, spelling))
			return true;
	return false;
}

json_t *card_decode(const char *card)
{
	json_t *spellings = json_array(), *partial = json_array();
	struct bits bits;
	bool has_bits = card_bits(card, &bits);

	for (const struct card_format *format = card_formats; has_bits && format->name; format++) {
		char spelling[CARD_SPELLING_SIZE];

		if (!format_fits(format, &bits, spelling))
			continue;
		if (format->partial)
			json_array_append_new(partial, json_string(spelling));
		else
			json_array_append_new(spellings, json_string(spelling));
	}
	return json_pack("{s:s s:o s:o}", "card", card, "spellings", spellings, "partial", partial);
}

bool card_is_blank(const char *card)
{
	struct bits bits;

	if (!strncmp(card, "aba:", 4))
		return !card[4 + strspn(card + 4, "0")];
	if (!card_bits(card, &bits) || bits.em4100)
		return false;
	return !memchr(bits.bit, !bits.bit[0], bits.count);
}

bool card_invert(const char *card, char inverted[CARD_SIZE])
{
	struct bits bits;

	if (!card_bits(card, &bits) || bits.em4100)
		return false;
	for (unsigned int i = 0; i < bits.count; i++)
		bits.bit[i] ^= 1;
	bits_spell(&bits, inverted);
	return true;
}

bool card_reverse(const char *card, char reversed[CARD_SIZE])
{
	struct bits bits;
	int count;

	if (!card_bits(card, &bits))
		return false;
	count = bits.count;
	if (count % 8 == 0) {
		bits_reverse_bytes(&bits, 0, count - 1);
	} else if (count % 8 == 2 && count > 2) {
		/* Whole bytes between two parity bits, which cover a half each. */
		bits_reverse_bytes(&bits, 1, count - 2);
		bits.bit[0] = 0;
		bits.bit[count - 1] = 1;
		for (int i = 1; i < count - 1; i++)
			bits.bit[i < count / 2 ? 0 : count - 1] ^= bits.bit[i];
	} else {
		return false;
	}
	bits_spell(&bits, reversed);
	return true;
}

bool card_get_bytes(const char *card, struct card_bytes *bytes)
{
	struct problem unused;
	struct bits bits;
	int first;

	if (parse(card, &bits, &unused) || (bits.count % 8 != 0 && bits.count % 8 != 2))
		return false;
	first = bits.count % 8 / 2;
	bytes->count = bits.count / 8;
	for (int i = 0; i < bytes->count; i++)
		bytes->byte[i] = bits_get(&bits, first + 8 * i, first + 8 * i + 7);
	return bytes->count >= TAG_BYTES_MIN;
}

static bool is_an_end_of(const uint8_t *part, int count, const struct card_bytes *whole)
{
	return !memcmp(part, whole->byte, count) ||
	       !memcmp(part, whole->byte + whole->count - count, count);
}

bool card_bytes_overlap(const struct card_bytes *a, const struct card_bytes *b)
{
	const struct card_bytes *part = a->count < b->count ? a : b;
	const struct card_bytes *whole = part == a ? b : a;
	uint8_t reversed[sizeof(part->byte)];

	for (int i = 0; i < part->count; i++)
		reversed[i] = part->byte[part->count - 1 - i];
	return is_an_end_of(part->byte, part->count, whole) ||
	       is_an_end_of(reversed, part->count, whole);
}

bool card_may_be_phone(const char *card)
{
	struct card_bytes uid;

	if (!card_get_bytes(card, &uid) || uid.count != 4)
		return false;
	/* Many readers send the bytes in reverse. */
	return uid.byte[0] == RANDOM_UID || uid.byte[3] == RANDOM_UID;
}
