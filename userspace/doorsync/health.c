// SPDX-License-Identifier: GPL-2.0-only
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "doorsync/doord.h"
#include "doorsync/health.h"
#include "doorsync/task.h"
#include "lib/when.h"

#define LOOK_MS		500
#define REPEAT_MS	3000
#define STEP_BACK_MS	3000
/* Carries the count below over a fresh start. */
#define LEAVES_NAME	"DOORSYNC_LEAVES"

struct health {
	const struct config *config;
	struct doord doord;
	char **argv;
	int64_t boot_time_ms;	/* by the wall clock, so it moves when that is set */
	bool introduced;
	struct problem told;
	int64_t told_at;
};

static atomic_llong leaves_at_start = -1;

bool health_saw_leave(const json_t *state)
{
	long long unknown = -1, leaves = field_number(state, "leaves");

	atomic_compare_exchange_strong(&leaves_at_start, &unknown, leaves);
	return leaves > leaves_at_start;
}

static int64_t boot_time_ms(void)
{
	return when_now_ms() - uptime_ms();
}

/* The NATS library times its waits by the wall clock, so each would now last that much longer. */
static _Noreturn void start_afresh(char **argv)
{
	char leaves[24];

	say("the clock was set back; starting afresh");
	snprintf(leaves, sizeof(leaves), "%lld", (long long)leaves_at_start);
	setenv(LEAVES_NAME, leaves, true);
	close_range(STDERR_FILENO + 1, ~0U, CLOSE_RANGE_CLOEXEC);
	execv("/proc/self/exe", argv);
	_Exit(EXIT_FAILURE);
}

static int clock_step(void *context, struct problem *problem)
{
	struct health *health = context;
	int64_t before = health->boot_time_ms;

	(void)problem;
	health->boot_time_ms = boot_time_ms();
	if (health->boot_time_ms < before - STEP_BACK_MS)
		start_afresh(health->argv);
	pause_ms(LOOK_MS);
	return 0;
}

static int introduce(struct health *health, struct problem *problem)
{
	json_t *state = doord_call(&health->doord, "sync.state", json_object(), problem);

	if (!state)
		return -1;
	health_saw_leave(state);
	json_decref(state);
	if (health->config->source)
		return 0;
	return doord_do(&health->doord, "sync.configure",
			json_pack("{s:i}", "alarm_after", health->config->alarm_after), problem);
}

static int trouble_step(void *context, struct problem *problem)
{
	struct health *health = context;
	struct problem trouble = complaints_worst();
	bool is_due = trouble.message[0] && uptime_ms() - health->told_at >= REPEAT_MS;

	if (is_due || strcmp(trouble.message, health->told.message)) {
		if (doord_do(&health->doord, "sync.trouble",
			     json_pack("{s:s}", "message", trouble.message), problem))
			return -1;
		health->told = trouble;
		health->told_at = uptime_ms();
	}
	if (!health->introduced && introduce(health, problem))
		return -1;
	health->introduced = true;
	pause_ms(LOOK_MS);
	return 0;
}

void health_start(const struct config *config, char **argv)
{
	struct health *health = allocate(sizeof(*health));
	const char *leaves = getenv(LEAVES_NAME);

	if (leaves)
		leaves_at_start = strtoll(leaves, NULL, 10);
	health->config = config;
	health->doord.socket = config->socket;
	health->argv = argv;
	health->boot_time_ms = boot_time_ms();
	task_start(trouble_step, health);
	task_start(clock_step, health);
}
