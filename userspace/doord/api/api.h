/* SPDX-License-Identifier: GPL-2.0-only */
/* The socket's calls: see Documentation/developers/socket.md. Each runs on its client's thread. */
#ifndef DOORD_API_H
#define DOORD_API_H

#include <stdatomic.h>

#include "doord/api/service.h"
#include "doord/store/person.h"
#include "lib/stream.h"

#define CLIENT_PATIENCE_MS	30000

struct peer_session {
	struct service *service;
	struct stream stream;
	uid_t uid;
	char user[DOOR_NAME_SIZE];
};

/* The least role of an administrator or a token that a client may make a call for. */
enum account_role { AS_VIEWER, AS_RECEPTIONIST, AS_MANAGER, AS_NO_ACCOUNT };

/* Where a call is carried out, in a site of many controllers. */
enum {
	ANYWHERE = 0,
	AT_SOURCE = 1,		/* it changes the list, so a follower refuses it */
	RELAYED = 2,		/* the source passes it on to the controller that has its door */
	OWN_DOORS = 4,		/* it is refused for another controller's door */
};

struct request {
	struct peer_session *session;
	enum role role;
	const char *call, *actor;
	unsigned int place;
	json_t *params, *reply;
	struct problem problem;
	struct db *db;		/* between request_read() or request_write(), and request_end() */
	int64_t last_event;	/* logged by this request, not yet committed */
	bool file_unread;	/* a file follows the request's line */
	int file_out;		/* if not -1, follows the reply */
	bool keep_reply;	/* a refusal carries the fields that are in the reply so far */
	bool finished;		/* the call has answered for itself, and the connection is over */
};

/* What the dispatcher does around a call. WRITE commits if the call returns 0. */
enum db_use { DB_NONE, DB_READ, DB_WRITE };

struct call {
	const char *name;
	int (*run)(struct request *request);
	enum role role;
	enum account_role account_role;
	unsigned int place;
	enum db_use db;
	/*
	 * Words of NAME, a mark and a type. The mark is '!' if it is required, ':' if
	 * optional, '?' if null means something. The types are s (string), i (integer),
	 * b (boolean), a (array of strings) and o (array of objects).
	 */
	const char *params;
};

/* Check @object against a list like struct call's. */
int params_check(json_t *object, const char *list, struct problem *problem);
bool param_given(const struct request *request, const char *name);
/* NULL, or false, if it was not given. */
const char *param_text(const struct request *request, const char *name);
bool param_flag(const struct request *request, const char *name);
/* 0 if it was not given. */
int64_t param_integer(const struct request *request, const char *name);
/* These leave @value alone if it was not given. */
int param_number(struct request *request, const char *name, int64_t min, int64_t max,
		 int64_t *value);
int param_time(struct request *request, const char *name, unsigned int when_flags, int64_t *value);
int param_name(struct request *request, const char *name, size_t size, const char *forbidden);

/* Add to the reply, taking the reference. Both return 0. */
int reply_set(struct request *request, const char *name, json_t *value);
int reply_merge(struct request *request, json_t *object);
/* For a change: say so if a reboot will undo it. */
void reply_warn_if_not_kept(struct request *request);

/* Fail with the words for errno. */
int request_system_failure(struct request *request);

int request_read(struct request *request);
int request_write(struct request *request);
/* Commit if @error is 0. Returns the outcome. */
int request_commit(struct request *request, int error);
/* The same, and let go of the database. */
int request_end(struct request *request, int error);
/* Log this call as a change, in its own transaction. */
void request_log(struct request *request, const char *person, const char *detail);
/* The same for any event. request_change() gives this call's, to add to. */
void request_log_event(struct request *request, const struct event *event);
struct event request_change(const struct request *request, const char *detail);
/* Log it as one that is not made in the database, or log any such event. */
void request_journal(struct request *request, const char *door, const char *detail);
void request_journal_event(struct request *request, const struct event *event);
/* Wait, at most that long, for what is in the journal to reach the disk. */
void request_settle(struct request *request, int milliseconds);
/* The id of the newest event on the disk. */
int64_t request_last_event(struct request *request);
bool request_store_damaged(struct request *request);
/* The client's role now: a reload may have changed it. */
enum role request_role(struct request *request);
/* The watcher's eventfd becomes readable when there may be a new event or a new state. */
void request_watch(struct request *request, struct watcher *watcher);
void request_unwatch(struct request *request, struct watcher *watcher);
/* Files are large, so each kind is handled one at a time: "busy" while @turn is taken. */
int request_alone(struct request *request, atomic_flag *turn, int (*run)(struct request *request));
/* Copy the request's file, of at most @max bytes, to @fd. */
int request_receive(struct request *request, int fd, int64_t max);
/* Send @fd, from its start, after the reply. Takes it over. */
int request_send(struct request *request, int fd);
void request_setup(struct request *request, struct setup *setup);

/* Run @fn on the event loop's thread, as mailbox_post() does. Returns its result, or -1. */
int request_post(struct request *request, site_fn fn, void *argument, unsigned int post_flags);

/* Sleep until @fd is readable, and clear it. -1 if the client hung up, 0 on timeout. */
int request_wait(struct request *request, int fd, int64_t milliseconds);

#endif
