// SPDX-License-Identifier: GPL-2.0-only
/*
 * Commands from doorwire/NAME/DOOR/command, and for the whole controller from
 * doorwire/NAME/command. One that cannot be obeyed now never is.
 */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include <mqtt_protocol.h>

#include "commands.h"

#define COMMANDS_A_SECOND 10
#define AGE_MAX_MS 3000

enum target { ANY_DOOR, PLAIN_DOOR, GARAGE, TOGGLE };
enum argument { NOTHING, HOLD_SECONDS, ON, OFF };

struct command {
	const char *word;
	const char *call;
	enum argument argument;
	enum target target;
	const char *from;	/* the position that a garage door must be in */
};

static const struct command door_commands[] = {
	{ "unlock", "unlock", .target = ANY_DOOR },
	{ "lock", "lock", .target = ANY_DOOR },
	{ "hold", "unlock", HOLD_SECONDS, .target = PLAIN_DOOR },
	{ "resume-schedule", "resume-schedule", .target = ANY_DOOR },
	{ "ack", "ack", .target = ANY_DOOR },
	{ "on", "unlock", .target = TOGGLE },
	{ "off", "lock", .target = TOGGLE },
	/* An opener has one button. Pressed at the wrong end, it would do the opposite. */
	{ "open", "unlock", .target = GARAGE, .from = "closed" },
	{ "close", "unlock", .target = GARAGE, .from = "open" },
	{ }
};

static const struct command site_commands[] = {
	{ "lockdown-on", "lockdown", .argument = ON },
	{ "lockdown-off", "lockdown", .argument = OFF },
	{ "ack", "ack", .argument = NOTHING },
	{ }
};

static const struct command *find_command(const struct command *command,
					  const struct mosquitto_message *message)
{
	const char *payload = message->payload;
	size_t length = message->payloadlen;

	while (length && isspace((unsigned char)payload[length - 1]))
		length--;
	for (; command->word; command++)
		if (strlen(command->word) == length && !strncasecmp(payload, command->word, length))
			return command;
	return NULL;
}

static bool is_late(const struct bridge *bridge)
{
	return broker_message_age_ms(&bridge->broker) > AGE_MAX_MS;
}

static const char *garage_objection(const struct command *command, const json_t *door)
{
	if (!door_is_garage(door))
		return "it is for a garage door";
	if (member_is(door, "position", "unknown"))
		return "the door's position is unknown";
	if (!member_is(door, "position", command->from) || !member_is(door, "lock", "locked") ||
	    *field_text(door, "travel"))
		return "the door is there already, or on the move";
	return NULL;
}

/* @name is NULL for the whole controller. */
static const char *objection(const struct bridge *bridge, const struct command *command,
			     const json_t *status, const char *name)
{
	const json_t *door;

	if (!reply_ok(status))
		return reply_message(status);
	if (is_late(bridge))
		return "doord took too long to answer";
	if (!name)
		return NULL;
	door = state_door(status, name);
	if (!door)
		return "there is no such door";
	if (command->target == GARAGE)
		return garage_objection(command, door);
	if (command->target == TOGGLE && !door_is_toggle(door))
		return "it is for a toggle";
	if (command->target == PLAIN_DOOR && (door_is_garage(door) || door_is_toggle(door)))
		return "it is not for a garage door or a toggle";
	return NULL;
}

static json_t *parameters(const struct bridge *bridge, const struct command *command,
			  const char *door)
{
	json_t *params = must(json_pack("{ss*}", "door", door));

	if (command->argument == HOLD_SECONDS)
		json_object_set_new(params, "seconds", json_integer(bridge->config.hold_seconds));
	if (command->argument == ON || command->argument == OFF)
		json_object_set_new(params, "on", json_boolean(command->argument == ON));
	return params;
}

