/* SPDX-License-Identifier: GPL-2.0-only */
/* How keypads spell keys and PINs in their frames. Bits are one a byte, in wire order. */
#ifndef WIEGAND_CODES_H
#define WIEGAND_CODES_H

#include "reader/event.h"

/* The format of buffered PINs and of the commonest cards. */
#define WIEGAND_H10301_BITS	26

/* The digits are their own codes. */
enum wiegand_key {
	WIEGAND_KEY_CLEAR = 10,
	WIEGAND_KEY_ENTER,
	WIEGAND_KEY_F1,
	WIEGAND_KEY_F2,
	WIEGAND_KEY_BELL,
	WIEGAND_KEY_DAMAGED,		/* a key's length, but no key's code */
	WIEGAND_KEY_WRONG_LENGTH,
};

u64 wiegand_field(const u8 *bits, unsigned int first, unsigned int count);
/* The first bit gives the first half even parity, and the last gives the second half odd. */
bool wiegand_parity_ok(const u8 *bits, unsigned int count);
/* Whether the parity would be right with D0 and D1 swapped, in a frame of 26 bits. */
bool wiegand_parity_inverted(const u8 *bits, unsigned int count);
bool wiegand_is_blank(const u8 *bits, unsigned int count);
bool wiegand_is_supervision(const u8 *bits, unsigned int count);
/* The value of a card's event. */
void wiegand_spell_card(const u8 *bits, unsigned int count, char text[READER_VALUE_SIZE]);

enum wiegand_key wiegand_burst_key(const u8 *bits, unsigned int count);
enum wiegand_key wiegand_burst6_key(const u8 *bits, unsigned int count);
enum wiegand_key wiegand_rosslare_key(const u8 *bits, unsigned int count);

/* These take the characters of a clock-and-data message. */
bool wiegand_is_paxton_key(const char *message);
enum wiegand_key wiegand_paxton_key(const char *message);

/* Four bits a digit, up to 16 of them. False if one is no digit. */
bool wiegand_bcd_value(const u8 *bits, unsigned int count, u64 *value);
bool wiegand_is_packed(const u8 *bits, unsigned int count);
/* Whether this may be a packed PIN with one bit changed, or gained or lost at an end. */
bool wiegand_is_nearly_packed(const u8 *bits, unsigned int count);

#endif
