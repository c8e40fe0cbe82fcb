/* SPDX-License-Identifier: GPL-2.0-only */
/* Says what a whole Wiegand frame means: a card, a key or a PIN. */
#ifndef WIEGAND_KEYPAD_H
#define WIEGAND_KEYPAD_H

#include "reader/event.h"

#define WIEGAND_ANY_FACILITY	256

enum wiegand_keypad_mode {
	WIEGAND_KEYPAD_BURST,
	WIEGAND_KEYPAD_BUFFERED,
	WIEGAND_KEYPAD_PACKED,
	WIEGAND_KEYPAD_NONE,
};

enum wiegand_keypad_counter {
	WIEGAND_CARDS,
	WIEGAND_PINS,
	WIEGAND_KEYPAD_ERRORS,
	WIEGAND_PARITY_OK,
	WIEGAND_PARITY_BAD,
	WIEGAND_PARITY_INVERTED,	/* bad, but good with D0 and D1 swapped */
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
	u32 timeout_ms;

	char digits[READER_PIN_DIGITS_MAX + 1];
	unsigned int digit_count;	/* one past the limit while a PIN is too long */
	s64 last_key_us;
	u32 counters[WIEGAND_KEYPAD_COUNTERS];
};

void wiegand_keypad_frame(struct wiegand_keypad *keypad, const u8 *bits, unsigned int count,
			  s64 now_us);
void wiegand_keypad_forget(struct wiegand_keypad *keypad);
s64 wiegand_keypad_advance(struct wiegand_keypad *keypad, s64 now_us);

#endif
