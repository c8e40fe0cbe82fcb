// SPDX-License-Identifier: GPL-2.0-only
#include <pthread.h>
#include <string.h>

#include "doord/replica/roll.h"
#include "lib/getters.h"
#include "lib/thread.h"
#include "lib/when.h"

/* A follower is offline once it has missed two reports, and is this late for the third. */
#define REPORTS_MISSED	2
#define GRACE_MS	1000
#define INTERVAL_MAX_MS	60000

static struct {
	pthread_mutex_t lock;
	pthread_cond_t changed;
	json_t *reports;
} roll = { PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER, NULL };

static bool is_online(const json_t *report)
{
	int64_t interval = field_number(report, "interval_ms");

	if (interval < 0 || interval > INTERVAL_MAX_MS)
		interval = INTERVAL_MAX_MS;
	return report && monotonic_ms() - field_number(report, "at") <=
			 (REPORTS_MISSED + 1) * interval + GRACE_MS;
}

/* Whether the log of @report has the volume that was open among @other_volumes. */
static bool continues(const json_t *report, const char *other_volumes)
{
	char volume[ITEM_SIZE];

	return list_next(&other_volumes, volume) && list_has(field_text(report, "volumes"), volume);
}

/* A new disk replaces a controller. If the one that was replaced speaks again, there are two. */
static enum reporter recognise(json_t *report, const json_t *last)
{
	const char *known = field_text(last, "known"), *replaced = field_text(last, "replaced");
	const char *volumes = field_text(report, "volumes");
	enum reporter reporter = SAME_CONTROLLER;

	/* One that has not joined yet has no volumes to be known by. */
	if (continues(report, replaced))
		reporter = TWIN;
	else if (*known && *volumes && !continues(report, known))
		reporter = OTHER_CONTROLLER;
	json_object_set_new(report, "known", json_string(*volumes ? volumes : known));
	json_object_set_new(report, "replaced",
			    json_string(reporter == SAME_CONTROLLER ? replaced : known));
	json_object_set_new(report, "has_twin",
			    json_boolean(reporter == TWIN || field_flag(last, "has_twin")));
	return reporter;
}

enum reporter roll_take_report(const char *name, const json_t *report)
{
	json_t *copy = json_deep_copy(report);
	enum reporter reporter;

	json_object_set_new(copy, "at", json_integer(monotonic_ms()));
	json_object_set_new(copy, "heard", json_integer(when_now_ms()));
	pthread_mutex_lock(&roll.lock);
	if (!roll.reports)
		roll.reports = json_object();
	reporter = recognise(copy, json_object_get(roll.reports, name));
	json_object_set_new(roll.reports, name, copy);
	pthread_cond_broadcast(&roll.changed);
	pthread_mutex_unlock(&roll.lock);
	return reporter;
}

void roll_forget(const char *name)
{
	pthread_mutex_lock(&roll.lock);
	if (name)
		json_object_del(roll.reports, name);
	else
		json_object_clear(roll.reports);
	pthread_mutex_unlock(&roll.lock);
}

json_t *roll_reports(void)
{
	json_t *copy;

	pthread_mutex_lock(&roll.lock);
	copy = json_deep_copy(roll.reports) ?: json_object();
	pthread_mutex_unlock(&roll.lock);
	return copy;
}

int64_t roll_silence(const char *name)
{
	int64_t silence = -1;
	const json_t *report;

	pthread_mutex_lock(&roll.lock);
	report = json_object_get(roll.reports, name);
	if (report)
		silence = monotonic_ms() - field_number(report, "at");
	pthread_mutex_unlock(&roll.lock);
	return silence;
}

bool roll_is_online(const char *name)
{
	bool online;

	pthread_mutex_lock(&roll.lock);
	online = is_online(json_object_get(roll.reports, name));
	pthread_mutex_unlock(&roll.lock);
	return online;
}

static bool all_have(int64_t version)
{
	const char *name;
	json_t *report;

	json_object_foreach(roll.reports, name, report) {
		if (is_online(report) && field_number(report, "version") < version)
			return false;
	}
	return true;
}

void roll_await(int64_t version, int milliseconds)
{
	int64_t deadline = monotonic_ms() + milliseconds;

	pthread_mutex_lock(&roll.lock);
	while (!all_have(version))
		if (!thread_wait(&roll.changed, &roll.lock, deadline))
			break;
	pthread_mutex_unlock(&roll.lock);
}

static bool is_included(struct db *db, const struct replica *replica, const json_t *report)
{
	return lineage_includes(db, replica->version, field_number(report, "version"),
				field_text(report, "run"));
}

bool report_is_ahead(struct db *db, const struct replica *replica, const json_t *report)
{
	return !strcmp(field_text(report, "list"), replica->list) &&
	       !is_included(db, replica, report);
}

bool report_confirms(struct db *db, const struct replica *replica, const json_t *report,
		     int64_t version)
{
	/* This source's own versions always have a run. */
	return !strcmp(field_text(report, "list"), replica->list) && *field_text(report, "run") &&
	       field_number(report, "version") >= version && is_included(db, replica, report);
}
