// SPDX-License-Identifier: GPL-2.0-only
/* Home Assistant's MQTT discovery: a device for the controller, and one for each door. */
#include <stdlib.h>

#include "discovery.h"
#include "names.h"

/* To Home Assistant, the state "None" means unknown. */
#define POSITION_TEMPLATE \
	"{{ {'closed': 'OFF', 'moving': 'ON', 'open': 'ON'}.get(value, 'None') }}"
#define LINK_TEMPLATE "{{ {'up': 'ON', 'down': 'OFF', 'missing': 'OFF'}.get(value, 'None') }}"
#define TAMPER_TEMPLATE "{{ {'on': 'ON', 'off': 'OFF'}.get(value, 'None') }}"
#define COVER_TEMPLATE "{{ 'None' if value == 'unknown' else value }}"
#define ALARMS_TEMPLATE "{{ 'ON' if value_json.alarms else 'OFF' }}"
/* It ignores an event that renders as nothing. */
#define BELL_TEMPLATE \
	"{{ '{\"event_type\": \"ring\"}' if value_json.event_type == 'bell' else '' }}"

struct device {
	struct bridge *bridge;
	char *node;	/* the controller's id */
	char *prefix;	/* of its entities' object ids: "" or "DOOR_" */
	char *base;	/* of its topics */
	json_t *info;
};

static char *node_id(const struct bridge *bridge)
{
	char *name = name_for_id(bridge->config.name);
	char *node = text("doorwire_%s", name);

	free(name);
	return node;
}

char *discovery_filter(const struct bridge *bridge)
{
	char *node = node_id(bridge);
	char *filter = text("%s/+/%s/+/config", bridge->config.discovery_prefix, node);

	free(node);
	return filter;
}

static void free_device(struct device *device)
{
	free(device->node);
	free(device->prefix);
	free(device->base);
	json_decref(device->info);
}

static void set_topic(const struct device *device, json_t *entity, const char *key,
		      const char *leaf)
{
	json_object_set_new(entity, key, json_sprintf("%s/%s", device->base, leaf));
}

static char *config_topic(const struct device *device, const char *component, const char *id)
{
	return text("%s/%s/%s/%s%s/config", device->bridge->config.discovery_prefix, component,
		    device->node, device->prefix, id);
}

/* Takes over @entity, and adds what all entities have. */
static void want_entity(const struct device *device, const char *component, const char *id,
			const char *state_leaf, json_t *entity)
{
	struct bridge *bridge = device->bridge;

	if (state_leaf)
		set_topic(device, entity, "state_topic", state_leaf);
	json_object_set_new(must(entity), "unique_id",
			    json_sprintf("%s_%s%s", device->node, device->prefix, id));
	json_object_set_new(entity, "availability_topic", json_string(bridge->availability));
	json_object_set(entity, "device", device->info);
	json_object_set_new(entity, "origin", json_pack("{ss}", "name", "doormqtt"));

	bridge_want(bridge, config_topic(device, component, id),
		    must(json_dumps(entity, JSON_COMPACT)));
	json_decref(entity);
}

static void want_alarms(const struct device *device, const char *id, const char *leaf,
			const char *name)
{
	json_t *entity = json_pack("{ss,ss,ss}", "name", name, "device_class", "problem",
				   "value_template", ALARMS_TEMPLATE);

	set_topic(device, entity, "json_attributes_topic", leaf);
	want_entity(device, "binary_sensor", id, leaf, entity);
}

static void want_event(const struct device *device, json_t *types)
{
	want_entity(device, "event", "event", "event",
		    json_pack("{ss,si,so}", "name", "Event", "qos", 1, "event_types", types));
}

/* A null name gives the entity its device's. Commands are neither retained nor repeated. */
static void want_lock(const struct device *device)
{
	json_t *entity = json_pack("{sn,ss,ss,ss,ss,sb,sb}", "name",
				   "payload_lock", "lock", "payload_unlock", "unlock",
				   "state_locked", "locked", "state_unlocked", "unlocked",
				   "optimistic", false, "retain", false);

	/* A lock must have a command topic, even if the bridge will refuse. */
	set_topic(device, entity, "command_topic", "command");
	want_entity(device, "lock", "lock", "lock", entity);
}

static void want_cover(const struct device *device)
{
	json_t *entity = json_pack("{sn,ss,ss,ss,ss,sn,sb,sb}", "name", "device_class", "garage",
				   "value_template", COVER_TEMPLATE,
				   "payload_open", "open", "payload_close", "close", "payload_stop",
				   "optimistic", false, "retain", false);

	if (device->bridge->config.allow_unlock)
		set_topic(device, entity, "command_topic", "command");
	want_entity(device, "cover", "cover", "cover", entity);
}

/* Takes over @name. */
static void want_switch(const struct device *device, const char *id, const char *leaf,
			json_t *name, const char *turn_on, const char *turn_off)
{
	json_t *entity = json_pack("{so,ss,ss,ss,ss,sb,sb}", "name", name,
				   "payload_on", turn_on, "payload_off", turn_off,
				   "state_on", "on", "state_off", "off",
				   "optimistic", false, "retain", false);

	set_topic(device, entity, "command_topic", "command");
	want_entity(device, "switch", id, leaf, entity);
}

