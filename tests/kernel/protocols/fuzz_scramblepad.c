// SPDX-License-Identifier: GPL-2.0-only
#include "fuzz.h"
#include "scramblepad/link.h"

static struct reader_sink sink = { event_check };
static struct scramblepad_link bus;
static s64 now_us;

static void pass(s64 span_us)
{
	s64 end_us = now_us + span_us;

	while (bus.deadline_us <= end_us) {
		now_us = max(now_us, bus.deadline_us);
		scramblepad_link_timer(&bus, now_us);
		assert(bus.deadline_us > now_us);
		assert(!bus.tx || bus.state == SCRAMBLEPAD_SENDING);
	}
	now_us = end_us;
}

static void nibble_send(unsigned int nibble)
{
	for (int weight = 8; weight; weight /= 2) {
		pass(500);
		scramblepad_link_edge(&bus, true, now_us);
		pass(nibble & weight ? 1160 : 480);
		scramblepad_link_edge(&bus, false, now_us);
	}
}

static void await_poll(void)
{
	for (int steps = 0; bus.state != SCRAMBLEPAD_LISTENING; steps++) {
		assert(steps < 5000);
		pass(max(bus.deadline_us - now_us, 0));
	}
}

static void step(u8 action, u8 value)
{
	switch (action % 8) {
	case 0:
		pass(span_of(value));
		scramblepad_link_edge(&bus, action & 8, now_us);
		break;
	case 1:
		await_poll();
		break;
	case 2:
		/* The timer is held up. */
		now_us += span_of(value);
		scramblepad_link_timer(&bus, now_us);
		break;
	case 3:
		scramblepad_link_command(&bus, &bus.pads[(action >> 4) % bus.pad_count],
					 value & ~4, action & 8, now_us);
		break;
	case 4:
		if (value & 1)
			scramblepad_link_deafen(&bus);
		if (value & 2)
			scramblepad_link_stop(&bus);
		if (value & 6)
			scramblepad_link_listen(&bus, value & 8, now_us);
		break;
	default:
		for (int repeats = 1 + (action >> 6) * 10; repeats; repeats--)
			nibble_send(value & 15);
	}
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	u32 polls;

	if (!size)
		return 0;
	bus = (struct scramblepad_link){ .pad_count = 1 + data[0] % 3 };
	for (unsigned int i = 0; i < bus.pad_count; i++) {
		bus.pads[i].sink = &sink;
		bus.pads[i].address = 1 + (i + (data[0] >> 4)) % 16;
	}
	scramblepad_link_defaults(&bus);
	now_us = 1000000;
	scramblepad_link_listen(&bus, false, now_us);
	for (size_t i = 1; i + 1 < size; i += 2)
		step(data[i], data[i + 1]);

	/* Whatever happened, polling goes on. */
	polls = bus.pads[0].counters[SCRAMBLEPAD_POLLS];
	pass(1500000);
	assert(bus.pads[0].counters[SCRAMBLEPAD_POLLS] > polls);

	/* And every indicator can be turned off. */
	for (unsigned int i = 0; i < bus.pad_count; i++)
		scramblepad_link_command(&bus, &bus.pads[i], 0, false, now_us);
	scramblepad_link_wind_down(&bus, now_us);
	pass(1000000);
	assert(scramblepad_link_may_stop(&bus));
	assert(!bus.tx);
	return 0;
}
