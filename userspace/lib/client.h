/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A client of doord's socket; Documentation/developers/socket.md lists the calls.
 *
 *	json_t *reply = client_call(client, "unlock", json_pack("{ss}", "door", "front"));
 *
 *	if (!reply_ok(reply))
 *		fprintf(stderr, "%s\n", reply_message(reply));
 *	json_decref(reply);
 *
 * One thread at a time may use a client. Connecting is cheap.
 */
#ifndef DOORWIRE_CLIENT_H
#define DOORWIRE_CLIENT_H

#include <jansson.h>
#include <stdbool.h>
#include <stddef.h>

#define DOORWIRE_SOCKET_DEFAULT	"/run/doorwire/socket"

struct client;

/* @path, or else $DOORWIRE_SOCKET, or else the default. */
const char *client_socket_path(const char *path);

/* @path may be NULL, as above. Returns NULL and sets errno on failure. */
struct client *client_open(const char *path);
void client_close(struct client *client);

/* How long a call waits for doord: 30,000 at first, and -1 for ever. */
void client_set_timeout(struct client *client, int milliseconds);
/* Send this name as "actor" with each later request; NULL for none. */
void client_set_actor(struct client *client, const char *actor);

/*
 * These take over the reference to @params, and always return a reply for the
 * caller to release. A call without parameters passes json_object(): NULL, which
 * json_pack() returns for text that is not UTF-8, gives the error "invalid". If
 * the connection fails or times out the error is "connection", and so it is for
 * every later call: open a new client.
 */
json_t *client_call(struct client *client, const char *call, json_t *params);
/* Send a file with the request: import, restore. */
json_t *client_upload(struct client *client, const char *call, json_t *params,
		      const void *data, size_t size);
/* Write the reply's file to @fd, which must block: export, backup. */
json_t *client_download(struct client *client, const char *call, json_t *params, int fd);

bool reply_ok(const json_t *reply);
/* These two give "" for a reply that is ok. */
const char *reply_error(const json_t *reply);
const char *reply_message(const json_t *reply);

/*
 * For event loops: subscriptions, and calls that take long, such as enrol.
 *
 * client_send() sends a request without waiting, and returns 0 or a negative
 * errno. client_receive() waits at most @milliseconds (0: not at all) for a
 * line. It returns 1 with the line in @message, 0 if there is none yet, or a
 * negative errno once the connection is lost. Lines are buffered, so call it
 * until it returns 0 before each poll() on client_fd(), the first included.
 */
int client_send(struct client *client, const char *call, json_t *params);
int client_receive(struct client *client, json_t **message, int milliseconds);
int client_fd(const struct client *client);

#endif
