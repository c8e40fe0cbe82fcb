// SPDX-License-Identifier: GPL-2.0-only
/* The connection to doord: a subscription for its state, and single calls. */
#include <errno.h>
#include <string.h>

#include "controller.h"

#define RETRY_MS 500
#define CALL_MS 5000
#define SILENCE_MS 40000	/* doord says "alive" every 30 s */

static struct client *open_client(const struct controller *controller)
{
	struct client *client = client_open(controller->socket);

	if (client)
		client_set_timeout(client, CALL_MS);
	return client;
}

json_t *controller_call(struct controller *controller, const char *call, json_t *params)
{
	struct client *client = open_client(controller);
	json_t *reply;

	if (!client) {
		reply = json_pack("{sb ss ss+}", "ok", false, "error", "connection",
				  "message", "cannot reach doord: ", strerror(errno));
		json_decref(params);
		return reply;
	}
	client_set_actor(client, "mqtt");
	reply = client_call(client, call, params);
	client_close(client);
	return reply;
}

static unsigned int lose(struct controller *controller, const char *cause)
{
	bool was_online = controller->online;

	complain(&controller->complaint, "%s doord at %s, will keep trying: %s",
		 was_online ? "lost" : "cannot reach", controller->socket, cause);
	client_close(controller->subscription);
	controller->subscription = NULL;
	controller->online = false;
	controller->due = uptime_ms() + RETRY_MS;
	return was_online ? CONTROLLER_CHANGED : 0;
}

static void subscribe(struct controller *controller)
{
	json_t *reply;

	controller->subscription = open_client(controller);
	if (!controller->subscription) {
		lose(controller, errno == EACCES ?
		     "permission denied; is this user an operator under [socket] in its config?" :
		     strerror(errno));
		return;
	}

	reply = client_call(controller->subscription, "subscribe", json_pack("{sb}", "state", true));
	controller->last_event = field_number(reply, "last_event");
	controller->due = uptime_ms() + SILENCE_MS;
	if (!reply_ok(reply))
		lose(controller, reply_message(reply));
	json_decref(reply);
}

static unsigned int take_line(struct controller *controller, const json_t *line)
{
	json_t *state = json_object_get(line, "state");

	controller->due = uptime_ms() + SILENCE_MS;
	if (!state)
		return json_object_get(line, "event") ? CONTROLLER_LOGGED : 0;

	json_decref(controller->state);
	controller->state = json_incref(state);
	if (controller->online)
		return CONTROLLER_CHANGED;

	say("connected to doord at %s", controller->socket);
	controller->complaint = (struct complaint) { };
	controller->online = true;
	return CONTROLLER_CONNECTED | CONTROLLER_CHANGED;
}

/* It stops at each change of state, so that a short unlock is published before the relock. */
unsigned int controller_run(struct controller *controller)
{
	unsigned int news = 0;
	json_t *line;
	int status;

	if (!controller->subscription && uptime_ms() >= controller->due)
		subscribe(controller);
	if (!controller->subscription)
		return 0;

	while ((status = client_receive(controller->subscription, &line, 0)) > 0) {
		news |= take_line(controller, line);
		json_decref(line);
		controller->unread = news & CONTROLLER_CHANGED;
		if (controller->unread)
			return news;
	}
	controller->unread = false;

	if (status < 0)
		return lose(controller, "it closed the connection");
	if (uptime_ms() >= controller->due)
		return lose(controller, "no answer");
	return news;
}

int64_t controller_prepare(struct controller *controller, struct pollfd *wait)
{
	wait->fd = controller->subscription ? client_fd(controller->subscription) : -1;
	wait->events = POLLIN;
	return controller->unread ? 0 : controller->due;
}

json_t *state_door(const json_t *state, const char *name)
{
	json_t *door;
	size_t i;

	json_array_foreach(json_object_get(state, "doors"), i, door) {
		if (!strcmp(field_text(door, "name"), name))
			return door;
	}
	return NULL;
}

bool door_is_garage(const json_t *door)
{
	return member_is(door, "type", "garage");
}

bool door_is_toggle(const json_t *door)
{
	return member_is(door, "type", "toggle");
}

bool door_has_schedule(const json_t *door)
{
	return *field_text(door, "unlock_schedule");
}
