// SPDX-License-Identifier: GPL-2.0-only
#include "recorder.h"
#include "wiegand/frame.h"

#define CARD		"00110001100000100110100100"
#define CARD_EVENT	"card 26:0c609a4 parity=ok facility=99 number=1234;"
#define CARD_DOUBTED	"card 26:0c609a4 parity=ok facility=99 number=1234 doubt=late;"
#define LONG_CARD	"0010001010011001000000100100010000"
#define LONG_EVENT	"card 34:08a640910;"
#define LONG_DOUBTED	"card 34:08a640910 doubt=late;"

struct fixture {
	struct recorder heard;
	struct wiegand_receiver rx;
	s64 now_us;
	unsigned int width_us, period_us;
	unsigned int late_us;	/* if set, every pulse is over before it is seen */
	s64 deadline_us;
};

/* Meet each deadline up to @until_us, as the driver's timer does. */
static void run_timer(struct fixture *f, s64 until_us)
{
	while (f->deadline_us <= until_us)
		f->deadline_us = wiegand_advance(&f->rx, f->deadline_us);
}

static void edge(struct fixture *f, unsigned int line, bool active, s64 at_us)
{
	run_timer(f, at_us);
	wiegand_edge(&f->rx, line, active, at_us);
	f->deadline_us = wiegand_advance(&f->rx, at_us);
}

static void pulse(struct fixture *f, unsigned int line, s64 at_us)
{
	if (f->late_us) {
		edge(f, line, false, at_us + recorder_random(&f->heard, f->late_us));
		return;
	}
	edge(f, line, true, at_us);
	edge(f, line, false, at_us + f->width_us);
}

/* 0 and 1 are bits, _ a missing pulse, B both lines, and s a spike halfway to the next bit. */
static void send(struct fixture *f, const char *bits)
{
	for (; *bits; bits++) {
		if (*bits == 's') {
			edge(f, 1, false, f->now_us + f->period_us / 2);
			continue;
		}
		f->now_us += f->period_us;
		if (*bits == 'B') {
			for (int i = 0; i < 4; i++)
				edge(f, i % 2, i < 2, f->now_us + i / 2 * f->width_us);
		} else if (*bits != '_') {
			pulse(f, *bits == '1', f->now_us);
		}
	}
}

static s64 pause(struct fixture *f, s64 span_us)
{
	f->now_us += span_us;
	run_timer(f, f->now_us);
	return f->deadline_us;
}

static void expect_frame(struct kunit *test, const char *bits, const char *events)
{
	struct fixture *f = test->priv;

	send(f, bits);
	pause(f, 200000);
	EXPECT_HEARD(test, &f->heard, events);
}

/* With or without a doubt. */
static void expect_card(struct kunit *test)
{
	struct fixture *f = test->priv;
	const char *event = strstr(f->heard.text, "doubt") ? CARD_DOUBTED : CARD_EVENT;

	EXPECT_HEARD(test, &f->heard, event);
}

struct stall {
	s32 start_us;		/* from the first pulse */
	s32 length_us;
	bool timer_first;	/* when it ends, the timer runs before the latched pins */
};

static void end_stall(struct fixture *f, const struct stall *stall, s64 end_us,
		      unsigned int latched, unsigned int active)
{
	run_timer(f, end_us - stall->length_us);
	if (stall->timer_first)
		f->deadline_us = wiegand_advance(&f->rx, end_us);
	for (unsigned int line = 0; line < 2; line++)
		if (latched & BIT(line))
			wiegand_edge(&f->rx, line, active & BIT(line), end_us + line);
	f->deadline_us = wiegand_advance(&f->rx, end_us + 1);
}

