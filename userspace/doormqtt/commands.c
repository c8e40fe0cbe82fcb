// SPDX-License-Identifier: GPL-2.0-only
/* Commands from doorwire/NAME/DOOR/command. One that cannot be obeyed now never is. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include <mqtt_protocol.h>

#include "bridge.h"

#define COMMANDS_A_SECOND 10
#define AGE_MAX_MS 3000

static const struct command {
	const char *word;
	const char *call;
	const char *from;	/* the position that a garage door must be in */
} commands[] = {
	{ "unlock", "unlock", NULL },
	{ "lock", "lock", NULL },
	/* An opener has one button. Pressed at the wrong end, it would do the opposite. */
	{ "open", "unlock", "closed" },
	{ "close", "unlock", "open" },
};

static const struct command *find_command(const char *payload, size_t length)
{
	while (length && isspace((unsigned char)payload[length - 1]))
		length--;
	for (size_t i = 0; i < sizeof(commands) / sizeof(*commands); i++)
		if (strlen(commands[i].word) == length &&
		    !strncasecmp(payload, commands[i].word, length))
			return &commands[i];
	return NULL;
}

static bool is_late(const struct bridge *bridge)
{
	return broker_message_age_ms(&bridge->broker) > AGE_MAX_MS;
}

static const char *objection(const struct bridge *bridge, const struct command *command,
			     const json_t *door)
{
	if (is_late(bridge))
		return "doord took too long to answer";
	if (!door)
		return "there is no such door";
	if (!command->from)
		return NULL;
	if (!door_is_garage(door))
		return "it is for a garage door";
	if (member_is(door, "position", "unknown"))
		return "the door's position is unknown";
	if (!member_is(door, "position", command->from) || !member_is(door, "lock", "locked"))
		return "the door is there already, or on the move";
	return NULL;
}

static void obey(struct bridge *bridge, const struct command *command, const char *door)
{
	/* Asking first shows that doord is awake: a stalled one would unlock when it woke. */
	json_t *reply = controller_call(&bridge->controller, "status", json_object());
	const char *refusal = reply_ok(reply) ? objection(bridge, command, state_door(reply, door)) :
						reply_message(reply);

	if (refusal) {
		say("%s: ignored %s: %s", door, command->word, refusal);
		json_decref(reply);
		return;
	}
	json_decref(reply);

	reply = controller_call(&bridge->controller, command->call, json_pack("{ss}", "door", door));
	if (reply_ok(reply))
		say("%s: obeyed %s", door, command->word);
	else
		say("%s: %s failed: %s", door, command->word, reply_message(reply));
	json_decref(reply);
}

static bool within_rate(struct commands *rate)
{
	if (now_ms() - rate->second_start >= 1000)
		*rate = (struct commands) { .second_start = now_ms() };
	if (++rate->count == COMMANDS_A_SECOND + 1)
		say("ignoring commands: more than %d in a second", COMMANDS_A_SECOND);
	return rate->count <= COMMANDS_A_SECOND;
}

/* The log quotes no unknown payload or topic: someone may have put a PIN there. */
static void handle(struct bridge *bridge, const char *door, const struct mosquitto_message *message)
{
	const struct command *command = find_command(message->payload, message->payloadlen);

	/* At start, the broker may deliver one before doord has named its doors. */
	if (message->retain && !bridge->controller.online)
		say("ignored a command: it was retained");
	else if (!state_door(bridge->controller.state, door))
		say("ignored a command: %s",
		    bridge->controller.online ? "there is no such door" : "doord is away");
	else if (!command)
		say("%s: ignored a command that is not unlock, lock, open or close", door);
	else if (message->retain)
		say("%s: ignored %s: it was retained", door, command->word);
	else if (!bridge->config.allow_unlock)
		say("%s: ignored %s: allow-unlock is off", door, command->word);
	else if (is_late(bridge))
		say("%s: ignored %s: it may have been on its way for more than %d s", door,
		    command->word, AGE_MAX_MS / 1000);
	else
		obey(bridge, command, door);
}

bool commands_message(struct bridge *bridge, const struct mosquitto_message *message)
{
	size_t base_length = strlen(bridge->base);
	const char *level, *end;
	char *door;

	if (strncmp(message->topic, bridge->base, base_length) || message->topic[base_length] != '/')
		return false;
	level = message->topic + base_length + 1;
	end = strchrnul(level, '/');
	if (strcmp(end, "/command"))
		return false;

	/* An empty message is someone clearing a retained one. */
	if (!message->payloadlen || !within_rate(&bridge->commands))
		return true;
	door = must(strndup(level, end - level));
	handle(bridge, door, message);
	free(door);
	return true;
}

/* Without allow-unlock too, so that the log can say why a command did nothing. */
void commands_broker_connected(struct bridge *bridge)
{
	char *filter = text("%s/+/command", bridge->base);

	/* Brokers otherwise hide the retain flag from a subscriber that is already there. */
	broker_subscribe(&bridge->broker, filter, MQTT_SUB_OPT_RETAIN_AS_PUBLISHED);
	free(filter);
}
