// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>

#include "doorsync/follower/follower.h"
#include "doorsync/task.h"

struct servant {
	struct bus *bus;
	struct doord doord;
	natsSubscription *commands;
	char ticket[NONCE_SIZE];	/* empty once it is spent */
	int64_t issued_at;
	struct complaint complaint;
};

static int spend_ticket(struct servant *servant, const char *ticket, struct problem *problem)
{
	if (strcmp(ticket, servant->ticket))
		return fail(problem, "unavailable", "ignored a command that was repeated or old");
	*servant->ticket = '\0';
	if (uptime_ms() - servant->issued_at > TICKET_MS)
		return fail(problem, "unavailable", "ignored a command that came too late");
	return 0;
}

/* doord refuses a call that is not one to relay. */
static json_t *carry_out(struct servant *servant, const json_t *request, struct problem *problem)
{
	json_t *params = json_deep_copy(request);

	json_object_set_new(params, "relayed", json_true());
	return doord_ask(&servant->doord, field_text(request, "call"), params, problem);
}

/* An order without a ticket asks for one. */
static json_t *obey(struct servant *servant, const json_t *order)
{
	const char *ticket = field_text(order, "ticket");
	struct problem problem;
	json_t *result = NULL;

	if (!*ticket) {
		nonce_new(servant->ticket);
		servant->issued_at = uptime_ms();
		return json_pack("{s:s}", "ticket", servant->ticket);
	}
	/* A doord that is stalled would obey whenever it woke, so first see that it is not. */
	if (!doord_done(doord_call(&servant->doord, "status", json_object(), &problem)) &&
	    !spend_ticket(servant, ticket, &problem))
		result = carry_out(servant, json_object_get(order, "request"), &problem);
	if (result)
		return result;
	complain(&servant->complaint, &problem);
	return json_pack("{s:s s:s}", "error", "unavailable", "message", problem.message);
}

static int obey_step(void *context, struct problem *problem)
{
	struct servant *servant = context;
	struct bus *bus = servant->bus;
	const struct pair *pair = &bus->keys->own;
	char subject[SUBJECT_SIZE];
	json_t *order, *result;
	natsMsg *message;

	bus_subject(bus, "command", pair->alias, subject);
	if (bus_listen(bus, subject, &servant->commands, problem))
		return -1;
	message = bus_next(servant->commands, WAIT_LONG_MS);
	if (!message)
		return 0;
	order = bus_order(bus, pair, "command", message);
	if (order) {
		result = obey(servant, order);
		json_object_set(result, "nonce", json_object_get(order, "nonce"));
		bus_answer(bus, message, seal_report(pair, "result", result, NULL));
	} else {
		problem_set(problem, "forged", "ignored a command that the source did not sign");
		complain(&servant->complaint, problem);
	}
	json_decref(order);
	natsMsg_Destroy(message);
	return 0;
}

void obey_start(struct bus *bus)
{
	struct servant *servant = allocate(sizeof(*servant));

	servant->bus = bus;
	servant->doord.socket = bus->config->socket;
	task_start(obey_step, servant);
}
