// SPDX-License-Identifier: GPL-2.0-only
/* Calls about the doors as they are now. What takes a site runs on the event loop's thread. */
#include <string.h>

#include "doord/api/doors.h"
#include "doord/core/alarm.h"
#include "doord/site/config.h"
#include "doord/site/doorway.h"
#include "doord/site/site.h"
#include "doord/store/db.h"
#include "lib/text.h"
#include "lib/when.h"

#define API_VERSION	1

static int call_hello(struct request *request)
{
	char id[SCHEMA_ID_SIZE] = "";
	const char *format;
	struct setup setup;

	request_setup(request, &setup);
	format = setup.card_style.text;
	if (!request_read(request))
		schema_database_id(request->db, id);
	return reply_merge(request, json_pack("{s:i s:s s:s s:s? s:s?}", "api", API_VERSION,
					      "user", request->session->user,
					      "role", role_names[request->role],
					      "database", id[0] ? id : NULL,
					      "card_format", *format ? format : NULL));
}

static int call_status(struct request *request)
{
	json_t *status = status_to_json(request);

	if (!status)
		return -1;
	return reply_merge(request, status);
}

struct doorway *doors_find(struct site *site, struct request *request, const char *name)
{
	struct doorway *doorway = site_doorway(site, name);

	if (!doorway)
		problem_set(&request->problem, "not-found", "there is no door called %s", name);
	return doorway;
}

static struct doorway *named_door(struct site *site, struct request *request)
{
	return doors_find(site, request, param_text(request, "door"));
}

/* A lockdown is also a file of its own, which a damaged database does not touch. */
static bool is_kept_without_database(struct request *request)
{
	return !strcmp(request->call, "lockdown") && param_flag(request, "on") &&
	       request_store_damaged(request) && store_lockdown(request->session->service->store);
}

/* What a door remembers goes through the journal. It is in force at once; now wait for the disk. */
static int save_now(struct request *request)
{
	struct service *service = request->session->service;
	struct problem problem;
	int error = journal_write_now(service->journal, &problem);

	if (!error || is_kept_without_database(request))
		return 0;
	return fail(&request->problem, "unavailable",
		    "this is in force, but would not survive a restart: %s",
		    store_trouble(service->store) ?: problem.message);
}

/* What a posted function returns if it has made its change, and yet has a problem to report. */
#define MADE_WITH_PROBLEM	1

/* These changes keep people out or take nothing from them, so even a late one is welcome. */
static int change(struct request *request, site_fn fn, void *argument)
{
	int result = request_post(request, fn, argument, POST_PATIENT);
	struct problem problem = request->problem;

	if (result < 0)
		return -1;
	reply_warn_if_not_kept(request);
	if (result != MADE_WITH_PROBLEM)
		return save_now(request);
	save_now(request);
	request->problem = problem;
	return -1;
}

static int explain_refusal(struct site *site, struct request *request, const struct door *door,
			   enum reason refusal)
{
	struct problem *problem = &request->problem;

	switch (refusal) {
	case REASON_OK:
		return 0;
	case REASON_DATABASE:
		return fail(problem, "unavailable", "%s", store_trouble(site->store));
	case REASON_STRIKE_FAULT:
		return fail(problem, "unavailable", "strike %s: %s", door->config->strike,
			    door->lock.strike_fault);
	case REASON_MOVING:
		return fail(problem, "busy", "the door is still moving");
	default:
		return fail(problem, "refused", "the site is in lockdown");
	}
}

static int unlock(struct site *site, void *argument)
{
	struct request *request = argument;
	struct doorway *doorway = named_door(site, request);
	struct who who = { };
	struct input input = { .kind = INPUT_UNLOCK, .who = &who };
	struct outcome outcome;
	int64_t seconds = 0;

	if (!doorway || param_number(request, "seconds", 1, DAY_SECONDS, &seconds))
		return -1;
	if (seconds && doorway->door.config->type == TYPE_GARAGE)
		return invalid(&request->problem, "a garage door's button cannot be held down");
	input.seconds = seconds;
	text_copy(who.actor, request->actor, sizeof(who.actor));
	text_copy(who.user, request->session->user, sizeof(who.user));
	if (store_trouble(site->store))
		input.failure = REASON_DATABASE;
	outcome = doorway_step(site, doorway, &input);
	return explain_refusal(site, request, &doorway->door, outcome.refusal);
}

static int call_unlock(struct request *request)
{
	return request_post(request, unlock, request, 0);
}

