// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "doorctl/watchdog.h"

#define ANSWER_MS	10000
#define PAUSE_SECONDS	3
#define CALL_MS		(15 * 60 * 1000)

static struct {
	const char *socket;
	int fd;
} watched;

/* No call has an empty name, so doord refuses this at once, without waiting for its disk. */
static int ping(struct client *client, json_t **reply)
{
	client_send(client, "", json_object());
	return client_receive(client, reply, ANSWER_MS);
}

static bool is_silent(void)
{
	struct client *client = client_open(watched.socket);
	json_t *reply;
	int received;

	/* A doord that has ended closes the watched connection by itself. */
	if (!client)
		return errno == EAGAIN;
	received = ping(client, &reply);
	json_decref(reply);
	client_close(client);
	return !received;
}

static void *watch(void *unused)
{
	do
		sleep(PAUSE_SECONDS);
	while (!is_silent());

	fputs("doorctl: doord has stopped answering. It may still carry out this command when it "
	      "wakes: look at \"doorctl log\" then\n", stderr);
	shutdown(watched.fd, SHUT_RDWR);
	return unused;
}

json_t *watchdog_start(struct client *client, const char *socket)
{
	pthread_t thread;
	json_t *reply;

	client_set_timeout(client, ANSWER_MS);
	reply = client_call(client, "", json_object());
	if (!strcmp(reply_error(reply), "connection"))
		json_object_set_new(reply, "message", json_sprintf("%s. Is doord stopped or hung? "
				    "This command was not sent, and will not happen later. An "
				    "earlier one may still happen", reply_message(reply)));
	if (strcmp(reply_error(reply), "unknown-call"))
		return reply;
	json_decref(reply);

	client_set_timeout(client, CALL_MS);
	watched.socket = socket;
	watched.fd = client_fd(client);
	if (!pthread_create(&thread, NULL, watch, NULL))
		pthread_detach(thread);
	return NULL;
}