/* Send a frame across a stall, and wait for the outcome. */
static void send_stalled(struct fixture *f, const char *bits, struct stall stall)
{
	s64 first_us = f->now_us + 100000, start_us = first_us + stall.start_us;
	s64 end_us = start_us + stall.length_us;
	unsigned int latched = 0, active = 0;
	bool ended = false;

	for (int i = 0; i < 2 * strlen(bits); i++) {
		s64 at_us = first_us + i / 2 * f->period_us + i % 2 * f->width_us;
		unsigned int line = bits[i / 2] == '1';

		if (!ended && at_us > end_us + 1) {
			end_stall(f, &stall, end_us, latched, active);
			ended = true;
		}
		active ^= BIT(line);
		if (at_us >= start_us && !ended)
			latched |= BIT(line);
		else
			edge(f, line, active & BIT(line), at_us);
	}
	if (!ended)
		end_stall(f, &stall, end_us, latched, active);
	pause(f, 1000000);
}

static void a_frame_ends_within_three_periods(struct kunit *test)
{
	static const unsigned int readers[][2] = {
		{ 20, 200 }, { 50, 1000 }, { 40, 2000 }, { 400, 2350 }, { 100, 20000 },
	};
	struct fixture *f = test->priv;

	for (size_t i = 0; i < ARRAY_SIZE(readers); i++) {
		f->width_us = readers[i][0];
		f->period_us = readers[i][1];
		send(f, CARD);
		pause(f, 2 * f->period_us);
		EXPECT_HEARD(test, &f->heard, "");
		KUNIT_EXPECT_EQ(test, pause(f, f->period_us), READER_NEVER);
		EXPECT_HEARD(test, &f->heard, CARD_EVENT);
		KUNIT_EXPECT_EQ(test, f->rx.timing[WIEGAND_PERIOD], f->period_us);
		pause(f, 200000);
	}
}

static void every_length_round_trips(struct kunit *test)
{
	struct fixture *f = test->priv;

	f->rx.keypad.mode = WIEGAND_KEYPAD_NONE;
	for (int count = 4; count <= 256; count++) {
		char bits[257] = "", expected[80];
		int length = sprintf(expected, "card %d:", count), digit = 0;

		f->period_us = 200 + recorder_random(&f->heard, 19800);
		f->late_us = count % 2 && count > 16 ? f->period_us / 5 : 0;
		for (int i = 0; i < count; i++) {
			/* Neither a blank frame nor the supervision byte begins with 01. */
			bits[i] = '0' + (i < 2 ? i : recorder_random(&f->heard, 2));
			digit = (digit * 2 + bits[i] - '0') % 16;
			if ((count - i) % 4 == 1)
				length += sprintf(expected + length, "%x", digit);
		}
		send(f, bits);
		pause(f, 200000);
		f->heard.text[strcspn(f->heard.text + 5, " ;") + 5] = '\0';
		EXPECT_HEARD(test, &f->heard, expected);
	}
}

static void a_long_frame_is_never_shortened(struct kunit *test)
{
	static const int lengths[] = { 257, 300, 2000 };
	struct fixture *f = test->priv;

	for (size_t i = 0; i < ARRAY_SIZE(lengths); i++) {
		for (int bit = 0; bit < lengths[i]; bit++)
			send(f, bit % 3 ? "1" : "0");
		expect_frame(test, "", "error too-long;");
	}
	expect_frame(test, CARD, CARD_EVENT);
}

static void a_hole_anywhere_is_refused(struct kunit *test)
{
	struct fixture *f = test->priv;

	for (int i = 1; i < 2 * 25; i++) {
		char bits[] = CARD;

		if (i == 25)
			continue;
		bits[i % 25] = '_';
		f->late_us = i > 25 ? 400 : 0;
		send(f, bits);
		pause(f, 200000);
		KUNIT_EXPECT_TRUE_MSG(test, strstarts(f->heard.text, "error "), "%s", bits);
		KUNIT_EXPECT_PTR_EQ(test, strchr(f->heard.text, ';'), strrchr(f->heard.text, ';'));
		f->heard.text[0] = '\0';
	}
	f->late_us = 0;
	expect_frame(test, "0_01", "error short;");
	expect_frame(test, "111_0000", "error missing-pulse hint=frame-gap-us;");
}

static void the_tail_of_a_broken_frame_is_refused(struct kunit *test)
{
	expect_frame(test, "00___0011000001001101001001", "error uneven hint=frame-gap-us;");
	expect_frame(test, "1111__00110001100000100110100100",
		     "error bad-key;error uneven hint=frame-gap-us;");
}

