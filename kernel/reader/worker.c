// SPDX-License-Identifier: GPL-2.0-only
#include <linux/device.h>
#include <linux/string.h>

#include "reader/event.h"
#include "reader/worker.h"

static void worker_put(struct worker *worker, const struct wire_news *news)
{
	if (worker->count == WORKER_BACKLOG) {
		worker->overruns += !worker->overrun;
		worker->overrun = true;
	}
	if (!worker->overrun)
		worker->backlog[(worker->first + worker->count++) % WORKER_BACKLOG] = *news;
}

/**
 * worker_tell() - the &wire_config.tell of a worker's wire
 * @wire: the wire
 * @news: is queued for the decoder
 */
void worker_tell(struct wire *wire, const struct wire_news *news)
{
	struct worker *worker = container_of(wire, struct worker, wire);
	unsigned int batch_us = worker->config->batch_us;
	bool was_empty = !worker->count;

	/* This tells the decoder that it was kept waiting, and the interrupts were not. */
	if (worker->deadline_ran_us && was_empty)
		worker_put(worker, &(struct wire_news){ worker->deadline_ran_us, WIRE_DEADLINE });
	worker->deadline_ran_us = 0;
	worker_put(worker, news);
	if (!was_empty)
		return;
	if (batch_us)
		hrtimer_start(&worker->batch_timer, batch_us * NSEC_PER_USEC,
			      HRTIMER_MODE_REL_HARD);
	else
		queue_work(system_highpri_wq, &worker->decode);
}
EXPORT_SYMBOL_IN_TREE(worker_tell);

/* Take the oldest news. If there is none, @news gets only the time at which there was none. */
static bool worker_take(struct worker *worker, struct wire_news *news)
{
	struct wire *wire = &worker->wire;
	bool taken = true;

	raw_spin_lock_irq(&wire->lock);
	if (worker->overrun) {
		/* Edges are missing: start afresh, and trust nothing that was under way. */
		memset(worker->backlog, 0, sizeof(worker->backlog));
		worker->count = 0;
		worker->overrun = false;
		*news = (struct wire_news){
			.time_us = ktime_to_us(ktime_get()),
			.kind = wire->listening ? WIRE_LISTENING : WIRE_STOPPED,
			.active = wire->active,
		};
	} else if (worker->count) {
		*news = worker->backlog[worker->first];
		memset(&worker->backlog[worker->first], 0, sizeof(*news));
		worker->first = (worker->first + 1) % WORKER_BACKLOG;
		worker->count--;
	} else {
		news->time_us = ktime_to_us(ktime_get());
		worker->deadline_ran_us = 0;
		taken = false;
	}
	raw_spin_unlock_irq(&wire->lock);
	return taken;
}

static void worker_decode(struct work_struct *work)
{
	struct worker *worker = container_of(work, struct worker, decode);
	struct wire_news news;
	s64 deadline_us;

	while (worker_take(worker, &news))
		worker->config->feed(worker, &news);
	deadline_us = worker->config->advance(worker, news.time_us);
	if (deadline_us == READER_NEVER)
		hrtimer_try_to_cancel(&worker->deadline_timer);
	else
		hrtimer_start(&worker->deadline_timer, deadline_us * NSEC_PER_USEC,
			      HRTIMER_MODE_ABS_HARD);
}

static enum hrtimer_restart worker_batch_timer(struct hrtimer *timer)
{
	queue_work(system_highpri_wq, &container_of(timer, struct worker, batch_timer)->decode);
	return HRTIMER_NORESTART;
}

static enum hrtimer_restart worker_deadline_timer(struct hrtimer *timer)
{
	struct worker *worker = container_of(timer, struct worker, deadline_timer);

	raw_spin_lock(&worker->wire.lock);
	worker->deadline_ran_us = ktime_to_us(ktime_get());
	raw_spin_unlock(&worker->wire.lock);
	queue_work(system_highpri_wq, &worker->decode);
	return HRTIMER_NORESTART;
}

static void worker_stop(void *data)
{
	struct worker *worker = data;

	wire_stop(&worker->wire);
	hrtimer_cancel(&worker->batch_timer);
	/* Told that the wire has stopped, a decoder wipes its state and sets no deadline. */
	queue_work(system_highpri_wq, &worker->decode);
	flush_work(&worker->decode);
	hrtimer_cancel(&worker->deadline_timer);
	cancel_work_sync(&worker->decode);
}

/**
 * devm_worker_init() - take a decoder's lines, as devm_wire_init() does
 * @dev: the device that is being probed; @worker becomes its driver data
 * @worker: zeroed
 * @config: must outlast @worker
 *
 * Return: 0, or an error whose cause has been logged.
 */
int devm_worker_init(struct device *dev, struct worker *worker, const struct worker_config *config)
{
	worker->config = config;
	INIT_WORK(&worker->decode, worker_decode);
	hrtimer_setup(&worker->batch_timer, worker_batch_timer, CLOCK_MONOTONIC,
		      HRTIMER_MODE_REL_HARD);
	hrtimer_setup(&worker->deadline_timer, worker_deadline_timer, CLOCK_MONOTONIC,
		      HRTIMER_MODE_ABS_HARD);
	dev_set_drvdata(dev, worker);
	return devm_wire_init(dev, &worker->wire, &config->wire);
}
EXPORT_SYMBOL_IN_TREE(devm_worker_init);

static int worker_suspend(struct device *dev)
{
	worker_stop(dev_get_drvdata(dev));
	return 0;
}

static int worker_resume(struct device *dev)
{
	struct worker *worker = dev_get_drvdata(dev);

	wire_start(&worker->wire);
	return 0;
}

/**
 * devm_worker_start() - feed the decoder, until the device goes
 * @dev: has had devm_worker_init()
 *
 * Return: 0 or -ENOMEM.
 */
int devm_worker_start(struct device *dev)
{
	worker_resume(dev);
	return devm_add_action_or_reset(dev, worker_stop, dev_get_drvdata(dev));
}
EXPORT_SYMBOL_IN_TREE(devm_worker_start);

const struct dev_pm_ops worker_pm_ops = {
	SYSTEM_SLEEP_PM_OPS(worker_suspend, worker_resume)
};
EXPORT_SYMBOL_IN_TREE(worker_pm_ops);
