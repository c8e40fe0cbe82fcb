// SPDX-License-Identifier: GPL-2.0-only
#include <linux/hex.h>

#include "recorder.h"
#include "scramblepad/link.h"

struct fixture {
	struct recorder heard;
	struct scramblepad_link link;
	s64 now_us, frame_start_us;
	unsigned int clock_percent, late_us;
	int stretch_us;
};

static void step(struct fixture *f)
{
	f->now_us = max(f->now_us, f->link.deadline_us);
	scramblepad_link_timer(&f->link, f->now_us);
}

/* Read the next frame off TX, which must keep to the protocol's times exactly. */
static unsigned int next_frame(struct kunit *test)
{
	struct fixture *f = test->priv;
	unsigned int frame = 0;

	for (int steps = 0; !f->link.tx; steps++) {
		KUNIT_ASSERT_LT(test, steps, 12);
		step(f);
	}
	f->frame_start_us = f->now_us;
	step(f);
	KUNIT_ASSERT_EQ(test, f->now_us - f->frame_start_us, 2780);
	for (int bit = 0; bit < 16; bit++) {
		s64 edge_us = f->now_us;

		step(f);
		KUNIT_ASSERT_TRUE(test, f->link.tx);
		KUNIT_ASSERT_EQ(test, f->now_us - edge_us, bit && bit % 4 == 0 ? 678 : 440);
		edge_us = f->now_us;
		step(f);
		KUNIT_ASSERT_FALSE(test, f->link.tx);
		frame = frame << 1 | (f->now_us - edge_us == 1160);
		KUNIT_ASSERT_EQ(test, f->now_us - edge_us, frame & 1 ? 1160 : 480);
	}
	return frame;
}

static unsigned int next_poll(struct kunit *test)
{
	unsigned int frame;

	do
		frame = next_frame(test);
	while (frame & 0x400);
	return frame;
}

static void edge(struct fixture *f, bool active, unsigned int after_us)
{
	s64 seen_us;

	f->now_us += after_us * f->clock_percent / 100;
	seen_us = f->now_us + recorder_random(&f->heard, f->late_us + 1);
	if (!active)
		seen_us += f->stretch_us;
	while (f->link.deadline_us <= seen_us)
		scramblepad_link_timer(&f->link, f->link.deadline_us);
	scramblepad_link_edge(&f->link, active, seen_us);
}

static void reply_after(struct fixture *f, unsigned int delay_us, const char *nibbles)
{
	for (int bit = 0; nibbles[bit / 4]; bit++) {
		edge(f, true, !bit ? delay_us : bit % 4 ? 440 : 678);
		edge(f, false, hex_to_bin(nibbles[bit / 4]) & 8 >> bit % 4 ? 1160 : 480);
	}
}

static void reply(struct fixture *f, const char *nibbles)
{
	reply_after(f, 2000, nibbles);
}

/* Run until the next poll has only this many of its 34 edges left to send. */
static void run_into_poll(struct fixture *f, unsigned int edges_left)
{
	while (f->link.state != SCRAMBLEPAD_SENDING || f->link.frame & 0x400 ||
	       f->link.edges_sent != 34 - edges_left)
		step(f);
}

/* Answer the next poll, and return the frame that follows. */
static unsigned int answer(struct kunit *test, const char *nibbles)
{
	next_poll(test);
	reply(test->priv, nibbles);
	return next_frame(test);
}

static void start(struct fixture *f, unsigned int first_address, unsigned int count)
{
	memset(&f->link, 0, sizeof(f->link));
	scramblepad_link_defaults(&f->link);
	f->link.pad_count = count;
	for (unsigned int i = 0; i < count; i++) {
		f->link.pads[i].sink = &f->heard.sink;
		f->link.pads[i].address = first_address + i;
		f->link.pads[i].presence = SCRAMBLEPAD_ONLINE;
	}
	scramblepad_link_listen(&f->link, false, f->now_us);
}

