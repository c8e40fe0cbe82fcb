// SPDX-License-Identifier: GPL-2.0-only
/* EM4100 tags, through a 125 kHz demodulator on one GPIO line. */
#include <linux/mod_devicetable.h>
#include <linux/module.h>

#include "em4100/decoder.h"
#include "em4100/syntax.h"
#include "reader/device.h"
#include "reader/worker.h"

/* A tag's edges come too fast to wake a worker for each. */
#define BATCH_US	4000

struct em4100 {
	struct worker worker;
	struct em4100_decoder decoder;	/* the worker's alone, but for its counters */
};

static void em4100_feed(struct worker *worker, const struct wire_news *news)
{
	struct em4100_decoder *decoder = &container_of(worker, struct em4100, worker)->decoder;

	if (news->kind == WIRE_EDGE)
		em4100_edge(decoder, news->active, news->time_us);
	else if (news->kind == WIRE_LISTENING)
		em4100_listen(decoder, news->active);
	else if (news->kind != WIRE_DEADLINE)
		em4100_deafen(decoder);
}

static s64 em4100_worker_advance(struct worker *worker, s64 now_us)
{
	s64 deadline_us = em4100_advance(&container_of(worker, struct em4100, worker)->decoder,
					 now_us);

	/* While edges keep coming, the next batch gets here first. */
	return deadline_us == READER_NEVER ? deadline_us : deadline_us + 2 * BATCH_US;
}

static const struct worker_config em4100_worker = {
	.wire = {
		.lines = { "data" },
		/*
		 * With no tag, a storm is this line's normal state. The fastest tag sends
		 * 12 edges in the window, and the rest is a quarter of a frame.
		 */
		.storm = { { .edges = 16, .window_us = 1200 } },
		.storm_rest_us = 8000,
		.tell = worker_tell,
	},
	.batch_us = BATCH_US,
	.feed = em4100_feed,
	.advance = em4100_worker_advance,
};

static int em4100_describe(struct reader *reader, struct sk_buff *message, bool privileged)
{
	static const char *const keys[EM4100_COUNTERS] = {
		[EM4100_CARDS] = "cards",
		[EM4100_FRAMES] = "frames",
		[EM4100_PARITY_ERRORS] = "parity-bad",
		[EM4100_ZERO_IDS] = "zero-ids",
		[EM4100_INVERTED_FRAMES] = "inverted-frames",
	};
	static const char *const overruns_key = "overruns", *const timing_key = "period";
	const struct em4100 *em4100 = reader->config.driver_data;

	return reader_put_values(message, DOORWIRE_A_COUNTER, &overruns_key,
				 &em4100->worker.overruns, 1) ?:
	       reader_put_values(message, DOORWIRE_A_COUNTER, keys, em4100->decoder.counters,
				 EM4100_COUNTERS) ?:
	       reader_put_values(message, DOORWIRE_A_TIMING, &timing_key, &em4100->decoder.bit_us,
				 1);
}

static int em4100_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	struct reader_config config = {
		.prefix = "em4100-",
		.node = dev_fwnode(dev),
		.link = DOORWIRE_LINK_UP,
		.vocabulary = &em4100_vocabulary,
		.describe = em4100_describe,
	};
	struct em4100 *em4100;
	struct reader *reader;
	int error;

	em4100 = devm_kzalloc(dev, sizeof(*em4100), GFP_KERNEL);
	if (!em4100)
		return -ENOMEM;
	em4100->decoder.confirm_reads = 3;
	error = reader_property(dev, "confirm-reads", 1, 16, &em4100->decoder.confirm_reads) ?:
		devm_worker_init(dev, &em4100->worker, &em4100_worker);
	if (error)
		return error;

	config.wire = &em4100->worker.wire;
	config.driver_data = em4100;
	reader = devm_reader_alloc(dev, &config);
	if (IS_ERR(reader))
		return PTR_ERR(reader);
	em4100->decoder.sink = &reader->sink;
	return devm_worker_start(dev) ?: devm_reader_register(dev, reader);
}

static const struct of_device_id em4100_match[] = {
	{ .compatible = "em4100-gpio" },
	{ }
};
MODULE_DEVICE_TABLE(of, em4100_match);

static struct reader_driver em4100_driver = {
	.probe = em4100_probe,
	.parameters = &em4100_parameters,
	.platform = {
		.driver = {
			.name = "em4100",
			.of_match_table = em4100_match,
			.pm = pm_sleep_ptr(&worker_pm_ops),
		},
	},
};
module_reader_driver(em4100_driver);

MODULE_DESCRIPTION("EM4100 tags through a 125 kHz demodulator on a GPIO line");
MODULE_LICENSE("GPL");
