// SPDX-License-Identifier: GPL-2.0-only
/* The frames that identify finds in Wiegand edges, as an interrupt handler would see them. */
#include "doorctl/identify/frames.h"
#include "lib/check.h"

#define START_US	1000000

struct timing {
	int width_us, period_us;
};

static const struct timing timings[] = {
	{ 20, 500 }, { 40, 2000 }, { 400, 2350 }, { 800, 1000 }, { 100, 20000 },
};

static const int lengths[] = { 4, 8, 16, 26, 34, 37, 64, 200, 256 };

/* The frame to send. Each gap comes before its bit. */
static struct {
	struct timing timing;
	int length;
	char bits[FRAME_BITS_MAX + 1];
	int gap_percent[FRAME_BITS_MAX], late_percent[FRAME_BITS_MAX];
} sent;

static struct recording recording;
static struct signal found;

static void plan_frame(struct timing timing, int length)
{
	memset(&sent, 0, sizeof(sent));
	sent.timing = timing;
	sent.length = length;
	for (int i = 0; i < length; i++) {
		sent.bits[i] = '0' + random_bits() % 2;
		sent.gap_percent[i] = i ? 100 : 0;
	}
	/* Both lines must move. */
	sent.bits[2] = sent.bits[1] ^ 1;
	recording.count = 0;
}

static void add_edge(uint64_t time_us, int line, bool level)
{
	size_t place = recording.count++;

	for (; place && recording.edges[place - 1].time_us > time_us; place--)
		recording.edges[place] = recording.edges[place - 1];
	recording.edges[place] = (struct recorded_edge){ time_us, line, level };
}

/* It is over before the handler looks, so the level has not changed. */
static void add_spike(uint64_t time_us, int line)
{
	add_edge(time_us, line, true);
}

static void send_frame(void)
{
	uint64_t time_us = START_US;

	for (int i = 0; i < sent.length; i++) {
		int late_us = sent.timing.period_us * sent.late_percent[i] / 100;
		int line = sent.bits[i] - '0';

		time_us += sent.timing.period_us * sent.gap_percent[i] / 100;
		if (late_us >= sent.timing.width_us) {
			add_spike(time_us + late_us, line);
			continue;
		}
		add_edge(time_us + late_us, line, false);
		add_edge(time_us + sent.timing.width_us, line, true);
	}
	frames_find(&recording, &found);
}

static void expect_frame(bool steady)
{
	send_frame();
	if (found.count != 1 || strcmp(found.frames[0].text, sent.bits) ||
	    !found.frame_gap_us != steady)
		fail_msg("%s at %d / %d gave %zu frames, %s, and a frame gap of %u", sent.bits,
			 sent.timing.width_us, sent.timing.period_us, found.count,
			 found.frames[0].text, found.frame_gap_us);
}

/* Send frames of each timing and length, which @shape bends by each amount up to @most. */
static void expect_steady(void (*shape)(int percent), int most)
{
	for (size_t t = 0; t < ARRAY_SIZE(timings); t++) {
		for (size_t l = 0; l < ARRAY_SIZE(lengths); l++) {
			for (int percent = 0; percent <= most; percent++) {
				plan_frame(timings[t], lengths[l]);
				shape(percent);
				expect_frame(true);
			}
		}
	}
}

static void delay_first(int percent)
{
	sent.late_percent[0] = percent;
}

static void delay_second(int percent)
{
	sent.late_percent[1] = percent;
}

static void delay_last(int percent)
{
	sent.late_percent[sent.length - 1] = percent;
}

static void jitter(int percent)
{
	for (int i = 1; i < sent.length; i++)
		sent.gap_percent[i] += random_bits() % 2 ? percent : -percent;
}

static void slow_down(int percent)
{
	for (int i = 1; i < sent.length; i++)
		sent.gap_percent[i] += i > sent.length / 2 ? percent : -percent;
}

static void pause_after_bytes(int percent)
{
	for (int i = 8; i < sent.length; i += 8)
		sent.gap_percent[i] += percent;
}

static void delay_first_and_jitter(int percent)
{
	delay_first(percent);
	jitter(15);
}

TEST(a_late_first_pulse_is_a_bit)
{
	expect_steady(delay_first, 90);
	expect_steady(delay_first_and_jitter, 60);
}

TEST(so_is_any_other_late_pulse)
{
	expect_steady(delay_second, 60);
	expect_steady(delay_last, 60);
}

TEST(gaps_may_be_off_the_beat_at_any_length)
{
	expect_steady(jitter, 15);
	expect_steady(slow_down, 15);
}

TEST(a_reader_may_pause_after_each_byte)
{
	expect_steady(pause_after_bytes, 50);
}

TEST(a_gap_that_the_driver_would_refuse_needs_frame_gap_us)
{
	static const int gap_percents[] = { 40, 160, 300 };

	for (size_t i = 0; i < ARRAY_SIZE(gap_percents); i++) {
		for (int bit = 1; bit < 26; bit++) {
			plan_frame((struct timing){ 40, 2000 }, 26);
			sent.gap_percent[bit] = gap_percents[i];
			expect_frame(false);
		}
	}
}

TEST(a_spike_where_no_bit_can_be_is_left_out)
{
	static const int offsets_us[] = { -9000, -3500, -15, 1000, 50015, 51000, 55000 };

	for (size_t i = 0; i < ARRAY_SIZE(offsets_us); i++) {
		plan_frame((struct timing){ 40, 2000 }, 26);
		sent.bits[0] = '0';
		sent.bits[25] = '0';
		add_spike(START_US + offsets_us[i], 1);
		expect_frame(true);
	}
}

TEST(a_late_bit_that_both_lines_claim_is_not_guessed)
{
	plan_frame((struct timing){ 40, 2000 }, 26);
	sent.bits[0] = '1';
	delay_first(50);
	add_spike(START_US + 1000 - 15, 0);
	send_frame();
	assert_int_equal(found.count, 0);
}

int main(void)
{
	static const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_late_first_pulse_is_a_bit),
		cmocka_unit_test(so_is_any_other_late_pulse),
		cmocka_unit_test(gaps_may_be_off_the_beat_at_any_length),
		cmocka_unit_test(a_reader_may_pause_after_each_byte),
		cmocka_unit_test(a_gap_that_the_driver_would_refuse_needs_frame_gap_us),
		cmocka_unit_test(a_spike_where_no_bit_can_be_is_left_out),
		cmocka_unit_test(a_late_bit_that_both_lines_claim_is_not_guessed),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
