// SPDX-License-Identifier: GPL-2.0-only
/* Wiegand and clock-and-data card readers and keypads, on two GPIO lines. */
#include <linux/mod_devicetable.h>
#include <linux/module.h>

#include "reader/device.h"
#include "reader/worker.h"
#include "wiegand/clock_data.h"
#include "wiegand/frame.h"
#include "wiegand/public.h"
#include "wiegand/syntax.h"

struct wiegand {
	struct worker worker;
	bool clock_data;
	/* The worker's alone, but for the counters */
	union {
		struct wiegand_receiver rx;
		struct clock_data_receiver clocked;
	};
	struct wiegand_public shown;
	struct gpio_desc *indicators[READER_INDICATORS];
};

static struct wiegand_keypad *wiegand_keypad_of(struct wiegand *wiegand)
{
	return wiegand->clock_data ? &wiegand->clocked.keypad : &wiegand->rx.keypad;
}

static void wiegand_feed_pulses(struct wiegand_receiver *rx, const struct wire_news *news)
{
	switch (news->kind) {
	case WIRE_EDGE:
		wiegand_edge(rx, news->line, news->active & BIT(news->line), news->time_us);
		break;
	case WIRE_LISTENING:
		wiegand_listen(rx, news->active, news->time_us);
		break;
	case WIRE_STORM:
		wiegand_storm(rx, news->time_us);
		break;
	case WIRE_STOPPED:
		wiegand_deafen(rx);
		break;
	case WIRE_DEADLINE:
		wiegand_timer_ran(rx, news->time_us);
		break;
	}
}

static void wiegand_feed_clocked(struct clock_data_receiver *rx, const struct wire_news *news)
{
	switch (news->kind) {
	case WIRE_EDGE:
		wiegand_clocked_edge(rx, news->line, news->active & BIT(news->line), news->time_us);
		break;
	case WIRE_LISTENING:
		wiegand_clocked_listen(rx, news->active, news->time_us);
		break;
	case WIRE_STORM:
		wiegand_clocked_storm(rx, news->time_us);
		break;
	case WIRE_STOPPED:
		wiegand_clocked_deafen(rx);
		break;
	case WIRE_DEADLINE:
		break;
	}
}

static void wiegand_feed(struct worker *worker, const struct wire_news *news)
{
	struct wiegand *wiegand = container_of(worker, struct wiegand, worker);

	if (wiegand->clock_data)
		wiegand_feed_clocked(&wiegand->clocked, news);
	else
		wiegand_feed_pulses(&wiegand->rx, news);
	/* Our clock stands still during suspend, which outlasts any key timeout. */
	if (news->kind == WIRE_STOPPED)
		wiegand_keypad_advance(wiegand_keypad_of(wiegand), READER_NEVER);
	wiegand_publish(&wiegand->shown);
}

static s64 wiegand_worker_advance(struct worker *worker, s64 now_us)
{
	struct wiegand *wiegand = container_of(worker, struct wiegand, worker);
	s64 deadline_us;

	if (wiegand->clock_data)
		deadline_us = wiegand_clocked_advance(&wiegand->clocked, now_us);
	else
		deadline_us = wiegand_advance(&wiegand->rx, now_us);
	wiegand_publish(&wiegand->shown);
	return deadline_us;
}

static const struct worker_config wiegand_worker = {
	.wire = {
		.lines = { "d0", "d1" },
		.storm = {
			/* The fastest reader, with ringing and crosstalk, sends 600. */
			{ .edges = 700, .window_us = 20000 },
			/* Slower noise that goes on. Two of the longest frames are 3,072. */
			{ .edges = 4000, .window_us = 1000000 },
		},
		.storm_rest_us = 700000,
		.tell = worker_tell,
	},
	.feed = wiegand_feed,
	.advance = wiegand_worker_advance,
};

static void wiegand_set_controls(struct reader *reader, unsigned int on)
{
	struct wiegand *wiegand = reader->config.driver_data;

	for (int i = 0; i < READER_INDICATORS; i++)
		gpiod_set_value_cansleep(wiegand->indicators[i], !!(on & BIT(i)));
}

