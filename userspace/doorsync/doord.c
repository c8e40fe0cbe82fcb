// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "doorsync/doord.h"
#include "doorsync/task.h"
#include "lib/stream.h"

/* A first copy of a long list can take this long on a small board. */
#define PATIENCE_MS	600000
#define NEWS_AT_ONCE	1000

static void hang_up(struct client **client)
{
	client_close(*client);
	*client = NULL;
}

static int dial(const struct doord *doord, struct client **client, struct problem *problem)
{
	const char *path = client_socket_path(*doord->socket ? doord->socket : NULL);

	if (*client)
		return 0;
	*client = client_open(path);
	if (!*client)
		return fail(problem, "connection", "cannot reach doord at %s: %s", path,
			    strerror(errno));
	client_set_timeout(*client, PATIENCE_MS);
	return 0;
}

/* Between calls, anything to read means that doord has closed the connection. */
static int prepare(struct doord *doord, json_t *params, struct problem *problem)
{
	if (doord->calls) {
		struct pollfd closed = { .fd = client_fd(doord->calls), .events = POLLIN };

		if (poll(&closed, 1, 0) > 0)
			hang_up(&doord->calls);
	}
	if (!dial(doord, &doord->calls, problem))
		return 0;
	json_decref(params);
	return -1;
}

static json_t *check_reply(struct client **client, json_t *reply, struct problem *problem)
{
	if (reply_ok(reply))
		return reply;
	if (!reply)
		problem_set(problem, "connection", "the connection to doord was lost");
	else if (!strcmp(reply_error(reply), "connection"))
		problem_set(problem, "connection", "%s", reply_message(reply));
	else if (!strcmp(reply_error(reply), "conflict"))
		problem_set(problem, "conflict", "%s", reply_message(reply));
	else if (!strcmp(reply_error(reply), "forbidden"))
		problem_set(problem, "refused", "%s. Give this user the role sync, in [socket] of "
			    "doorwire.conf", reply_message(reply));
	else
		problem_set(problem, "refused", "%s", reply_message(reply));
	json_decref(reply);
	hang_up(client);
	return NULL;
}

json_t *doord_ask(struct doord *doord, const char *call, json_t *params, struct problem *problem)
{
	if (prepare(doord, params, problem))
		return NULL;
	return client_call(doord->calls, call, params);
}

json_t *doord_call(struct doord *doord, const char *call, json_t *params, struct problem *problem)
{
	json_t *reply = doord_ask(doord, call, params, problem);

	return reply ? check_reply(&doord->calls, reply, problem) : NULL;
}

json_t *doord_upload(struct doord *doord, const char *call, json_t *params, int fd,
		     struct problem *problem)
{
	off_t size = lseek(fd, 0, SEEK_END);
	struct stream raw = { };
	json_t *reply = NULL;

	if (prepare(doord, params, problem))
		return NULL;
	raw.fd = client_fd(doord->calls);
	lseek(fd, 0, SEEK_SET);
	json_object_set_new(params, "size", json_integer(size));
	if (!client_send(doord->calls, call, params)) {
		/* If this fails, doord has hung up, and may have said why. */
		stream_write_from_fd(&raw, fd, size, PATIENCE_MS);
		client_receive(doord->calls, &reply, PATIENCE_MS);
	}
	return check_reply(&doord->calls, reply, problem);
}

json_t *doord_download(struct doord *doord, const char *call, json_t *params, int fd,
		       struct problem *problem)
{
	if (prepare(doord, params, problem))
		return NULL;
	scratch_clear(fd);
	return check_reply(&doord->calls, client_download(doord->calls, call, params, fd), problem);
}

int doord_done(json_t *reply)
{
	if (!reply)
		return -1;
	json_decref(reply);
	return 0;
}

int doord_do(struct doord *doord, const char *call, json_t *params, struct problem *problem)
{
	return doord_done(doord_call(doord, call, params, problem));
}

static int subscribe(struct doord *doord, struct problem *problem)
{
	json_t *reply;

	if (dial(doord, &doord->news, problem))
		return -1;
	reply = client_call(doord->news, "subscribe", json_pack("{s:b}", "state", true));
	return doord_done(check_reply(&doord->news, reply, problem));
}

int doord_wait(struct doord *doord, int milliseconds, struct problem *problem)
{
	int news = 0;

	if (!doord->news) {
		if (subscribe(doord, problem))
			return -1;
		return NEWS_EVENT | NEWS_STATE;
	}
	for (int i = 0; i < NEWS_AT_ONCE; i++) {
		json_t *line;
		int got = client_receive(doord->news, &line, i ? 0 : milliseconds);

		if (got < 0)
			return doord_done(check_reply(&doord->news, NULL, problem));
		if (!got)
			break;
		if (json_object_get(line, "event"))
			news |= NEWS_EVENT;
		if (json_object_get(line, "state"))
			news |= NEWS_STATE;
		json_decref(line);
	}
	return news;
}

int scratch_open(void)
{
	int fd = memory_file();

	if (fd < 0) {
		say("cannot make a file in memory: %s", strerror(errno));
		_Exit(EXIT_FAILURE);
	}
	return fd;
}

void scratch_clear(int fd)
{
	if (ftruncate(fd, 0) || lseek(fd, 0, SEEK_SET))
		abort();
}

int scratch_add(int fd, const void *data, size_t size, struct problem *problem)
{
	int error;

	lseek(fd, 0, SEEK_END);
	error = write_all(fd, data, size);
	if (error)
		return fail(problem, "memory", "cannot hold the list in memory: %s",
			    strerror(-error));
	return 0;
}

struct bytes scratch_read(int fd, off_t offset, size_t size)
{
	struct bytes bytes = { .data = allocate(size) };
	ssize_t got = pread(fd, bytes.data, size, offset);

	if (got > 0)
		bytes.size = got;
	return bytes;
}
