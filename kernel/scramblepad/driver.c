// SPDX-License-Identifier: GPL-2.0-only
/* A bus of Hirsch Scramblepads on two GPIO lines. */
#include <linux/iopoll.h>
#include <linux/mod_devicetable.h>
#include <linux/module.h>

#include "reader/device.h"
#include "reader/wire.h"
#include "scramblepad/link.h"
#include "scramblepad/syntax.h"

/* Noise can draw out the exchange under way to 0.6 s, and 16 polls take under 0.5 s. */
#define WIND_DOWN_MAX_US	(2 * USEC_PER_SEC)
#define WIND_DOWN_CHECK_US	5000

/*
 * Watching the counters move would time a reply, and that tells how many bits of a PIN
 * are ones. So callers without privilege get a copy, which is renewed once a second at most.
 */
struct public_figures {
	ktime_t stale_at;
	u32 counters[SCRAMBLEPAD_COUNTERS];
	u32 timing[SCRAMBLEPAD_TIMINGS];
};

struct scramblepad_bus {
	struct device *dev;
	struct wire wire;		/* RX; its lock covers the rest */
	struct gpio_desc *tx_gpio;
	struct hrtimer timer;
	bool tx;			/* as last driven */
	s64 timer_us;			/* as last set */
	struct scramblepad_link link;
	struct reader *readers[SCRAMBLEPAD_PADS_MAX];
	struct public_figures shown[SCRAMBLEPAD_PADS_MAX];
};

/* Make the TX line and the timer follow the link layer. */
static void bus_obey(struct scramblepad_bus *bus)
{
	const struct scramblepad_link *link = &bus->link;

	if (bus->tx != link->tx)
		gpiod_set_value(bus->tx_gpio, link->tx);
	bus->tx = link->tx;
	/* Pinned, the timer follows the RX interrupt's CPU, and so notices when that stalls. */
	if (bus->timer_us != link->deadline_us && link->deadline_us != READER_NEVER)
		hrtimer_start(&bus->timer, link->deadline_us * NSEC_PER_USEC,
			      HRTIMER_MODE_ABS_PINNED_HARD);
	bus->timer_us = link->deadline_us;
}

static enum hrtimer_restart bus_timer(struct hrtimer *timer)
{
	struct scramblepad_bus *bus = container_of(timer, struct scramblepad_bus, timer);

	raw_spin_lock(&bus->wire.lock);
	bus->timer_us = READER_NEVER;
	scramblepad_link_timer(&bus->link, ktime_to_us(ktime_get()));
	bus_obey(bus);
	raw_spin_unlock(&bus->wire.lock);
	return HRTIMER_NORESTART;
}

static void bus_tell(struct wire *wire, const struct wire_news *news)
{
	struct scramblepad_bus *bus = container_of(wire, struct scramblepad_bus, wire);

	switch (news->kind) {
	case WIRE_EDGE:
		scramblepad_link_edge(&bus->link, news->active, news->time_us);
		break;
	case WIRE_LISTENING:
		scramblepad_link_listen(&bus->link, news->active, news->time_us);
		break;
	case WIRE_STORM:
		scramblepad_link_deafen(&bus->link);
		break;
	case WIRE_STOPPED:
		scramblepad_link_stop(&bus->link);
		break;
	}
	bus_obey(bus);
}

static const struct wire_config bus_wire = {
	.lines = { "rx" },
	/* A fast pad sends 55 in this time, and an echo of our own that rings makes 140. */
	.storm = { { .edges = 200, .window_us = 20000 } },
	.storm_rest_us = 400000,
	.tell = bus_tell,
};

static struct scramblepad_pad *pad_of(const struct reader *reader)
{
	return reader->config.driver_data;
}

static struct scramblepad_bus *bus_of(const struct reader *reader)
{
	return container_of(reader->config.wire, struct scramblepad_bus, wire);
}

static void pad_set_controls(struct reader *reader, unsigned int on)
{
	static const u8 bits[] = {
		[READER_RED] = SCRAMBLEPAD_RED,
		[READER_GREEN] = SCRAMBLEPAD_GREEN,
		[READER_YELLOW_LEFT] = SCRAMBLEPAD_YELLOW_LEFT,
		[READER_YELLOW_RIGHT] = SCRAMBLEPAD_YELLOW_RIGHT,
		[READER_BEEP] = SCRAMBLEPAD_BEEPER,
		[READER_SILENT] = SCRAMBLEPAD_SILENT,
	};
	struct scramblepad_bus *bus = bus_of(reader);
	u8 control = 0;

	if (!(on & BIT(READER_SCRAMBLE)))
		control = SCRAMBLEPAD_IN_ORDER;
	for (size_t i = 0; i < ARRAY_SIZE(bits); i++)
		if (on & BIT(i))
			control |= bits[i];

	raw_spin_lock_irq(&bus->wire.lock);
	scramblepad_link_command(&bus->link, pad_of(reader), control, on & BIT(READER_PROMPT),
				 ktime_to_us(ktime_get()));
	bus_obey(bus);
	raw_spin_unlock_irq(&bus->wire.lock);
}