static void wiegand_choose_figures(struct wiegand *wiegand)
{
	struct wiegand_public *shown = &wiegand->shown;

	BUILD_BUG_ON(WIEGAND_PUBLIC_COUNTERS > WIEGAND_FIGURES_MAX);
	shown->cards = &wiegand_keypad_of(wiegand)->counters[WIEGAND_CARDS];
	if (wiegand->clock_data) {
		shown->good_frames = &wiegand->clocked.counters[CLOCK_DATA_FRAMES];
		shown->bad_frames = &wiegand->clocked.counters[CLOCK_DATA_ERRORS];
		shown->all_counters = wiegand->clocked.counters;
		shown->counter_count = CLOCK_DATA_PUBLIC_COUNTERS;
		shown->harmless = BIT(CLOCK_DATA_ERRORS) | BIT(CLOCK_DATA_UNEVEN_FRAMES) |
				  BIT(CLOCK_DATA_STUCK);
		shown->all_timing = &wiegand->clocked.period_us;
		shown->timing_count = 1;
	} else {
		shown->good_frames = &wiegand->rx.counters[WIEGAND_FRAMES];
		shown->bad_frames = &wiegand->rx.counters[WIEGAND_ERRORS];
		shown->all_counters = wiegand->rx.counters;
		shown->counter_count = WIEGAND_PUBLIC_COUNTERS;
		shown->harmless = BIT(WIEGAND_ERRORS) | BIT(WIEGAND_UNEVEN_FRAMES) |
				  BIT(WIEGAND_LATE_FRAMES) | BIT(WIEGAND_NOISES) |
				  BIT(WIEGAND_STUCK);
		shown->all_timing = wiegand->rx.timing;
		shown->timing_count = WIEGAND_TIMINGS;
	}
}

static int wiegand_describe_pulses(const u32 *counters, const u32 *timing, struct sk_buff *message,
				   bool privileged)
{
	static const char *const wire_keys[WIEGAND_COUNTERS] = {
		[WIEGAND_FRAMES] = "frames",
		[WIEGAND_ERRORS] = "errors",
		[WIEGAND_UNEVEN_FRAMES] = "uneven",
		[WIEGAND_LATE_FRAMES] = "late-frames",
		[WIEGAND_NOISES] = "noise",
		[WIEGAND_SPIKES] = "spikes",
		[WIEGAND_RINGING] = "ringing",
		[WIEGAND_CROSSTALK] = "crosstalk",
		[WIEGAND_LATE_BITS] = "late-bits",
		[WIEGAND_D0_PULSES] = "d0-pulses",
		[WIEGAND_D1_PULSES] = "d1-pulses",
		[WIEGAND_STUCK] = "stuck",
		[WIEGAND_EDGES_WHILE_STUCK] = "edges-while-stuck",
	};
	static const char *const timing_keys[WIEGAND_TIMINGS] = {
		[WIEGAND_PERIOD] = "period",
		[WIEGAND_WIDTH] = "pulse",
		[WIEGAND_JITTER] = "jitter",
	};
	int error;

	error = reader_put_values(message, DOORWIRE_A_COUNTER, wire_keys, counters,
				  privileged ? WIEGAND_COUNTERS : WIEGAND_PUBLIC_COUNTERS);
	if (error)
		return error;
	return reader_put_values(message, DOORWIRE_A_TIMING, timing_keys, timing, WIEGAND_TIMINGS);
}

static int wiegand_describe_clocked(const u32 *counters, const u32 *timing, struct sk_buff *message,
				    bool privileged)
{
	static const char *const keys[CLOCK_DATA_COUNTERS] = {
		[CLOCK_DATA_FRAMES] = "frames",
		[CLOCK_DATA_ERRORS] = "errors",
		[CLOCK_DATA_UNEVEN_FRAMES] = "uneven",
		[CLOCK_DATA_SPIKES] = "spikes",
		[CLOCK_DATA_STUCK] = "stuck",
		[CLOCK_DATA_EDGES_WHILE_STUCK] = "edges-while-stuck",
	};
	static const char *const period_key = "period";
	int error;

	error = reader_put_values(message, DOORWIRE_A_COUNTER, keys, counters,
				  privileged ? CLOCK_DATA_COUNTERS : CLOCK_DATA_PUBLIC_COUNTERS);
	if (error)
		return error;
	return reader_put_values(message, DOORWIRE_A_TIMING, &period_key, timing, 1);
}