static void the_reader_is_enabled_and_then_polled(struct kunit *test)
{
	struct fixture *f = test->priv;
	s64 first_us;

	KUNIT_EXPECT_EQ(test, next_frame(test), 0x1519);
	KUNIT_EXPECT_EQ(test, next_frame(test), 0x001f);
	first_us = f->frame_start_us;
	KUNIT_EXPECT_EQ(test, next_frame(test), 0x001f);
	KUNIT_EXPECT_EQ(test, f->frame_start_us - first_us, 250000);
	start(f, 8, 1);
	KUNIT_EXPECT_EQ(test, next_poll(test), 0x0088);
	start(f, 16, 1);
	KUNIT_EXPECT_EQ(test, next_poll(test), 0x0000);
}

static void a_reply_is_acknowledged_twice(struct kunit *test)
{
	struct fixture *f = test->priv;
	s64 end_us;

	next_poll(test);
	reply(f, "1234D18");
	end_us = f->now_us;
	KUNIT_EXPECT_EQ(test, next_frame(test), 0x041b);
	KUNIT_EXPECT_LT(test, f->frame_start_us - end_us, 2000);
	end_us = f->now_us;
	scramblepad_link_command(&f->link, f->link.pads, 0, true, f->now_us);
	KUNIT_EXPECT_EQ(test, next_frame(test), 0x041b);
	KUNIT_EXPECT_EQ(test, f->frame_start_us - end_us, 5000);
	KUNIT_EXPECT_EQ(test, next_frame(test), 0x1618);
	EXPECT_HEARD(test, &f->heard, "pin 1234;");
}

static void the_worked_examples_are_read(struct kunit *test)
{
	struct fixture *f = test->priv;

	KUNIT_EXPECT_EQ(test, answer(test, "E11"), 0x041b);
	KUNIT_EXPECT_EQ(test, answer(test, "C112345678D11"), 0x041b);
	start(f, 8, 1);
	KUNIT_EXPECT_EQ(test, answer(test, "1234D81"), 0x0484);
	KUNIT_EXPECT_EQ(test, answer(test, "5D86"), 0x0484);
	EXPECT_HEARD(test, &f->heard, "card match:12345678;pin 1234;pin 5;");
}

static void information_may_hold_markers(struct kunit *test)
{
	struct fixture *f = test->priv;

	/* Its first five nibbles would be a whole reply with a good checksum. */
	KUNIT_EXPECT_EQ(test, answer(test, "C2D14E1112D1F"), 0x041b);
	KUNIT_EXPECT_EQ(test, f->link.pads[0].counters[SCRAMBLEPAD_INFOS], 1);
	KUNIT_EXPECT_EQ(test, f->link.pads[0].counters[SCRAMBLEPAD_STRAY_EDGES], 0);
	EXPECT_HEARD(test, &f->heard, "");
}

static void a_damaged_reply_gets_no_acknowledge(struct kunit *test)
{
	static const char *const replies[][2] = {
		{ "1234D19", "error checksum;" }, { "1234D27", "error address;" },
		{ "1234D1", "error cut;" }, { "1234", "error cut;" },
		{ "12A4D12", "error grammar;" }, { "12A4B13", "error grammar;" },
		{ "1234D180", "error grammar;" }, { "E110", "error grammar;" },
		{ "111111111111111111111111111111111D12", "error too-long;" },
	};
	struct fixture *f = test->priv;

	for (size_t i = 0; i < ARRAY_SIZE(replies); i++) {
		KUNIT_EXPECT_EQ(test, answer(test, replies[i][0]), 0x001f);
		EXPECT_HEARD(test, &f->heard, replies[i][1]);
	}
}

static void a_sound_reply_that_means_nothing_is_acknowledged(struct kunit *test)
{
	static const char *const replies[][2] = {
		{ "1234A5D19", "error grammar;" }, { "C11234567D19", "error grammar;" },
		{ "12E1E", "error grammar;" }, { "C3D13", "error grammar;" },
		{ "111111111111111111111111111111111D11", "error too-long;" },
	};
	struct fixture *f = test->priv;

	for (size_t i = 0; i < ARRAY_SIZE(replies); i++) {
		KUNIT_EXPECT_EQ(test, answer(test, replies[i][0]), 0x041b);
		KUNIT_EXPECT_EQ(test, answer(test, replies[i][0]), 0x041b);
		EXPECT_HEARD(test, &f->heard, replies[i][1]);
		answer(test, "E11");
	}
}

