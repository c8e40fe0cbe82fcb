// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/time.h>
#include <sys/un.h>

#include "lib/client.h"
#include "lib/getters.h"
#include "lib/stream.h"

#define REPLY_MAX		(64 << 20)
#define TIMEOUT_MS		30000
#define CONNECT_SECONDS		5

struct client {
	struct stream stream;
	int timeout;
	int error;	/* once set, requests and replies are out of step for good */
	bool has_actor;
	json_t *actor;	/* NULL if the name is not UTF-8 */
};

const char *client_socket_path(const char *path)
{
	if (!path)
		path = getenv("DOORWIRE_SOCKET");
	return path && *path ? path : DOORWIRE_SOCKET_DEFAULT;
}

struct client *client_open(const char *path)
{
	struct sockaddr_un address = { .sun_family = AF_UNIX };
	struct timeval patience = { .tv_sec = CONNECT_SECONDS };
	struct client *client;
	int fd, error;

	path = client_socket_path(path);
	if (strlen(path) >= sizeof(address.sun_path)) {
		errno = ENAMETOOLONG;
		return NULL;
	}
	memcpy(address.sun_path, path, strlen(path) + 1);
	client = calloc(1, sizeof(*client));
	if (!client)
		return NULL;
	fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
	client->stream = (struct stream){ .fd = fd, .line_max = REPLY_MAX };
	client->timeout = TIMEOUT_MS;
	/* The send timeout also bounds connect(), which waits while the backlog is full. */
	if (fd >= 0 && !setsockopt(fd, SOL_SOCKET, SO_SNDTIMEO, &patience, sizeof(patience)) &&
	    !connect(fd, (struct sockaddr *)&address, sizeof(address)))
		return client;
	error = errno;
	client_close(client);
	errno = error;
	return NULL;
}

void client_close(struct client *client)
{
	if (!client)
		return;
	stream_close(&client->stream);
	json_decref(client->actor);
	free(client);
}

void client_set_timeout(struct client *client, int milliseconds)
{
	client->timeout = milliseconds;
}

void client_set_actor(struct client *client, const char *actor)
{
	json_decref(client->actor);
	client->has_actor = actor;
	client->actor = json_string(actor);
}

int client_fd(const struct client *client)
{
	return client->stream.fd;
}

int client_send(struct client *client, const char *call, json_t *params)
{
	int error = client->error;

	if (json_object_set_new(params, "call", json_string(call)) ||
	    (client->has_actor && json_object_set(params, "actor", client->actor)))
		error = -EILSEQ;
	else if (!error)
		error = client->error = stream_write_json(&client->stream, params, client->timeout);
	json_decref(params);
	return error;
}

int client_receive(struct client *client, json_t **message, int milliseconds)
{
	int error = client->error;

	*message = NULL;
	if (error)
		return error;
	error = stream_read_json(&client->stream, message, milliseconds);
	if (error == -ETIMEDOUT)
		return 0;
	client->error = error;
	return error ? error : 1;
}

static json_t *connection_failure(struct client *client, int error)
{
	client->error = error;
	return json_pack("{s:b s:s s:s+}", "ok", false, "error", "connection", "message",
			 "the exchange with doord failed: ", strerror(-error));
}

/* @error is from sending. doord may have said why before it hung up. */
static json_t *await_reply(struct client *client, int error)
{
	json_t *reply;

	if (error == -EILSEQ)
		return json_pack("{s:b s:s s:s}", "ok", false, "error", "invalid",
				 "message", "the text is not valid UTF-8");
	if (error && error != -EPIPE && error != -ECONNRESET)
		return connection_failure(client, error);
	client->error = error;
	error = stream_read_json(&client->stream, &reply, client->timeout);
	return error ? connection_failure(client, error) : reply;
}

json_t *client_call(struct client *client, const char *call, json_t *params)
{
	return await_reply(client, client_send(client, call, params));
}

json_t *client_upload(struct client *client, const char *call, json_t *params,
		      const void *data, size_t size)
{
	int error;

	json_object_set_new(params, "size", json_integer(size));
	error = client_send(client, call, params);
	if (!error)
		error = stream_write(&client->stream, data, size, client->timeout);
	return await_reply(client, error);
}

json_t *client_download(struct client *client, const char *call, json_t *params, int fd)
{
	json_t *reply = client_call(client, call, params);
	json_int_t size = field_number(reply, "size");
	int error;

	if (!reply_ok(reply))
		return reply;
	error = stream_read_to_fd(&client->stream, fd, size, client->timeout);
	if (!error)
		return reply;
	json_decref(reply);
	return connection_failure(client, error);
}

bool reply_ok(const json_t *reply)
{
	return field_flag(reply, "ok");
}

const char *reply_error(const json_t *reply)
{
	return field_text(reply, "error");
}

const char *reply_message(const json_t *reply)
{
	return field_text(reply, "message");
}
