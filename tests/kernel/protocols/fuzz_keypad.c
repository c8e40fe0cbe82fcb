// SPDX-License-Identifier: GPL-2.0-only
#include "fuzz.h"
#include "wiegand/keypad.h"

static struct wiegand_keypad keypad;
static unsigned int frame_bits;
static bool damaged, entered;

static void check(struct reader_sink *sink, enum reader_event_kind kind, const char *value)
{
	bool whole_pins = keypad.mode == WIEGAND_KEYPAD_NUMBER || keypad.mode == WIEGAND_KEYPAD_BCD;

	event_check(sink, kind, value);
	if (kind == READER_EVENT_CARD && keypad.mode != WIEGAND_KEYPAD_NONE)
		assert(frame_bits >= 16);
	if (kind == READER_EVENT_CARD && whole_pins)
		assert(abs((int)frame_bits - (int)keypad.pin_bits) > 1);

	/* No time passes here, so after a damaged key only #, * or a card may start afresh. */
	if (kind == READER_EVENT_PIN)
		assert(!damaged);
	if (kind == READER_EVENT_ERROR && (!strcmp(value, "bad-key") || !strcmp(value, "short")))
		damaged = true;
	if (kind == READER_EVENT_CARD || (kind == READER_EVENT_KEY && *value == '*'))
		damaged = false;
	if (kind == READER_EVENT_KEY && *value == '#')
		entered = true;
}

/* The input is the settings, and then frames: each is a length and its bits. */
int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	static struct reader_sink sink = { check };
	const u8 *end = data + size;

	if (size < 3)
		return 0;
	keypad = (struct wiegand_keypad){
		.sink = &sink,
		.mode = data[0] % WIEGAND_KEYPAD_MODES,
		.pin_facility = data[0] & 64 ? 0 : WIEGAND_ANY_FACILITY,
		.bell_key = data[0] & 128 ? WIEGAND_KEY_F1 : 0,
		.pin_length = data[1] % 33,
		.pin_bits = 16 + data[2] % 51,
		.timeout_ms = 5000,
	};
	damaged = false;

	for (data += 3; data < end;) {
		u8 bits[256];

		frame_bits = 4 + *data++ % 253;
		if ((size_t)(end - data) < (frame_bits + 7) / 8)
			break;
		for (unsigned int i = 0; i < frame_bits; i++)
			bits[i] = data[i / 8] >> i % 8 & 1;
		data += (frame_bits + 7) / 8;
		wiegand_keypad_frame(&keypad, bits, frame_bits, frame_bits % 2, 1000000);
		damaged &= !entered;
		entered = false;
	}
	assert(wiegand_keypad_advance(&keypad, 6000000) == READER_NEVER && !keypad.digits[0]);
	return 0;
}
