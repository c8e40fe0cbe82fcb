// SPDX-License-Identifier: GPL-2.0-only
/* The parsers behind new_device and inject, for an invented kind of reader. */
#include "reader/inject.h"
#include "reader/parameters.h"
#include "recorder.h"

enum { WIDTHS, FAST, MODE };

static const struct reader_parameters parameters = {
	.pins = {
		{ "a", "low", "pull", { .number = 5, .active_low = true, .pull = READER_PULL_UP } },
		{ "b", "low", NULL, { .number = READER_NO_PIN, .pull = READER_PULL_AS_IS } },
	},
	.settings = {
		[WIDTHS] = { "widths", READER_SETTING_LIST },
		[FAST] = { "fast", READER_SETTING_FLAG },
		[MODE] = { "mode", READER_SETTING_TEXT },
	},
	.has_pads = true,
};

struct fixture {
	char line[128];
	struct reader_description said;
	struct recorder heard;
};

static int parse(struct fixture *f, const char *line)
{
	strscpy(f->line, line, sizeof(f->line));
	return reader_parameters_parse(&parameters, f->line, &f->said);
}

static void a_chip_alone_gives_the_defaults(struct kunit *test)
{
	struct fixture *f = test->priv;

	KUNIT_ASSERT_EQ(test, parse(f, "chip=gpio0\n"), 0);
	KUNIT_EXPECT_STREQ(test, f->said.chip, "gpio0");
	KUNIT_EXPECT_EQ(test, f->said.pins[0].number, 5);
	KUNIT_EXPECT_TRUE(test, f->said.pins[0].active_low);
	for (int i = 1; i < READER_PINS_MAX; i++)
		KUNIT_EXPECT_EQ(test, f->said.pins[i].number, READER_NO_PIN);
	KUNIT_EXPECT_EQ(test, f->said.settings[WIDTHS].count, 0);
	KUNIT_EXPECT_TRUE(test, f->said.pads[0].polled && !f->said.pads[1].polled);
}

static void a_name_alone_is_on_and_the_last_wins(struct kunit *test)
{
	struct fixture *f = test->priv;

	KUNIT_ASSERT_EQ(test, parse(f, " a=1, a = 0x10,,low=no,low,pull=off,fast,chip=x y,"), 0);
	KUNIT_EXPECT_STREQ(test, f->said.chip, "x y");
	KUNIT_EXPECT_EQ(test, f->said.pins[0].number, 16);
	KUNIT_EXPECT_TRUE(test, f->said.pins[0].active_low && f->said.pins[1].active_low);
	KUNIT_EXPECT_EQ(test, f->said.pins[0].pull, READER_PULL_OFF);
	KUNIT_EXPECT_EQ(test, f->said.pins[1].pull, READER_PULL_AS_IS);
	KUNIT_EXPECT_EQ(test, f->said.settings[FAST].count, 1);
	KUNIT_ASSERT_EQ(test, parse(f, "virtual,fast,fast=off"), 0);
	KUNIT_EXPECT_EQ(test, f->said.settings[FAST].count, 0);
	KUNIT_EXPECT_NULL(test, f->said.chip);
}

static void lists_and_pads_have_numbered_parameters(struct kunit *test)
{
	struct fixture *f = test->priv;

	KUNIT_ASSERT_EQ(test, parse(f, "virtual,widths3=9,widths=7,pad1=off,label16=a=b,pad2"), 0);
	KUNIT_EXPECT_EQ(test, f->said.settings[WIDTHS].count, 3);
	KUNIT_EXPECT_EQ(test, memcmp(f->said.settings[WIDTHS].cells, (u32[]){ 7, 0, 9 }, 12), 0);
	KUNIT_EXPECT_FALSE(test, f->said.pads[0].polled);
	KUNIT_EXPECT_TRUE(test, f->said.pads[1].polled && f->said.pads[15].polled);
	KUNIT_EXPECT_STREQ(test, f->said.pads[15].label, "a=b");
}

