// SPDX-License-Identifier: GPL-2.0-only
#include <poll.h>
#include <string.h>

#include "doord/api/doors.h"
#include "doord/replica/calls.h"
#include "doord/replica/roll.h"
#include "doord/site/site.h"
#include "lib/clock.h"
#include "lib/text.h"
#include "lib/thread.h"

#define LOOK_MS		1000
/* doorsync repeats its trouble more often than this, for as long as it runs. */
#define TROUBLE_KEPT_MS	10000

enum { SOURCE_LOST, CONTROLLER_LOST, CONTROLLER_TWICE, SYNC_TROUBLE, ALARM_COUNT };

static const char *const names[ALARM_COUNT] = {
	"source-lost", "controller-lost", "controller-twice", "sync-trouble",
};

/* Each is empty while its alarm is down. */
struct details {
	char of[ALARM_COUNT][DETAIL_SIZE];
};

/* Its lock is taken before any other. */
static struct {
	pthread_mutex_t lock;
	bool running;
	int64_t started, heard, trouble_told;
	char trouble[DETAIL_SIZE];
	struct details shown;
} watch = { .lock = PTHREAD_MUTEX_INITIALIZER };

static void examine_followers(struct db *db, int64_t limit_ms, struct details *details)
{
	char *lost = details->of[CONTROLLER_LOST], *twice = details->of[CONTROLLER_TWICE];
	struct controller controller = { };

	while (controller_next(db, &controller)) {
		int64_t silence = roll_silence(controller.name);

		if (silence < 0)
			silence = monotonic_ms() - watch.started;
		if (silence > limit_ms)
			text_append(lost, DETAIL_SIZE, "%s%s",
				    *lost ? ", " : "no word from ", controller.name);
		if (controller.has_twin && !*twice)
			text_append(twice, DETAIL_SIZE, "two controllers are called %s, so "
				    "neither counts as up to date. Give one another name and key. If "
				    "one is gone for good, run doorctl controller forget %s",
				    controller.name, controller.name);
	}
}

/* With the lock. Returns whether there is anything left to watch, or -1. */
static int look(struct request *request)
{
	struct details details = { };
	struct replica replica;
	int64_t limit_ms;

	if (request_read(request))
		return -1;
	replica_load(request->db, &replica);
	limit_ms = replica.alarm_after * 1000;
	if (replica.mode == REPLICA_SOURCE)
		examine_followers(request->db, limit_ms, &details);
	if (request_end(request, 0))
		return -1;
	if (replica.mode != REPLICA_FOLLOWER)
		watch.heard = monotonic_ms();
	else if (monotonic_ms() - watch.heard > limit_ms)
		text_append(details.of[SOURCE_LOST], DETAIL_SIZE,
			    "out of touch with %s: the list here may be out of date",
			    replica.source);
	if (monotonic_ms() - watch.trouble_told > TROUBLE_KEPT_MS)
		watch.trouble[0] = '\0';
	text_copy(details.of[SYNC_TROUBLE], watch.trouble, DETAIL_SIZE);

	for (int i = 0; i < ALARM_COUNT; i++) {
		const char *detail = details.of[i];

		if (strcmp(watch.shown.of[i], detail) &&
		    !doors_set_alarm(request, names[i], "", *detail ? detail : NULL))
			text_copy(watch.shown.of[i], detail, DETAIL_SIZE);
	}
	return replica.mode != REPLICA_ALONE || watch.trouble[0];
}

static void *keep_watch(void *service)
{
	struct peer_session session = { .service = service };
	struct request request = { .session = &session };

	for (;;) {
		bool running;

		pthread_mutex_lock(&watch.lock);
		running = look(&request);
		watch.running = running;
		pthread_mutex_unlock(&watch.lock);
		if (!running)
			return NULL;
		poll(NULL, 0, LOOK_MS);
	}
}

/* With the lock. */
static int start(struct service *service)
{
	int error;

	if (watch.running)
		return 0;
	watch.started = monotonic_ms();
	watch.heard = watch.started;
	error = thread_start(keep_watch, service);
	watch.running = !error;
	return error;
}

int watch_start(struct service *service)
{
	int error;

	pthread_mutex_lock(&watch.lock);
	error = start(service);
	pthread_mutex_unlock(&watch.lock);
	return error;
}

static int update(struct request *request, bool heard, const char *trouble)
{
	int result;

	pthread_mutex_lock(&watch.lock);
	start(request->session->service);
	if (heard)
		watch.heard = monotonic_ms();
	if (trouble) {
		text_copy_clean(watch.trouble, trouble, sizeof(watch.trouble));
		watch.trouble_told = monotonic_ms();
	}
	result = look(request);
	pthread_mutex_unlock(&watch.lock);
	return result < 0 ? -1 : 0;
}

int watch_look(struct request *request)
{
	return update(request, false, NULL);
}

int watch_heard_source(struct request *request)
{
	return update(request, true, NULL);
}

int watch_set_trouble(struct request *request, const char *trouble)
{
	return update(request, false, trouble);
}
