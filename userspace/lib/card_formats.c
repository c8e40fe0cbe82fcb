// SPDX-License-Identifier: GPL-2.0-only
/* Documentation/site/cards.md names the source of each layout. */
#include "lib/card_formats.h"

#define FIELD(title, from, to)	{ .name = (title), .first = (from), .last = (to) }
#define FACILITY(from, to)	FIELD("facility", from, to)
#define NUMBER(from, to)	FIELD("number", from, to)
#define PRINTED(title, from, to, width) \
	{ .name = (title), .first = (from), .last = (to), .digits = (width) }

#define EVEN(at, from, to)	{ at, false, { { from, to, 1 } } }
#define ODD(at, from, to)	{ at, true, { { from, to, 1 } } }
/* Two of every three bits. */
#define THIRDS(at, odd, from, to) { at, odd, { { from, to, 3 }, { (from) + 1, (to) + 1, 3 } } }
#define COLUMN(n)		{ 32 + (n), false, { { n, 24 + (n), 8 } } }
/* The usual rule: an even first bit for the first half, an odd last bit for the second. */
#define HALVES(bits) \
	{ EVEN(0, 1, ((bits) - 1) / 2), ODD((bits) - 1, (bits) / 2, (bits) - 2) }
#define MARK(character, value)	{ (character) * 5, (character) * 5 + 4, value }

#define PLAIN(title, length, ...)  { .name = (title), .bits = (length), .field = { __VA_ARGS__ } }
#define HALVED(title, length, ...) \
	{ .name = (title), .bits = (length), .field = { __VA_ARGS__ }, .parity = HALVES(length) }
#define UID(title, length, order) \
	{ .name = (title), .bits = (length), .field = { FIELD("hex", 0, (length) - 1) }, \
	  .coding = (order) }
#define HALVED_UID(title, length, order) \
	{ .name = (title), .bits = (length), .field = { FIELD("hex", 1, (length) - 2) }, \
	  .parity = HALVES(length), .coding = (order) }
#define UID26(title, part, order) \
	{ .name = (title), .bits = 26, .field = { FIELD("hex", 1, 24) }, .parity = HALVES(26), \
	  .coding = (order), .cut = (part) }

const struct card_format card_formats[] = {
	HALVED("h10301", 26, FACILITY(1, 8), NUMBER(9, 24)),
	HALVED("id26", 26, NUMBER(1, 24)),
	HALVED("ind26", 26, FACILITY(1, 12), NUMBER(13, 24)),
	PLAIN("ind27", 27, FACILITY(0, 12), NUMBER(13, 26)),
	PLAIN("csn32", 32, NUMBER(0, 31)),
	{ "kantech32", 32, { FACILITY(7, 14), NUMBER(15, 30) }, .partial = true },
	HALVED("d10202", 33, FACILITY(1, 7), NUMBER(8, 31)),
	HALVED("h10306", 34, FACILITY(1, 16), NUMBER(17, 32)),
	HALVED("csn34", 34, NUMBER(1, 32)),
	HALVED("awid34", 34, FACILITY(1, 8), NUMBER(9, 32)),
	{ "c1k35", 35, { FACILITY(2, 13), NUMBER(14, 33) },
	  .parity = { THIRDS(1, false, 2, 32), THIRDS(34, true, 1, 31), ODD(0, 1, 34) } },
	HALVED("c15001", 36, FACILITY(11, 18), NUMBER(19, 34), { "oem", 1, 10, .usual = 900 }),
	HALVED("h10302", 37, NUMBER(1, 35)),
	HALVED("h10304", 37, FACILITY(1, 16), NUMBER(17, 35)),
	{ "p10004", 37, { FACILITY(1, 13), NUMBER(14, 31) }, .partial = true },
	{ "p10001", 40, { FACILITY(4, 15), NUMBER(16, 31) }, .fixed = { { 0, 3, 15 } },
	  .parity = { COLUMN(0), COLUMN(1), COLUMN(2), COLUMN(3),
		      COLUMN(4), COLUMN(5), COLUMN(6), COLUMN(7) } },
	{ "c1k48", 48, { FACILITY(2, 23), NUMBER(24, 46) },
	  .parity = { THIRDS(1, false, 3, 45), THIRDS(47, true, 2, 44), ODD(0, 1, 47) } },
	HALVED("awid50", 50, FACILITY(1, 16), NUMBER(17, 48)),
	PLAIN("csn56", 56, NUMBER(0, 55)),
	HALVED("csn58", 58, NUMBER(1, 56)),
	{ "piv75", 75,
	  { FACILITY(15, 28), NUMBER(29, 48), FIELD("agency", 1, 14), FIELD("expiry", 49, 73) },
	  .parity = { EVEN(0, 1, 37), ODD(74, 38, 73) } },
	{ "fascn200", 200,
	  { FACILITY(30, 49), NUMBER(55, 84), FIELD("agency", 5, 24), FIELD("person", 110, 159),
	    FIELD("series", 90, 94), FIELD("issue", 100, 104), FIELD("category", 160, 164),
	    FIELD("organisation", 165, 184), FIELD("association", 185, 189) },
	  .fixed = { MARK(0, 0xb), MARK(5, 0xd), MARK(10, 0xd), MARK(17, 0xd), MARK(19, 0xd),
		     MARK(21, 0xd), MARK(38, 0xf) },
	  .coding = CARD_BCD },

	/* Where several entries share a name, the length of the hex picks one. */
	UID("uid", 32, CARD_BYTES),
	UID("uid", 56, CARD_BYTES),
	UID("uid", 64, CARD_BYTES),
	UID("uid", 80, CARD_BYTES),
	UID("uid-reversed", 32, CARD_BYTES_REVERSED),
	UID("uid-reversed", 56, CARD_BYTES_REVERSED),
	UID("uid-reversed", 64, CARD_BYTES_REVERSED),
	UID("uid-reversed", 80, CARD_BYTES_REVERSED),
	HALVED_UID("uid34", 34, CARD_BYTES),
	HALVED_UID("uid34-reversed", 34, CARD_BYTES_REVERSED),
	HALVED_UID("uid58", 58, CARD_BYTES),
	HALVED_UID("uid58-reversed", 58, CARD_BYTES_REVERSED),
	UID26("uid26-first", CARD_FIRST_BYTES, CARD_BYTES),
	UID26("uid26-first-reversed", CARD_FIRST_BYTES, CARD_BYTES_REVERSED),
	UID26("uid26-last", CARD_LAST_BYTES, CARD_BYTES),
	UID26("uid26-last-reversed", CARD_LAST_BYTES, CARD_BYTES_REVERSED),

	{ "em4100-dec", 40, { FIELD("version", 0, 7), PRINTED("number", 8, 39, 10) },
	  .em4100 = true },
	{ "em4100-dec13", 40, { PRINTED("number", 0, 39, 13) }, .em4100 = true },
	{ "em4100-pair", 40, { FIELD("version", 0, 7), FIELD("high", 8, 15),
			       PRINTED("facility", 16, 23, 3), PRINTED("number", 24, 39, 5) },
	  .em4100 = true },
	{ }
};

uint64_t card_field_max(const struct card_format *format, const struct card_field *field)
{
	int width = field->last - field->first + 1;
	uint64_t limit = 1;

	if (format->coding != CARD_BCD)
		return (limit << width) - 1;
	for (; width; width -= CARD_BCD_BITS)
		limit *= 10;
	return limit - 1;
}

bool card_format_is_hex(const struct card_format *format)
{
	return format->coding == CARD_BYTES || format->coding == CARD_BYTES_REVERSED;
}