static void stretched_and_shrunken_pulses_are_read(struct kunit *test)
{
	struct fixture *f = test->priv;

	f->late_us = 20;
	for (f->stretch_us = -300; f->stretch_us <= 370; f->stretch_us += 10) {
		answer(test, "0000000000D12");
		answer(test, "77777777D1A");
		EXPECT_HEARD(test, &f->heard, "pin 0000000000;pin 77777777;");
	}
}

static void a_pad_may_pause_but_not_for_a_whole_nibble(struct kunit *test)
{
	struct fixture *f = test->priv;

	/* Each call of reply() starts 2 ms late. */
	next_poll(test);
	reply(f, "12");
	reply(f, "34D18");
	KUNIT_EXPECT_EQ(test, next_frame(test), 0x041b);
	/* This is what a loose wire leaves of 12034. */
	next_poll(test);
	reply(f, "12");
	f->now_us += 2000;
	reply(f, "34D18");
	KUNIT_EXPECT_EQ(test, next_frame(test), 0x001f);
	EXPECT_HEARD(test, &f->heard, "pin 1234;error gap;");
}

static void dips_just_after_the_poll_and_the_reply_are_ignored(struct kunit *test)
{
	struct fixture *f = test->priv;

	next_poll(test);
	edge(f, false, 10);
	edge(f, true, 10);
	edge(f, false, 70);
	reply(f, "1234D18");
	edge(f, false, 10);
	edge(f, true, 10);
	edge(f, false, 70);
	KUNIT_EXPECT_EQ(test, next_frame(test), 0x041b);
	EXPECT_HEARD(test, &f->heard, "pin 1234;");
}

static void a_reply_is_read_however_soon_it_starts(struct kunit *test)
{
	static const int stretches_us[] = { -200, 0, 280 };
	struct fixture *f = test->priv;

	for (unsigned int delay_us = 0; delay_us <= 800; delay_us += 10) {
		for (int i = 0; i < 9; i++) {
			f->clock_percent = 80 + i / 3 * 20;
			f->stretch_us = stretches_us[i % 3];
			next_poll(test);
			reply_after(f, delay_us, "0815D14");
			next_poll(test);
			reply_after(f, delay_us, "815D14");
			KUNIT_EXPECT_EQ(test, next_frame(test), 0x041b);
			EXPECT_HEARD(test, &f->heard, "pin 0815;pin 815;");
		}
	}
}

static void an_echo_may_end_in_the_interrupt_that_starts_the_reply(struct kunit *test)
{
	struct fixture *f = test->priv;

	next_poll(test);
	edge(f, true, 10);
	reply_after(f, 70, "0815D14");
	KUNIT_EXPECT_EQ(test, next_frame(test), 0x041b);
	EXPECT_HEARD(test, &f->heard, "pin 0815;");
	KUNIT_EXPECT_EQ(test, f->link.pads[0].timing[SCRAMBLEPAD_REPLY_DELAY], 80);
}

static void an_echo_as_wide_as_a_zero_is_no_bit(struct kunit *test)
{
	struct fixture *f = test->priv;

	run_into_poll(f, 1);
	edge(f, true, 10);
	edge(f, false, 400);
	step(f);
	edge(f, true, 10);
	edge(f, false, 410);
	reply(f, "0815D14");
	KUNIT_EXPECT_EQ(test, next_frame(test), 0x041b);
	EXPECT_HEARD(test, &f->heard, "pin 0815;");
}

static void a_spike_after_the_first_bit_is_no_echo(struct kunit *test)
{
	struct fixture *f = test->priv;

	next_poll(test);
	edge(f, true, 10);
	edge(f, false, 480);
	edge(f, false, 100);
	reply_after(f, 578, "815D14");
	KUNIT_EXPECT_EQ(test, next_frame(test), 0x001f);
	EXPECT_HEARD(test, &f->heard, "error merged-edges;");
}