static int check_locked(struct request *request, const struct door *door)
{
	if (!door->lock.strike_fault)
		return 0;
	problem_set(&request->problem, "unavailable", "this is in force, but door %s may not be "
		    "locked: its strike %s cannot be written: %s", door->config->name,
		    door->config->strike, door->lock.strike_fault);
	return MADE_WITH_PROBLEM;
}

static int lock(struct site *site, void *argument)
{
	struct request *request = argument;
	struct doorway *doorway = named_door(site, request);
	char why[DETAIL_SIZE] = "";

	if (!doorway)
		return -1;
	request_journal(request, doorway->door.config->name, NULL);
	text_append(why, sizeof(why), "switched off by %s", request->actor);
	doorway_step(site, doorway, &(struct input){ .kind = INPUT_LOCK, .why = why });
	ask_about_schedule(site, doorway);
	return check_locked(request, &doorway->door);
}

static int call_lock(struct request *request)
{
	return change(request, lock, request);
}

static int resume_schedule(struct site *site, void *argument)
{
	struct request *request = argument;
	struct doorway *doorway = named_door(site, request);

	if (!doorway)
		return -1;
	request_journal(request, doorway->door.config->name, NULL);
	ask_about_schedule(site, doorway);
	doorway_step(site, doorway, &(struct input){ .kind = INPUT_RESUME_SCHEDULE });
	return 0;
}

static int call_resume_schedule(struct request *request)
{
	if (request_post(request, resume_schedule, request, 0))
		return -1;
	return save_now(request);
}

static int set_lockdown(struct site *site, struct request *request, int64_t holders, bool on)
{
	struct doorway *doorway;

	if (!on) {
		site_set_lockdown(site, site->lockdown & ~holders);
		return 0;
	}
	site_set_lockdown(site, site->lockdown | holders);
	for_each_doorway(doorway, site) {
		if (check_locked(request, &doorway->door))
			return MADE_WITH_PROBLEM;
	}
	return 0;
}

/* An operator may begin a lockdown, but end only one that operators alone have ordered. */
static int order_lockdown(struct site *site, void *argument)
{
	const int64_t both = LOCKDOWN_BY_MANAGER | LOCKDOWN_BY_OPERATOR;
	struct request *request = argument;
	bool operator = request->role == ROLE_OPERATOR || request->role == ROLE_SYNC;
	bool on = param_flag(request, "on");

	if (operator && !on && (site->lockdown & both) != LOCKDOWN_BY_OPERATOR)
		return fail(&request->problem, "forbidden", "user %s has the role %s, and may end "
			    "only a lockdown that an operator began", request->session->user,
			    role_names[request->role]);
	request_journal(request, NULL, on ? "on" : "off");
	if (on)
		return set_lockdown(site, request,
				    operator ? LOCKDOWN_BY_OPERATOR : LOCKDOWN_BY_MANAGER, true);
	set_lockdown(site, request, both, false);
	if (!site->lockdown)
		return 0;
	problem_set(&request->problem, "refused", "the source of the list has ordered a lockdown, "
		    "which can be ended only there");
	return MADE_WITH_PROBLEM;
}

static int call_lockdown(struct request *request)
{
	return change(request, order_lockdown, request);
}

struct source_order {
	struct request *request;
	bool on;
};

static int obey_source(struct site *site, void *argument)
{
	const struct source_order *order = argument;
	struct event event = request_change(order->request, order->on ? "on" : "off");

	if (order->on == !!(site->lockdown & LOCKDOWN_BY_SOURCE))
		return 0;
	event.reason = "lockdown";
	journal_event(site->journal, &event);
	return set_lockdown(site, order->request, LOCKDOWN_BY_SOURCE, order->on);
}

int doors_set_source_lockdown(struct request *request, bool on)
{
	struct source_order order = { request, on };

	return request_post(request, obey_source, &order, POST_PATIENT) ? -1 : 0;
}

static int own_lockdown(struct site *site, void *begin)
{
	int64_t holders = site->lockdown & ~LOCKDOWN_BY_SOURCE;

	if (*(bool *)begin || site->lockdown & LOCKDOWN_BY_SOURCE)
		site_set_lockdown(site, holders | LOCKDOWN_BY_MANAGER);
	return 0;
}

int doors_own_lockdown(struct request *request, bool begin)
{
	return request_post(request, own_lockdown, &begin, POST_PATIENT);
}

static int read_lockdown(struct site *site, void *unused)
{
	(void)unused;
	return site->lockdown;
}

int doors_get_lockdown(struct request *request, bool *own, bool *from_source)
{
	int holders = request_post(request, read_lockdown, NULL, POST_LOOKS_ONLY);

	if (holders < 0)
		return -1;
	*own = holders & ~LOCKDOWN_BY_SOURCE;
	*from_source = holders & LOCKDOWN_BY_SOURCE;
	return 0;
}

