// SPDX-License-Identifier: GPL-2.0-only
/* Calls for groups, schedules and holidays. */
#include <string.h>

#include "doord/api/api.h"
#include "doord/api/json.h"
#include "doord/store/clash.h"
#include "lib/text.h"
#include "lib/when.h"

static int check_name(struct request *request)
{
	return param_name(request, "name", RULE_NAME_SIZE, ",;@|");
}

static int remove_named(struct request *request,
			int (*delete)(struct db *db, const char *name, struct problem *problem))
{
	const char *name = param_text(request, "name");

	if (delete(request->db, name, &request->problem))
		return -1;
	request_log(request, NULL, name);
	return 0;
}

static int call_group_set(struct request *request)
{
	char doors[LIST_SIZE] = "", old[LIST_SIZE], detail[LIST_SIZE + ITEM_SIZE];
	const char *name = param_text(request, "name");
	bool existed = group_doors(request->db, name, old);
	struct setup setup;
	json_t *door;
	size_t i;

	if (check_name(request))
		return -1;
	request_setup(request, &setup);
	json_array_foreach(json_object_get(request->params, "doors"), i, door) {
		if (door_entry_add(request->db, &setup, doors, json_string_value(door), old,
				   &request->problem))
			return -1;
	}
	group_save(request->db, name, doors);
	if (existed && clashes_refuse_group(request->db, &setup, name, old, &request->problem))
		return -1;
	snprintf(detail, sizeof(detail), "%s: %s", name, *doors ? doors : "no doors");
	request_log(request, NULL, detail);
	return 0;
}

static int call_group_remove(struct request *request)
{
	return remove_named(request, group_delete);
}

static bool wants_members(const struct request *request)
{
	return !json_is_false(json_object_get(request->params, "members"));
}

static void list_group(const struct group *group, void *context)
{
	json_t *item = json_pack("{s:s s:o}", "name", group->name, "doors",
				 list_to_json(group->doors));
	struct request *request = context;

	if (wants_members(request))
		json_object_set_new(item, "members", json_integer(group->members));
	json_array_append_new(json_object_get(request->reply, "groups"), item);
}

static int call_group_list(struct request *request)
{
	reply_set(request, "groups", json_array());
	groups_each(request->db, wants_members(request), list_group, request);
	return 0;
}

static int call_schedule_set(struct request *request)
{
	char detail[ITEM_SIZE + LIST_ITEMS_MAX * SPAN_TEXT_SIZE], text[SPAN_TEXT_SIZE];
	json_t *spans = json_object_get(request->params, "spans"), *item;
	struct schedule schedule = { .name = param_text(request, "name") };
	size_t i;

	if (check_name(request))
		return -1;
	if (json_array_size(spans) > LIST_ITEMS_MAX)
		return invalid(&request->problem, "a schedule has at most %d spans",
			       LIST_ITEMS_MAX);
	snprintf(detail, sizeof(detail), "%s:", schedule.name);
	json_array_foreach(spans, i, item) {
		struct span *span = &schedule.span[schedule.count++];

		if (params_check(item, "days!a from!s to!s", &request->problem) ||
		    span_from_json(span, item, &request->problem))
			return -1;
		text_append(detail, sizeof(detail), "%s %s", i ? ";" : "", span_format(span, text));
	}
	schedule_save(request->db, &schedule);
	request_log(request, NULL, detail);
	return 0;
}

static int call_schedule_remove(struct request *request)
{
	const char *name = param_text(request, "name");
	struct setup setup;

	request_setup(request, &setup);
	for (int i = 0; i < setup.door_count; i++)
		if (*name && !strcasecmp(setup.unlock_schedule[i], name))
			return fail(&request->problem, "conflict",
				    "%s is the unlock-schedule of door %s", name, setup.door[i]);
	return remove_named(request, schedule_delete);
}

static void list_schedule(const struct schedule *schedule, void *list)
{
	json_t *spans = json_array();

	for (int i = 0; i < schedule->count; i++)
		json_array_append_new(spans, span_to_json(&schedule->span[i]));
	json_array_append_new(list, json_pack("{s:s s:o}", "name", schedule->name, "spans", spans));
}

static int call_schedule_list(struct request *request)
{
	json_t *schedules = json_array();

	schedules_each(request->db, list_schedule, schedules);
	return reply_set(request, "schedules", schedules);
}

static int call_holiday_set(struct request *request)
{
	char detail[ITEM_SIZE + 2 * WHEN_SIZE], first[WHEN_SIZE], last[WHEN_SIZE];
	struct holiday holiday = { .name = param_text(request, "name") };
	int64_t from = 0, to;

	if (check_name(request) || param_time(request, "from", 0, &from))
		return -1;
	to = from;
	if (param_time(request, "to", 0, &to))
		return -1;
	if (to < from)
		return invalid(&request->problem, "the holiday ends before it starts");
	holiday.first_day = when_local(from) / DAY_SECONDS;
	holiday.last_day = when_local(to) / DAY_SECONDS;
	holiday_save(request->db, &holiday);
	snprintf(detail, sizeof(detail), "%s: %s to %s", holiday.name,
		 when_format_day(holiday.first_day, first),
		 when_format_day(holiday.last_day, last));
	request_log(request, NULL, detail);
	return 0;
}

static int call_holiday_remove(struct request *request)
{
	return remove_named(request, holiday_delete);
}

static void list_holiday(const struct holiday *holiday, void *list)
{
	char first[WHEN_SIZE], last[WHEN_SIZE];

	json_array_append_new(list, json_pack("{s:s s:s s:s}", "name", holiday->name,
					      "from", when_format_day(holiday->first_day, first),
					      "to", when_format_day(holiday->last_day, last)));
}

static int call_holiday_list(struct request *request)
{
	json_t *holidays = json_array();

	holidays_each(request->db, list_holiday, holidays);
	return reply_set(request, "holidays", holidays);
}

const struct call rule_calls[] = {
	{ "group.set", call_group_set, ROLE_MANAGER, AS_MANAGER, AT_SOURCE, DB_WRITE,
	  "name!s doors!a" },
	{ "group.remove", call_group_remove, ROLE_MANAGER, AS_MANAGER, AT_SOURCE, DB_WRITE,
	  "name!s" },
	{ "group.list", call_group_list, ROLE_MANAGER, AS_VIEWER, ANYWHERE, DB_READ, "members:b" },
	{ "schedule.set", call_schedule_set, ROLE_MANAGER, AS_MANAGER, AT_SOURCE, DB_WRITE,
	  "name!s spans!o" },
	{ "schedule.remove", call_schedule_remove, ROLE_MANAGER, AS_MANAGER, AT_SOURCE, DB_WRITE,
	  "name!s" },
	{ "schedule.list", call_schedule_list, ROLE_MANAGER, AS_VIEWER, ANYWHERE, DB_READ, "" },
	{ "holiday.set", call_holiday_set, ROLE_MANAGER, AS_MANAGER, AT_SOURCE, DB_WRITE,
	  "name!s from!s to:s" },
	{ "holiday.remove", call_holiday_remove, ROLE_MANAGER, AS_MANAGER, AT_SOURCE, DB_WRITE,
	  "name!s" },
	{ "holiday.list", call_holiday_list, ROLE_MANAGER, AS_VIEWER, ANYWHERE, DB_READ, "" },
	{ }
};
