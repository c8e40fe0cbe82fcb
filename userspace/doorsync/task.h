/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * doorsync is a few tasks, each a thread that repeats one step. What must last is
 * in doord's database, so the program may be killed at any moment.
 */
#ifndef DOORSYNC_TASK_H
#define DOORSYNC_TASK_H

#include <stdint.h>

#include "lib/clock.h"
#include "lib/problem.h"

/*
 * A fault of one task. It goes to the system's log, though not so often as to fill it, and to
 * doord as an alarm if it lasts. It must live as long as the program.
 */
struct complaint {
	struct complaint *next;
	bool is_listed;
	struct problem last;
	int64_t since, seen_at;		/* @since is 0 while there is no fault */
	int64_t said_at, burst_at;
	int burst;
};

void say(const char *format, ...) __attribute__((format(printf, 1, 2)));
void complain(struct complaint *complaint, const struct problem *problem);
void complaint_end(struct complaint *complaint);
/* The fault to raise an alarm for. Its message is empty if there is none. */
struct problem complaints_worst(void);

void pause_ms(int64_t milliseconds);
/* How long to wait before trying again what has failed since then. */
int64_t retry_pause_ms(int64_t failing_since);

/* A step that fails is complained of, and tried again, less and less often. */
void task_start(int (*step)(void *context, struct problem *problem), void *context);

#endif
