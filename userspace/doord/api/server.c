// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <libgen.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#include "doord/api/server.h"
#include "lib/client.h"
#include "lib/clock.h"
#include "lib/text.h"
#include "lib/thread.h"

#define CLIENTS_MAX		64
#define CLIENTS_PER_USER	24
/* Clients that have been cut off keep their slots until their calls are over. */
#define SLOTS			(2 * CLIENTS_MAX)
#define REQUEST_MAX		65536
#define IDLE_MS			600000
#define USERS_CHECK_MS		5000

struct slot {
	struct service *service;
	enum { SLOT_FREE, SLOT_IDLE, SLOT_BUSY, SLOT_CUT_OFF } state;
	int64_t since;
	int fd;
	uid_t uid;
	enum role role;
};

struct server {
	struct service *service;
	int fd;
	struct slot slot[SLOTS];	/* under the service's lock */
};

static void turn_away(struct stream *stream, const char *code, const char *message)
{
	json_t *reply = json_pack("{s:b s:s s:s}", "ok", false, "error", code, "message", message);

	stream_write_json(stream, reply, 0);
	json_decref(reply);
}

static void set_state(struct slot *slot, unsigned int state)
{
	pthread_mutex_t *lock = &slot->service->lock;

	pthread_mutex_lock(lock);
	if (slot->state != SLOT_CUT_OFF || state == SLOT_FREE)
		slot->state = state;
	slot->since = monotonic_ms();
	pthread_mutex_unlock(lock);
}

static void *serve_client(void *argument)
{
	struct slot *slot = argument;
	struct peer_session session = {
		.service = slot->service,
		.stream = { .fd = slot->fd, .line_max = REQUEST_MAX },
		.uid = slot->uid,
	};
	bool open = true;

	peers_user_name(session.uid, session.user, sizeof(session.user));
	while (open && !stream_wait(&session.stream, IDLE_MS)) {
		json_t *params;
		int error = stream_read_json(&session.stream, &params, CLIENT_PATIENCE_MS);

		if (error == -EMSGSIZE)
			turn_away(&session.stream, "too-large", "a request is at most 64 KiB");
		if (error && error != -EBADMSG)
			break;
		set_state(slot, SLOT_BUSY);
		open = api_serve(&session, params);
		set_state(slot, SLOT_IDLE);
		json_decref(params);
	}
	set_state(slot, SLOT_FREE);
	stream_close(&session.stream);
	return NULL;
}

/* An idle client goes before a busy one, then the lower role, then the one silent for longest. */
static bool is_easier_to_spare(const struct slot *slot, const struct slot *other)
{
	if (!other)
		return true;
	if (slot->state != other->state)
		return slot->state == SLOT_IDLE;
	if (slot->role != other->role)
		return slot->role < other->role;
	return slot->since < other->since;
}

/* So that an administrator always gets in, if only to lock the site down. */
static void cut_one_off(struct server *server)
{
	struct slot *chosen = NULL;

	for (struct slot *slot = server->slot; slot < server->slot + SLOTS; slot++) {
		if (slot->state == SLOT_FREE || slot->state == SLOT_CUT_OFF)
			continue;
		if (is_easier_to_spare(slot, chosen))
			chosen = slot;
	}
	if (!chosen)
		return;
	chosen->state = SLOT_CUT_OFF;
	shutdown(chosen->fd, SHUT_RDWR);
}

static struct slot *find_room(struct server *server, uid_t uid, enum role role)
{
	int clients = 0, same_user = 0;
	struct slot *room = NULL;

	for (struct slot *slot = server->slot; slot < server->slot + SLOTS; slot++) {
		if (slot->state == SLOT_FREE) {
			room = slot;
		} else if (slot->state != SLOT_CUT_OFF) {
			clients++;
			same_user += slot->uid == uid;
		}
	}
	if (role != ROLE_ADMIN && (clients >= CLIENTS_MAX || same_user >= CLIENTS_PER_USER))
		return NULL;
	if (room && clients >= CLIENTS_MAX)
		cut_one_off(server);
	return room;
}

