// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>

#include "doorsync/follower/follower.h"
#include "doorsync/task.h"
#include "lib/text.h"

/* So that a report fits in one request to the source's doord. */
#define ALARMS_MAX	64
/* How long the end of a lockdown waits for the changes that were made during it. */
#define CATCH_UP_MS	4000

struct follower *follower_new(struct bus *bus)
{
	struct follower *follower = allocate(sizeof(*follower));

	follower->bus = bus;
	/* Several reports must fail before the alarm. */
	follower->interval_ms = bus->config->alarm_after * 1000 / 4;
	if (follower->interval_ms > REPORT_MS)
		follower->interval_ms = REPORT_MS;
	pthread_mutex_init(&follower->lock, NULL);
	return follower;
}

bool follower_set_trouble(struct follower *follower, const struct problem *trouble, bool stuck)
{
	const char *message = trouble ? trouble->message : "";
	bool changed;

	pthread_mutex_lock(&follower->lock);
	changed = strcmp(follower->trouble.message, message) || follower->stuck != stuck;
	text_copy_clean(follower->trouble.message, message, sizeof(follower->trouble.message));
	follower->stuck = stuck;
	pthread_mutex_unlock(&follower->lock);
	return changed;
}

void follower_set_volume(struct follower *follower, const char *volume)
{
	pthread_mutex_lock(&follower->lock);
	text_copy(follower->volume, volume, sizeof(follower->volume));
	pthread_mutex_unlock(&follower->lock);
}

static json_t *first_alarms(const json_t *status, const char *name)
{
	json_t *alarms = json_object_get(status, name);

	while (json_array_size(alarms) > ALARMS_MAX)
		json_array_remove(alarms, ALARMS_MAX);
	return alarms;
}

static json_t *compose(const struct follower *follower, const json_t *state, json_t *status)
{
	json_t *doors = json_object_get(status, "doors"), *door, *report;
	const char *volume = *follower->volume ? follower->volume : field_text(state, "first_volume");
	size_t i;

	json_array_foreach(doors, i, door)
		json_object_del(door, "readers");
	report = json_pack("{s:s s:s s:s s:s s:i s:s s:b s:b s:O s:O s:O}",
			   "name", follower->bus->config->name, "log", volume,
			   "volumes", field_text(state, "volumes"),
			   "head", field_text(state, "head"), "interval_ms", follower->interval_ms,
			   "trouble", follower->trouble.message, "stuck", follower->stuck,
			   "lockdown", field_flag(status, "lockdown"), "doors", doors,
			   "alarms", first_alarms(status, "alarms"),
			   "ended_alarms", first_alarms(status, "ended_alarms"));
	json_object_update(report, json_object_get(state, "settings"));
	return report;
}

/* The source's answer to this very report, or NULL. */
static json_t *ask(struct follower *follower, json_t *report)
{
	struct bus *bus = follower->bus;
	const struct pair *pair = &bus->keys->own;
	char nonce[NONCE_SIZE];
	natsMsg *message;
	json_t *heard;

	nonce_new(nonce);
	follower->count++;
	json_object_update_new(report, json_pack("{s:s s:s s:I s:I}", "nonce", nonce,
						 "session", follower->session,
						 "stamp", (json_int_t)follower->stamp,
						 "count", (json_int_t)follower->count));
	message = bus_ask(bus, "report", pair->alias,
			  seal_report(pair, "report", json_incref(report), NULL), REQUEST_MS);
	heard = bus_order(bus, pair, "heard", message);
	natsMsg_Destroy(message);
	if (strcmp(field_text(heard, "nonce"), nonce)) {
		json_decref(heard);
		return NULL;
	}
	/* A source that has started again may have lost the events of any volume. */
	if (strcmp(follower->session, field_text(heard, "session")))
		follower->volume[0] = '\0';
	text_copy(follower->session, field_text(heard, "session"), sizeof(follower->session));
	follower->stamp = field_number(heard, "stamp");
	return heard;
}

