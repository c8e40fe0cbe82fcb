/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Cards. A card is its whole value as a reader spells it: "26:0c609a4",
 * "em4100:8201050d36", "match:12345678" or "aba:98949188". Formats are other ways
 * to spell that.
 */
#ifndef DOORWIRE_CARD_H
#define DOORWIRE_CARD_H

#include <jansson.h>
#include <stdbool.h>
#include <stdint.h>

#include "lib/problem.h"

#define CARD_SIZE		72	/* "256:" and 64 digits */
#define CARD_SPELLING_SIZE	128

/* Turn any spelling into the readers' own. */
int card_parse(const char *spelling, char card[CARD_SIZE], struct problem *problem);

/* These take the readers' spelling. */

/* The card in the format called @name. False if it does not fit that. */
bool card_spell(const char *card, const char *name, char spelling[CARD_SPELLING_SIZE]);
/* {"card", "spellings": every format that it fits, "partial"}: the reply to "decode". */
json_t *card_decode(const char *card);
/* Whether it is all zeros or all ones, which some readers send when they read nothing. */
bool card_is_blank(const char *card);
/* What the card would be with D0 and D1 swapped. False if it is not a Wiegand card. */
bool card_invert(const char *card, char inverted[CARD_SIZE]);
/* What it would be with its bytes in the other order. False if it is not whole bytes. */
bool card_reverse(const char *card, char reversed[CARD_SIZE]);

/* A tag's number as a reader sent it, without parity bits. */
struct card_bytes {
	int count;
	uint8_t byte[32];
};

/* False if the card is not three or more whole bytes. */
bool card_get_bytes(const char *card, struct card_bytes *bytes);
/* Whether the shorter is the start or the end of the longer, in either order of bytes. */
bool card_bytes_overlap(const struct card_bytes *a, const struct card_bytes *b);

#define CARD_OF_A_PHONE	"a phone or a bank card, which shows a new number each time"
bool card_may_be_phone(const char *card);

#endif