static void the_rhythm_tells_a_spike_from_a_late_bit(struct kunit *test)
{
	struct fixture *f = test->priv;

	expect_frame(test, "0s0110001100s00010011010010s0", CARD_EVENT);
	KUNIT_EXPECT_EQ(test, f->rx.counters[WIEGAND_SPIKES], 3);
	f->late_us = 100;
	expect_frame(test, "00110001100s000100110100100", CARD_EVENT);
}

static void a_lone_spike_is_counted_and_spares_the_pin(struct kunit *test)
{
	struct fixture *f = test->priv;

	expect_frame(test, "0101", "key 5;");
	expect_frame(test, "s", "");
	KUNIT_EXPECT_EQ(test, f->rx.counters[WIEGAND_SPIKES], 1);
	expect_frame(test, "s__________1011", "key #;pin 5;");
}

static void a_stall_shorter_than_a_period_loses_nothing(struct kunit *test)
{
	struct fixture *f = test->priv;

	for (s32 start_us = -1800; start_us < 26 * 2000; start_us += 97) {
		send_stalled(f, CARD, (struct stall){ start_us, 1800 });
		if (start_us > 0 && start_us < 48200)
			EXPECT_HEARD(test, &f->heard, CARD_EVENT);
		else
			expect_card(test);
	}
	for (s32 start_us = -1800; start_us < 4 * 2000; start_us += 97) {
		send_stalled(f, "1010", (struct stall){ start_us, 1800 });
		EXPECT_HEARD(test, &f->heard, "key *;");
	}
}

/* Whether the receiver gave @right, a card that it doubts, or errors alone. */
static bool right_or_refused(const char *events, const char *right)
{
	if (strstr(events, "key "))
		return !strcmp(events, right);
	return !strcmp(events, right) || strstr(events, "doubt=late") || !strstr(events, "card ");
}

static void sweep_stalls(struct kunit *test, const char *bits, const char *right)
{
	static const s32 lengths_us[] = { 2100, 4500, 7000, 19000, 45000, 50000 };
	struct fixture *f = test->priv;

	for (size_t i = 0; i < 2 * ARRAY_SIZE(lengths_us); i++) {
		struct stall stall = { .length_us = lengths_us[i / 2], .timer_first = i % 2 };
		s32 last_us = (strlen(bits) + 3) * f->period_us;

		/* The step lets a stall begin and end inside pulses too. */
		for (stall.start_us = -stall.length_us; stall.start_us < last_us;
		     stall.start_us += 505) {
			send_stalled(f, bits, stall);
			KUNIT_EXPECT_TRUE_MSG(test, right_or_refused(f->heard.text, right),
					      "%d us at %d: %s", stall.length_us, stall.start_us,
					      f->heard.text);
			f->heard.text[0] = '\0';
		}
	}
}

static void no_stall_makes_another_key_or_a_sure_card(struct kunit *test)
{
	struct fixture *f = test->priv;

	sweep_stalls(test, "10110001100000100110100101", "card 26:2c609a5 parity=bad;");
	sweep_stalls(test, "1010", "key *;");
	sweep_stalls(test, "01011010", "key *;");
	sweep_stalls(test, "0010110101", "key *;");
	KUNIT_EXPECT_GT(test, f->rx.counters[WIEGAND_LATE_FRAMES], 0);
}

static void a_frame_waits_for_the_edges_that_a_stall_held_back(struct kunit *test)
{
	struct fixture *f = test->priv;

	/* The first four bits are a key. */
	for (int timer_first = 0; timer_first < 2; timer_first++) {
		send_stalled(f, CARD, (struct stall){ 7000, 300000, timer_first });
		EXPECT_HEARD(test, &f->heard, "error late-interrupt;");
	}
	KUNIT_EXPECT_EQ(test, f->rx.counters[WIEGAND_LATE_FRAMES], 2);
	KUNIT_EXPECT_EQ(test, f->rx.counters[WIEGAND_UNEVEN_FRAMES], 0);

	send_stalled(f, CARD, (struct stall){ 51000, 300000, true });
	EXPECT_HEARD(test, &f->heard, CARD_EVENT);
}