static void a_bad_line_is_told_its_cause(struct kunit *test)
{
	static const char *const bad[][2] = {
		{ "", "chip is missing" },
		{ "virtual=off", "chip is missing" },
		{ "chip", "chip needs a value" },
		{ "virtual,a=5", "a is not for a virtual" },
		{ "chip=x,virtual", "chip is not for a virtual" },
		{ "chip=x,a=-1", "a must be the number" },
		{ "chip=x,a=65535", "a must be the number" },
		{ "chip=x,b=off", "b must be the number" },
		{ "chip=x,pull", "pull must be up" },
		{ "chip=x,low=maybe", "low must be on or off" },
		{ "virtual,widths=4294967296", "widths must be a number" },
		{ "virtual,mode=", "mode needs a value" },
		{ "virtual,widths1=4", "widths1 is no parameter" },
		{ "virtual,widths5=4", "widths5 is no parameter" },
		{ "virtual,mode2=x", "mode2 is no parameter" },
		{ "virtual,pad0", "pad0 is no parameter" },
		{ "virtual,pad01", "pad01 is no parameter" },
		{ "virtual,label17=x", "label17 is no parameter" },
	};
	struct fixture *f = test->priv;

	for (size_t i = 0; i < ARRAY_SIZE(bad); i++) {
		KUNIT_EXPECT_EQ_MSG(test, parse(f, bad[i][0]), -EINVAL, "%s", bad[i][0]);
		KUNIT_EXPECT_TRUE_MSG(test, str_has_prefix(f->said.complaint, bad[i][1]), "%s",
				      f->said.complaint);
	}
}

static bool spell_card(struct word card, char value[READER_VALUE_SIZE])
{
	return reader_copy_card(card, "tag", WORD_HEX_DIGITS, 2, 4, value);
}

static const char *inject(struct fixture *f, const char *text)
{
	static const struct reader_vocabulary vocabulary = {
		.spell_card = spell_card,
		.has_pins = true,
		.values[READER_EVENT_LINK] = "up down",
		.remarks[READER_EVENT_CARD] = "doubt=late",
	};

	return reader_inject(&vocabulary, word_of(text), &f->heard.sink);
}

static void injected_lines_become_events(struct kunit *test)
{
	struct fixture *f = test->priv;

	KUNIT_EXPECT_NULL(test, inject(f, "card tag:0A doubt=late seq=7\r\n\n pin\t0815\nlink up"));
	EXPECT_HEARD(test, &f->heard, "card tag:0a doubt=late;pin 0815;link up;");
}

static void one_bad_line_stops_the_whole_write(struct kunit *test)
{
	static const char *const bad[] = {
		"key 1", "lost 1", "Pin 1", "pin", "pin 12a", "pin 1 2", "pin 1 doubt=late",
		"pin 123456789012345678901234567890123", "pin 1 seq", "link", "link upper",
		"card tag:1", "card tag:12345", "card tog:12", "card tag",
		"card tag:12 doubt=late doubt=late",
	};
	struct fixture *f = test->priv;

	for (size_t i = 0; i < ARRAY_SIZE(bad); i++) {
		snprintf(f->line, sizeof(f->line), "pin 0815\n%s", bad[i]);
		KUNIT_EXPECT_NOT_NULL_MSG(test, inject(f, f->line), "%s", bad[i]);
	}
	EXPECT_HEARD(test, &f->heard, "");
}

static int syntax_init(struct kunit *test)
{
	struct fixture *f = kunit_kzalloc(test, sizeof(*f), GFP_KERNEL);

	if (!f)
		return -ENOMEM;
	recorder_init(&f->heard);
	test->priv = f;
	return 0;
}

static struct kunit_case syntax_cases[] = {
	KUNIT_CASE(a_chip_alone_gives_the_defaults),
	KUNIT_CASE(a_name_alone_is_on_and_the_last_wins),
	KUNIT_CASE(lists_and_pads_have_numbered_parameters),
	KUNIT_CASE(a_bad_line_is_told_its_cause),
	KUNIT_CASE(injected_lines_become_events),
	KUNIT_CASE(one_bad_line_stops_the_whole_write),
	{ }
};

static struct kunit_suite syntax_suite = {
	.name = "doorwire-syntax",
	.init = syntax_init,
	.test_cases = syntax_cases,
};

kunit_test_suite(syntax_suite);
