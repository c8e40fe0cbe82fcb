// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <inttypes.h>
#include <poll.h>
#include <string.h>
#include <sys/eventfd.h>
#include <sys/param.h>
#include <unistd.h>

#include "doord/api/api.h"
#include "lib/getters.h"
#include "lib/text.h"
#include "lib/when.h"

int reply_set(struct request *request, const char *name, json_t *value)
{
	json_object_set_new(request->reply, name, value);
	return 0;
}

int reply_merge(struct request *request, json_t *object)
{
	json_object_update_new(request->reply, object);
	return 0;
}

int request_system_failure(struct request *request)
{
	return fail(&request->problem, "unavailable", "%s", strerror(errno));
}

static struct store *store_of(const struct request *request)
{
	return request->session->service->store;
}

static struct journal *journal_of(const struct request *request)
{
	return request->session->service->journal;
}

void reply_warn_if_not_kept(struct request *request)
{
	const char *warning = store_ram_warning(store_of(request));

	if (warning)
		reply_set(request, "not_kept", json_string(warning));
}

/* Inside the call's own transaction, so that joining a site cannot come in between. */
static int refuse_at_follower(struct request *request)
{
	if (request->place & AT_SOURCE && rules_check_changeable(request->db, &request->problem))
		return request_end(request, -1);
	return 0;
}

int request_read(struct request *request)
{
	request->db = store_read(store_of(request), &request->problem);
	if (!request->db)
		return -1;
	db_begin(request->db);
	return refuse_at_follower(request);
}

int request_write(struct request *request)
{
	struct problem unused;

	request->db = store_write(store_of(request), &request->problem);
	if (!request->db)
		return -1;
	/* What the doors did before this change goes into the log before it. */
	if (journal_flush(journal_of(request), request->db, &unused))
		db_reset(request->db);
	db_begin_write(request->db);
	return refuse_at_follower(request);
}

int request_commit(struct request *request, int error)
{
	if (!error)
		db_commit(request->db);
	/* A database error is the real cause of whatever else went wrong. */
	if (db_check(request->db, &request->problem))
		error = -1;
	if (!error && request->last_event)
		journal_logged(journal_of(request), request->last_event);
	request->last_event = 0;
	return error;
}

int request_end(struct request *request, int error)
{
	if (!request->db)
		return error;
	error = request_commit(request, error);
	store_release(store_of(request), request->db);
	request->db = NULL;
	return error;
}

struct event request_change(const struct request *request, const char *detail)
{
	return (struct event){
		.time = when_now_ms(), .type = "change", .reason = request->call,
		.actor = request->actor, .user = request->session->user, .detail = detail,
	};
}

void request_log_event(struct request *request, const struct event *event)
{
	int64_t max_events = journal_max_events(journal_of(request));

	request->last_event = audit_append(request->db, event, max_events);
}

void request_log(struct request *request, const char *person, const char *detail)
{
	struct event event = request_change(request, detail);

	event.person = person;
	request_log_event(request, &event);
}

void request_journal(struct request *request, const char *door, const char *detail)
{
	struct event event = request_change(request, detail);

	event.door = door;
	request_journal_event(request, &event);
}

void request_journal_event(struct request *request, const struct event *event)
{
	journal_event(journal_of(request), event);
}

void request_settle(struct request *request, int milliseconds)
{
	journal_settle(journal_of(request), milliseconds);
}

int64_t request_last_event(struct request *request)
{
	return journal_last_event(journal_of(request));
}

bool request_store_damaged(struct request *request)
{
	return store_trouble(store_of(request));
}

enum role request_role(struct request *request)
{
	return service_role(request->session->service, request->session->uid);
}

void request_watch(struct request *request, struct watcher *watcher)
{
	journal_watch(journal_of(request), watcher);
}

void request_unwatch(struct request *request, struct watcher *watcher)
{
	journal_unwatch(journal_of(request), watcher);
}

int request_alone(struct request *request, atomic_flag *turn, int (*run)(struct request *request))
{
	int error;

	if (atomic_flag_test_and_set(turn))
		return fail(&request->problem, "busy", "another %s is under way", request->call);
	error = run(request);
	atomic_flag_clear(turn);
	return error;
}

int request_receive(struct request *request, int fd, int64_t max)
{
	int64_t size = field_number(request->params, "size");
	int error;

	if (size < 0)
		return invalid(&request->problem, "size cannot be negative");
	if (size > max)
		return fail(&request->problem, "too-large", "the file is over %" PRId64 " MiB",
			    max >> 20);
	error = stream_read_to_fd(&request->session->stream, fd, size, CLIENT_PATIENCE_MS);
	if (error)
		return fail(&request->problem, "unavailable", "cannot take the file: %s",
			    strerror(-error));
	request->file_unread = false;
	return 0;
}

int request_send(struct request *request, int fd)
{
	off_t size = lseek(fd, 0, SEEK_END);

	lseek(fd, 0, SEEK_SET);
	request->file_out = fd;
	return reply_set(request, "size", json_integer(size));
}

void request_setup(struct request *request, struct setup *setup)
{
	service_setup(request->session->service, setup);
}

int request_post(struct request *request, site_fn fn, void *argument, unsigned int post_flags)
{
	int result;

	if (mailbox_post(request->session->service->mailbox, fn, argument, post_flags, &result))
		return result;
	return fail(&request->problem, "unavailable",
		    "doord is stopping, or its doors do not answer; nothing has been done");
}

int request_wait(struct request *request, int fd, int64_t milliseconds)
{
	/* Only a full close counts: a client may shut its sending side and keep listening. */
	struct pollfd watch[] = { { .fd = request->session->stream.fd }, { fd, POLLIN, 0 } };
	eventfd_t count;

	poll(watch, ARRAY_SIZE(watch), MAX(milliseconds, 0));
	if (watch[0].revents)
		return -1;
	return !eventfd_read(fd, &count);
}
