/* SPDX-License-Identifier: GPL-2.0-only */
/* Tells whether pulses are a whole Wiegand frame, and if not, what is wrong. */
#ifndef WIEGAND_RHYTHM_H
#define WIEGAND_RHYTHM_H

#include "wiegand/bits.h"
#include "wiegand/keypad.h"

/* A silence of this many percent of a period is longer than a hole, and ends a frame. */
#define WIEGAND_END_PERCENT	250

/* Both take at least one pulse. */
enum wiegand_verdict wiegand_fit_rhythm(const struct wiegand_pulse *pulses, unsigned int count,
					const struct wiegand_keypad *keypad,
					struct wiegand_frame *frame);
enum wiegand_verdict wiegand_fit_freely(const struct wiegand_pulse *pulses, unsigned int count,
					struct wiegand_frame *frame);

#endif
