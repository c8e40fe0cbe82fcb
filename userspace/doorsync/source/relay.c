// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>

#include "doorsync/doord.h"
#include "doorsync/source/source.h"
#include "doorsync/task.h"
#include "lib/clock.h"

#define IDLE_MS		100
/* Longer than a ticket lasts: once the caller has given up, nothing more can happen. */
#define RESULT_MS	(TICKET_MS + 1000)

struct relay {
	struct source *source;
	struct doord doord;
};

/* Takes over @order. Returns the follower's answer to this very order, or NULL. */
static json_t *exchange(struct bus *bus, const struct pair *pair, json_t *order, int milliseconds)
{
	char nonce[NONCE_SIZE];
	natsMsg *message;
	json_t *answer;

	nonce_new(nonce);
	json_object_set_new(order, "nonce", json_string(nonce));
	message = bus_ask(bus, "command", pair->alias,
			  seal_order(bus->keys, pair, "command", order), milliseconds);
	answer = bus_report(pair, "result", message, NULL);
	natsMsg_Destroy(message);
	if (!strcmp(field_text(answer, "nonce"), nonce))
		return answer;
	json_decref(answer);
	return NULL;
}

static json_t *no_answer(const char *controller, const char *outcome)
{
	return json_pack("{s:s s:s+++}", "error", "unavailable", "message", "the controller ",
			 controller, " does not answer; ", outcome);
}

/* First fetch a ticket, which the follower honours once and only for a moment. */
static json_t *deliver(struct bus *bus, const json_t *command)
{
	const char *controller = field_text(command, "controller");
	json_t *ticket, *order, *result;
	struct pair pair;

	keys_pair_by_name(bus->keys, controller, &pair);
	ticket = exchange(bus, &pair, json_object(), REQUEST_MS);
	/* The deadline is on this machine's monotonic clock, which doord shares. */
	if (!ticket || monotonic_ms() > field_number(command, "deadline")) {
		json_decref(ticket);
		return no_answer(controller, "nothing was done");
	}
	order = json_pack("{s:s s:O}", "ticket", field_text(ticket, "ticket"),
			  "request", json_object_get(command, "request"));
	json_decref(ticket);
	result = exchange(bus, &pair, order, RESULT_MS);
	return result ?: no_answer(controller, "the log will show whether it obeyed");
}

static int relay_step(void *context, struct problem *problem)
{
	struct relay *relay = context;
	json_t *command, *result, *params;

	if (!relay->source->answers) {
		pause_ms(IDLE_MS);
		return 0;
	}
	command = doord_call(&relay->doord, "sync.command", json_object(), problem);
	if (!command)
		return -1;
	if (!field_number(command, "id"))
		return doord_done(command);
	result = deliver(relay->source->bus, command);
	params = json_pack("{s:O s:s s:s s:I}", "id", json_object_get(command, "id"),
			   "error", field_text(result, "error"),
			   "message", field_text(result, "message"),
			   "acknowledged", (json_int_t)field_number(result, "acknowledged"));
	json_decref(result);
	json_decref(command);
	return doord_do(&relay->doord, "sync.result", params, problem);
}

void relay_start(struct source *source)
{
	struct relay *relay = allocate(sizeof(*relay));

	relay->source = source;
	relay->doord.socket = source->bus->config->socket;
	task_start(relay_step, relay);
}