static void the_tail_of_an_early_reply_is_no_shorter_pin(struct kunit *test)
{
	struct fixture *f = test->priv;

	/* From the whole 0 of 0815 inside the poll, to only the start of its first pulse */
	for (unsigned int early_us = 4000; early_us; early_us -= 50) {
		run_into_poll(f, 8);
		/* The last nibble of the poll is four ones. */
		reply_after(f, 678 + 3 * 440 + 4 * 1160 - early_us, "0815D14");
		KUNIT_EXPECT_EQ(test, next_frame(test), 0x001f);
		KUNIT_EXPECT_NULL(test, strstr(f->heard.text, "pin"));
		f->heard.text[0] = '\0';
	}
}

static void a_stall_cannot_hide_a_leading_zero(struct kunit *test)
{
	struct fixture *f = test->priv;

	for (int timer_first = 0; timer_first < 2; timer_first++) {
		next_poll(test);
		f->now_us += 5000;
		if (timer_first)
			scramblepad_link_timer(&f->link, f->now_us);
		/* The stall ends as the 8 of 0815 begins. */
		scramblepad_link_edge(&f->link, true, f->now_us);
		edge(f, false, 1160);
		for (int bit = 1; bit < 4; bit++) {
			edge(f, true, 440);
			edge(f, false, 480);
		}
		reply(f, "15D14");
		KUNIT_EXPECT_EQ(test, next_frame(test), 0x001f);
		EXPECT_HEARD(test, &f->heard, "error noise;");
		answer(test, "E11");
	}
}

static void every_wrong_checksum_is_refused(struct kunit *test)
{
	struct fixture *f = test->priv;
	char reply[] = "1234D18";

	for (const char *wrong = "012345679ABCDEF"; *wrong; wrong++) {
		reply[6] = *wrong;
		KUNIT_EXPECT_EQ(test, answer(test, reply), 0x001f);
		EXPECT_HEARD(test, &f->heard, "error checksum;");
	}
}

static void a_resend_is_reported_once_and_then_wiped(struct kunit *test)
{
	struct fixture *f = test->priv;
	struct scramblepad_pad *pad = f->link.pads;

	answer(test, "1234D18");
	KUNIT_EXPECT_EQ(test, answer(test, "1234D18"), 0x041b);
	EXPECT_HEARD(test, &f->heard, "pin 1234;");
	next_poll(test);
	while (f->link.state == SCRAMBLEPAD_LISTENING)
		step(f);
	KUNIT_EXPECT_NULL(test, memchr_inv(pad->answer, 0, sizeof(pad->answer)));
	KUNIT_EXPECT_NULL(test, memchr_inv(&f->link.reply, 0, sizeof(f->link.reply)));
	answer(test, "1234D18");
	EXPECT_HEARD(test, &f->heard, "pin 1234;");
}

static void pins_round_trip_at_every_address(struct kunit *test)
{
	struct fixture *f = test->priv;

	f->late_us = 150;
	for (unsigned int i = 0; i < 320; i++) {
		unsigned int address = 1 + i % 16, length = 1 + recorder_random(&f->heard, 32);
		unsigned int sum = 13 + address;
		char nibbles[40] = "", expected[48];

		for (unsigned int digit = 0; digit < length; digit++) {
			nibbles[digit] = '0' + recorder_random(&f->heard, 10);
			sum += nibbles[digit] - '0';
		}
		snprintf(expected, sizeof(expected), "pin %s;", nibbles);
		sprintf(nibbles + length, "D%X%X", address % 16, -sum % 16);
		f->clock_percent = 80 + i % 5 * 10;
		start(f, address, 1);
		KUNIT_EXPECT_EQ(test, answer(test, nibbles) >> 4, 0x040 + address % 16);
		EXPECT_HEARD(test, &f->heard, expected);
	}
}

