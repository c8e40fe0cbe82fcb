/* SPDX-License-Identifier: GPL-2.0-only */
/* The table of card formats. Bit 0 is the first on the wire. */
#ifndef DOORWIRE_CARD_FORMATS_H
#define DOORWIRE_CARD_FORMATS_H

#include <stdbool.h>
#include <stdint.h>

#define CARD_FIELDS_MAX		9
#define CARD_FIXED_MAX		7
#define CARD_PARITIES_MAX	8
#define CARD_BCD_BITS		5

enum card_coding {
	CARD_BINARY,	/* numbers, most significant bit first */
	CARD_BCD,	/* 5-bit characters with odd parity, then their XOR */
	CARD_BYTES,	/* one field, spelt in hex */
	CARD_BYTES_REVERSED,
};

/* Which part of a UID is sent. A part is never spelt, since the rest is not known. */
enum card_cut { CARD_WHOLE, CARD_FIRST_BYTES, CARD_LAST_BYTES };

struct card_field {
	const char *name;
	uint8_t first, last;
	uint8_t digits;		/* spelt with leading zeros to this width */
	uint16_t usual;		/* if not 0, the field may be left out */
};

struct card_format {
	const char *name;
	uint8_t bits;
	struct card_field field[CARD_FIELDS_MAX];	/* in the order of the spelling */
	/* Worked out in this order. A range with step 0 is unused. */
	struct card_parity {
		uint8_t bit;
		bool odd;
		struct { uint8_t first, last, step; } range[2];
	} parity[CARD_PARITIES_MAX];
	struct { uint8_t first, last, value; } fixed[CARD_FIXED_MAX];
	enum card_coding coding;
	enum card_cut cut;
	bool em4100;		/* read by em4100.ko, not from a Wiegand reader */
	bool partial;		/* the fields leave bits unexplained, so they cannot name a card */
};

/* Ends with an entry that has no name. */
extern const struct card_format card_formats[];

uint64_t card_field_max(const struct card_format *format, const struct card_field *field);
bool card_format_is_hex(const struct card_format *format);

#endif
