// SPDX-License-Identifier: GPL-2.0-only
#include "fuzz.h"
#include "wiegand/frame.h"

static struct reader_sink sink = { event_check };
static struct wiegand_receiver rx;

/* Two bytes a step: a time, and what happens then. A step may repeat, to reach long frames. */
int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	s64 now_us = 1000000, deadline_us;

	if (!size)
		return 0;
	memset(&rx, 0, sizeof(rx));
	rx.frame_gap_us = data[0] & 4 ? 10000 : 0;
	rx.keypad = (struct wiegand_keypad){
		.sink = &sink,
		.mode = data[0] & 3,
		.pin_facility = data[0] & 8 ? 0 : WIEGAND_ANY_FACILITY,
		.pin_length = data[0] & 16 ? 4 : 0,
		.timeout_ms = 5000,
	};
	wiegand_listen(&rx, 0, 0);

	for (size_t i = 1; i + 1 < size; i += 2) {
		u8 action = data[i + 1];

		if (action == 255)
			wiegand_storm(&rx, now_us);
		if (action >= 254)
			wiegand_listen(&rx, data[i] & 3, now_us);
		for (int repeats = action < 254 ? 1 << (action >> 5) : 0; repeats; repeats--) {
			now_us += span_of(data[i]);
			wiegand_edge(&rx, action & 1, action & 2, now_us);
			now_us += action & 4 ? 40 : 0;
			if (action & 4)
				wiegand_edge(&rx, action & 1, false, now_us);
		}
		/* Without a call, the next step meets a stall or a decoder that runs late. */
		if (action & 8)
			continue;
		deadline_us = wiegand_advance(&rx, now_us);
		assert(deadline_us > now_us);
		if (action & 16 && deadline_us != READER_NEVER) {
			now_us = deadline_us;
			assert(wiegand_advance(&rx, now_us) > now_us);
		}
	}

	/* Left alone, it must come to rest with nothing of a PIN in it. */
	for (int steps = 0; now_us != READER_NEVER; steps++) {
		assert(steps < 10);
		now_us = wiegand_advance(&rx, now_us);
	}
	assert(!rx.pulse_count && !rx.frame.count && !rx.keypad.digits[0]);
	assert(!memchr(rx.bits, 1, sizeof(rx.bits)));
	return 0;
}