static const struct public_figures *pad_public_figures(struct reader *reader)
{
	const struct scramblepad_pad *pad = pad_of(reader);
	struct scramblepad_bus *bus = bus_of(reader);
	struct public_figures *shown = &bus->shown[pad - bus->link.pads];
	ktime_t now = ktime_get();

	raw_spin_lock_irq(&bus->wire.lock);
	if (now >= shown->stale_at) {
		shown->stale_at = ktime_add_ms(now, MSEC_PER_SEC);
		memcpy(shown->counters, pad->counters, sizeof(shown->counters));
		memcpy(shown->timing, pad->timing, sizeof(shown->timing));
	}
	raw_spin_unlock_irq(&bus->wire.lock);
	return shown;
}

static int pad_describe(struct reader *reader, struct sk_buff *message, bool privileged)
{
	static const char *const counter_keys[SCRAMBLEPAD_COUNTERS] = {
		[SCRAMBLEPAD_POLLS] = "polls",
		[SCRAMBLEPAD_REPLIES] = "replies",
		[SCRAMBLEPAD_CARDS] = "cards",
		[SCRAMBLEPAD_PINS] = "pins",
		[SCRAMBLEPAD_INFOS] = "infos",
		[SCRAMBLEPAD_RESENDS] = "resends",
		[SCRAMBLEPAD_UNKNOWN_REPLIES] = "unknown-replies",
		[SCRAMBLEPAD_ERRORS] = "errors",
		[SCRAMBLEPAD_WRONG_ADDRESS] = "wrong-address",
		[SCRAMBLEPAD_STUCK] = "stuck",
		[SCRAMBLEPAD_STRAY_EDGES] = "stray-edges",
		[SCRAMBLEPAD_ECHO_EDGES] = "echo-edges",
		[SCRAMBLEPAD_SPOILT] = "spoilt-frames",
	};
	static const char *const timing_keys[SCRAMBLEPAD_TIMINGS] = {
		[SCRAMBLEPAD_ZERO] = "zero",
		[SCRAMBLEPAD_ONE] = "one",
		[SCRAMBLEPAD_REPLY_DELAY] = "reply-delay",
		[SCRAMBLEPAD_TX_LATE] = "tx-late",
	};
	const u32 *counters = pad_of(reader)->counters;
	const u32 *timing = pad_of(reader)->timing;
	int error;

	if (!privileged) {
		const struct public_figures *shown = pad_public_figures(reader);

		counters = shown->counters;
		timing = shown->timing;
	}
	error = reader_put_values(message, DOORWIRE_A_COUNTER, counter_keys, counters,
				  SCRAMBLEPAD_COUNTERS);
	if (error)
		return error;
	return reader_put_values(message, DOORWIRE_A_TIMING, timing_keys, timing,
				 SCRAMBLEPAD_TIMINGS);
}

static int bus_add_pad(struct device *dev, struct scramblepad_bus *bus, struct fwnode_handle *node,
		       unsigned int address)
{
	struct scramblepad_pad *pad = &bus->link.pads[bus->link.pad_count];
	struct reader *reader = devm_reader_alloc(dev, &(struct reader_config){
		.prefix = "scramblepad",
		.node = node,
		.wire = &bus->wire,
		.address = address,
		.link = DOORWIRE_LINK_UNKNOWN,
		.controls = BIT(READER_CONTROLS) - 1,
		.vocabulary = &scramblepad_vocabulary,
		.set_controls = pad_set_controls,
		.describe = pad_describe,
		.driver_data = pad,
	});

	if (IS_ERR(reader))
		return PTR_ERR(reader);
	pad->address = address;
	pad->sink = &reader->sink;
	bus->readers[bus->link.pad_count++] = reader;
	return 0;
}

/* Pads go by address, since applying an overlay reverses the order of its nodes. */
static int bus_add_pads(struct device *dev, struct scramblepad_bus *bus)
{
	struct fwnode_handle *nodes[SCRAMBLEPAD_PADS_MAX] = { }, *node;
	int error = 0;

	device_for_each_child_node(dev, node) {
		u32 address;

		if (fwnode_property_read_u32(node, "reg", &address) || address < 1 ||
		    address > SCRAMBLEPAD_PADS_MAX || nodes[address - 1]) {
			error = dev_err_probe(dev, -EINVAL,
					      "%pfwP: reg must be an address of its own, 1 to 16\n",
					      node);
			fwnode_handle_put(node);
			break;
		}
		nodes[address - 1] = fwnode_handle_get(node);
	}
	for (unsigned int i = 0; i < SCRAMBLEPAD_PADS_MAX; i++) {
		if (nodes[i] && !error)
			error = bus_add_pad(dev, bus, nodes[i], i + 1);
		fwnode_handle_put(nodes[i]);
	}
	if (!error && !bus->link.pad_count)
		return dev_err_probe(dev, -EINVAL, "the bus has no pad nodes\n");
	return error;
}