static int wiegand_describe_keypad(const struct wiegand_keypad *keypad, struct sk_buff *message,
				   bool privileged)
{
	static const char *const keys[WIEGAND_KEYPAD_COUNTERS] = {
		[WIEGAND_CARDS] = "cards",
		[WIEGAND_KEYS] = "keys",
		[WIEGAND_PINS] = "pins",
		[WIEGAND_KEYPAD_ERRORS] = "keypad-errors",
		[WIEGAND_PARITY_OK] = "parity-ok",
		[WIEGAND_PARITY_BAD] = "parity-bad",
		[WIEGAND_PARITY_INVERTED] = "parity-inverted",
		[WIEGAND_SUPERVISIONS] = "supervisions",
		[WIEGAND_WRONG_LENGTHS] = "wrong-length",
		[WIEGAND_DOUBTS] = "doubts",
	};
	size_t count = privileged ? WIEGAND_KEYPAD_COUNTERS : WIEGAND_KEYPAD_PUBLIC_COUNTERS;

	return reader_put_values(message, DOORWIRE_A_COUNTER, keys, keypad->counters, count);
}

static int wiegand_describe(struct reader *reader, struct sk_buff *message, bool privileged)
{
	static const char *const overruns_key = "overruns";
	struct wiegand *wiegand = reader->config.driver_data;
	const u32 *counters = wiegand->shown.counters;
	const u32 *timing = wiegand->shown.timing;
	int error;

	if (privileged) {
		counters = wiegand->shown.all_counters;
		timing = wiegand->shown.all_timing;
	}
	error = reader_put_values(message, DOORWIRE_A_COUNTER, &overruns_key,
				  &wiegand->worker.overruns, 1);
	if (error)
		return error;
	if (wiegand->clock_data)
		error = wiegand_describe_clocked(counters, timing, message, privileged);
	else
		error = wiegand_describe_pulses(counters, timing, message, privileged);
	if (error)
		return error;
	return wiegand_describe_keypad(wiegand_keypad_of(wiegand), message, privileged);
}

/* Returns the index of the property's value in @choices, @otherwise if absent, or an error. */
static int wiegand_read_choice(struct device *dev, const char *property,
			       const char *const *choices, size_t count, int otherwise)
{
	const char *value = "";

	if (!device_property_present(dev, property))
		return otherwise;
	device_property_read_string(dev, property, &value);
	return match_string(choices, count, value);
}

static int wiegand_read_keypad(struct device *dev, struct wiegand_keypad *keypad)
{
	static const char *const modes[WIEGAND_KEYPAD_MODES] = {
		[WIEGAND_KEYPAD_BURST] = "burst",
		[WIEGAND_KEYPAD_BURST6] = "burst6",
		[WIEGAND_KEYPAD_BURST6_ROSSLARE] = "burst6-rosslare",
		[WIEGAND_KEYPAD_BUFFERED] = "buffered",
		[WIEGAND_KEYPAD_NUMBER] = "number",
		[WIEGAND_KEYPAD_BCD] = "bcd",
		[WIEGAND_KEYPAD_PACKED] = "packed",
		[WIEGAND_KEYPAD_NONE] = "none",
	};
	static const char *const bells[] = { "none", "f1", "f2" };
	int mode, bell, error;

	mode = wiegand_read_choice(dev, "keypad", modes, ARRAY_SIZE(modes), WIEGAND_KEYPAD_BURST);
	if (mode < 0)
		return dev_err_probe(dev, mode,
				     "keypad must be burst, burst6, burst6-rosslare, buffered, number, bcd, packed or none\n");
	bell = wiegand_read_choice(dev, "bell-key", bells, ARRAY_SIZE(bells), 0);
	if (bell < 0)
		return dev_err_probe(dev, bell, "bell-key must be f1, f2 or none\n");

	keypad->mode = mode;
	if (bell)
		keypad->bell_key = WIEGAND_KEY_F1 + bell - 1;
	keypad->pin_facility = WIEGAND_ANY_FACILITY;
	keypad->pin_bits = WIEGAND_H10301_BITS;
	keypad->timeout_ms = 5000;

	error = reader_property(dev, "pin-facility-code", 0, 255, &keypad->pin_facility);
	if (error)
		return error;
	error = reader_property(dev, "pin-length", 1, READER_PIN_DIGITS_MAX, &keypad->pin_length);
	if (error)
		return error;
	error = reader_property(dev, "pin-bits", WIEGAND_PIN_BITS_MIN, WIEGAND_PIN_BITS_MAX,
				&keypad->pin_bits);
	if (error)
		return error;
	return reader_property(dev, "key-timeout-ms", 100, 600000, &keypad->timeout_ms);
}

