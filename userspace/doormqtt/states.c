// SPDX-License-Identifier: GPL-2.0-only
/* doord's state, as retained topics. */
#include <stdlib.h>
#include <string.h>

#include "names.h"
#include "states.h"

static void want(struct bridge *bridge, const char *base, const char *leaf, const char *payload)
{
	bridge_want(bridge, text("%s/%s", base, leaf), text("%s", payload));
}

static const char *on_off(const json_t *object, const char *key)
{
	const json_t *value = json_object_get(object, key);

	if (!json_is_boolean(value))
		return "unknown";
	return json_is_true(value) ? "on" : "off";
}

/* The alarms in the state's @list that are at a door, or for "" at none. */
static void want_alarms(struct bridge *bridge, const char *base, const char *leaf,
			const char *list, const char *door)
{
	json_t *names = must(json_array()), *alarm, *payload;
	size_t i;

	json_array_foreach(json_object_get(bridge->controller.state, list), i, alarm) {
		if (member_is(alarm, "door", door))
			json_array_append(names, json_object_get(alarm, "alarm"));
	}
	payload = json_pack("{so}", "alarms", names);
	bridge_want(bridge, text("%s/%s", base, leaf), must(json_dumps(payload, JSON_COMPACT)));
	json_decref(payload);
}

/* Two switches do not tell the direction: a door moves away from where it last stood. */
static const char *cover_state(struct retained *retained, const json_t *door)
{
	const char *name = field_text(door, "name");
	const char *last = field_text(retained->covers, name);
	const char *state = field_text(door, "position");
	bool was_open = !strcmp(last, "open") || !strcmp(last, "closing");

	if (member_is(door, "travel", "opening") || member_is(door, "travel", "closing"))
		state = field_text(door, "travel");
	else if (!strcmp(state, "moving"))
		state = was_open ? "closing" : "opening";
	json_object_set_new(retained->covers, name, json_string(state));
	return state;
}

static const char *schedule_state(const json_t *door)
{
	if (field_flag(door, "manual_lock"))
		return "overridden";
	if (field_flag(door, "awaiting_first_in"))
		return "awaiting-first-in";
	return "following";
}

void states_want_door(struct bridge *bridge, const json_t *door)
{
	char *name = name_for_topic(field_text(door, "name"));
	char *base = text("%s/%s", bridge->base, name);
	const json_t *reader;
	size_t i;

	want(bridge, base, "lock", field_text(door, "lock"));
	want(bridge, base, "position", field_text(door, "position"));
	if (door_is_garage(door))
		want(bridge, base, "cover", cover_state(&bridge->retained, door));
	want(bridge, base, "tamper", on_off(door, "tamper"));
	if (door_is_toggle(door))
		want(bridge, base, "switch", on_off(json_object_get(door, "toggle"), "on"));
	if (door_has_schedule(door))
		want(bridge, base, "schedule", schedule_state(door));
	want_alarms(bridge, base, "alarms", "alarms", field_text(door, "name"));
	want_alarms(bridge, base, "ended-alarms", "ended_alarms", field_text(door, "name"));

	json_array_foreach(json_object_get(door, "readers"), i, reader) {
		char *level = name_for_topic(reader_short_name(door, reader));

		bridge_want(bridge, text("%s/reader/%s", base, level),
			    text("%s", field_text(reader, "link")));
		free(level);
	}
	free(base);
	free(name);
}

void states_want_site(struct bridge *bridge)
{
	want(bridge, bridge->base, "lockdown", on_off(bridge->controller.state, "lockdown"));
	want_alarms(bridge, bridge->base, "alarms", "alarms", "");
}