struct alarm_order {
	const char *name, *subject, *detail;
};

static int set_alarm(struct site *site, void *argument)
{
	const struct alarm_order *order = argument;

	alarms_set(&site->alarms, site->journal, order->name, order->subject, order->detail);
	return 0;
}

int doors_set_alarm(struct request *request, const char *name, const char *subject,
		    const char *detail)
{
	return request_post(request, set_alarm, &(struct alarm_order){ name, subject, detail }, 0);
}

/* Step the request's door, or all if it names none, for each of @kinds. Logs the call. */
static int step_alarms(struct site *site, struct request *request, enum input_kind input,
		       unsigned int kinds)
{
	struct doorway *only = NULL, *doorway;
	int acknowledged = 0;

	if (param_text(request, "door")) {
		only = named_door(site, request);
		if (!only)
			return -1;
	}
	request_journal(request, only ? only->door.config->name : NULL,
			param_text(request, "alarm"));
	for_each_doorway(doorway, site) {
		for (int kind = 0; kinds >> kind; kind++) {
			struct input order = { .kind = input, .alarm = kind };

			if ((!only || doorway == only) && kinds & 1U << kind)
				acknowledged += doorway_step(site, doorway, &order).acknowledged;
		}
	}
	return acknowledged;
}

static int clear_alarm(struct site *site, void *argument)
{
	struct request *request = argument;
	const char *name = param_text(request, "alarm");

	if (!strcmp(name, alarm_names[ALARM_DURESS]))
		return step_alarms(site, request, INPUT_CLEAR, 1U << ALARM_DURESS);
	if (!strcmp(name, alarm_names[ALARM_LOCKOUT]))
		return step_alarms(site, request, INPUT_CLEAR, 1U << ALARM_LOCKOUT);
	return invalid(&request->problem, "only duress and lockout are cleared by hand; "
		       "other alarms end with their cause");
}

static int call_alarm_clear(struct request *request)
{
	return change(request, clear_alarm, request);
}

static int ack(struct site *site, void *argument)
{
	struct request *request = argument;
	const char *name = param_text(request, "alarm");
	unsigned int kinds = 0;
	int acknowledged;

	for (int kind = 0; kind < ACKED_ALARMS; kind++)
		if (!name || !strcmp(name, alarm_names[kind]))
			kinds |= 1U << kind;
	if (!kinds)
		return invalid(&request->problem,
			       "only forced, held-open and tamper wait to be acknowledged");
	acknowledged = step_alarms(site, request, INPUT_ACK, kinds);
	if (acknowledged < 0)
		return -1;
	return reply_set(request, "acknowledged", json_integer(acknowledged));
}

static int call_ack(struct request *request)
{
	return change(request, ack, request);
}

static int accept_clock(struct site *site, void *argument)
{
	struct request *request = argument;

	if (!clock_accept(&site->clock, site->journal))
		return invalid(&request->problem, "the clock has not been set: set it first");
	request_journal(request, NULL, NULL);
	site_patrol(site);
	return 0;
}

static int call_clock_accept(struct request *request)
{
	return change(request, accept_clock, request);
}

const struct call door_calls[] = {
	{ "hello", call_hello, ROLE_VIEWER, AS_VIEWER, ANYWHERE, DB_NONE, "" },
	{ "status", call_status, ROLE_VIEWER, AS_VIEWER, ANYWHERE, DB_NONE, "" },
	{ "unlock", call_unlock, ROLE_OPERATOR, AS_RECEPTIONIST, RELAYED, DB_NONE,
	  "door!s seconds:i" },
	{ "lock", call_lock, ROLE_OPERATOR, AS_RECEPTIONIST, RELAYED, DB_NONE, "door!s" },
	{ "resume-schedule", call_resume_schedule, ROLE_OPERATOR, AS_RECEPTIONIST, RELAYED, DB_NONE,
	  "door!s" },
	{ "ack", call_ack, ROLE_OPERATOR, AS_RECEPTIONIST, RELAYED, DB_NONE, "alarm:s door:s" },
	{ "lockdown", call_lockdown, ROLE_OPERATOR, AS_MANAGER, ANYWHERE, DB_NONE, "on!b" },
	{ "alarm.clear", call_alarm_clear, ROLE_MANAGER, AS_MANAGER, RELAYED, DB_NONE,
	  "alarm!s door:s" },
	{ "clock.accept", call_clock_accept, ROLE_ADMIN, AS_NO_ACCOUNT, ANYWHERE, DB_NONE, "" },
	{ }
};
