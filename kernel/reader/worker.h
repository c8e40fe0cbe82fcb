/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Runs a decoder in process context, for readers that need no answer in a hurry.
 * The decoder goes by the edges' own times, so it may run late without harm.
 */
#ifndef READER_WORKER_H
#define READER_WORKER_H

#include <linux/pm.h>

#include "reader/wire.h"

#define WORKER_BACKLOG	1024

struct worker;

/**
 * struct worker_config - a decoder that runs in process context
 * @wire: its lines; tell is worker_tell()
 * @batch_us: how long an edge may wait for company
 * @feed: gets each piece of news, in order
 * @advance: all edges before this time have been fed. Returns the next deadline, or
 *	%READER_NEVER
 */
struct worker_config {
	struct wire_config wire;
	unsigned int batch_us;
	void (*feed)(struct worker *worker, const struct wire_news *news);
	s64 (*advance)(struct worker *worker, s64 now_us);
};

struct worker {
	struct wire wire;
	const struct worker_config *config;
	struct work_struct decode;
	struct hrtimer batch_timer, deadline_timer;
	/* Under wire.lock */
	struct wire_news backlog[WORKER_BACKLOG];
	unsigned int first, count;
	s64 deadline_ran_us;	/* when the timer ran, until the decoder does; or 0 */
	bool overrun;
	u32 overruns;
};

/* These take the worker from the device's driver data, which devm_worker_init() sets. */
extern const struct dev_pm_ops worker_pm_ops;

int devm_worker_init(struct device *dev, struct worker *worker, const struct worker_config *config);
int devm_worker_start(struct device *dev);
void worker_tell(struct wire *wire, const struct wire_news *news);

#endif