static void a_decoder_that_runs_late_keeps_frames_apart(struct kunit *test)
{
	struct fixture *f = test->priv;

	for (int i = 0; i < 8; i++)
		wiegand_edge(&f->rx, i % 2, false, f->now_us + i * 2000 + i / 4 * 100000);
	wiegand_advance(&f->rx, f->now_us + 300000);
	EXPECT_HEARD(test, &f->heard, "key 5;key 5;");
}

static void a_timer_that_ran_shows_that_there_was_no_stall(struct kunit *test)
{
	struct fixture *f = test->priv;

	send(f, "0101");
	wiegand_timer_ran(&f->rx, f->deadline_us);
	for (int i = 0; i < 8; i++)
		wiegand_edge(&f->rx, 0, i % 2 == 0, f->now_us + 200000 + i / 2 * 2000 + i % 2 * 40);
	f->deadline_us = f->now_us + 300000;
	pause(f, 400000);
	EXPECT_HEARD(test, &f->heard, "key 5;key 0;");
}

static const struct stall slow_wake = { -10, 90 }, late_end = { 65900, 1500 };

static void a_late_end_gives_a_doubt(struct kunit *test)
{
	struct fixture *f = test->priv;

	send_stalled(f, LONG_CARD, slow_wake);
	send_stalled(f, LONG_CARD, late_end);
	EXPECT_HEARD(test, &f->heard, LONG_DOUBTED LONG_DOUBTED);
	/* Two zeros become one. */
	send_stalled(f, LONG_CARD, (struct stall){ -100, 3000 });
	EXPECT_HEARD(test, &f->heard, "card 33:08a640910 doubt=late;");
	KUNIT_EXPECT_EQ(test, f->rx.keypad.counters[WIEGAND_DOUBTS], 3);
}

static void no_length_is_learned(struct kunit *test)
{
	for (int i = 0; i < 10; i++)
		expect_frame(test, CARD, CARD_EVENT);
	expect_frame(test, &CARD[1], "card 25:0c609a4;");
	expect_frame(test, LONG_CARD, LONG_EVENT);
}

static void uneven_gaps_give_no_doubt(struct kunit *test)
{
	struct fixture *f = test->priv;

	for (int off_us = -300; off_us <= 300; off_us += 50) {
		for (int i = 0; LONG_CARD[i]; i++) {
			f->now_us += f->period_us;
			if (i == 1 || !LONG_CARD[i + 1])
				f->now_us += off_us;
			pulse(f, LONG_CARD[i] == '1', f->now_us);
		}
		expect_frame(test, "", LONG_EVENT);
	}
}

static void listed_lengths_settle_the_ends(struct kunit *test)
{
	struct fixture *f = test->priv;

	f->rx.keypad.card_bits[0] = 37;
	f->rx.keypad.card_bits[1] = 34;
	send_stalled(f, LONG_CARD, slow_wake);
	EXPECT_HEARD(test, &f->heard, LONG_EVENT);
	expect_frame(test, "s_" LONG_CARD, LONG_EVENT);
	expect_frame(test, LONG_CARD "_s", LONG_EVENT);
	expect_frame(test, "0101", "key 5;");
	expect_frame(test, CARD, "error wrong-length hint=card-bits;");
	send_stalled(f, LONG_CARD, (struct stall){ -100, 3000 });
	EXPECT_HEARD(test, &f->heard, "error wrong-length hint=card-bits;");
}

static void a_doubtful_frame_shows_no_part_of_a_pin(struct kunit *test)
{
	static const char pin_1234[] = "0000000000000000000000100110100100";
	const struct stall four_bits = { -100, 9000 };
	struct fixture *f = test->priv;

	f->rx.keypad.mode = WIEGAND_KEYPAD_NUMBER;
	f->rx.keypad.pin_bits = 34;
	send_stalled(f, pin_1234, slow_wake);
	send_stalled(f, pin_1234, four_bits);
	send_stalled(f, CARD, slow_wake);
	EXPECT_HEARD(test, &f->heard, "pin 1234 keypad=buffered;error bad-pin-frame;" CARD_DOUBTED);

	f->rx.keypad.mode = WIEGAND_KEYPAD_PACKED;
	send_stalled(f, "00010010001101000101011001111011", (struct stall){ -100, 5000 });
	EXPECT_HEARD(test, &f->heard, "error bad-pin-frame;");
}

