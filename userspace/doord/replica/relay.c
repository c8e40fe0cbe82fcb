// SPDX-License-Identifier: GPL-2.0-only
/* At a source, a command for a follower's door is handed to doorsync, which asks for the next. */
#include <pthread.h>
#include <string.h>

#include "doord/replica/calls.h"
#include "doord/replica/roll.h"
#include "lib/clock.h"
#include "lib/getters.h"
#include "lib/text.h"
#include "lib/thread.h"

/* doorsync sends nothing later than this, and knows the outcome within the next. */
#define START_MS	3000
#define OUTCOME_MS	(START_MS + 4000)
#define POLL_MS		1000

static const char *const codes[] = { "invalid", "not-found", "refused", "busy" };

/* A command lives on the stack of the client that waits for it. */
struct command {
	struct command *next;
	int64_t id, deadline;
	const char *controller;
	json_t *request, *result;
	bool taken;
};

/* Its lock is never held with another. */
static struct {
	pthread_mutex_t lock;
	pthread_cond_t changed;
	struct command *first;
	int64_t last_id;
} relay = { PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER, NULL, 0 };

static bool wait_until(int64_t deadline)
{
	return thread_wait(&relay.changed, &relay.lock, deadline);
}

static void post_and_wait(struct command *command)
{
	int64_t now = monotonic_ms();
	struct command **link = &relay.first;

	pthread_mutex_lock(&relay.lock);
	command->id = ++relay.last_id;
	command->deadline = now + START_MS;
	while (*link)
		link = &(*link)->next;
	*link = command;
	pthread_cond_broadcast(&relay.changed);
	while (!command->taken && wait_until(command->deadline))
		;
	while (command->taken && !command->result && wait_until(now + OUTCOME_MS))
		;
	for (link = &relay.first; *link != command; link = &(*link)->next)
		;
	*link = command->next;
	pthread_mutex_unlock(&relay.lock);
}

static int pass_back(struct request *request, json_t *result)
{
	const char *error = field_text(result, "error");
	const char *code = "unavailable";
	char message[sizeof(request->problem.message)];

	if (!*error && !strcmp(request->call, "ack"))
		json_object_set(request->reply, "acknowledged",
				json_object_get(result, "acknowledged"));
	if (!*error)
		return 0;
	for (size_t i = 0; i < ARRAY_SIZE(codes); i++)
		if (!strcmp(error, codes[i]))
			code = codes[i];
	text_copy_clean(message, field_text(result, "message"), sizeof(message));
	return fail(&request->problem, code, "%s", message);
}

static int send_to(struct request *request, const char *controller)
{
	struct command command = { .controller = controller };
	int error;

	if (!roll_is_online(controller))
		return fail(&request->problem, "unavailable",
			    "the controller %s is offline; nothing was done", controller);
	command.request = json_deep_copy(request->params);
	json_object_del(command.request, "as_role");
	json_object_set_new(command.request, "actor", json_string(request->actor));
	post_and_wait(&command);
	if (command.result)
		error = pass_back(request, command.result);
	else if (command.taken)
		error = fail(&request->problem, "unavailable", "doorsync did not say whether %s "
			     "obeyed; the log will show it", controller);
	else
		error = fail(&request->problem, "unavailable",
			     "doorsync is busy or not running; nothing was done");
	json_decref(command.request);
	json_decref(command.result);
	return error;
}

static bool is_own_door(struct request *request, const char *door)
{
	struct setup setup;

	request_setup(request, &setup);
	return setup_door(&setup, door) >= 0;
}

bool relay_request(struct request *request, int *error)
{
	const char *door = param_text(request, "door");
	char controller[CONTROLLER_NAME_SIZE];
	int count;

	if (!door || !(request->place & (RELAYED | OWN_DOORS)) || is_own_door(request, door) ||
	    request_read(request))
		return false;
	count = controllers_with_door(request->db, door, controller);
	request_end(request, 0);
	if (!count)
		return false;
	if (count > 1)
		*error = fail(&request->problem, "conflict",
			      "%d controllers have a door called %s: "
			      "give each door a name of its own", count, door);
	else if (request->place & OWN_DOORS)
		*error = fail(&request->problem, "refused",
			      "the door %s is at the controller %s, and "
			      "%s works only for this controller's doors", door, controller,
			      request->call);
	else
		*error = send_to(request, controller);
	return true;
}

static struct command *next_command(void)
{
	struct command *command = relay.first;

	while (command && command->taken)
		command = command->next;
	return command;
}

static int call_command(struct request *request)
{
	int64_t deadline = monotonic_ms() + POLL_MS;
	struct command *command;

	pthread_mutex_lock(&relay.lock);
	while (!next_command() && wait_until(deadline))
		;
	command = next_command();
	if (command) {
		command->taken = true;
		reply_merge(request, json_pack("{s:I s:I s:s s:o}", "id", (json_int_t)command->id,
					       "deadline", (json_int_t)command->deadline,
					       "controller", command->controller,
					       "request", json_deep_copy(command->request)));
	}
	pthread_mutex_unlock(&relay.lock);
	return 0;
}

static int call_result(struct request *request)
{
	int64_t id = param_integer(request, "id");

	pthread_mutex_lock(&relay.lock);
	for (struct command *command = relay.first; command; command = command->next)
		if (command->id == id && !command->result)
			command->result = json_deep_copy(request->params);
	pthread_cond_broadcast(&relay.changed);
	pthread_mutex_unlock(&relay.lock);
	return 0;
}

const struct call relay_calls[] = {
	{ "sync.command", call_command, ROLE_SYNC, AS_NO_ACCOUNT, ANYWHERE, DB_NONE, "" },
	{ "sync.result", call_result, ROLE_SYNC, AS_NO_ACCOUNT, ANYWHERE, DB_NONE,
	  "id!i error!s message!s acknowledged!i" },
	{ }
};
