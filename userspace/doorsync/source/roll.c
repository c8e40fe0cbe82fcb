// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>

#include "doorsync/doord.h"
#include "doorsync/head.h"
#include "doorsync/source/source.h"
#include "doorsync/task.h"
#include "lib/text.h"

struct roll {
	struct source *source;
	struct doord doord;
	natsSubscription *reports;
	json_t *latest;		/* for each follower, the stamp and count of its last report */
	struct complaint complaint;
};

struct lockdown_watch {
	struct bus *bus;
	struct doord doord;
	bool lockdown;
};

/*
 * Every answer has a stamp, from this program's own clock, which the follower sends
 * back. A report counts only if that is recent, and if it is later than the last one.
 */
static bool is_fresh(struct roll *roll, const json_t *report)
{
	const char *name = field_text(report, "name");
	const json_t *latest = json_object_get(roll->latest, name);
	json_int_t stamp = field_number(report, "stamp"), count = field_number(report, "count");

	if (strcmp(field_text(report, "session"), roll->source->session) ||
	    uptime_ms() - stamp > REPORT_MS + REQUEST_MS || stamp < field_number(latest, "stamp"))
		return false;
	if (stamp == field_number(latest, "stamp") && count <= field_number(latest, "count"))
		return false;
	json_object_set_new(roll->latest, name,
			    json_pack("{s:I s:I}", "stamp", stamp, "count", count));
	return true;
}

/* The report as doord takes it. Only a head that the site key has signed says what is held. */
static json_t *params_of(const struct bus *bus, const json_t *report)
{
	static const char *const passed[] = {
		"doors", "alarms", "ended_alarms", "clock", "zone", "duress_digit",
	};
	/* An older follower has only one volume, its log. */
	const char *volumes = field_text(report, "volumes");
	struct head held;
	json_t *params;

	if (!head_read_signed_hex(bus->keys, field_text(report, "head"), &held))
		held = (struct head){ };
	params = json_pack("{s:s s:s s:s s:s s:I s:s s:b s:I s:s s:b}",
			   "controller", field_text(report, "name"), "log", field_text(report, "log"),
			   "volumes", *volumes ? volumes : field_text(report, "log"),
			   "list", held.list, "version", (json_int_t)head_version(&held),
			   "run", held.run, "list_lockdown", held.lockdown != 0,
			   "interval_ms", field_number(report, "interval_ms"),
			   "trouble", field_text(report, "trouble"),
			   "lockdown", field_flag(report, "lockdown"));
	for (size_t i = 0; i < ARRAY_SIZE(passed); i++)
		json_object_set(params, passed[i], json_object_get(report, passed[i]));
	return params;
}

/* Add doord's word to @answer: it knows the version, whatever the server was willing to take. */
static int pass_on(struct roll *roll, const json_t *report, json_t *answer, struct problem *problem)
{
	struct source *source = roll->source;
	json_t *params = params_of(source->bus, report);
	json_t *reply = doord_call(&roll->doord, "sync.report", json_incref(params), problem);

	if (reply && !strcmp(field_text(params, "list"), field_text(reply, "list")))
		source->followed = true;
	json_decref(params);
	if (field_flag(reply, "accepted") && field_flag(report, "stuck"))
		source->repair_wanted = true;
	if (field_flag(reply, "call_roll"))
		bus_call_roll(source->bus);
	json_object_update(answer, reply);
	return doord_done(reply);
}

static int answer_report(struct roll *roll, natsMsg *message, const struct pair *pair,
			 const json_t *report, struct problem *problem)
{
	struct source *source = roll->source;
	struct bus *bus = source->bus;
	json_t *answer;

	if (!source->answers)
		return 0;
	if (!strcmp(field_text(report, "name"), bus->config->name))
		return fail(problem, "conflict", "a follower has the source's own name, %s: rename it",
			    bus->config->name);
	answer = json_pack("{s:s s:s s:I s:b}", "nonce", field_text(report, "nonce"),
			   "session", source->session, "stamp", (json_int_t)uptime_ms(),
			   "drained", (int)source->drained);
	if (is_fresh(roll, report) && pass_on(roll, report, answer, problem)) {
		json_decref(answer);
		return -1;
	}
	bus_answer(bus, message, seal_order(bus->keys, pair, "heard", answer));
	return 0;
}

static int roll_step(void *context, struct problem *problem)
{
	struct roll *roll = context;
	struct bus *bus = roll->source->bus;
	char subject[SUBJECT_SIZE];
	natsMsg *message;
	struct pair pair;
	json_t *report;

	if (bus_listen(bus, bus_subject(bus, "report", "*", subject), &roll->reports, problem))
		return -1;
	message = bus_next(roll->reports, WAIT_LONG_MS);
	if (!message)
		return 0;
	report = bus_from_follower(bus, "report", message, &pair, NULL, problem);
	/* Not as a failed step: its pause would let one bad sender hold up the others. */
	if (!report || answer_report(roll, message, &pair, report, problem))
		complain(&roll->complaint, problem);
	json_decref(report);
	natsMsg_Destroy(message);
	return 0;
}

/* A lockdown goes out in the answers to reports, which need no disk here or at the server. */
static int lockdown_step(void *context, struct problem *problem)
{
	struct lockdown_watch *watch = context;
	int news = doord_wait(&watch->doord, WAIT_LONG_MS, problem);
	json_t *status;

	if (news < 0 || !(news & NEWS_STATE))
		return news < 0 ? -1 : 0;
	status = doord_call(&watch->doord, "status", json_object(), problem);
	if (status && field_flag(status, "lockdown") != watch->lockdown) {
		watch->lockdown = !watch->lockdown;
		bus_call_roll(watch->bus);
	}
	return doord_done(status);
}

void roll_start(struct source *source)
{
	struct lockdown_watch *watch = allocate(sizeof(*watch));
	struct roll *roll = allocate(sizeof(*roll));

	roll->source = source;
	roll->doord.socket = source->bus->config->socket;
	roll->latest = json_object();
	task_start(roll_step, roll);
	watch->bus = source->bus;
	watch->doord.socket = source->bus->config->socket;
	task_start(lockdown_step, watch);
}