static int bus_read_times(struct device *dev, struct scramblepad_link *link)
{
	scramblepad_link_defaults(link);
	return reader_property(dev, "poll-interval-ms", 20, 10000, &link->poll_interval_ms) ?:
	       reader_property(dev, "reply-window-us", 500, 100000, &link->reply_window_us) ?:
	       reader_property(dev, "reply-gap-us", 2000, 100000, &link->reply_gap_us) ?:
	       reader_property(dev, "enable-interval-ms", 1000, 3600000,
			       &link->enable_interval_ms) ?:
	       reader_property(dev, "offline-timeout-ms", 1000, 3600000, &link->offline_timeout_ms);
}

static bool bus_may_stop(struct scramblepad_bus *bus)
{
	bool may_stop;

	raw_spin_lock_irq(&bus->wire.lock);
	may_stop = scramblepad_link_may_stop(&bus->link);
	raw_spin_unlock_irq(&bus->wire.lock);
	return may_stop;
}

/* A pad shows what its last poll said, so the bus has to run until each has been told. */
static void bus_darken(struct scramblepad_bus *bus)
{
	bool dark;

	for (unsigned int i = 0; i < bus->link.pad_count; i++)
		reader_darken(bus->readers[i]);

	raw_spin_lock_irq(&bus->wire.lock);
	scramblepad_link_wind_down(&bus->link, ktime_to_us(ktime_get()));
	bus_obey(bus);
	raw_spin_unlock_irq(&bus->wire.lock);

	if (read_poll_timeout(bus_may_stop, dark, dark, WIND_DOWN_CHECK_US, WIND_DOWN_MAX_US,
			      false, bus))
		dev_warn(bus->dev, "a pad could not be told to turn its LEDs and beeper off\n");
}

/* Leaves TX idle, even in mid-pulse. */
static void bus_stop(void *data)
{
	struct scramblepad_bus *bus = data;

	bus_darken(bus);
	wire_stop(&bus->wire);
	hrtimer_cancel(&bus->timer);
}

static int bus_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	struct scramblepad_bus *bus;
	int error;

	bus = devm_kzalloc(dev, sizeof(*bus), GFP_KERNEL);
	if (!bus)
		return -ENOMEM;
	bus->dev = dev;
	platform_set_drvdata(pdev, bus);
	hrtimer_setup(&bus->timer, bus_timer, CLOCK_MONOTONIC, HRTIMER_MODE_ABS_HARD);

	bus->tx_gpio = devm_wire_gpio(dev, "tx", GPIOD_OUT_LOW);
	if (IS_ERR(bus->tx_gpio))
		return PTR_ERR(bus->tx_gpio);
	error = bus_read_times(dev, &bus->link) ?:
		devm_wire_init(dev, &bus->wire, &bus_wire) ?:
		bus_add_pads(dev, bus);
	if (error)
		return error;

	wire_start(&bus->wire);
	error = devm_add_action_or_reset(dev, bus_stop, bus);
	for (unsigned int i = 0; !error && i < bus->link.pad_count; i++)
		error = devm_reader_register(dev, bus->readers[i]);
	return error;
}

static void bus_shutdown(struct platform_device *pdev)
{
	bus_stop(platform_get_drvdata(pdev));
}

static int bus_suspend(struct device *dev)
{
	bus_stop(dev_get_drvdata(dev));
	return 0;
}

static int bus_resume(struct device *dev)
{
	struct scramblepad_bus *bus = dev_get_drvdata(dev);

	for (unsigned int i = 0; i < bus->link.pad_count; i++)
		reader_relight(bus->readers[i]);
	wire_start(&bus->wire);
	return 0;
}

static DEFINE_SIMPLE_DEV_PM_OPS(bus_pm_ops, bus_suspend, bus_resume);

static const struct of_device_id bus_match[] = {
	{ .compatible = "hirsch,scramblepad-bus" },
	{ }
};
MODULE_DEVICE_TABLE(of, bus_match);

static struct reader_driver scramblepad_driver = {
	.probe = bus_probe,
	.parameters = &scramblepad_parameters,
	.platform = {
		.shutdown = bus_shutdown,
		.driver = {
			.name = "scramblepad",
			.of_match_table = bus_match,
			.pm = pm_sleep_ptr(&bus_pm_ops),
		},
	},
};
module_reader_driver(scramblepad_driver);

MODULE_DESCRIPTION("Hirsch Scramblepads on GPIO lines");
MODULE_LICENSE("GPL");
