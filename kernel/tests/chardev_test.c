// SPDX-License-Identifier: GPL-2.0-only
/* What reads and writes of the character device do, short of the system calls. */
#include <kunit/test.h>
#include <linux/delay.h>

#include "reader/reader.h"
#include "reader/stream.h"

#define LINE(seq)	"pin 0815 seq=" #seq " time=1.000000\n"

struct fixture {
	struct reader_stream stream;
	struct reader reader;
	unsigned int shown;		/* by the driver */
	char text[4 * READER_LINE_SIZE];
};

static void put_pin(struct fixture *f, u64 seq)
{
	reader_stream_put(&f->stream,
			  &(struct reader_event){ seq, USEC_PER_SEC, READER_EVENT_PIN, "0815" });
}

/* Read up to @total bytes, @piece at a time. */
static const char *read_text(struct fixture *f, size_t total, size_t piece)
{
	size_t length = 0;

	while (length < total && reader_stream_has_text(&f->stream)) {
		size_t size = reader_stream_peek(&f->stream, f->text + length, piece);

		reader_stream_consume(&f->stream, size);
		length += size;
	}
	f->text[length] = '\0';
	return f->text;
}

static const char *read_all(struct fixture *f)
{
	return read_text(f, 3 * READER_LINE_SIZE, READER_LINE_SIZE);
}

static void a_file_sees_only_later_events(struct kunit *test)
{
	struct fixture *f = test->priv;

	reader_stream_open(&f->stream, 3);
	put_pin(f, 2);
	KUNIT_EXPECT_FALSE(test, reader_stream_has_text(&f->stream));
	put_pin(f, 3);
	KUNIT_EXPECT_STREQ(test, read_all(f), LINE(3));
}

static void reads_may_have_any_size(struct kunit *test)
{
	struct fixture *f = test->priv;

	for (size_t piece = 1; piece < sizeof(LINE(1)) + 1; piece++) {
		reader_stream_open(&f->stream, 1);
		put_pin(f, 1);
		put_pin(f, 2);
		KUNIT_EXPECT_STREQ(test, read_text(f, 3 * READER_LINE_SIZE, piece),
				   LINE(1) LINE(2));
	}
}

static void a_failed_copy_loses_nothing(struct kunit *test)
{
	struct fixture *f = test->priv;

	put_pin(f, 1);
	reader_stream_peek(&f->stream, f->text, 6);
	KUNIT_EXPECT_STREQ(test, read_all(f), LINE(1));
}

static void a_half_read_line_outlasts_an_overflow(struct kunit *test)
{
	struct fixture *f = test->priv;

	put_pin(f, 1);
	KUNIT_EXPECT_STREQ(test, read_text(f, 6, 6), "pin 08");
	for (int seq = 2; seq <= 2 + READER_QUEUE_SIZE; seq++)
		put_pin(f, seq);
	KUNIT_EXPECT_STREQ(test, read_text(f, 30, READER_LINE_SIZE),
			   "15 seq=1 time=1.000000\nlost 1 seq=2 time=1.000000\n");
}

static void no_pin_stays_behind(struct kunit *test)
{
	struct fixture *f = test->priv;

	put_pin(f, 1);
	put_pin(f, 2);
	read_text(f, 8, 8);
	KUNIT_EXPECT_NULL(test, memchr_inv(f->stream.line, 0, 8));
	reader_stream_wipe(&f->stream);
	KUNIT_EXPECT_NULL(test, memchr_inv(f->stream.line, 0, sizeof(f->stream.line)));
	KUNIT_EXPECT_NULL(test, memchr_inv(&f->stream.queue, 0, sizeof(f->stream.queue)));
}

static int write_text(struct fixture *f, const char *text)
{
	struct reader_request request;
	int error = reader_command_parse(text, strlen(text), &request);

	if (error)
		return error;
	mutex_lock(&f->reader.lock);
	error = reader_request(&f->reader, &request);
	mutex_unlock(&f->reader.lock);
	return error;
}

static void a_write_takes_effect_wholly_or_not_at_all(struct kunit *test)
{
	struct fixture *f = test->priv;

	KUNIT_EXPECT_EQ(test, write_text(f, "red on\nbeep on"), -EOPNOTSUPP);
	KUNIT_EXPECT_EQ(test, reader_lit_indicators(&f->reader), 0);
	KUNIT_EXPECT_EQ(test, write_text(f, "red on\ngreen on"), 0);
	KUNIT_EXPECT_EQ(test, write_text(f, "red off"), 0);
	KUNIT_EXPECT_EQ(test, f->shown, BIT(READER_GREEN));
}

static void a_prompt_is_given_once(struct kunit *test)
{
	struct fixture *f = test->priv;

	write_text(f, "prompt");
	KUNIT_EXPECT_EQ(test, f->shown, BIT(READER_PROMPT));
	write_text(f, "red on");
	KUNIT_EXPECT_EQ(test, f->shown, BIT(READER_RED));
}

static void each_pulse_ends_by_itself(struct kunit *test)
{
	struct fixture *f = test->priv;

	write_text(f, "red 1\ngreen 3600000");
	for (int tries = 0; tries < 1000 && READ_ONCE(f->shown) != BIT(READER_GREEN); tries++)
		msleep(20);
	KUNIT_EXPECT_EQ(test, reader_lit_indicators(&f->reader), BIT(READER_GREEN));
}

static void darkness_ends_pulses_and_only_hides_the_rest(struct kunit *test)
{
	struct fixture *f = test->priv;

	write_text(f, "red on\ngreen 3600000");
	reader_darken(&f->reader);
	KUNIT_EXPECT_EQ(test, f->shown | reader_lit_indicators(&f->reader), 0);
	reader_relight(&f->reader);
	KUNIT_EXPECT_EQ(test, f->shown, BIT(READER_RED));
}

static void show(struct reader *reader, unsigned int on)
{
	WRITE_ONCE(container_of(reader, struct fixture, reader)->shown, on);
}

static int chardev_init(struct kunit *test)
{
	struct fixture *f = kunit_kzalloc(test, sizeof(*f), GFP_KERNEL);

	if (!f)
		return -ENOMEM;
	reader_stream_open(&f->stream, 1);
	reader_init(&f->reader, &(struct reader_config){
		.controls = BIT(READER_RED) | BIT(READER_GREEN) | BIT(READER_PROMPT),
		.set_controls = show,
	});
	test->priv = f;
	return 0;
}

static void chardev_exit(struct kunit *test)
{
	struct fixture *f = test->priv;

	if (f)
		reader_darken(&f->reader);
}

static struct kunit_case chardev_cases[] = {
	KUNIT_CASE(a_file_sees_only_later_events),
	KUNIT_CASE(reads_may_have_any_size),
	KUNIT_CASE(a_failed_copy_loses_nothing),
	KUNIT_CASE(a_half_read_line_outlasts_an_overflow),
	KUNIT_CASE(no_pin_stays_behind),
	KUNIT_CASE(a_write_takes_effect_wholly_or_not_at_all),
	KUNIT_CASE(a_prompt_is_given_once),
	KUNIT_CASE(each_pulse_ends_by_itself),
	KUNIT_CASE(darkness_ends_pulses_and_only_hides_the_rest),
	{ }
};

static struct kunit_suite chardev_suite = {
	.name = "doorwire-chardev",
	.init = chardev_init,
	.exit = chardev_exit,
	.test_cases = chardev_cases,
};

kunit_test_suite(chardev_suite);