static void want_button(const struct device *device, const char *id, const char *name,
			const char *command)
{
	json_t *entity;

	if (!device->bridge->config.allow_unlock)
		return;
	entity = json_pack("{ss,ss,sb}", "name", name, "payload_press", command, "retain", false);
	set_topic(device, entity, "command_topic", "command");
	want_entity(device, "button", id, NULL, entity);
}

static void want_controls(const struct device *device, const json_t *door)
{
	if (door_is_toggle(door)) {
		want_switch(device, "switch", "switch", json_null(), "on", "off");
	} else if (door_is_garage(door)) {
		want_cover(device);
		/* For when open and close are refused: it stands half-way, or has no contact. */
		want_button(device, "button", "Opener", "unlock");
	} else {
		want_lock(device);
		want_button(device, "hold", "Hold open", "hold");
	}
	if (door_has_schedule(door)) {
		want_entity(device, "sensor", "schedule", "schedule",
			    json_pack("{ss,ss}", "name", "Schedule", "icon", "mdi:calendar-clock"));
		want_button(device, "resume", "Resume schedule", "resume-schedule");
	}
	want_button(device, "ack", "Acknowledge alarms", "ack");
}

static void want_door_events(const struct device *device, const json_t *door)
{
	json_t *types = json_pack("[sssss]", "granted", "denied", "alarm", "alarm-cleared", "bell");

	if (door_is_toggle(door)) {
		json_array_append_new(types, json_string("switched-on"));
		json_array_append_new(types, json_string("switched-off"));
	}
	want_event(device, types);

	/* As with the switches below, a push that is gone keeps its entity. */
	if (field_flag(door, "has_bell"))
		want_entity(device, "event", "bell", "event",
			    json_pack("{ss,ss,si,s[s],ss}", "name", "Bell", "device_class", "doorbell",
				      "qos", 1, "event_types", "ring",
				      "value_template", BELL_TEMPLATE));
	else
		bridge_want(device->bridge, config_topic(device, "event", "bell"), NULL);
}

/* A switch that is gone may only be late at boot. Withdrawing it would delete its entity. */
static void want_sensor(const struct device *device, const char *leaf, bool present,
			const char *name, const char *class, const char *template)
{
	if (present)
		want_entity(device, "binary_sensor", leaf, leaf,
			    json_pack("{ss,ss,ss}", "name", name, "device_class", class,
				      "value_template", template));
	else
		bridge_want(device->bridge, config_topic(device, "binary_sensor", leaf), NULL);
}

static void want_reader(const struct device *device, const char *name)
{
	char *id_part = name_for_id(name), *level = name_for_topic(name);
	char *id = text("reader_%s", id_part), *leaf = text("reader/%s", level);

	want_entity(device, "binary_sensor", id, leaf,
		    json_pack("{ss+,ss,ss,ss}", "name", "Reader ", name,
			      "device_class", "connectivity", "entity_category", "diagnostic",
			      "value_template", LINK_TEMPLATE));
	free(leaf);
	free(id);
	free(level);
	free(id_part);
}

void discovery_want_door(struct bridge *bridge, const json_t *door)
{
	const char *name = field_text(door, "name");
	char *id = name_for_id(name), *level = name_for_topic(name);
	struct device device = {
		.bridge = bridge,
		.node = node_id(bridge),
		.prefix = text("%s_", id),
		.base = text("%s/%s", bridge->base, level),
	};
	const json_t *reader;
	size_t i;

	device.info = json_pack("{s[s++],ss++,ss,ss,ss}", "identifiers", device.node, "_", id,
				"name", bridge->config.name, " ", name, "manufacturer", "Doorwire",
				"model", "Door", "via_device", device.node);

	want_controls(&device, door);
	want_sensor(&device, "position", field_flag(door, "has_contact"),
		    "Door", door_is_garage(door) ? "garage_door" : "door", POSITION_TEMPLATE);
	want_sensor(&device, "tamper", json_is_boolean(json_object_get(door, "tamper")),
		    "Tamper", "tamper", TAMPER_TEMPLATE);
	json_array_foreach(json_object_get(door, "readers"), i, reader) {
		want_reader(&device, reader_short_name(door, reader));
	}
	want_alarms(&device, "alarm", "alarms", "Alarm");
	want_alarms(&device, "ended", "ended-alarms", "Alarm to acknowledge");
	want_door_events(&device, door);

	free_device(&device);
	free(level);
	free(id);
}

void discovery_want_site(struct bridge *bridge)
{
	struct device device = {
		.bridge = bridge,
		.node = node_id(bridge),
		.prefix = text("%s", ""),
		.base = text("%s", bridge->base),
	};

	device.info = json_pack("{s[s],ss,ss,ss}", "identifiers", device.node,
				"name", bridge->config.name, "manufacturer", "Doorwire",
				"model", "Controller");
	want_entity(&device, "binary_sensor", "lockdown", "lockdown",
		    json_pack("{ss,ss,ss,ss}", "name", "Lockdown", "icon", "mdi:shield-lock",
			      "payload_on", "on", "payload_off", "off"));
	if (bridge->config.allow_unlock)
		want_switch(&device, "setlockdown", "lockdown", json_string("Lockdown"),
			    "lockdown-on", "lockdown-off");
	want_button(&device, "ack", "Acknowledge all alarms", "ack");
	want_alarms(&device, "alarm", "alarms", "Alarm");
	want_event(&device, json_pack("[ss]", "alarm", "alarm-cleared"));
	free_device(&device);
}
