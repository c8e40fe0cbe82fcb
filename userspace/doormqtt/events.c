// SPDX-License-Identifier: GPL-2.0-only
/*
 * Events, from doord's log to the broker. One is in flight at a time, so that
 * even a refused message cannot be overtaken. The place in the log is a bookmark
 * in doord's database: it needs no file here, and it outlives a broker that has
 * lost everything.
 */
#include <stdlib.h>

#include "events.h"
#include "names.h"

#define PAGE_EVENTS 100
#define RETRY_MS 2000
/* A broker that dies has acknowledged messages that it never passed on. Resend these. */
#define SETTLE_MS 2000

static json_int_t id_of(const json_t *object)
{
	return field_number(object, "id");
}

/* Home Assistant's event_type; NULL for events that are not published. */
static const char *event_type(const json_t *event)
{
	/* Another controller's doors are for its own bridge to publish. */
	if (*field_text(event, "controller"))
		return NULL;
	if (member_is(event, "type", "access"))
		return member_is(event, "result", "granted") ? "granted" : "denied";
	if (member_is(event, "type", "alarm"))
		return member_is(event, "result", "cleared") ? "alarm-cleared" : "alarm";
	if (!member_is(event, "type", "door"))
		return NULL;
	if (member_is(event, "reason", "bell") || member_is(event, "reason", "switched-on") ||
	    member_is(event, "reason", "switched-off"))
		return field_text(event, "reason");
	return NULL;
}

/* Fields are picked by name, so that one which doord gains later cannot leak. */
static char *event_payload(const struct bridge *bridge, const json_t *event)
{
	const struct config *config = &bridge->config;
	const struct { const char *name; bool sent; } fields[] = {
		{ "id", true }, { "time", true }, { "type", true }, { "door", true },
		{ "reader", true }, { "result", true }, { "reason", true },
		{ "person", config->person_names }, { "actor", config->person_names },
		{ "card", config->card_numbers }, { "detail", config->person_names },
	};
	json_t *payload = must(json_pack("{ss sO?}", "event_type", event_type(event),
					 "database", bridge->events.database));
	char *result;

	for (size_t i = 0; i < sizeof(fields) / sizeof(*fields); i++) {
		json_t *value = fields[i].sent ? json_object_get(event, fields[i].name) : NULL;

		json_object_set(payload, fields[i].name, value ?: json_null());
	}
	result = must(json_dumps(payload, JSON_COMPACT));
	json_decref(payload);
	return result;
}

static void publish(struct bridge *bridge, const json_t *event)
{
	char *door = name_for_topic(field_text(event, "door"));
	char *topic = text("%s/%s%sevent", bridge->base, door, *door ? "/" : "");
	char *payload = event_payload(bridge, event);

	bridge->events.in_flight = broker_publish(&bridge->broker, topic, payload, false);
	free(payload);
	free(topic);
	free(door);
}

static void rewind_to(struct events *events, json_int_t id)
{
	events->sent = id;
	events->settling = id;
	events->settled = id;
	events->settle_at = NEVER;
	events->in_flight = 0;
	events->more = true;
	json_array_clear(events->page);
}

/* A call that must succeed before events can go on. NULL, to be tried later, if it fails. */
static json_t *ask(struct bridge *bridge, const char *call, json_t *params)
{
	json_t *reply = controller_call(&bridge->controller, call, params);

	if (reply_ok(reply))
		return reply;
	complain(&bridge->events.complaint, "events are held back: %s", reply_message(reply));
	bridge->events.hold_until = uptime_ms() + RETRY_MS;
	json_decref(reply);
	return NULL;
}

/*
 * A first run begins with what has happened since the program started. Older
 * events would set off automations for nothing. "until" keeps them out even
 * when the clock is in the past.
 */
static bool place_by_time(struct bridge *bridge)
{
	struct events *events = &bridge->events;
	json_t *reply = ask(bridge, "status", json_object()), *first;
	json_int_t newest = field_number(reply, "last_event");

	if (!reply)
		return false;
	json_decref(reply);
	reply = ask(bridge, "log",
		    json_pack("{si,si,so,so}", "after", 0, "limit", 1,
			      "since", json_sprintf("@%lld", (long long)events->start_time),
			      "until", json_sprintf("@%lld", (long long)time(NULL) + 2)));
	if (!reply)
		return false;
	first = json_array_get(json_object_get(reply, "events"), 0);
	rewind_to(events, first ? earlier(id_of(first) - 1, newest) : newest);
	events->saved = -1;
	json_decref(reply);
	return true;
}

/* A restore carries bookmarks over into another log, so the name says which one is meant. */
static json_t *bookmark_name(const struct bridge *bridge, const json_t *database)
{
	return json_sprintf("%.15s/%s", json_string_value(database), bridge->config.name);
}

static bool place_by_bookmark(struct bridge *bridge, const json_t *database)
{
	struct events *events = &bridge->events;
	json_t *reply = ask(bridge, "bookmark.get",
			    json_pack("{so}", "name", bookmark_name(bridge, database)));
	bool marked = json_is_integer(json_object_get(reply, "id"));

	if (!reply)
		return false;
	events->saved = id_of(reply);
	json_decref(reply);
	if (!marked)
		return place_by_time(bridge);
	rewind_to(events, events->saved);
	return true;
}