static void a_silent_pad_goes_offline_and_is_enabled_on_return(struct kunit *test)
{
	struct fixture *f = test->priv;
	s64 start_us = f->now_us;

	while (!f->heard.text[0] && f->now_us - start_us < 20000000)
		next_frame(test);
	EXPECT_HEARD(test, &f->heard, "link down;");
	KUNIT_EXPECT_GE(test, f->now_us - start_us, 15000000);
	KUNIT_EXPECT_LT(test, f->now_us - start_us, 15600000);
	answer(test, "E11");
	EXPECT_HEARD(test, &f->heard, "link up;");
	KUNIT_EXPECT_EQ(test, next_frame(test), 0x041b);
	KUNIT_EXPECT_EQ(test, next_frame(test), 0x1519);
}

static void the_shortest_beep_reaches_the_pad(struct kunit *test)
{
	struct fixture *f = test->priv;
	s64 asked_us;

	next_poll(test);
	asked_us = f->now_us;
	scramblepad_link_command(&f->link, f->link.pads, SCRAMBLEPAD_BEEPER, false, f->now_us);
	scramblepad_link_command(&f->link, f->link.pads, 0, false, f->now_us);
	KUNIT_EXPECT_EQ(test, next_frame(test), 0x0817);
	KUNIT_EXPECT_LT(test, f->frame_start_us - asked_us, 10000);
	KUNIT_EXPECT_EQ(test, next_frame(test), 0x001f);
}

static void a_busy_pad_starves_no_other(struct kunit *test)
{
	struct fixture *f = test->priv;
	unsigned int polls[16] = { };

	start(f, 1, 16);
	for (int i = 0; i < 32 * 11; i++) {
		scramblepad_link_command(&f->link, f->link.pads,
					 f->link.pads[0].sent ^ SCRAMBLEPAD_RED, true, f->now_us);
		polls[next_poll(test) >> 4 & 15]++;
	}
	for (int address = 2; address <= 16; address++) {
		KUNIT_EXPECT_GE(test, polls[address % 16], 10);
		KUNIT_EXPECT_LE(test, abs((int)(polls[address % 16] - polls[2])), 1);
	}
}

static void a_spoilt_frame_is_counted_and_sent_again(struct kunit *test)
{
	struct fixture *f = test->priv;

	while (!f->link.tx)
		step(f);
	step(f);
	f->now_us = f->link.deadline_us + 400;
	step(f);
	KUNIT_EXPECT_FALSE(test, f->link.tx);
	KUNIT_EXPECT_EQ(test, f->link.pads[0].counters[SCRAMBLEPAD_SPOILT], 1);
	KUNIT_EXPECT_EQ(test, next_frame(test), 0x1519);
	KUNIT_EXPECT_EQ(test, next_frame(test), 0x001f);
}

static void command_all(struct fixture *f, u8 control)
{
	for (unsigned int i = 0; i < f->link.pad_count; i++)
		scramblepad_link_command(&f->link, &f->link.pads[i], control, false, f->now_us);
}

static void winding_down_polls_each_lit_pad_once(struct kunit *test)
{
	struct fixture *f = test->priv;
	unsigned int told = 0;

	start(f, 1, 16);
	command_all(f, SCRAMBLEPAD_GREEN);
	for (int i = 0; i < 32; i++)
		next_poll(test);
	/* A beep that no poll has carried yet is dropped. */
	command_all(f, SCRAMBLEPAD_BEEPER);
	command_all(f, 0);
	scramblepad_link_wind_down(&f->link, f->now_us);
	for (int i = 0; i < 16; i++) {
		unsigned int frame;

		KUNIT_EXPECT_FALSE(test, scramblepad_link_may_stop(&f->link));
		frame = next_frame(test);
		KUNIT_EXPECT_EQ(test, frame >> 8, 0);
		told |= BIT(frame >> 4 & 15);
	}
	KUNIT_EXPECT_EQ(test, told, 0xffff);
	KUNIT_EXPECT_TRUE(test, scramblepad_link_may_stop(&f->link));
	step(f);
	KUNIT_EXPECT_EQ(test, f->link.deadline_us, READER_NEVER);
}