static void obey(struct bridge *bridge, const struct command *command, const char *door)
{
	/* Asking first shows that doord is awake: a stalled one would unlock when it woke. */
	json_t *reply = controller_call(&bridge->controller, "status", json_object());
	const char *refusal = objection(bridge, command, reply, door);
	const char *subject = door ?: bridge->config.name;

	if (refusal) {
		say("%s: ignored %s: %s", subject, command->word, refusal);
		json_decref(reply);
		return;
	}
	json_decref(reply);

	reply = controller_call(&bridge->controller, command->call,
				parameters(bridge, command, door));
	if (reply_ok(reply))
		say("%s: obeyed %s", subject, command->word);
	else
		say("%s: %s failed: %s", subject, command->word, reply_message(reply));
	json_decref(reply);
}

static bool within_rate(struct commands *rate)
{
	if (uptime_ms() - rate->second_start >= 1000)
		*rate = (struct commands) { .second_start = uptime_ms() };
	if (++rate->count == COMMANDS_A_SECOND + 1)
		say("ignoring commands: more than %d in a second", COMMANDS_A_SECOND);
	return rate->count <= COMMANDS_A_SECOND;
}

static void consider(struct bridge *bridge, const struct command *command, const char *door,
		     bool retained)
{
	const char *subject = door ?: bridge->config.name;

	if (retained)
		say("%s: ignored %s: it was retained", subject, command->word);
	else if (!bridge->config.allow_unlock)
		say("%s: ignored %s: allow-unlock is off", subject, command->word);
	else if (is_late(bridge))
		say("%s: ignored %s: it may have been on its way for more than %d s", subject,
		    command->word, AGE_MAX_MS / 1000);
	else
		obey(bridge, command, door);
}

/* The log quotes no unknown payload or topic: someone may have put a PIN there. */
static void handle_door(struct bridge *bridge, const char *door,
			const struct mosquitto_message *message)
{
	const struct command *command = find_command(door_commands, message);

	/* At start, the broker may deliver one before doord has named its doors. */
	if (message->retain && !bridge->controller.online)
		say("ignored a command: it was retained");
	else if (!state_door(bridge->controller.state, door))
		say("ignored a command: %s",
		    bridge->controller.online ? "there is no such door" : "doord is away");
	else if (!command)
		say("%s: ignored a command that is not unlock, lock, open or close, nor hold, "
		    "resume-schedule, ack, on or off", door);
	else
		consider(bridge, command, door, message->retain);
}

static void handle_site(struct bridge *bridge, const struct mosquitto_message *message)
{
	const struct command *command = find_command(site_commands, message);

	if (command)
		consider(bridge, command, NULL, message->retain);
	else
		say("ignored a command that is not lockdown-on, lockdown-off or ack");
}

bool commands_message(struct bridge *bridge, const struct mosquitto_message *message)
{
	size_t base_length = strlen(bridge->base);
	const char *level, *end;
	bool for_site;
	char *door;

	if (strncmp(message->topic, bridge->base, base_length) || message->topic[base_length] != '/')
		return false;
	level = message->topic + base_length + 1;
	end = strchrnul(level, '/');
	for_site = !strcmp(level, "command");
	if (!for_site && strcmp(end, "/command"))
		return false;

	/* An empty message is someone clearing a retained one. */
	if (!message->payloadlen || !within_rate(&bridge->commands))
		return true;
	if (for_site) {
		handle_site(bridge, message);
		return true;
	}
	door = must(strndup(level, end - level));
	handle_door(bridge, door, message);
	free(door);
	return true;
}

static void subscribe(struct bridge *bridge, const char *leaf)
{
	char *filter = text("%s/%s", bridge->base, leaf);

	/* Brokers otherwise hide the retain flag from a subscriber that is already there. */
	broker_subscribe(&bridge->broker, filter, MQTT_SUB_OPT_RETAIN_AS_PUBLISHED);
	free(filter);
}

/* Without allow-unlock too, so that the log can say why a command did nothing. */
void commands_broker_connected(struct bridge *bridge)
{
	subscribe(bridge, "+/command");
	subscribe(bridge, "command");
}