/* An overlay that sets only a later cell leaves zeros before it. */
static int wiegand_read_card_bits(struct device *dev, struct wiegand_keypad *keypad)
{
	int count = device_property_count_u32(dev, "card-bits");
	u32 cells[WIEGAND_LENGTHS_MAX];
	unsigned int listed = 0;
	bool valid;

	if (!device_property_present(dev, "card-bits"))
		return 0;
	valid = count > 0 && count <= WIEGAND_LENGTHS_MAX &&
		!device_property_read_u32_array(dev, "card-bits", cells, count);
	for (int i = 0; valid && i < count; i++) {
		if (!cells[i])
			continue;
		valid = cells[i] >= WIEGAND_BITS_MIN && cells[i] <= WIEGAND_BITS_MAX;
		keypad->card_bits[listed++] = cells[i];
	}
	if (!valid || !listed)
		return dev_err_probe(dev, -EINVAL,
				     "card-bits must list lengths from %d to %d, and at most %d\n",
				     WIEGAND_BITS_MIN, WIEGAND_BITS_MAX, WIEGAND_LENGTHS_MAX);
	return 0;
}

/* A setting that is silently ignored would put PINs in the log as cards. */
static const char *wiegand_find_conflict(struct device *dev, struct wiegand *wiegand)
{
	const struct wiegand_keypad *keypad = wiegand_keypad_of(wiegand);
	bool has_pin_bits = device_property_present(dev, "pin-bits");
	enum wiegand_keypad_mode mode = keypad->mode;

	if (device_property_present(dev, "pin-facility-code") && mode != WIEGAND_KEYPAD_BUFFERED)
		return "pin-facility-code needs keypad = \"buffered\"";
	if (has_pin_bits && mode != WIEGAND_KEYPAD_NUMBER && mode != WIEGAND_KEYPAD_BCD)
		return "pin-bits needs keypad = \"number\" or \"bcd\"";
	if (mode == WIEGAND_KEYPAD_BCD && keypad->pin_bits % 8 && keypad->pin_bits % 4 != 2)
		return "with bcd, pin-bits must be whole bytes, or whole digits and 2 parity bits";
	if (wiegand->clock_data && keypad->card_bits[0])
		return "card-bits is not for clock-data";
	if (!wiegand->clock_data || mode == WIEGAND_KEYPAD_BURST || mode == WIEGAND_KEYPAD_NONE)
		return NULL;
	if (mode != WIEGAND_KEYPAD_BCD)
		return "with clock-data, keypad must be burst, bcd or none";
	if (has_pin_bits || !keypad->pin_length)
		return "with clock-data, bcd needs pin-length and not pin-bits";
	return NULL;
}

static int wiegand_read_properties(struct device *dev, struct wiegand *wiegand)
{
	const char *conflict;
	u32 *frame_gap_us;
	int error;

	wiegand->clock_data = device_property_read_bool(dev, "clock-data");
	if (wiegand->clock_data)
		frame_gap_us = &wiegand->clocked.frame_gap_us;
	else
		frame_gap_us = &wiegand->rx.frame_gap_us;
	error = reader_property(dev, "frame-gap-us", 200, 1000000, frame_gap_us);
	if (error)
		return error;
	error = wiegand_read_keypad(dev, wiegand_keypad_of(wiegand));
	if (error)
		return error;
	error = wiegand_read_card_bits(dev, wiegand_keypad_of(wiegand));
	if (error)
		return error;
	conflict = wiegand_find_conflict(dev, wiegand);
	if (conflict)
		return dev_err_probe(dev, -EINVAL, "%s\n", conflict);
	return 0;
}

