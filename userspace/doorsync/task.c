// SPDX-License-Identifier: GPL-2.0-only
#include <poll.h>
#include <pthread.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <time.h>

#include "doorsync/seal.h"
#include "doorsync/task.h"
#include "lib/text.h"

#define RETRY_MIN_MS	250
#define RETRY_MAX_MS	5000
#define LASTING_MS	3000
/* Longer than a task takes to try again. */
#define FORGET_MS	15000
#define REPEAT_MS	60000
#define BURST_MS	10000
#define BURST_MAX	10

struct task {
	int (*step)(void *context, struct problem *problem);
	void *context;
};

static struct {
	pthread_mutex_t lock;
	struct complaint *first;
} complaints = { PTHREAD_MUTEX_INITIALIZER, NULL };

void say(const char *format, ...)
{
	char text[600], clean[600];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(text, sizeof(text), format, arguments);
	va_end(arguments);
	text_copy_clean(clean, text, sizeof(clean));
	fprintf(stderr, "doorsync: %s\n", clean);
}

static bool may_say(struct complaint *complaint, const struct problem *problem, int64_t now)
{
	if (!strcmp(complaint->last.message, problem->message) &&
	    now - complaint->said_at < REPEAT_MS)
		return false;
	if (now - complaint->burst_at >= BURST_MS) {
		complaint->burst_at = now;
		complaint->burst = 0;
	}
	if (complaint->burst == BURST_MAX)
		return false;
	complaint->burst++;
	complaint->said_at = now;
	return true;
}

void complain(struct complaint *complaint, const struct problem *problem)
{
	int64_t now = uptime_ms();

	pthread_mutex_lock(&complaints.lock);
	if (!complaint->is_listed) {
		complaint->is_listed = true;
		complaint->next = complaints.first;
		complaints.first = complaint;
	}
	if (!complaint->since || now - complaint->seen_at > FORGET_MS)
		complaint->since = now;
	complaint->seen_at = now;
	if (may_say(complaint, problem, now))
		say("%s", problem->message);
	complaint->last = *problem;
	pthread_mutex_unlock(&complaints.lock);
}

void complaint_end(struct complaint *complaint)
{
	pthread_mutex_lock(&complaints.lock);
	complaint->since = 0;
	pthread_mutex_unlock(&complaints.lock);
}

struct problem complaints_worst(void)
{
	struct problem worst = { };

	pthread_mutex_lock(&complaints.lock);
	for (const struct complaint *each = complaints.first; each; each = each->next) {
		if (!each->since || uptime_ms() - each->seen_at > FORGET_MS)
			continue;
		/* These do not pass by themselves, and may be the cause of the others. */
		if (!strcmp(each->last.code, "conflict") || !strcmp(each->last.code, "forged")) {
			worst = each->last;
			break;
		}
		if (each->seen_at - each->since >= LASTING_MS)
			worst = each->last;
	}
	pthread_mutex_unlock(&complaints.lock);
	return worst;
}

void pause_ms(int64_t milliseconds)
{
	poll(NULL, 0, milliseconds);
}

int64_t retry_pause_ms(int64_t failing_since)
{
	return MIN(MAX((uptime_ms() - failing_since) / 2, RETRY_MIN_MS), RETRY_MAX_MS);
}

static void *task_run(void *argument)
{
	const struct task *task = argument;
	struct complaint complaint = { };

	for (;;) {
		struct problem problem = { };

		if (!task->step(task->context, &problem)) {
			complaint_end(&complaint);
			continue;
		}
		complain(&complaint, &problem);
		/* doord comes back within moments, and asking costs nothing. */
		if (!strcmp(problem.code, "connection"))
			pause_ms(RETRY_MIN_MS);
		else
			pause_ms(retry_pause_ms(complaint.since));
	}
	return NULL;
}

void task_start(int (*step)(void *context, struct problem *problem), void *context)
{
	struct task *task = allocate(sizeof(*task));
	pthread_t thread;
	int error;

	*task = (struct task){ step, context };
	error = pthread_create(&thread, NULL, task_run, task);
	if (error) {
		say("cannot start a thread: %s", strerror(error));
		_Exit(EXIT_FAILURE);
	}
}
