// SPDX-License-Identifier: GPL-2.0-only
#include "doord/api/status.h"
#include "doord/core/alarm.h"
#include "doord/core/contact.h"
#include "doord/core/lock.h"
#include "doord/site/config.h"
#include "doord/site/state.h"
#include "lib/when.h"

static json_t *text_or_null(const char *text)
{
	if (!text || !*text)
		return json_null();
	return json_string(text) ?: json_null();
}

static json_t *time_to_json(int64_t milliseconds)
{
	char text[WHEN_SIZE];

	return json_string(when_format_ms(milliseconds, text));
}

static json_t *reader_to_json(const struct doorway *doorway, int index)
{
	const struct reader_config *config = &doorway->door.config->reader[index];
	const struct reader_device *device = &doorway->reader[index];

	return json_pack("{s:s s:s s:s s:b}", "name", config->name,
			 "direction", config->exit ? "exit" : "entry",
			 "link", device->fd < 0 ? "missing" : reader_link_name(device->link),
			 "locked_out", doorway->door.reader[index].locked_until != 0);
}

static json_t *toggle_to_json(const struct door *door)
{
	const struct lock *lock = &door->lock;
	const struct who *by = &lock->on_by;

	if (door->config->type != TYPE_TOGGLE)
		return json_null();
	if (!lock->on_since)
		return json_pack("{s:b s:n s:n}", "on", false, "by", "since");
	return json_pack("{s:b s:o s:o}", "on", true,
			 "by", text_or_null(by->person_id ? by->person : by->actor),
			 "since", time_to_json(lock->on_since));
}

static json_t *tamper_to_json(const struct switches *switches)
{
	if (!switches->wired[SWITCH_INTACT])
		return json_null();
	return json_boolean(!switches->pressed[SWITCH_INTACT]);
}

static json_t *door_to_json(const struct doorway *doorway, int64_t now)
{
	static const char *const travel_names[] = { NULL, "opening", "closing", "moving" };
	const struct door *door = &doorway->door;
	const struct door_config *config = door->config;
	const struct lock *lock = &door->lock;
	bool awaiting_first_in = config->unlock_first_in && lock->in_span && !lock->first_in_at;
	json_t *readers = json_array();

	for (int i = 0; i < config->reader_count; i++)
		json_array_append_new(readers, reader_to_json(doorway, i));
	return json_pack("{s:s s:s s:s s:s s:s? s:s s:b s:o s:s s:b s:o s:o s:o s:b s:b s:s? s:b}",
			 "name", config->name,
			 "type", type_names[config->type],
			 "mode", mode_names[config->mode],
			 "lock", lock->strike_until > now ? "unlocked" : "locked",
			 "unlocked_by", lock_cause(door, now),
			 "position", position_names[door->contact.position],
			 "has_contact", door->switches.wired[SWITCH_CLOSED],
			 "tamper", tamper_to_json(&door->switches),
			 "strike", lock->strike_fault ? "missing" : "ok",
			 "enrolling", doorway->enrolment != NULL,
			 "readers", readers,
			 "toggle", toggle_to_json(door),
			 "unlock_schedule", text_or_null(config->unlock_schedule),
			 "manual_lock", lock->locked_at != 0,
			 "awaiting_first_in", awaiting_first_in,
			 "travel", travel_names[lock->travel],
			 "has_bell", door->switches.wired[SWITCH_BELL]);
}

static json_t *alarm_to_json(const char *name, const char *door, const char *reader, int64_t since)
{
	return json_pack("{s:s s:s? s:o s:o}", "alarm", name, "door", door,
			 "reader", text_or_null(reader), "since", time_to_json(since));
}

static void add_alarm(json_t *status, const struct alarm *alarm, const char *door,
		      const char *reader)
{
	json_t *item;

	if (alarm->since) {
		item = alarm_to_json(alarm_names[alarm->kind], door, reader, alarm->since);
		json_object_set_new(item, "detail", text_or_null(alarm->detail));
		json_array_append_new(json_object_get(status, "alarms"), item);
	} else if (alarm_awaits_ack(alarm)) {
		item = alarm_to_json(alarm_names[alarm->kind], door, reader, alarm->first);
		json_object_set_new(item, "ended", time_to_json(alarm->ended));
		json_object_set_new(item, "count", json_integer(alarm->count));
		json_array_append_new(json_object_get(status, "ended_alarms"), item);
	}
}

static void add_door_alarms(json_t *status, const struct door *door)
{
	const struct door_config *config = door->config;

	for (int kind = 0; kind < DOOR_ALARMS; kind++)
		add_alarm(status, &door->alarm[kind], config->name, NULL);
	for (int i = 0; i < config->reader_count; i++) {
		add_alarm(status, &door->reader[i].lockout, config->name, config->reader[i].name);
		add_alarm(status, &door->reader[i].offline, config->name, config->reader[i].name);
	}
}

static int describe(struct site *site, void *argument)
{
	json_t *status = argument;
	struct doorway *doorway;

	json_object_set_new(status, "lockdown", json_boolean(site->lockdown));
	for (const struct site_alarm *alarm = site->alarms; alarm; alarm = alarm->next) {
		json_t *item = alarm_to_json(alarm->name, NULL, alarm->subject, alarm->since);

		json_object_set_new(item, "detail", text_or_null(alarm->detail));
		json_array_append_new(json_object_get(status, "alarms"), item);
	}
	for_each_doorway(doorway, site) {
		json_array_append_new(json_object_get(status, "doors"),
				      door_to_json(doorway, monotonic_ms()));
		add_door_alarms(status, &doorway->door);
	}
	return 0;
}

json_t *status_to_json(struct request *request)
{
	json_t *status = json_pack("{s:b s:I s:[] s:[] s:[]}", "lockdown", false,
				   "last_event", (json_int_t)request_last_event(request),
				   "alarms", "ended_alarms", "doors");

	if (!request_post(request, describe, status, POST_LOOKS_ONLY))
		return status;
	json_decref(status);
	return NULL;
}
