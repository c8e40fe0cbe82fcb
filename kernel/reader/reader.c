// SPDX-License-Identifier: GPL-2.0-only
/* A reader's memory, and its indicators. */
#include <linux/slab.h>

#include "reader/reader.h"

#define INDICATOR_BITS	(BIT(READER_INDICATORS) - 1)

/* End the pulses that are over, show the result, and wait for the next. */
static void reader_show_controls(struct reader *reader, ktime_t now, unsigned int prompt)
{
	unsigned int hidden = reader->dark ? INDICATOR_BITS : 0;
	ktime_t next = KTIME_MAX;

	lockdep_assert_held(&reader->lock);

	for (int i = 0; i < READER_INDICATORS; i++) {
		if (reader->off_at[i] > now) {
			next = min(next, reader->off_at[i]);
		} else if (reader->off_at[i]) {
			reader->off_at[i] = 0;
			reader->controls_on &= ~BIT(i);
		}
	}
	if (reader->config.set_controls)
		reader->config.set_controls(reader, (reader->controls_on & ~hidden) | prompt);
	if (next != KTIME_MAX)
		hrtimer_start(&reader->pulse_timer, next, HRTIMER_MODE_ABS);
}

static void reader_end_pulses(struct work_struct *work)
{
	struct reader *reader = container_of(work, struct reader, end_pulses);

	mutex_lock(&reader->lock);
	if (!reader->removed)
		reader_show_controls(reader, ktime_get(), 0);
	mutex_unlock(&reader->lock);
}

static enum hrtimer_restart reader_pulse_timer(struct hrtimer *timer)
{
	queue_work(system_highpri_wq, &container_of(timer, struct reader, pulse_timer)->end_pulses);
	return HRTIMER_NORESTART;
}

int reader_request(struct reader *reader, const struct reader_request *request)
{
	unsigned int prompt = request->on & BIT(READER_PROMPT);
	ktime_t now = ktime_get();

	lockdep_assert_held(&reader->lock);

	if (request->named & ~reader->config.controls)
		return -EOPNOTSUPP;
	reader->controls_on = (reader->controls_on & ~request->named) | (request->on & ~prompt);
	for (int i = 0; i < READER_INDICATORS; i++) {
		u32 ms = request->pulse_ms[i];

		if (request->named & BIT(i))
			reader->off_at[i] = ms ? ktime_add_ms(now, ms) : 0;
	}
	reader_show_controls(reader, now, prompt);
	return 0;
}

unsigned int reader_lit_indicators(struct reader *reader)
{
	unsigned int lit;

	mutex_lock(&reader->lock);
	lit = reader->dark ? 0 : reader->controls_on & INDICATOR_BITS;
	mutex_unlock(&reader->lock);
	return lit;
}

/**
 * reader_darken() - turn the LEDs and the beeper off, for shutdown or suspend
 * @reader: has power of its own, and would go on showing them
 *
 * Commands are still taken, and show after reader_relight().
 */
void reader_darken(struct reader *reader)
{
	mutex_lock(&reader->lock);
	reader->dark = true;
	/* Our clock stands still during suspend, so every pulse ends here instead of long after. */
	reader_show_controls(reader, KTIME_MAX, 0);
	mutex_unlock(&reader->lock);

	/* The chip that has the lines may be suspended next. */
	hrtimer_cancel(&reader->pulse_timer);
	cancel_work_sync(&reader->end_pulses);
}
EXPORT_SYMBOL_IN_TREE(reader_darken);

/**
 * reader_relight() - undo reader_darken(), on resume
 * @reader: the reader
 */
void reader_relight(struct reader *reader)
{
	mutex_lock(&reader->lock);
	reader->dark = false;
	reader_show_controls(reader, ktime_get(), 0);
	mutex_unlock(&reader->lock);
}
EXPORT_SYMBOL_IN_TREE(reader_relight);

static void reader_free(struct kref *users)
{
	kfree_sensitive(container_of(users, struct reader, users));
}

void reader_put(struct reader *reader)
{
	kref_put(&reader->users, reader_free);
}

/* @reader is from kzalloc(), and the last reader_put() frees it. */
void reader_init(struct reader *reader, const struct reader_config *config)
{
	reader->config = *config;
	reader->link = config->link;
	reader->next_seq = 1;
	reader->controls_on = config->controls & BIT(READER_SCRAMBLE);
	kref_init(&reader->users);
	raw_spin_lock_init(&reader->pending_lock);
	mutex_init(&reader->lock);
	INIT_LIST_HEAD(&reader->files);
	init_waitqueue_head(&reader->readable);
	hrtimer_setup(&reader->pulse_timer, reader_pulse_timer, CLOCK_MONOTONIC, HRTIMER_MODE_ABS);
	INIT_WORK(&reader->end_pulses, reader_end_pulses);
}