/* Returns the controls that are wired, or an error. A virtual reader has them all. */
static int wiegand_get_indicators(struct device *dev, struct wiegand *wiegand)
{
	static const char *const names[READER_INDICATORS] = {
		[READER_RED] = "red",
		[READER_GREEN] = "green",
		[READER_BEEP] = "beeper",
	};
	int wired = 0;

	for (int i = 0; i < READER_INDICATORS; i++) {
		struct gpio_desc *gpio;

		if (!names[i])
			continue;
		gpio = devm_gpiod_get_optional(dev, names[i], GPIOD_OUT_LOW);
		if (IS_ERR(gpio))
			return dev_err_probe(dev, PTR_ERR(gpio), "cannot get %s-gpios\n", names[i]);
		wiegand->indicators[i] = gpio;
		if (gpio || reader_is_virtual(dev))
			wired |= BIT(i);
	}
	return wired;
}

static int wiegand_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	struct reader_config config = {
		.prefix = "wiegand",
		.node = dev_fwnode(dev),
		.link = DOORWIRE_LINK_UP,
		.set_controls = wiegand_set_controls,
		.describe = wiegand_describe,
	};
	struct wiegand *wiegand;
	struct reader *reader;
	int error, controls;

	wiegand = devm_kzalloc(dev, sizeof(*wiegand), GFP_KERNEL);
	if (!wiegand)
		return -ENOMEM;
	error = wiegand_read_properties(dev, wiegand);
	if (error)
		return error;
	wiegand_choose_figures(wiegand);
	error = devm_worker_init(dev, &wiegand->worker, &wiegand_worker);
	if (error)
		return error;
	controls = wiegand_get_indicators(dev, wiegand);
	if (controls < 0)
		return controls;

	config.controls = controls;
	config.vocabulary = wiegand->clock_data ? &wiegand_clocked_vocabulary : &wiegand_vocabulary;
	config.wire = &wiegand->worker.wire;
	config.driver_data = wiegand;
	reader = devm_reader_alloc(dev, &config);
	if (IS_ERR(reader))
		return PTR_ERR(reader);
	wiegand_keypad_of(wiegand)->sink = &reader->sink;
	error = devm_worker_start(dev);
	if (error)
		return error;
	return devm_reader_register(dev, reader);
}

static struct reader *wiegand_reader_of(struct device *dev)
{
	struct worker *worker = dev_get_drvdata(dev);
	struct wiegand *wiegand = container_of(worker, struct wiegand, worker);

	return container_of(wiegand_keypad_of(wiegand)->sink, struct reader, sink);
}

static void wiegand_shutdown(struct platform_device *pdev)
{
	reader_darken(wiegand_reader_of(&pdev->dev));
}

static int wiegand_suspend(struct device *dev)
{
	reader_darken(wiegand_reader_of(dev));
	return worker_pm_ops.suspend(dev);
}

static int wiegand_resume(struct device *dev)
{
	reader_relight(wiegand_reader_of(dev));
	return worker_pm_ops.resume(dev);
}

static DEFINE_SIMPLE_DEV_PM_OPS(wiegand_pm_ops, wiegand_suspend, wiegand_resume);

static const struct of_device_id wiegand_match[] = {
	{ .compatible = "wiegand-gpio" },
	{ }
};
MODULE_DEVICE_TABLE(of, wiegand_match);

static struct reader_driver wiegand_driver = {
	.probe = wiegand_probe,
	.parameters = &wiegand_parameters,
	.platform = {
		.shutdown = wiegand_shutdown,
		.driver = {
			.name = "wiegand",
			.of_match_table = wiegand_match,
			.pm = pm_sleep_ptr(&wiegand_pm_ops),
		},
	},
};
module_reader_driver(wiegand_driver);

MODULE_DESCRIPTION("Wiegand and clock-and-data card readers and keypads on GPIO lines");
MODULE_LICENSE("GPL");