/* Hearing the source is not enough: a server could pass its answers on, and hold the list back. */
static bool is_in_touch(struct follower *follower, const json_t *state, const json_t *heard)
{
	int64_t held = field_number(state, "version"), announced_before = follower->announced;

	follower->announced = field_number(heard, "version");
	if (follower->announced > held)
		follower->behind = true;
	if (follower->announced < held)
		return false;
	return held == follower->announced || (announced_before && held >= announced_before);
}

static int follow_lockdown(struct follower *follower, struct doord *doord, const json_t *state,
			   const json_t *heard, bool is_locked, struct problem *problem)
{
	bool is_current = field_number(state, "version") == field_number(heard, "version");
	bool on = field_flag(heard, "lockdown");

	if (json_object_get(heard, "lockdown"))
		follower->lockdown_version = field_number(heard, "published");
	else if (is_current)	/* An older source says it only in its list. */
		on = field_flag(state, "lockdown");
	else
		return 0;
	follower->locked_by_older = false;
	if (on || !is_locked)
		follower->lifted_at = 0;
	else if (!follower->lifted_at)
		follower->lifted_at = uptime_ms();
	if (!on && (!is_locked || (!is_current && uptime_ms() - follower->lifted_at < CATCH_UP_MS)))
		return 0;
	return doord_do(doord, "sync.lockdown", json_pack("{s:b}", "on", on), problem);
}

/* A source with an older list may begin a lockdown, but end only its own. */
static int follow_older_lockdown(struct follower *follower, struct doord *doord, const json_t *heard,
				 bool is_locked, struct problem *problem)
{
	bool on = field_flag(heard, "lockdown");

	if (on ? is_locked : !follower->locked_by_older)
		return 0;
	follower->locked_by_older = on;
	return doord_do(doord, "sync.lockdown", json_pack("{s:b}", "on", on), problem);
}

static int exchange(struct follower *follower, struct doord *doord, const json_t *state,
		    json_t *status, struct answer *answer, struct problem *problem)
{
	bool is_locked = field_flag(status, "lockdown"), is_same_list;
	json_t *report = compose(follower, state, status);
	json_t *heard = ask(follower, report);
	int error = 0;

	/* The first answer may only bring the stamp that makes a report count. */
	if (heard && !field_flag(heard, "accepted")) {
		json_decref(heard);
		heard = ask(follower, report);
	}
	is_same_list = !strcmp(field_text(heard, "list"), field_text(state, "list"));
	answer->accepted = field_flag(heard, "accepted") && is_same_list;
	answer->drained = field_flag(heard, "drained");
	answer->last_event = field_number(heard, "last_event");
	text_copy(answer->volume, field_text(report, "log"), sizeof(answer->volume));
	if (answer->accepted && strcmp(follower->run, field_text(heard, "run"))) {
		text_copy(follower->run, field_text(heard, "run"), sizeof(follower->run));
		follower->volume[0] = '\0';
	}
	/* The database is new, so there is a list to copy whatever the source says. */
	if (!*field_text(state, "head"))
		follower->behind = true;
	if (answer->accepted)
		error = follow_lockdown(follower, doord, state, heard, is_locked, problem);
	else if (is_same_list && json_object_get(heard, "lockdown"))
		error = follow_older_lockdown(follower, doord, heard, is_locked, problem);
	if (!error && answer->accepted && is_in_touch(follower, state, heard))
		error = doord_do(doord, "sync.heard", json_object(), problem);
	json_decref(heard);
	json_decref(report);
	return error;
}

int follower_report(struct follower *follower, struct doord *doord, struct answer *answer,
		    struct problem *problem)
{
	json_t *state, *status = NULL;
	int error = -1;

	*answer = (struct answer){ };
	pthread_mutex_lock(&follower->lock);
	state = doord_call(doord, "sync.state", json_object(), problem);
	if (state)
		status = doord_call(doord, "status", json_object(), problem);
	if (status)
		error = exchange(follower, doord, state, status, answer, problem);
	pthread_mutex_unlock(&follower->lock);
	json_decref(status);
	json_decref(state);
	return error;
}
