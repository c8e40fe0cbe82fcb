// SPDX-License-Identifier: GPL-2.0-only
#include "board.h"
#include "scramblepad/link.h"

enum {
	NONE, CLOCK_AND_LATE, SPIKE, PULSE_LOST, GAP_LOST, BIT_CHANGED, NIBBLE_CHANGED, CUT,
	ENDLESS, OTHER_ADDRESS, NOT_BCD, STUCK, ECHO, STRETCH, LONG_CABLE, EARLY, STALL,
	CABLE_AND_STALL, FAST_ON_CABLE, SHRINK, WIDE_ECHO, EARLY_ON_CABLE, TWO_NIBBLES,
};

static const struct fault faults[] = {
	[NONE] = { "no fault", .must_read = true },
	[CLOCK_AND_LATE] = { "clock up to 20% off, interrupts up to 150 us late", .must_read = true },
	[SPIKE] = { "a spike of 2 to 150 us", .must_read = false },
	[PULSE_LOST] = { "a pulse missing", .must_read = false },
	[GAP_LOST] = { "two pulses merged", .must_read = false },
	[BIT_CHANGED] = { "one bit changed", .must_read = false },
	[NIBBLE_CHANGED] = { "one nibble changed", .must_read = false },
	[CUT] = { "cut short", .must_read = false },
	[ENDLESS] = { "running on", .must_read = false },
	[OTHER_ADDRESS] = { "from another address", .must_read = false },
	[NOT_BCD] = { "a digit that is not BCD", .must_read = false },
	[STUCK] = { "the line sticks", .must_read = false },
	[ECHO] = { "a dip of 3 to 70 us at each of our edges", .must_read = true },
	[STRETCH] = { "pulses stretched by up to 350 us", .must_read = true },
	[LONG_CABLE] = { "those dips, that stretch and a clock up to 20% slow", .must_read = true },
	[EARLY] = { "begun before the poll has ended", .must_read = false },
	[STALL] = { "a stall of 20 us to 50 ms", .must_read = false },
	[CABLE_AND_STALL] = { "that stall on that long cable", .must_read = false },
	[FAST_ON_CABLE] = { "dips, 280 us of stretch and a clock up to 20% fast", .must_read = true },
	[SHRINK] = { "pulses shortened by up to 300 us", .must_read = true },
	[WIDE_ECHO] = { "a dip of 70 to 600 us at each edge, and a reply after 2 ms", .must_read = true },
	[EARLY_ON_CABLE] = { "begun before the poll has ended, on that long cable", .must_read = false },
	[TWO_NIBBLES] = { "two digits changed", .undetectable = true },
	{ 0 }
};

static const char hex[] = "0123456789ABCDEF";
static struct scramblepad_link bus;

static s64 timer(s64 now_us)
{
	scramblepad_link_timer(&bus, now_us);
	return bus.deadline_us;
}

static void interrupt(unsigned int line, bool level, s64 now_us)
{
	(void)line;
	scramblepad_link_edge(&bus, !level, now_us);
}

/* Start a bus, and run it until its first poll is about to go out. Returns the time then. */
static s64 bus_start(unsigned int address)
{
	bus = (struct scramblepad_link){ .pad_count = 1, .pads[0].address = address };
	bus.pads[0].sink = &judge;
	scramblepad_link_defaults(&bus);
	scramblepad_link_listen(&bus, false, 1000000);
	while (!bus.pads[0].counters[SCRAMBLEPAD_POLLS])
		timer(bus.deadline_us);
	return bus.deadline_us;
}

/* Rehearse that poll, adding a dip at each of its edges if asked. Returns its length. */
static double poll_rehearse(struct wave *wave, double dip_us)
{
	struct scramblepad_link link = bus;

	while (link.state != SCRAMBLEPAD_LISTENING) {
		if (dip_us)
			wave_glitch(wave, link.deadline_us - bus.deadline_us, 0, dip_us);
		scramblepad_link_timer(&link, link.deadline_us);
	}
	return link.frame_end_us - bus.deadline_us;
}

/* Dips this wide can overlap, and RX then stays active until the last of them is over. */
static void poll_echo_widely(struct wave *wave, double dip_us)
{
	struct scramblepad_link link = bus;

	while (link.state != SCRAMBLEPAD_LISTENING) {
		s64 edge_us = link.deadline_us;

		scramblepad_link_timer(&link, edge_us);
		wave_edge(wave, edge_us - bus.deadline_us, 0, 0);
		if (link.deadline_us > edge_us + dip_us)
			wave_edge(wave, edge_us - bus.deadline_us + dip_us, 0, 1);
	}
}

