// SPDX-License-Identifier: GPL-2.0-only
/* Calls about the site's other controllers. */
#include <string.h>

#include "doord/api/doors.h"
#include "doord/replica/calls.h"
#include "doord/replica/events.h"
#include "doord/replica/pages.h"
#include "doord/replica/roll.h"
#include "lib/getters.h"
#include "lib/text.h"
#include "lib/when.h"

#define WAIT_MAX_MS	10000
#define SAVE_MS		600000

static int name_doors(struct request *request, char doors[LIST_SIZE])
{
	json_t *door;
	size_t i;

	json_array_foreach(json_object_get(request->params, "doors"), i, door) {
		const char *name = field_text(door, "name");
		size_t length = strlen(name);

		if (!length || length >= DOOR_NAME_SIZE || strspn(name, NAME_LETTERS) != length)
			return invalid(&request->problem, "a follower reports a bad door name");
		if (list_add_or_fail(doors, name, "doors", &request->problem))
			return -1;
	}
	return 0;
}

static bool same_doors(const char *a, const char *b)
{
	char door[ITEM_SIZE];

	for (const char *rest = a; list_next(&rest, door);)
		if (!list_has(b, door))
			return false;
	return strlen(a) == strlen(b);
}

/* Brings in what @now lacks of the saved controller, and says whether it differs from that. */
static bool worth_saving(struct db *db, struct controller *now)
{
	struct controller saved;

	if (!controller_load(db, now->name, &saved))
		return true;
	now->has_twin |= saved.has_twin;
	/* Twins' doors would come and go. */
	if (saved.has_twin)
		return false;
	if (now->has_twin || now->follows != saved.follows || !same_doors(saved.doors, now->doors))
		return true;
	return now->heard < saved.heard || now->heard - saved.heard > SAVE_MS;
}

/*
 * A new name with a log that is known has been renamed, if it has the same doors, and otherwise
 * is a clone. If the old name was that of twins, one of them now has its own.
 */
static void retire_old_name(struct request *request, const struct controller *now)
{
	const char *volumes = param_text(request, "volumes");
	struct cursor cursor = { };
	char volume[ITEM_SIZE];
	struct controller old;

	while (!*cursor.owner && list_next(&volumes, volume))
		cursor = cursor_load(request->db, &(struct origin){ "", volume });
	if (!controller_load(request->db, cursor.owner, &old))
		return;
	if (old.has_twin) {
		old.has_twin = false;
		controller_save(request->db, &old);
	} else if (same_doors(old.doors, now->doors)) {
		controller_forget(request->db, old.name);
		cursors_rename(request->db, old.name, now->name);
	} else {
		return;
	}
	roll_forget(old.name);
}

/* The report counts even if the disk is full: a lockdown goes out with the answer. */
static void save_if_possible(struct request *request, const struct controller *controller)
{
	struct controller unused;

	if (request_write(request))
		return;
	if (!controller_load(request->db, controller->name, &unused))
		retire_old_name(request, controller);
	controller_save(request->db, controller);
	request_end(request, 0);
}

/* A change that doorsync has not read yet will be in the next version. */
static int64_t wanted_version(struct db *db, const struct replica *replica, bool lockdown)
{
	if (pages_changed(db) || replica->restored || replica->lockdown != lockdown)
		return replica->version + 1;
	return replica->version;
}

static void answer_report(struct request *request, const struct replica *replica, bool lockdown)
{
	struct origin origin = { param_text(request, "controller"), param_text(request, "log") };
	int64_t last_event = cursor_load(request->db, &origin).logged;
	struct db *db = request->db;
	char run[RUN_SIZE];

	lineage_latest(db, run);
	reply_merge(request, json_pack("{s:b s:s s:s s:I s:I s:b s:I}",
				       "accepted", !report_is_ahead(db, replica, request->params),
				       "list", replica->list, "run", run,
				       "version", (json_int_t)wanted_version(db, replica, lockdown),
				       "published", (json_int_t)replica->version,
				       "lockdown", lockdown, "last_event", (json_int_t)last_event));
}

static int call_report(struct request *request)
{
	struct controller controller = { .heard = when_now_ms() };
	bool save, lockdown, from_source;
	enum reporter reporter;
	struct replica replica;

	if (param_name(request, "controller", CONTROLLER_NAME_SIZE, "") ||
	    name_doors(request, controller.doors) ||
	    doors_get_lockdown(request, &lockdown, &from_source) || request_read(request))
		return -1;
	replica_load(request->db, &replica);
	if (replica.mode != REPLICA_SOURCE)
		return fail(&request->problem, "conflict", "this controller is not a source");
	text_copy(controller.name, param_text(request, "controller"), sizeof(controller.name));
	reporter = roll_take_report(controller.name, request->params);
	controller.has_twin = reporter == TWIN;
	controller.follows = !strcmp(param_text(request, "list"), replica.list);
	save = worth_saving(request->db, &controller);
	answer_report(request, &replica, lockdown || from_source);
	/* If the one before is still running, it should say so at once. */
	reply_set(request, "call_roll", json_boolean(reporter == OTHER_CONTROLLER));
	if (request_end(request, 0))
		return -1;
	if (save)
		save_if_possible(request, &controller);
	return 0;
}

/* A follower that has not reported since doord started has doors by name only. */
static json_t *saved_report(const struct controller *controller)
{
	json_t *doors = json_array();
	char door[ITEM_SIZE];

	for (const char *rest = controller->doors; list_next(&rest, door);)
		json_array_append_new(doors, json_pack("{s:s}", "name", door));
	return json_pack("{s:I s:o s:[] s:[] s:b}", "heard", (json_int_t)controller->heard,
			 "doors", doors, "alarms", "ended_alarms", "lockdown", false);
}

