/* SPDX-License-Identifier: GPL-2.0-only */
/* A bounded queue of events that keeps the newest, and leaves no copy of those it gives up. */
#ifndef READER_QUEUE_H
#define READER_QUEUE_H

#include <linux/kernel.h>
#include <linux/math64.h>
#include <linux/string.h>
#include <linux/time64.h>

#include "reader/event.h"

#define READER_QUEUE_SIZE	64
#define READER_LINE_SIZE	(READER_VALUE_SIZE + 64)

struct reader_event {
	u64 seq;
	s64 time_us;
	enum reader_event_kind kind;
	char value[READER_VALUE_SIZE];
};

struct reader_queue {
	struct reader_event events[READER_QUEUE_SIZE];
	unsigned int first, count;
	u64 next_seq;		/* of the event after the last one taken; a gap is a loss */
};

static inline void reader_queue_put(struct reader_queue *queue, const struct reader_event *event)
{
	queue->events[(queue->first + queue->count) % READER_QUEUE_SIZE] = *event;
	if (queue->count < READER_QUEUE_SIZE)
		queue->count++;
	else
		queue->first = (queue->first + 1) % READER_QUEUE_SIZE;
}

static inline bool reader_queue_take(struct reader_queue *queue, struct reader_event *event)
{
	struct reader_event *oldest = &queue->events[queue->first];

	if (!queue->count)
		return false;
	*event = *oldest;
	memzero_explicit(oldest, sizeof(*oldest));
	queue->first = (queue->first + 1) % READER_QUEUE_SIZE;
	queue->count--;
	queue->next_seq = event->seq + 1;
	return true;
}

/* Take the next event as a line of text, or report a loss first. Returns 0 if there is none. */
static inline size_t reader_queue_take_line(struct reader_queue *queue, char line[READER_LINE_SIZE])
{
	const struct reader_event *oldest = &queue->events[queue->first];
	struct reader_event event = { .kind = READER_EVENT_LOST };
	u32 microseconds;
	size_t length;
	u64 seconds;

	if (queue->count && oldest->seq > queue->next_seq) {
		event.seq = oldest->seq - 1;
		event.time_us = oldest->time_us;
		snprintf(event.value, sizeof(event.value), "%llu", oldest->seq - queue->next_seq);
		queue->next_seq = oldest->seq;
	} else if (!reader_queue_take(queue, &event)) {
		return 0;
	}
	seconds = div_u64_rem(event.time_us, USEC_PER_SEC, &microseconds);
	length = scnprintf(line, READER_LINE_SIZE, "%s %s seq=%llu time=%llu.%06u\n",
			   reader_event_name(event.kind), event.value, event.seq, seconds,
			   microseconds);
	memzero_explicit(&event, sizeof(event));
	return length;
}

#endif