static void nibble_add(char *nibble, unsigned int amount)
{
	*nibble = hex[(strchr(hex, *nibble) - hex + amount) % 16];
}

/* Spell a random card or PIN, with the faults that come before the checksum. */
static size_t random_reply(char *nibbles, unsigned int address, int fault)
{
	bool card = dice(2);
	unsigned int digits = card ? 8 : 2 + dice(10), sum = 0;
	char value[32] = "match:", *number = card ? value + 6 : value;
	size_t count;

	for (unsigned int i = 0; i < digits; i++)
		number[i] = '0' + dice(10);
	number[digits] = '\0';
	judge_expect(value);

	if (fault == NOT_BCD)
		number[dice(digits)] = "ABF"[dice(3)];
	if (fault == OTHER_ADDRESS)
		address += 1 + dice(15);
	count = sprintf(nibbles, "%s%sD%X0", card ? "C1" : "", number, address % 16);
	for (size_t i = 0; i < count; i++)
		sum += strchr(hex, nibbles[i]) - hex;
	nibble_add(&nibbles[count - 1], 16 - sum % 16);
	return count;
}

/* From the end of the poll. Most replies start where they can meet its echo. */
static double reply_delay_us(int fault)
{
	static const double longest_us[] = { 100, 700, 5000 };

	if (fault == EARLY || fault == EARLY_ON_CABLE)
		return -dice_between(0, 12000);
	if (fault == WIDE_ECHO)
		return dice_between(2000, 5000);
	return dice_between(0, longest_us[dice(3)]);
}

static enum outcome trial(int fault)
{
	double late_us = fault == CLOCK_AND_LATE ? 150 : 20;
	const struct board board = { 7, late_us, interrupt, timer, 10000 };
	bool long_cable = fault == LONG_CABLE || fault == CABLE_AND_STALL ||
			  fault == EARLY_ON_CABLE;
	double clock = 1, poll_us;
	unsigned int address = 1 + dice(16);
	static struct wave wave;
	char nibbles[100];
	size_t count = random_reply(nibbles, address, fault), at = dice(count);
	s64 start_us = bus_start(address);

	if (fault == BIT_CHANGED)
		nibbles[at] = hex[(strchr(hex, nibbles[at]) - hex) ^ 1 << dice(4)];
	if (fault == NIBBLE_CHANGED)
		nibble_add(&nibbles[at], 1 + dice(15));
	for (size_t i = 4; fault == TWO_NIBBLES && i < 6; i++)
		nibbles[count - i] = '0' + (nibbles[count - i] - '0' + 1 + dice(9)) % 10;
	for (size_t more = fault == ENDLESS ? 1 + dice(70) : 0; more; more--)
		count += sprintf(nibbles + count, "%c", hex[dice(16)]);

	if (fault == CLOCK_AND_LATE)
		clock = dice_between(0.8, 1.2);
	if (long_cable)
		clock = dice_between(1, 1.2);
	if (fault == FAST_ON_CABLE)
		clock = dice_between(0.8, 1);

	wave_clear(&wave);
	poll_us = poll_rehearse(&wave, 0);
	wave.end_us = poll_us + reply_delay_us(fault);
	wave_pad_reply(&wave, 0, nibbles, clock);
	at = 2 * dice(wave.count / 2 - 1);
	if (fault == SPIKE)
		wave_glitch(&wave, dice_between(poll_us, wave.end_us), 0, dice_between(2, 150));
	if (fault == PULSE_LOST)
		wave.edges[at].level = 1;
	if (fault == GAP_LOST)
		wave.edges[at + 1].level = 0;
	if (fault == CUT || fault == STUCK)
		wave.count = at + (fault == CUT ? 2 : 1);
	if (fault == STRETCH || long_cable)
		spoil_stretch(&wave, dice_between(0, 350));
	/* A fast clock leaves gaps of 352 us, and more stretch would close them. */
	if (fault == FAST_ON_CABLE)
		spoil_stretch(&wave, dice_between(0, 280));
	if (fault == SHRINK)
		spoil_stretch(&wave, -dice_between(0, 300));
	if (fault == ECHO || fault == FAST_ON_CABLE || long_cable)
		poll_rehearse(&wave, dice_between(3, 70));
	if (fault == WIDE_ECHO)
		poll_echo_widely(&wave, dice_between(70, 600));
	if (fault == STALL || fault == CABLE_AND_STALL)
		spoil_stall(&wave, poll_us, wave.end_us, stall_length(20, 50000), STALL_ANYWHERE);

	board_play(&board, &wave, start_us);
	return judge_verdict();
}

const struct protocol scramblepad_protocol = { "Scramblepad", faults, trial };
