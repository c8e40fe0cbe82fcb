// SPDX-License-Identifier: GPL-2.0-only
/*
 * POST /api/CALL: the socket's calls over HTTP, for the holder of a token. doord
 * checks each call, its parameters and the token's role, so none is listed here.
 */
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "doorweb/http/form.h"
#include "doorweb/http/peer.h"
#include "doorweb/http/response.h"
#include "doorweb/http/throttle.h"
#include "doorweb/pages/api.h"
#include "doorweb/pages/doord.h"
#include "lib/text.h"

#define PREFIX "/api/"
#define SCHEME "Bearer "
#define TOKEN_MAX 256
/* A little over the longest wait that doord allows an enrolment. */
#define ENROL_TIMEOUT_MS (630 * 1000)

/* For refusals of our own. The words are the socket's, where it has one. */
static const struct {
	unsigned int status;
	const char *error;
} errors[] = {
	{ MHD_HTTP_UNAUTHORIZED, "unauthorized" },
	{ MHD_HTTP_FORBIDDEN, "forbidden" },
	{ MHD_HTTP_CONTENT_TOO_LARGE, "too-large" },
	{ MHD_HTTP_TOO_MANY_REQUESTS, "busy" },
	{ MHD_HTTP_SERVICE_UNAVAILABLE, "unavailable" },
	{ 0, "invalid" }
};

/* They come from the address, the token and the file, and are not the client's to choose. */
static const char *const reserved[] = { "call", "actor", "as_role", "size" };

static void respond_json(struct request *req, const json_t *reply)
{
	json_dumpf(reply, req->out, JSON_COMPACT);
	fputc('\n', req->out);
	req->content_type = "application/json";
	req->answered = true;
}

static void refuse(struct request *req, unsigned int status, const char *why)
{
	int i = 0;

	while (errors[i].status && errors[i].status != status)
		i++;
	if (status == MHD_HTTP_UNAUTHORIZED)
		response_header(req, "WWW-Authenticate", "Bearer");
	req->status = status;
	respond_json(req, keep(req, json_pack("{sbssss}", "ok", false, "error", errors[i].error,
					      "message", why)));
}

static json_t *check_token(struct request *req, const char *token)
{
	int wait = throttle_token_wait(&req->peer);
	json_t *params, *holder;

	if (wait) {
		response_header(req, "Retry-After", text(req, "%d", wait));
		fail(req, MHD_HTTP_TOO_MANY_REQUESTS,
		     text(req, "Too many wrong tokens. Try again in %d s.", wait));
		return NULL;
	}
	params = json_pack("{ssss}", "token", token, "from", peer_name(req));
	holder = doord_own_call(req, "token.check", params);
	request_leave_doord(req);
	if (!holder && req->status != MHD_HTTP_SERVICE_UNAVAILABLE) {
		throttle_token_failed(&req->peer);
		req->status = MHD_HTTP_UNAUTHORIZED;
		req->error = "The token is wrong, or has been revoked.";
	}
	return holder;
}

static bool identify(struct request *req)
{
	/* One check at a time, so that parallel guesses cannot pass the throttle. */
	static pthread_mutex_t queue = PTHREAD_MUTEX_INITIALIZER;
	const char *header = request_header(req, "Authorization");
	char token[TOKEN_MAX];
	json_t *holder;

	if (!header || strncasecmp(header, SCHEME, strlen(SCHEME)))
		return fail(req, MHD_HTTP_UNAUTHORIZED,
			    "Send the header \"Authorization: Bearer TOKEN\". "
			    "\"doorctl token add NAME --role ROLE\" makes a token.");
	text_copy_clean(token, header + strlen(SCHEME), sizeof(token));
	pthread_mutex_lock(&queue);
	holder = check_token(req, text_trim(token));
	pthread_mutex_unlock(&queue);
	explicit_bzero(token, sizeof(token));
	if (!holder)
		return false;
	text_copy(req->login.name, field_text(holder, "actor"), sizeof(req->login.name));
	req->login.role = role_named(field_text(holder, "role"));
	return true;
}

static bool check_address(struct request *req)
{
	/* Refuse a query: if ?dry_run=true were ignored, the change would be made. */
	if (MHD_get_connection_values(req->connection, MHD_GET_ARGUMENT_KIND, NULL, NULL))
		return fail(req, MHD_HTTP_BAD_REQUEST,
			    "Send the parameters as JSON in the body, and not in the address.");
	/* Before the file takes up any memory. No lower role has a call that takes one. */
	if (req->upload && !may(req, ROLE_MANAGER))
		return fail(req, MHD_HTTP_FORBIDDEN, "Only a manager's token may send a file.");
	return true;
}

static bool admit(struct request *req)
{
	if (identify(req) && check_address(req))
		return true;
	refuse(req, req->status, req->error);
	return false;
}

static bool check_parts(struct request *req)
{
	for (struct field *part = req->fields; part; part = part->next) {
		bool known = !strcmp(part->name, PARAMS_FIELD) || !strcmp(part->name, UPLOAD_FIELD);

		if (!known || form_find(req, part->name) != part)
			return fail(req, MHD_HTTP_BAD_REQUEST,
				    "A form may have one part called file, and one called params "
				    "that holds all the parameters as JSON.");
	}
	return true;
}

static json_t *read_params(struct request *req)
{
	const char *body = form_text(req, PARAMS_FIELD);
	json_error_t error;
	json_t *params;

	if (!check_parts(req))
		return NULL;
	if (!*body)
		return json_object();
	params = json_loads(body, JSON_REJECT_DUPLICATES, &error);
	/* The parser's own message quotes the text, which may be a PIN. */
	if (!params)
		fail(req, MHD_HTTP_BAD_REQUEST,
		     text(req, "The parameters are not valid JSON: see line %d, column %d. A file "
			  "goes in a form, as with curl -F file=@NAME.", error.line, error.column));
	else if (!json_is_object(params))
		fail(req, MHD_HTTP_BAD_REQUEST, "The parameters must be one JSON object.");
	for (size_t i = 0; i < ARRAY_SIZE(reserved); i++)
		if (json_object_get(params, reserved[i]))
			fail(req, MHD_HTTP_BAD_REQUEST,
			     text(req, "Leave out \"%s\": doorweb sets it.", reserved[i]));
	if (!req->error)
		return params;
	json_decref(params);
	return NULL;
}

static json_t *forward(struct request *req, const char *call)
{
	struct field *file = form_find(req, UPLOAD_FIELD);
	json_t *params;

	if (!strcmp(call, "subscribe")) {
		fail(req, MHD_HTTP_BAD_REQUEST,
		     "There is no stream over HTTP. Call log with \"after\" to get new events.");
		return NULL;
	}
	params = read_params(req);
	if (!params)
		return NULL;
	if (file)
		return doord_upload(req, call, params, file->value, file->length);
	if (!strcmp(call, "enrol"))
		return doord_wait(req, call, params, ENROL_TIMEOUT_MS);
	return doord_download(req, call, params);
}

static void serve_call(struct request *req)
{
	json_t *reply = forward(req, req->path + strlen(PREFIX));

	if (!reply || !strcmp(reply_error(reply), "connection"))
		refuse(req, req->status, req->error);
	else if (req->file >= 0)
		req->content_type = "application/octet-stream";
	else
		respond_json(req, reply);
}

static const struct route routes[] = {
	{ PREFIX, serve_call, ROLE_VIEWER, ROUTE_POST | ROUTE_API },
	{ }
};

const struct app api_app = {
	.prefix = PREFIX,
	.routes = routes,
	.inline_style = "",
	.admit = admit,
	.refuse = refuse,
};
