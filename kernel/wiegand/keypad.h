/* SPDX-License-Identifier: GPL-2.0-only */
/* Says what a whole frame means: a card, a key or a PIN. Gathers keys into a PIN. */
#ifndef WIEGAND_KEYPAD_H
#define WIEGAND_KEYPAD_H

#include "reader/event.h"
#include "wiegand/codes.h"

#define WIEGAND_ANY_FACILITY	256
/* The range of pin_bits. A PIN's number has at most 64 bits. */
#define WIEGAND_PIN_BITS_MIN	16
#define WIEGAND_PIN_BITS_MAX	66
#define WIEGAND_LENGTHS_MAX	8

enum wiegand_keypad_mode {
	WIEGAND_KEYPAD_BURST,
	WIEGAND_KEYPAD_BUFFERED,
	WIEGAND_KEYPAD_PACKED,
	WIEGAND_KEYPAD_NONE,
	WIEGAND_KEYPAD_BURST6,
	WIEGAND_KEYPAD_BURST6_ROSSLARE,
	WIEGAND_KEYPAD_NUMBER,
	WIEGAND_KEYPAD_BCD,
	WIEGAND_KEYPAD_MODES
};

enum wiegand_keypad_counter {
	WIEGAND_CARDS,
	WIEGAND_PINS,
	WIEGAND_KEYPAD_ERRORS,
	WIEGAND_PARITY_OK,
	WIEGAND_PARITY_BAD,
	WIEGAND_PARITY_INVERTED,	/* bad, but good with D0 and D1 swapped */
	WIEGAND_SUPERVISIONS,
	WIEGAND_WRONG_LENGTHS,
	WIEGAND_DOUBTS,
	WIEGAND_KEYPAD_PUBLIC_COUNTERS,
	WIEGAND_KEYS = WIEGAND_KEYPAD_PUBLIC_COUNTERS,
	WIEGAND_KEYPAD_COUNTERS
};

struct wiegand_keypad {
	/* Set by the owner */
	struct reader_sink *sink;
	enum wiegand_keypad_mode mode;
	u32 pin_facility;	/* or WIEGAND_ANY_FACILITY */
	u32 pin_length;		/* 0 if only # ends a PIN */
	u32 pin_bits;		/* of a number or bcd frame */
	u32 timeout_ms;
	enum wiegand_key bell_key;	/* the function key that is a bell, or 0 */
	u16 card_bits[WIEGAND_LENGTHS_MAX];	/* the lengths of cards, then zeros; or none */

	char digits[READER_PIN_DIGITS_MAX + 1];
	unsigned int digit_count;
	bool spoilt;		/* a key may be missing, so the next digits are only a tail */
	s64 last_key_us;
	char last_card[READER_VALUE_SIZE];
	s64 last_card_us;
	u32 counters[WIEGAND_KEYPAD_COUNTERS];
};

/* A Wiegand frame of 4 to 256 bits. With @doubt, it may have lost or gained some at one end. */
void wiegand_keypad_frame(struct wiegand_keypad *keypad, const u8 *bits, unsigned int count,
			  bool doubt, s64 now_us);
bool wiegand_length_is_listed(const struct wiegand_keypad *keypad, unsigned int count);
/* A clock-and-data message: 1 to 64 hex digits. */
void wiegand_keypad_message(struct wiegand_keypad *keypad, const char *message, s64 now_us);
/* Something was refused that may have been a key. No PIN until #, * or the timeout. */
void wiegand_keypad_spoil(struct wiegand_keypad *keypad, s64 now_us);
/* The wire is not being heard. Wipe a half-typed PIN, and distrust the rest of it. */
void wiegand_keypad_forget(struct wiegand_keypad *keypad);
s64 wiegand_keypad_advance(struct wiegand_keypad *keypad, s64 now_us);

#endif
