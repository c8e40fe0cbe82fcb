// SPDX-License-Identifier: GPL-2.0-only
/* Calls to doord on behalf of a request. */
#include <errno.h>
#include <poll.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "doorweb/config.h"
#include "doorweb/pages/doord.h"
#include "lib/stream.h"

static const struct {
	const char *error;
	unsigned int status;
} statuses[] = {
	{ "invalid", MHD_HTTP_BAD_REQUEST },
	{ "unknown-call", MHD_HTTP_NOT_FOUND },
	{ "forbidden", MHD_HTTP_FORBIDDEN },
	{ "not-found", MHD_HTTP_NOT_FOUND },
	{ "conflict", MHD_HTTP_CONFLICT },
	{ "refused", MHD_HTTP_FORBIDDEN },
	{ "timeout", MHD_HTTP_CONFLICT },
	{ "too-large", MHD_HTTP_CONTENT_TOO_LARGE },
	{ NULL, MHD_HTTP_SERVICE_UNAVAILABLE }
};

bool fail(struct request *req, unsigned int status, const char *why)
{
	if (!req->error) {
		req->error = why;
		req->status = status;
	}
	return false;
}

static bool connect_doord(struct request *req)
{
	if (req->doord)
		return true;
	req->doord = client_open(config.socket);
	if (!req->doord)
		return fail(req, MHD_HTTP_SERVICE_UNAVAILABLE,
			    text(req, "Cannot reach doord: %s.", strerror(errno)));
	if (req->login.name[0])
		client_set_actor(req->doord, req->login.name);
	return true;
}

/* With as_role, doord checks the role too, even if a page does not. */
static bool prepare(struct request *req, json_t *params)
{
	json_object_set_new(params, "as_role", json_string(role_name(req->login.role)));
	if (connect_doord(req))
		return true;
	json_decref(params);
	return false;
}

static bool check(struct request *req, const json_t *reply)
{
	const char *not_kept = field_text(reply, "not_kept");
	int i = 0;

	if (*not_kept)
		req->warning = text(req, "%s", not_kept);
	if (reply_ok(reply))
		return true;
	while (statuses[i].error && strcmp(statuses[i].error, reply_error(reply)))
		i++;
	return fail(req, statuses[i].status,
		    text(req, "That did not work: %s.", reply_message(reply)));
}

static json_t *keep_checked(struct request *req, json_t *reply)
{
	check(req, reply);
	return keep(req, reply);
}

json_t *doord_call_unkept(struct request *req, const char *call, json_t *params)
{
	json_t *reply;

	if (!prepare(req, params))
		return NULL;
	reply = client_call(req->doord, call, params);
	if (check(req, reply))
		return reply;
	json_decref(reply);
	return NULL;
}

json_t *doord_call(struct request *req, const char *call, json_t *params)
{
	return keep(req, doord_call_unkept(req, call, params));
}

json_t *doord_list(struct request *req, const char *call, const char *key)
{
	return json_object_get(doord_call(req, call, json_object()), key);
}

json_t *doord_try(struct request *req, const char *call, json_t *params)
{
	unsigned int status = req->status;
	const char *error = req->error;
	json_t *reply = doord_call(req, call, params);

	req->status = status;
	req->error = error;
	return reply;
}

json_t *doord_own_call(struct request *req, const char *call, json_t *params)
{
	json_t *reply;

	if (!connect_doord(req)) {
		json_decref(params);
		return NULL;
	}
	reply = keep(req, client_call(req->doord, call, params));
	if (!check(req, reply))
		return NULL;
	return reply;
}

json_t *doord_upload(struct request *req, const char *call, json_t *params, const char *data,
		     size_t size)
{
	if (!prepare(req, params))
		return NULL;
	client_set_timeout(req->doord, BULK_TIMEOUT_MS);
	return keep_checked(req, client_upload(req->doord, call, params, data, size));
}

json_t *doord_download(struct request *req, const char *call, json_t *params)
{
	json_t *reply;
	int file;

	if (!prepare(req, params))
		return NULL;
	/* In memory, since a backup holds the key. */
	file = memory_file();
	if (file < 0) {
		json_decref(params);
		fail(req, MHD_HTTP_SERVICE_UNAVAILABLE, "There is no memory for the file.");
		return NULL;
	}
	client_set_timeout(req->doord, BULK_TIMEOUT_MS);
	reply = keep_checked(req, client_download(req->doord, call, params, file));
	if (reply_ok(reply) && json_object_get(reply, "size"))
		req->file = file;
	else
		close(file);
	return reply;
}

json_t *doord_wait(struct request *req, const char *call, json_t *params, int milliseconds)
{
	struct pollfd watched[] = {
		{ .fd = request_socket(req), .events = POLLRDHUP },
		{ .events = POLLIN },
	};
	json_t *reply;
	int got;

	if (!prepare(req, params))
		return NULL;
	watched[1].fd = client_fd(req->doord);
	/* A failure to send shows as a failure to receive. */
	client_send(req->doord, call, params);
	while (!(got = client_receive(req->doord, &reply, 0))) {
		int ready = poll(watched, 2, milliseconds);

		if (ready < 0 && errno == EINTR)
			continue;
		if (ready <= 0 || watched[0].revents)
			break;
	}
	if (got > 0)
		return keep_checked(req, reply);
	request_leave_doord(req);
	fail(req, MHD_HTTP_SERVICE_UNAVAILABLE, "The wait was cut off.");
	return NULL;
}

void set_if_given(json_t *params, const char *key, const char *value)
{
	if (*value)
		json_object_set_new(params, key, json_string(value));
}

size_t size_of(const json_t *object, const char *key)
{
	return json_array_size(json_object_get(object, key));
}

bool string_is(const json_t *object, const char *key, const char *value)
{
	return !strcmp(field_text(object, key), value);
}

bool list_has(const json_t *strings, const char *value)
{
	json_t *item;

	for_each_item(item, strings)
		if (!strcasecmp(json_string_value(item) ?: "", value))
			return true;
	return false;
}

json_t *list_find(const json_t *objects, const char *name)
{
	json_t *item;

	for_each_item(item, objects)
		if (!strcasecmp(field_text(item, "name"), name))
			break;
	return item;
}