/* The place in memory is the newer one, but holds only for the log that it came from. */
static void find_place(struct bridge *bridge)
{
	struct events *events = &bridge->events;
	json_t *hello = ask(bridge, "hello", json_object());
	json_t *database = json_object_get(hello, "database");

	if (!hello)
		return;
	if (!json_is_string(database)) {
		complain(&events->complaint, "events are held back: doord's database is damaged");
		events->hold_until = uptime_ms() + RETRY_MS;
	} else if (json_equal(database, events->database)) {
		events->recheck = false;
	} else if (place_by_bookmark(bridge, database)) {
		if (events->database)
			say("doord has another database now; going on from its log");
		json_decref(events->database);
		events->database = json_incref(database);
		events->recheck = false;
	}
	json_decref(hello);
}

static void save_bookmark(struct bridge *bridge)
{
	struct events *events = &bridge->events;
	json_t *name = bookmark_name(bridge, events->database);
	json_t *reply = controller_call(&bridge->controller, "bookmark.set",
					json_pack("{so sI}", "name", name, "id", events->settled));

	if (reply_ok(reply)) {
		events->saved = events->settled;
		events->save_complaint = (struct complaint) { };
	} else {
		complain(&events->save_complaint, "cannot save the place in the log: %s",
			 reply_message(reply));
		events->save_at = uptime_ms() + RETRY_MS;
	}
	json_decref(reply);
}

static void read_page(struct bridge *bridge)
{
	struct events *events = &bridge->events;
	json_t *reply = ask(bridge, "log", json_pack("{sI si}", "after", events->sent,
						     "limit", PAGE_EVENTS));

	if (!reply)
		return;
	json_array_extend(events->page, json_object_get(reply, "events"));
	events->more = field_flag(reply, "more");
	json_decref(reply);
}

static void pass_first(struct events *events)
{
	events->sent = id_of(json_array_get(events->page, 0));
	json_array_remove(events->page, 0);
}

static void send_next(struct bridge *bridge)
{
	struct events *events = &bridge->events;
	const json_t *event;

	if (!json_array_size(events->page))
		read_page(bridge);
	while ((event = json_array_get(events->page, 0)) && !event_type(event))
		pass_first(events);
	if (event)
		publish(bridge, event);
}

static void settle(struct events *events)
{
	if (uptime_ms() >= events->settle_at) {
		events->settled = events->settling;
		events->settle_at = NEVER;
	}
	if (events->settle_at == NEVER && events->sent != events->settled) {
		events->settling = events->sent;
		events->settle_at = uptime_ms() + SETTLE_MS;
	}
}

static int64_t send_due(const struct bridge *bridge)
{
	const struct events *events = &bridge->events;

	if (events->in_flight || !(events->more || json_array_size(events->page)))
		return NEVER;
	return events->hold_until > events->replay_at ? events->hold_until : events->replay_at;
}

static int64_t save_due(const struct events *events)
{
	return events->saved == events->settled ? NEVER : events->save_at;
}

void events_keep_place(struct bridge *bridge)
{
	struct events *events = &bridge->events;

	if (!bridge->controller.online)
		return;
	if (events->recheck && uptime_ms() >= events->hold_until)
		find_place(bridge);
	if (!events->recheck && uptime_ms() >= save_due(events))
		save_bookmark(bridge);
}

int64_t events_run(struct bridge *bridge)
{
	struct events *events = &bridge->events;

	if (!bridge->controller.online)
		return NEVER;
	if (events->recheck)
		return events->hold_until;
	if (!bridge->broker.online)
		return save_due(events);

	if (uptime_ms() >= send_due(bridge))
		send_next(bridge);
	settle(events);
	return earlier(earlier(send_due(bridge), save_due(events)), events->settle_at);
}

bool events_published(struct bridge *bridge, int message_id, const char *refusal)
{
	struct events *events = &bridge->events;

	if (message_id != events->in_flight)
		return false;
	events->in_flight = 0;

	if (refusal) {
		complain(&events->complaint,
			 "events are held back: the broker refused one (%s); check its access rules",
			 refusal);
		events->hold_until = uptime_ms() + RETRY_MS;
	} else {
		events->complaint = (struct complaint) { };
		pass_first(events);
	}
	return true;
}

void events_broker_connected(struct bridge *bridge)
{
	struct events *events = &bridge->events;

	rewind_to(events, events->settled);
	/* A broker keeps nothing for most subscribers, so let them get back first. */
	if (bridge->broker.was_away)
		events->replay_at = uptime_ms() + bridge->config.replay_delay * 1000;
}

void events_controller_news(struct bridge *bridge, unsigned int news)
{
	struct events *events = &bridge->events;

	/* A restore can swap the log at any time, and logs an event when it does. */
	if (news & (CONTROLLER_CONNECTED | CONTROLLER_LOGGED)) {
		events->more = true;
		events->recheck = true;
	}
	if (!(news & CONTROLLER_CONNECTED))
		return;
	events->hold_until = 0;
	/* An older copy of the same database has been put in its place. */
	if (events->sent > bridge->controller.last_event) {
		json_decref(events->database);
		events->database = NULL;
	}
}

void events_init(struct bridge *bridge)
{
	bridge->events = (struct events) {
		.start_time = time(NULL),
		.saved = -1,
		.settle_at = NEVER,
		.page = must(json_array()),
	};
}

void events_stop(struct bridge *bridge)
{
	struct events *events = &bridge->events;

	if (!bridge->controller.online || events->recheck)
		return;
	/* The broker is well, so it will pass on what it has acknowledged. */
	if (bridge->broker.online)
		events->settled = events->sent;
	if (events->saved != events->settled)
		save_bookmark(bridge);
}
