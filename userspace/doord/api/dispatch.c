// SPDX-License-Identifier: GPL-2.0-only
#include <malloc.h>
#include <string.h>
#include <unistd.h>

#include "doord/api/calls.h"
#include "doord/api/server.h"
#include "doord/site/config.h"
#include "lib/clock.h"
#include "lib/getters.h"
#include "lib/text.h"

/* A request that takes this long has probably used memory worth handing back. */
#define HEAVY_MS	5

static const struct call *const tables[] = {
	door_calls, people_calls, rule_calls, log_calls, backup_calls, import_calls, admin_calls,
	check_calls, reload_calls, NULL
};

static const struct call *find_call(const struct call *const *table, const char *name)
{
	for (; *table; table++)
		for (const struct call *call = *table; call->name; call++)
			if (!strcmp(call->name, name))
				return call;
	return NULL;
}

static bool role_allows(enum role role, const struct call *call)
{
	/* Of a manager's calls, doorsync has only those that it passes on from the source. */
	if (role == ROLE_SYNC && call->role == ROLE_MANAGER)
		return call->place == RELAYED;
	return role >= call->role;
}

static int dispatch(struct request *request)
{
	const struct site_hooks *hooks = request->session->service->hooks;
	struct problem *problem = &request->problem;
	const char *name = param_text(request, "call");
	const struct call *call;
	char list[400];
	int error;

	if (!name)
		return invalid(problem, "a request is a JSON object with \"call\", on one line");
	call = find_call(tables, name) ?: find_call(hooks->calls, name);
	if (!call)
		return fail(problem, "unknown-call", "there is no call %s", name);
	if (!role_allows(request->role, call))
		return fail(problem, "forbidden", "%s needs the role %s, and user %s has %s", name,
			    role_names[call->role], request->session->user,
			    role_names[request->role]);
	snprintf(list, sizeof(list), "call!s actor:s as_role:s relayed:b %s", call->params);
	if (params_check(request->params, list, problem) ||
	    param_name(request, "actor", PERSON_NAME_SIZE, ""))
		return -1;
	if (roles_check_call(request, call))
		return -1;
	if (param_flag(request, "relayed") && call->place != RELAYED)
		return fail(problem, "forbidden", "another controller may not ask for %s", name);
	request->call = call->name;
	request->place = call->place;
	request->actor = param_text(request, "actor") ?: request->session->user;
	if (hooks->relay(request, &error))
		return error;
	if ((call->db == DB_READ && request_read(request)) ||
	    (call->db == DB_WRITE && request_write(request)))
		return -1;
	if (request_end(request, call->run(request)))
		return -1;
	if (call->place & AT_SOURCE || call->db == DB_WRITE)
		reply_warn_if_not_kept(request);
	return 0;
}

static int send_reply(struct request *request, int error)
{
	struct stream *stream = &request->session->stream;
	json_t *reply = request->reply;

	if (error) {
		if (!request->keep_reply)
			json_object_clear(reply);
		reply_merge(request, json_pack("{s:b s:s s:s}", "ok", false,
					       "error", request->problem.code,
					       "message", request->problem.message));
		return stream_write_json(stream, request->reply, CLIENT_PATIENCE_MS);
	}
	error = stream_write_json(stream, reply, CLIENT_PATIENCE_MS);
	if (error || request->file_out < 0)
		return error;
	return stream_write_from_fd(stream, request->file_out, field_number(reply, "size"),
				    CLIENT_PATIENCE_MS);
}

bool api_serve(struct peer_session *session, json_t *params)
{
	struct request request = {
		.session = session,
		.role = service_role(session->service, session->uid),
		.params = params,
		.reply = json_pack("{s:b}", "ok", true),
		.file_unread = json_object_get(params, "size"),
		.file_out = -1,
	};
	int64_t started = monotonic_ms();
	int error = dispatch(&request);

	if (!request.finished)
		request.finished = send_reply(&request, error) || request.file_unread;
	if (request.file_out >= 0)
		close(request.file_out);
	json_decref(request.reply);
	if (monotonic_ms() - started >= HEAVY_MS)
		malloc_trim(0);
	return !request.finished;
}