static void send_spikes(struct fixture *f, int count, int apart_us)
{
	for (int i = 0; i < count; i++) {
		f->now_us += apart_us;
		edge(f, 0, false, f->now_us);
	}
}

static void spikes_that_go_on_are_reported_and_let_a_card_through(struct kunit *test)
{
	struct fixture *f = test->priv;

	send_spikes(f, 600, 20000);
	EXPECT_HEARD(test, &f->heard, "error noise;error noise;");
	f->now_us += 9000;
	send(f, CARD);
	send_spikes(f, 50, 20000);
	expect_frame(test, "", CARD_EVENT "error noise;");
	KUNIT_EXPECT_EQ(test, f->rx.counters[WIEGAND_NOISES], 4);
}

static void no_frame_ends_while_a_line_chatters(struct kunit *test)
{
	struct fixture *f = test->priv;

	f->period_us = 200;
	send(f, "0101");
	f->now_us += f->width_us;
	for (int i = 0; i < 100; i++) {
		f->now_us += 20;
		edge(f, 1, false, f->now_us);
	}
	EXPECT_HEARD(test, &f->heard, "");
}

static void spikes_that_spell_a_key_get_into_no_pin(struct kunit *test)
{
	static const int readers[][2] = { { 400, 2350 }, { 400, 1000 }, { 40, 2000 } };
	struct fixture *f = test->priv;

	for (size_t i = 0; i < ARRAY_SIZE(readers); i++) {
		f->width_us = readers[i][0];
		f->period_us = readers[i][1];
		send_spikes(f, 4, 900);
		expect_frame(test, "", "key 0;");
		expect_frame(test, "0111", "error noise;");
		expect_frame(test, "1011", "key #;");
		expect_frame(test, "0111", "key 7;");
		send_spikes(f, 4, 900);
		expect_frame(test, "", "error noise;");
		expect_frame(test, "1011", "key #;");
	}
	/* A board may miss all the pulses of one key, and see those of the next. */
	f->late_us = 1;
	expect_frame(test, "0000", "key 0;");
	f->late_us = 0;
	expect_frame(test, "1011", "key #;pin 0;");
}

static void a_key_that_a_stall_swallows_spoils_the_pin(struct kunit *test)
{
	struct fixture *f = test->priv;

	expect_frame(test, "0001", "key 1;");
	send_stalled(f, "0010", (struct stall){ -100, 10000 });
	EXPECT_HEARD(test, &f->heard, "error both-lines;");
	expect_frame(test, "0011", "key 3;");
	expect_frame(test, "1011", "key #;");
}

static void interrupts_may_all_be_late(struct kunit *test)
{
	struct fixture *f = test->priv;

	f->late_us = f->period_us * 6 / 10;
	for (int i = 0; i < 200; i++) {
		send(f, CARD);
		pause(f, 200000);
		expect_card(test);
	}
}

static void both_lines_at_once_make_no_bit(struct kunit *test)
{
	expect_frame(test, "B", "");
	expect_frame(test, "0011000110000B100110100100", "error both-lines;");
}

static void mains_hum_is_no_card(struct kunit *test)
{
	struct fixture *f = test->priv;

	f->period_us = 20000;
	f->width_us = 10000;
	expect_frame(test, "00000000000000000000000000", "error wide-pulse;");
}

static void a_held_line_takes_the_link_down(struct kunit *test)
{
	struct fixture *f = test->priv;

	edge(f, 0, true, f->now_us);
	pause(f, 99000);
	EXPECT_HEARD(test, &f->heard, "");
	KUNIT_EXPECT_EQ(test, pause(f, 1000), READER_NEVER);
	expect_frame(test, "1111", "link down;");
	edge(f, 0, false, f->now_us);
	expect_frame(test, "", "link up;");
	expect_frame(test, CARD, CARD_EVENT);
}