static bool start_client(struct server *server, int fd, uid_t uid, enum role role)
{
	struct service *service = server->service;
	struct slot *slot;

	pthread_mutex_lock(&service->lock);
	slot = find_room(server, uid, role);
	if (slot)
		*slot = (struct slot){ service, SLOT_IDLE, monotonic_ms(), fd, uid, role };
	pthread_mutex_unlock(&service->lock);
	if (!slot)
		return false;
	if (!thread_start(serve_client, slot))
		return true;
	set_state(slot, SLOT_FREE);
	return false;
}

static void admit(struct server *server, int fd)
{
	struct stream stream = { .fd = fd };
	struct ucred peer;
	socklen_t size = sizeof(peer);
	enum role role = ROLE_NONE;

	if (!getsockopt(fd, SOL_SOCKET, SO_PEERCRED, &peer, &size))
		role = service_role(server->service, peer.uid);
	if (role != ROLE_NONE && start_client(server, fd, peer.uid, role))
		return;
	if (role == ROLE_NONE)
		turn_away(&stream, "forbidden", "this user has no role in [socket]");
	else
		turn_away(&stream, "busy", "too many connections");
	stream_close(&stream);
}

static void *accept_clients(void *argument)
{
	struct server *server = argument;

	for (;;) {
		struct pollfd listener = { .fd = server->fd, .events = POLLIN };
		bool waiting = poll(&listener, 1, USERS_CHECK_MS) > 0;
		int fd;

		service_check_users(server->service);
		if (!waiting)
			continue;
		fd = accept4(server->fd, NULL, NULL, SOCK_CLOEXEC);
		if (fd >= 0)
			admit(server, fd);
		else
			poll(NULL, 0, 100);	/* out of descriptors: do not spin */
	}
	return NULL;
}

static int clear_the_way(const char *path, struct problem *problem)
{
	struct client *rival = client_open(path);
	char folder[sizeof(((struct sockaddr_un *)0)->sun_path)];
	struct stat status;

	if (rival) {
		client_close(rival);
		return fail(problem, "busy", "another doord is listening on %s", path);
	}
	if (!lstat(path, &status) && S_ISSOCK(status.st_mode))
		unlink(path);
	text_copy(folder, path, sizeof(folder));
	path = dirname(folder);
	if (!mkdir(path, 0755))
		chmod(path, 0755);
	return 0;
}

/* Returns the descriptor, or -1. */
static int listen_on(const char *path, struct problem *problem)
{
	struct sockaddr_un address = { .sun_family = AF_UNIX };
	int fd;

	if (!*path || strlen(path) >= sizeof(address.sun_path))
		return invalid(problem, "a socket's path has 1 to %zu bytes",
			       sizeof(address.sun_path) - 1);
	if (clear_the_way(path, problem))
		return -1;
	text_copy(address.sun_path, path, sizeof(address.sun_path));
	fd = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
	if (fd < 0 || bind(fd, (struct sockaddr *)&address, sizeof(address)) ||
	    listen(fd, CLIENTS_MAX))
		return fail(problem, "unavailable", "cannot listen on %s: %s", path,
			    strerror(errno));
	return fd;
}

struct server *server_new(struct service *service, struct problem *problem)
{
	int fd = listen_on(service->socket_path, problem);
	struct server *server;

	if (fd < 0)
		return NULL;
	/* Requests hold PINs and passwords. */
	json_set_alloc_funcs(malloc, wipe_free);
	json_object_seed(0);
	server = calloc(1, sizeof(*server));
	if (!server) {
		problem_set(problem, "unavailable", "out of memory");
		return NULL;
	}
	server->service = service;
	server->fd = fd;
	return server;
}

int server_start(struct server *server)
{
	return thread_start(accept_clients, server);
}

void server_stop(struct server *server)
{
	unlink(server->service->socket_path);
}
