// SPDX-License-Identifier: GPL-2.0-only
/*
 * The retained topics. Each state from doord is turned into the whole set that
 * the broker should hold, and the difference is published. What the broker
 * holds beyond that set, such as a door that has been removed, is cleared.
 */
#include <stdlib.h>
#include <string.h>

#include <mqtt_protocol.h>

#include "bridge.h"
#include "names.h"

#define HELD_TOPICS_MAX 10000

void retained_want(struct bridge *bridge, char *topic, char *payload)
{
	json_object_set_new(bridge->retained.wanted, topic,
			    payload ? json_string(payload) : json_null());
	free(topic);
	free(payload);
}

static void want(struct bridge *bridge, const char *base, const char *leaf, const char *payload)
{
	retained_want(bridge, text("%s/%s", base, leaf), text("%s", payload));
}

static const char *on_off(const json_t *object, const char *key)
{
	const json_t *value = json_object_get(object, key);

	if (!json_is_boolean(value))
		return "unknown";
	return json_is_true(value) ? "on" : "off";
}

/* The alarms in force at a door, or for "" those of the whole controller. */
static void want_alarms(struct bridge *bridge, const char *base, const char *door)
{
	json_t *names = must(json_array()), *alarm, *payload;
	size_t i;

	json_array_foreach(json_object_get(bridge->controller.state, "alarms"), i, alarm) {
		if (member_is(alarm, "door", door))
			json_array_append(names, json_object_get(alarm, "alarm"));
	}
	payload = json_pack("{so}", "alarms", names);
	retained_want(bridge, text("%s/alarms", base), must(json_dumps(payload, JSON_COMPACT)));
	json_decref(payload);
}

/* Two switches do not tell the direction: a door moves away from where it last stood. */
static const char *cover_state(struct retained *retained, const json_t *door)
{
	const char *name = member(door, "name"), *state = member(door, "position");
	const char *last = member(retained->covers, name);

	if (!strcmp(state, "moving"))
		state = !strcmp(last, "open") || !strcmp(last, "closing") ? "closing" : "opening";
	json_object_set_new(retained->covers, name, json_string(state));
	return state;
}

static void want_door(struct bridge *bridge, const json_t *door)
{
	char *name = name_for_topic(member(door, "name"));
	char *base = text("%s/%s", bridge->base, name);
	const json_t *reader;
	size_t i;

	want(bridge, base, "lock", member(door, "lock"));
	want(bridge, base, "position", member(door, "position"));
	if (door_is_garage(door))
		want(bridge, base, "cover", cover_state(&bridge->retained, door));
	want(bridge, base, "tamper", on_off(door, "tamper"));
	want_alarms(bridge, base, member(door, "name"));

	json_array_foreach(json_object_get(door, "readers"), i, reader) {
		char *level = name_for_topic(reader_short_name(door, reader));

		retained_want(bridge, text("%s/reader/%s", base, level),
			      text("%s", member(reader, "link")));
		free(level);
	}
	free(base);
	free(name);
}

void retained_rebuild(struct bridge *bridge)
{
	const json_t *state = bridge->controller.state, *door;
	size_t i;

	json_object_clear(bridge->retained.wanted);
	if (state) {
		want(bridge, bridge->base, "lockdown", on_off(state, "lockdown"));
		want_alarms(bridge, bridge->base, "");
		if (bridge->config.discovery)
			discovery_want_site(bridge);
	}
	json_array_foreach(json_object_get(state, "doors"), i, door) {
		want_door(bridge, door);
		if (bridge->config.discovery)
			discovery_want_door(bridge, door);
	}
	/* Last, so that no one takes an old state for the present one. */
	retained_want(bridge, text("%s", bridge->availability),
		      text("%s", bridge->controller.online ? "online" : "offline"));
	bridge->retained.stale = true;
}

void retained_run(struct bridge *bridge)
{
	struct retained *retained = &bridge->retained;
	const char *topic;
	json_t *payload;
	void *next;

	if (!retained->stale || !bridge->broker.online)
		return;
	retained->stale = false;

	json_object_foreach(retained->wanted, topic, payload) {
		if (json_is_null(payload) ||
		    json_equal(payload, json_object_get(retained->held, topic)))
			continue;
		broker_publish(&bridge->broker, topic, json_string_value(payload), true);
		json_object_set(retained->held, topic, payload);
	}

	/* Only a working doord can say that a door is gone. */
	if (!bridge->controller.online)
		return;
	json_object_foreach_safe(retained->held, next, topic, payload) {
		if (json_object_get(retained->wanted, topic))
			continue;
		broker_publish(&bridge->broker, topic, "", true);
		json_object_del(retained->held, topic);
	}
}

void retained_message(struct bridge *bridge, const struct mosquitto_message *message)
{
	struct retained *retained = &bridge->retained;

	if (!message->retain || !message->payloadlen ||
	    json_object_get(retained->held, message->topic) ||
	    json_object_size(retained->held) >= HELD_TOPICS_MAX)
		return;
	json_object_set_new(retained->held, message->topic, json_null());
	retained->stale = true;
}

/* Subscribing shows what earlier runs left on the broker. */
void retained_broker_connected(struct bridge *bridge)
{
	static const char * const leaves[] = {
		"lock", "position", "cover", "tamper", "alarms", "reader/+",
	};
	char *filter;

	for (size_t i = 0; i < sizeof(leaves) / sizeof(*leaves); i++) {
		filter = text("%s/+/%s", bridge->base, leaves[i]);
		broker_subscribe(&bridge->broker, filter, MQTT_SUB_OPT_NO_LOCAL);
		free(filter);
	}
	filter = discovery_filter(bridge);
	broker_subscribe(&bridge->broker, filter, MQTT_SUB_OPT_NO_LOCAL);
	free(filter);

	json_object_clear(bridge->retained.held);
	bridge->retained.complaint = (struct complaint) { };
	bridge->retained.stale = true;
}

void retained_init(struct bridge *bridge)
{
	bridge->retained.wanted = must(json_object());
	bridge->retained.held = must(json_object());
	bridge->retained.covers = must(json_object());
	retained_rebuild(bridge);
}