static void a_set_gap_reads_any_rhythm(struct kunit *test)
{
	struct fixture *f = test->priv;

	f->rx.frame_gap_us = 20000;
	expect_frame(test, "00110001___10000010___01101001___00", CARD_EVENT);
}

static void nothing_of_a_frame_is_left(struct kunit *test)
{
	struct fixture *f = test->priv;

	expect_frame(test, "0111", "key 7;");
	send(f, "0110");
	wiegand_deafen(&f->rx);
	KUNIT_EXPECT_NULL(test, memchr_inv(f->rx.pulses, 0, sizeof(f->rx.pulses)));
	KUNIT_EXPECT_NULL(test, memchr_inv(&f->rx.frame, 0, sizeof(f->rx.frame)));
	KUNIT_EXPECT_NULL(test, memchr_inv(f->rx.bits, 0, sizeof(f->rx.bits)));
	KUNIT_EXPECT_EQ(test, f->rx.keypad.digits[0], 0);
}

static int fixture_init(struct kunit *test)
{
	struct fixture *f = kunit_kzalloc(test, sizeof(*f), GFP_KERNEL);

	if (!f)
		return -ENOMEM;
	recorder_init(&f->heard);
	f->rx.keypad.sink = &f->heard.sink;
	f->rx.keypad.timeout_ms = 5000;
	f->width_us = 40;
	f->period_us = 2000;
	f->deadline_us = READER_NEVER;
	wiegand_listen(&f->rx, 0, 0);
	pause(f, 1000000);
	test->priv = f;
	return 0;
}

static struct kunit_case cases[] = {
	KUNIT_CASE(a_frame_ends_within_three_periods),
	KUNIT_CASE(every_length_round_trips),
	KUNIT_CASE(a_long_frame_is_never_shortened),
	KUNIT_CASE(a_hole_anywhere_is_refused),
	KUNIT_CASE(the_tail_of_a_broken_frame_is_refused),
	KUNIT_CASE(the_rhythm_tells_a_spike_from_a_late_bit),
	KUNIT_CASE(a_lone_spike_is_counted_and_spares_the_pin),
	KUNIT_CASE(a_stall_shorter_than_a_period_loses_nothing),
	KUNIT_CASE(no_stall_makes_another_key_or_a_sure_card),
	KUNIT_CASE(a_frame_waits_for_the_edges_that_a_stall_held_back),
	KUNIT_CASE(a_decoder_that_runs_late_keeps_frames_apart),
	KUNIT_CASE(a_timer_that_ran_shows_that_there_was_no_stall),
	KUNIT_CASE(a_late_end_gives_a_doubt),
	KUNIT_CASE(no_length_is_learned),
	KUNIT_CASE(uneven_gaps_give_no_doubt),
	KUNIT_CASE(listed_lengths_settle_the_ends),
	KUNIT_CASE(a_doubtful_frame_shows_no_part_of_a_pin),
	KUNIT_CASE(spikes_that_go_on_are_reported_and_let_a_card_through),
	KUNIT_CASE(no_frame_ends_while_a_line_chatters),
	KUNIT_CASE(spikes_that_spell_a_key_get_into_no_pin),
	KUNIT_CASE(a_key_that_a_stall_swallows_spoils_the_pin),
	KUNIT_CASE(interrupts_may_all_be_late),
	KUNIT_CASE(both_lines_at_once_make_no_bit),
	KUNIT_CASE(mains_hum_is_no_card),
	KUNIT_CASE(a_held_line_takes_the_link_down),
	KUNIT_CASE(a_set_gap_reads_any_rhythm),
	KUNIT_CASE(nothing_of_a_frame_is_left),
	{ }
};

static struct kunit_suite suite = {
	.name = "doorwire-wiegand",
	.init = fixture_init,
	.test_cases = cases,
};

kunit_test_suite(suite);
