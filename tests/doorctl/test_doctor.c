// SPDX-License-Identifier: GPL-2.0-only
/* What doctor makes of a reader's counters. This file stands in for the driver. */
#include "doorctl/doctor/signals.h"
#include "lib/check.h"
#include "lib/reader_netlink.h"

/* The linker sends calls of readers_list() here. */
int list_our_readers(reader_fn fn, void *context) __asm__("__wrap_readers_list");

static struct reader_info readers[2];
static size_t reader_count;
static uint64_t period_us = 2000;
static unsigned int pad_address;	/* 0 for a Wiegand reader */
static char advice[2048];

int list_our_readers(reader_fn fn, void *context)
{
	for (size_t i = 0; i < reader_count; i++)
		fn(DOORWIRE_CMD_GET, &readers[i], context);
	return 0;
}

static void add_reader(char *counters)
{
	struct reader_info *reader = &readers[reader_count];
	struct reader_values *values = &reader->counters;

	*reader = (struct reader_info){ DOORWIRE_FAMILY_WIEGAND, .link = DOORWIRE_LINK_UP };
	reader->address = pad_address;
	reader->timing = (struct reader_values){ 1, { { "period", period_us } } };
	text_append(reader->name, sizeof(reader->name), "wiegand%zu", reader_count++);
	while (counters) {
		text_copy(values->item[values->count].key, strsep(&counters, "="),
			  DOORWIRE_NAME_SIZE);
		assert_true(text_to_number(strsep(&counters, " "), UINT32_MAX,
					   &values->item[values->count++].value));
	}
}

/* @counters is "KEY=VALUE ...", with ";" before a second reader's. Returns the findings' codes. */
static const char *examine(const char *counters)
{
	struct examination exam = { .findings = json_array() };
	static char codes[256];
	char text[256], *rest = text;
	json_t *finding;
	size_t i;

	text_copy(text, counters, sizeof(text));
	for (reader_count = 0; rest;)
		add_reader(strsep(&rest, ";"));
	signals_examine(&exam);
	*codes = '\0';
	*advice = '\0';
	json_array_foreach(exam.findings, i, finding) {
		text_append(codes, sizeof(codes), "%s%s", i ? " " : "",
			    json_string_value(json_object_get(finding, "code")));
		text_append(advice, sizeof(advice), "%s\n",
			    json_string_value(json_object_get(finding, "advice")));
	}
	json_decref(exam.findings);
	return codes;
}

#define finds(codes, counters)	assert_string_equal(examine(counters), codes)

TEST(doubts_are_no_fault)
{
	finds("", "cards=50 doubts=50 late-bits=50");
}

TEST(doubts_are_named_if_a_wake_can_outlast_a_period)
{
	period_us = 500;
	finds("slow-wake", "cards=5 doubts=5");
	assert_contains(advice, "cpuidle.off=1");
	finds("wrong-length slow-wake", "doubts=5 wrong-length=5 keypad-errors=5");
	finds("", "cards=50 doubts=5");
	period_us = 2000;
}

TEST(lasting_spikes_are_noise_and_nothing_else)
{
	finds("noise", "noise=1 errors=1 cards=500");
	finds("noise", "noise=1 errors=9 spikes=900 d0-pulses=900");
	assert_contains(advice, "mains");
}

TEST(a_card_of_another_length_is_named)
{
	finds("wrong-length", "wrong-length=1 keypad-errors=1 cards=500");
	finds("wrong-length", "wrong-length=3 keypad-errors=3");
	assert_contains(advice, "card-bits");
}

TEST(a_reader_that_refuses_more_than_it_reads_is_named)
{
	finds("mostly-refused", "errors=1");
	assert_contains(advice, "common ground");
	finds("mostly-refused", "keypad-errors=3 cards=1 pins=1");
	assert_contains(advice, "keypad=");
	finds("mostly-refused", "errors=2 keypad-errors=2 cards=3");
	finds("", "errors=3 cards=3");
	finds("", "errors=3 keys=5");
	finds("", "keypad-errors=3 pins=3");
}

TEST(only_a_finding_that_explains_the_refusals_stands_for_them)
{
	finds("uneven-rhythm", "errors=5 uneven=5");
	finds("interrupt-latency", "errors=5 late-frames=5");
	finds("dead-line", "errors=5 d0-pulses=50");
	finds("overloaded", "errors=5 overruns=5");
	finds("floating-line", "errors=5 storms=5");
	finds("mostly-refused wrong-length", "errors=50 wrong-length=1 keypad-errors=1");
	finds("mostly-refused ringing", "keypad-errors=5 ringing=50");
	finds("noise mostly-refused", "noise=1 errors=1;errors=5");
}

TEST(a_late_timer_is_named_only_if_it_keeps_happening)
{
	pad_address = 1;
	finds("", "polls=4 replies=1 spoilt-frames=1");
	finds("", "polls=4 replies=1 spoilt-frames=2");
	finds("late-timer", "polls=4 replies=1 spoilt-frames=3");
	finds("", "polls=1000 replies=50 spoilt-frames=50");
	finds("late-timer", "polls=1000 replies=50 spoilt-frames=51");
	pad_address = 0;
}

int main(void)
{
	static const struct CMUnitTest tests[] = {
		cmocka_unit_test(doubts_are_no_fault),
		cmocka_unit_test(doubts_are_named_if_a_wake_can_outlast_a_period),
		cmocka_unit_test(lasting_spikes_are_noise_and_nothing_else),
		cmocka_unit_test(a_card_of_another_length_is_named),
		cmocka_unit_test(a_reader_that_refuses_more_than_it_reads_is_named),
		cmocka_unit_test(only_a_finding_that_explains_the_refusals_stands_for_them),
		cmocka_unit_test(a_late_timer_is_named_only_if_it_keeps_happening),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
