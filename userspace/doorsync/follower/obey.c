// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>

#include "doorsync/follower/follower.h"
#include "doorsync/task.h"

struct obeyer {
	struct bus *bus;
	struct doord doord;
	natsSubscription *commands;
	char ticket[NONCE_SIZE];	/* empty once it is spent */
	int64_t issued_at;
	struct complaint complaint;
};

static int spend_ticket(struct obeyer *obeyer, const char *ticket, struct problem *problem)
{
	if (strcmp(ticket, obeyer->ticket))
		return fail(problem, "unavailable", "ignored a command that was repeated or old");
	*obeyer->ticket = '\0';
	if (uptime_ms() - obeyer->issued_at > TICKET_MS)
		return fail(problem, "unavailable", "ignored a command that came too late");
	return 0;
}

/* doord refuses a call that is not one to relay. */
static json_t *carry_out(struct obeyer *obeyer, const json_t *request, struct problem *problem)
{
	json_t *params = json_deep_copy(request);

	json_object_set_new(params, "relayed", json_true());
	return doord_ask(&obeyer->doord, field_text(request, "call"), params, problem);
}

/* An order without a ticket asks for one. */
static json_t *obey(struct obeyer *obeyer, const json_t *order)
{
	const char *ticket = field_text(order, "ticket");
	struct problem problem;
	json_t *result = NULL;

	if (!*ticket) {
		nonce_new(obeyer->ticket);
		obeyer->issued_at = uptime_ms();
		return json_pack("{s:s}", "ticket", obeyer->ticket);
	}
	/* A doord that is stalled would obey whenever it woke, so first see that it is not. */
	if (!doord_do(&obeyer->doord, "status", json_object(), &problem) &&
	    !spend_ticket(obeyer, ticket, &problem))
		result = carry_out(obeyer, json_object_get(order, "request"), &problem);
	if (result)
		return result;
	complain(&obeyer->complaint, &problem);
	return json_pack("{s:s s:s}", "error", "unavailable", "message", problem.message);
}

static int obey_step(void *context, struct problem *problem)
{
	struct obeyer *obeyer = context;
	struct bus *bus = obeyer->bus;
	const struct pair *pair = &bus->keys->own;
	char subject[SUBJECT_SIZE];
	json_t *order, *result;
	natsMsg *message;

	bus_subject(bus, "command", pair->alias, subject);
	if (bus_listen(bus, subject, &obeyer->commands, problem))
		return -1;
	message = bus_next(obeyer->commands, WAIT_LONG_MS);
	if (!message)
		return 0;
	order = bus_order(bus, pair, "command", message);
	if (order) {
		result = obey(obeyer, order);
		json_object_set(result, "nonce", json_object_get(order, "nonce"));
		bus_answer(bus, message, seal_report(pair, "result", result, NULL));
	} else {
		problem_set(problem, "forged", "ignored a command that the source did not sign");
		complain(&obeyer->complaint, problem);
	}
	json_decref(order);
	natsMsg_Destroy(message);
	return 0;
}

void obey_start(struct bus *bus)
{
	struct obeyer *obeyer = allocate(sizeof(*obeyer));

	obeyer->bus = bus;
	obeyer->doord.socket = bus->config->socket;
	task_start(obey_step, obeyer);
}