static json_t *describe(const char *name, const json_t *report, bool online, bool up_to_date)
{
	const char *trouble = field_text(report, "trouble");
	char heard[WHEN_SIZE];

	when_format_ms(field_number(report, "heard"), heard);
	return json_pack("{s:s s:b s:s s:b s:s? s:O s:O s:O s:O}", "name", name, "online", online,
			 "last_heard", heard, "up_to_date", up_to_date,
			 "trouble", *trouble ? trouble : NULL,
			 "lockdown", json_object_get(report, "lockdown"),
			 "doors", json_object_get(report, "doors"),
			 "alarms", json_object_get(report, "alarms"),
			 "ended_alarms", json_object_get(report, "ended_alarms"));
}

static void describe_followers(struct db *db, int64_t version, json_t *list)
{
	json_t *reports = roll_reports(), *report;
	struct controller controller = { };
	struct replica replica;
	const char *name;

	replica_load(db, &replica);
	while (controller_next(db, &controller)) {
		bool confirmed;

		name = controller.name;
		report = json_incref(json_object_get(reports, name)) ?: saved_report(&controller);
		confirmed = !controller.has_twin && !field_flag(report, "has_twin") &&
			    report_confirms(db, &replica, report, version);
		json_array_append_new(list, describe(name, report, roll_is_online(name), confirmed));
		json_decref(report);
		json_object_del(reports, name);
	}
	/* These could not be saved. */
	json_object_foreach(reports, name, report)
		json_array_append_new(list, describe(name, report, roll_is_online(name), false));
	json_decref(reports);
}

static int list_site(struct request *request, json_t *own, json_t *list)
{
	json_t *warnings = json_array();
	int64_t version, wait = 0;
	struct replica replica;
	struct setup setup;

	reply_set(request, "warnings", warnings);
	if (param_number(request, "wait_ms", 0, WAIT_MAX_MS, &wait) || request_read(request))
		return -1;
	replica_load(request->db, &replica);
	version = wanted_version(request->db, &replica, field_flag(own, "lockdown"));
	if (request_end(request, 0))
		return -1;
	json_object_set_new(own, "heard", json_integer(when_now_ms()));
	json_array_append_new(list, describe(replica.name, own, true, true));
	roll_await(version, wait);
	request_setup(request, &setup);
	if (request_read(request))
		return -1;
	describe_followers(request->db, version, list);
	roll_add_warnings(request->db, &setup, warnings);
	return 0;
}

static int call_list(struct request *request)
{
	json_t *list = json_array(), *own;
	struct replica replica;
	int error;

	reply_set(request, "controllers", list);
	if (request_read(request))
		return -1;
	replica_load(request->db, &replica);
	if (request_end(request, 0))
		return -1;
	reply_set(request, "mode", json_string(replica_mode_name(replica.mode)));
	if (replica.mode == REPLICA_ALONE)
		return reply_set(request, "source", json_null());
	if (replica.mode == REPLICA_FOLLOWER)
		return reply_set(request, "source", json_string(replica.source));
	reply_set(request, "source", json_string(replica.name));
	own = status_to_json(request);
	if (!own)
		return -1;
	error = list_site(request, own, list);
	json_decref(own);
	return error;
}

static int call_forget(struct request *request)
{
	const char *name = param_text(request, "name");

	if (request_write(request))
		return -1;
	if (!controller_forget(request->db, name))
		return fail(&request->problem, "not-found", "no follower is called %s", name);
	request_log(request, NULL, name);
	if (request_end(request, 0))
		return -1;
	roll_forget(name);
	return watch_look(request);
}

/* The list and its version stay, so that this controller can go on as the site's source. */
static int call_leave(struct request *request)
{
	struct replica replica;

	if (request_write(request))
		return -1;
	replica_load(request->db, &replica);
	if (replica.mode == REPLICA_ALONE)
		return fail(&request->problem, "conflict", "this controller is on its own already");
	replica.mode = REPLICA_ALONE;
	replica.lockdown = false;
	replica.leaves++;
	*replica.head = '\0';
	replica_save(request->db, &replica);
	pages_track(request->db, false);
	controllers_forget_all(request->db);
	request_log(request, NULL, NULL);
	if (request_end(request, 0))
		return -1;
	roll_forget(NULL);
	return doors_own_lockdown(request, false) ?: watch_look(request);
}

static int call_trouble(struct request *request)
{
	return watch_set_trouble(request, param_text(request, "message"));
}

const struct call roll_calls[] = {
	{ "controller.list", call_list, ROLE_VIEWER, AS_VIEWER, ANYWHERE, DB_NONE, "wait_ms:i" },
	{ "controller.forget", call_forget, ROLE_ADMIN, AS_NO_ACCOUNT, ANYWHERE, DB_NONE, "name!s" },
	{ "controller.leave", call_leave, ROLE_ADMIN, AS_NO_ACCOUNT, ANYWHERE, DB_NONE, "" },
	{ "sync.heard", watch_heard_source, ROLE_SYNC, AS_NO_ACCOUNT, ANYWHERE, DB_NONE, "" },
	{ "sync.trouble", call_trouble, ROLE_SYNC, AS_NO_ACCOUNT, ANYWHERE, DB_NONE, "message!s" },
	{ "sync.report", call_report, ROLE_SYNC, AS_NO_ACCOUNT, ANYWHERE, DB_NONE,
	  "controller!s log!s volumes!s list!s version!i run!s list_lockdown!b interval_ms!i "
	  "trouble!s lockdown!b doors!o alarms!o ended_alarms!o clock:i zone:s duress_digit:i" },
	{ }
};