static void winding_down_finishes_one_exchange_and_takes_no_more(struct kunit *test)
{
	struct fixture *f = test->priv;

	command_all(f, SCRAMBLEPAD_RED);
	next_poll(test);
	command_all(f, 0);
	scramblepad_link_wind_down(&f->link, f->now_us);
	reply(f, "1234D18");
	KUNIT_EXPECT_EQ(test, next_frame(test), 0x041b);
	KUNIT_EXPECT_EQ(test, next_frame(test), 0x041b);
	KUNIT_EXPECT_EQ(test, next_frame(test), 0x001f);
	reply(f, "815D14");
	KUNIT_EXPECT_EQ(test, f->link.deadline_us, READER_NEVER);
	EXPECT_HEARD(test, &f->heard, "pin 1234;");
}

static void a_spoilt_poll_turns_no_indicator_off(struct kunit *test)
{
	struct fixture *f = test->priv;

	command_all(f, SCRAMBLEPAD_RED);
	next_poll(test);
	command_all(f, 0);
	scramblepad_link_wind_down(&f->link, f->now_us);
	/* This is more often than any other frame is tried. */
	for (int i = 0; i < 6; i++) {
		run_into_poll(f, 1);
		f->now_us = f->link.deadline_us + 400;
		step(f);
		KUNIT_EXPECT_FALSE(test, scramblepad_link_may_stop(&f->link));
	}
	KUNIT_EXPECT_EQ(test, next_frame(test), 0x001f);
	KUNIT_EXPECT_TRUE(test, scramblepad_link_may_stop(&f->link));
}

static int fixture_init(struct kunit *test)
{
	struct fixture *f = kunit_kzalloc(test, sizeof(*f), GFP_KERNEL);

	if (!f)
		return -ENOMEM;
	recorder_init(&f->heard);
	f->now_us = 1000000;
	f->clock_percent = 100;
	start(f, 1, 1);
	test->priv = f;
	return 0;
}

static struct kunit_case cases[] = {
	KUNIT_CASE(the_reader_is_enabled_and_then_polled),
	KUNIT_CASE(a_reply_is_acknowledged_twice),
	KUNIT_CASE(the_worked_examples_are_read),
	KUNIT_CASE(information_may_hold_markers),
	KUNIT_CASE(a_damaged_reply_gets_no_acknowledge),
	KUNIT_CASE(a_sound_reply_that_means_nothing_is_acknowledged),
	KUNIT_CASE(stretched_and_shrunken_pulses_are_read),
	KUNIT_CASE(a_pad_may_pause_but_not_for_a_whole_nibble),
	KUNIT_CASE(dips_just_after_the_poll_and_the_reply_are_ignored),
	KUNIT_CASE(a_reply_is_read_however_soon_it_starts),
	KUNIT_CASE(an_echo_may_end_in_the_interrupt_that_starts_the_reply),
	KUNIT_CASE(an_echo_as_wide_as_a_zero_is_no_bit),
	KUNIT_CASE(a_spike_after_the_first_bit_is_no_echo),
	KUNIT_CASE(the_tail_of_an_early_reply_is_no_shorter_pin),
	KUNIT_CASE(a_stall_cannot_hide_a_leading_zero),
	KUNIT_CASE(every_wrong_checksum_is_refused),
	KUNIT_CASE(a_resend_is_reported_once_and_then_wiped),
	KUNIT_CASE(pins_round_trip_at_every_address),
	KUNIT_CASE(a_silent_pad_goes_offline_and_is_enabled_on_return),
	KUNIT_CASE(the_shortest_beep_reaches_the_pad),
	KUNIT_CASE(a_busy_pad_starves_no_other),
	KUNIT_CASE(a_spoilt_frame_is_counted_and_sent_again),
	KUNIT_CASE(winding_down_polls_each_lit_pad_once),
	KUNIT_CASE(winding_down_finishes_one_exchange_and_takes_no_more),
	KUNIT_CASE(a_spoilt_poll_turns_no_indicator_off),
	{ }
};

static struct kunit_suite suite = {
	.name = "doorwire-scramblepad",
	.init = fixture_init,
	.test_cases = cases,
};

kunit_test_suite(suite);
