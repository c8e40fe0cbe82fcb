// SPDX-License-Identifier: GPL-2.0-only
/* doorsync's calls that move the list and the events. They come and go as files, in memory. */
#include <fcntl.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/param.h>
#include <unistd.h>

#include "doord/api/doors.h"
#include "doord/replica/calls.h"
#include "doord/replica/events.h"
#include "doord/replica/pages.h"
#include "doord/replica/roll.h"
#include "doord/replica/takeover.h"
#include "lib/pages.h"
#include "lib/stream.h"
#include "lib/text.h"

#define PAGES_MAX	(1LL << 30)

/* The run in which this process publishes. Only the store's writer uses it. */
static char own_run[RUN_SIZE];

/* Receive the request's file, and call @use with it inside a transaction. */
static int with_file(struct request *request, int64_t max,
		     int (*use)(struct request *request, struct replica *replica, int fd))
{
	int fd = memory_file();
	struct replica replica;
	int error;

	if (fd < 0)
		return request_system_failure(request);
	error = request_receive(request, fd, max);
	if (!error)
		error = request_write(request);
	if (!error) {
		replica_load(request->db, &replica);
		error = request_end(request, use(request, &replica, fd));
	}
	close(fd);
	return error;
}

static int check_format(struct request *request)
{
	int format = replica_format(request->db);

	if (param_integer(request, "format") == format)
		return 0;
	return fail(&request->problem, "refused", "the list has database format %d, and this doord "
		    "has format %d: install the same release on both",
		    (int)param_integer(request, "format"), format);
}

static int call_state(struct request *request)
{
	char volumes[LIST_SIZE];
	struct replica replica;
	struct volume first;
	struct setup setup;
	struct db *db;

	request_setup(request, &setup);
	if (request_read(request))
		return -1;
	db = request->db;
	replica_load(db, &replica);
	volumes_latest(db, volumes);
	volume_load(db, "", &first);
	reply_set(request, "settings", settings_to_json(&setup));
	return reply_merge(request,
			   json_pack("{s:s s:s s:I s:b s:b s:b s:b s:s s:s s:s s:s s:I}",
				     "mode", replica_mode_name(replica.mode), "list", replica.list,
				     "version", (json_int_t)replica.version,
				     "lockdown", replica.lockdown,
				     "restored", replica.restored != RESTORED_NO,
				     "has_list", replica_has_list(db),
				     "followed", controllers_follow(db), "source", replica.source,
				     "head", replica.head, "volumes", volumes,
				     "first_volume", first.name, "leaves", (json_int_t)replica.leaves));
}

/* From here on it hears its followers, though it may not publish yet. */
static int call_lead(struct request *request)
{
	struct replica replica;

	if (request_write(request))
		return -1;
	replica_load(request->db, &replica);
	if (replica.mode == REPLICA_FOLLOWER)
		return fail(&request->problem, "refused", "this controller follows %s. To make it "
			    "the source, run \"doorctl controller leave\" first", replica.source);
	if (replica.mode != REPLICA_SOURCE) {
		request_log(request, NULL, "this controller is now a source");
		volumes_forget(request->db);
	}
	replica.mode = REPLICA_SOURCE;
	replica.alarm_after = param_integer(request, "alarm_after");
	text_copy(replica.name, param_text(request, "controller"), sizeof(replica.name));
	replica_save(request->db, &replica);
	pages_track(request->db, true);
	if (request_end(request, 0))
		return -1;
	return doors_own_lockdown(request, false) ?: watch_look(request);
}

/* The parameters describe the server's list. @lockdown says that an overridden list has one. */
static int weigh_claim(struct request *request, bool *lockdown)
{
	int64_t version = param_integer(request, "version");
	struct db *db = request->db;
	struct replica replica;
	bool is_newer;

	replica_load(db, &replica);
	is_newer = !lineage_includes(db, replica.version, version, param_text(request, "run"));
	if (is_newer && !replica.restored)
		return fail(&request->problem, "conflict", "two sources: %s has published a newer "
			    "version of this list, so nothing is published from here. Make a follower "
			    "the source, or run doorctl restore here with the newest backup",
			    param_text(request, "source"));
	*lockdown = is_newer && param_flag(request, "lockdown");
	if (replica.restored == RESTORED_TO_REVIVE) {
		*lockdown |= takeover_override(db, &replica, version);
		replica.restored = RESTORED;
		replica_save(db, &replica);
		is_newer = false;
	}
	return reply_merge(request, json_pack("{s:b s:I}", "compare", is_newer,
					      "version", (json_int_t)replica.version));
}

/* Whether this source may publish over the server's list, or must compare with it first. */
static int call_claim(struct request *request)
{
	bool lockdown = false;

	if (request_write(request) || request_end(request, weigh_claim(request, &lockdown)))
		return -1;
	if (lockdown)
		request_journal(request, NULL, "the lockdown of the newer list goes on");
	return doors_own_lockdown(request, lockdown);
}

static int withhold(struct request *request, struct replica *replica, int fd)
{
	struct event event = request_change(request, NULL);
	const char *run = param_text(request, "run");
	struct setup setup;
	char detail[80];

	if (check_format(request))
		return -1;
	if (replica->restored != RESTORED)
		return fail(&request->problem, "conflict", "the database was not just restored");
	request_setup(request, &setup);
	snprintf(detail, sizeof(detail), "%d people have lost access since the backup",
		 takeover_withhold(request->db, fd, &setup.card_style, &event));
	request_log(request, NULL, detail);
	replica->version = MAX(replica->version, param_integer(request, "version"));
	replica_save(request->db, replica);
	if (!lineage_includes(request->db, replica->version, param_integer(request, "version"), run))
		return fail(&request->problem, "conflict", "the list on the server is not whole");
	return 0;
}

static int call_hold(struct request *request)
{
	return with_file(request, PAGES_MAX, withhold);
}

/* Gives a new version if there is a change since the version "base", or always with "all". */
static int read_pages(struct request *request, bool lockdown)
{
	bool all = param_flag(request, "all"), is_own_run;
	struct db *db = request->db;
	struct replica replica;
	char run[RUN_SIZE];
	int fd;

	replica_load(db, &replica);
	lineage_latest(db, run);
	is_own_run = *run && !strcmp(run, own_run) && !replica.restored;
	if (replica.mode != REPLICA_SOURCE || replica.restored == RESTORED_TO_REVIVE ||
	    replica.version != param_integer(request, "base") || (!all && !is_own_run))
		return fail(&request->problem, "busy", "the database was restored or replaced");
	if (takeover_check_followers(db, &replica, &request->problem))
		return -1;
	if (!is_own_run) {
		db_string(db, own_run, sizeof(own_run), "SELECT lower(hex(randomblob(6)))", "");
		lineage_add(db, own_run, replica.version + 1);
	}
	if (all || pages_changed(db) || replica.lockdown != lockdown) {
		fd = pages_write(db, all);
		if (fd < 0)
			return -1;
		request_send(request, fd);
		pages_forget_changes(db);
		replica.version++;
		replica.lockdown = lockdown;
		replica.restored = RESTORED_NO;
		replica_save(db, &replica);
	}
	return reply_merge(request, json_pack("{s:s s:s s:I s:b s:i}", "list", replica.list,
					      "run", own_run, "version", (json_int_t)replica.version,
					      "lockdown", lockdown, "format", replica_format(db)));
}

static int call_read(struct request *request)
{
	bool lockdown, from_source;

	if (doors_get_lockdown(request, &lockdown, &from_source) || request_write(request))
		return -1;
	return request_end(request, read_pages(request, lockdown || from_source));
}

/* A controller that comes back to its site sends what happened meanwhile. */
static void choose_events_to_send(struct request *request, struct replica *replica)
{
	struct db *db = request->db;
	struct volume unused;

	replica->joined_after = 0;
	if (people_last_id(db) || replica->version)
		replica->joined_after = db_number(db, "SELECT last_id FROM seal", "");
	if (!strcmp(replica->list, param_text(request, "list")) && volume_load(db, "", &unused))
		return;
	volumes_forget(db);
	volume_begin(db, replica->joined_after);
}

static int join(struct request *request, struct replica *replica)
{
	char detail[80];

	if (replica_has_list(request->db) && !param_flag(request, "replace"))
		return fail(&request->problem, "refused", "this controller has a list of its own");
	if (param_integer(request, "base"))
		return fail(&request->problem, "conflict", "the first copy must be a whole one");
	choose_events_to_send(request, replica);
	replica->mode = REPLICA_FOLLOWER;
	replica->restored = RESTORED_NO;
	pages_track(request->db, false);
	pages_forget_changes(request->db);
	controllers_forget_all(request->db);
	snprintf(detail, sizeof(detail), "this controller now follows %s",
		 param_text(request, "source"));
	request_log(request, NULL, detail);
	return 0;
}

static int check_next(struct request *request, const struct replica *replica)
{
	int64_t base = param_integer(request, "base");

	if (strcmp(replica->list, param_text(request, "list")))
		return fail(&request->problem, "refused", "this controller follows another list");
	if (param_integer(request, "version") <= replica->version)
		return fail(&request->problem, "refused", "this controller has a list as new");
	if (base && base != replica->version)
		return fail(&request->problem, "conflict", "the change is to another version");
	return 0;
}

static int apply(struct request *request, struct replica *replica, int fd)
{
	bool following = replica->mode == REPLICA_FOLLOWER;
	int64_t held = replica->version;

	if (check_format(request) ||
	    (following ? check_next(request, replica) : join(request, replica)))
		return -1;
	replica->version = param_integer(request, "version");
	replica->lockdown = param_flag(request, "lockdown");
	replica->alarm_after = param_integer(request, "alarm_after");
	text_copy(replica->list, param_text(request, "list"), sizeof(replica->list));
	text_copy(replica->head, param_text(request, "head"), sizeof(replica->head));
	text_copy(replica->name, param_text(request, "controller"), sizeof(replica->name));
	text_copy_clean(replica->source, param_text(request, "source"), sizeof(replica->source));
	replica_save(request->db, replica);
	pages_apply(request->db, replica, fd, !param_integer(request, "base"));
	if (following && !lineage_includes(request->db, replica->version, held,
					   param_text(request, "held_run")))
		return fail(&request->problem, "refused", "the list from %s lacks changes that this "
			    "controller has, so it is not taken: was that source put back from a "
			    "backup or a disk image?", replica->source);
	return 0;
}

static int call_apply(struct request *request)
{
	if (with_file(request, PAGES_MAX, apply))
		return -1;
	roll_forget(NULL);
	return watch_look(request);
}

/* It must work on a full disk, so the database is only read. */
static int call_lockdown(struct request *request)
{
	bool on = param_flag(request, "on"), follows;

	if (request_read(request))
		return -1;
	follows = replica_mode(request->db) == REPLICA_FOLLOWER;
	if (request_end(request, 0))
		return -1;
	return follows ? doors_set_source_lockdown(request, on) : 0;
}

static int call_configure(struct request *request)
{
	struct replica replica;

	if (request_write(request))
		return -1;
	replica_load(request->db, &replica);
	replica.alarm_after = param_integer(request, "alarm_after");
	if (replica.mode == REPLICA_FOLLOWER)
		replica_save(request->db, &replica);
	return 0;
}

static int call_outbox(struct request *request)
{
	int64_t after = param_integer(request, "after"), newest = request_last_event(request), last;
	struct replica replica;
	struct volume volume;
	FILE *file;
	int fd;

	if (request_read(request))
		return -1;
	replica_load(request->db, &replica);
	if (replica.mode != REPLICA_FOLLOWER ||
	    !volume_load(request->db, param_text(request, "log"), &volume))
		return reply_set(request, "gone", json_true());
	file = memory_file_begin();
	if (!file)
		return request_system_failure(request);
	last = batch_write_out(request->db, &replica, &volume, after, file);
	fd = memory_file_end(file);
	if (fd < 0)
		return request_system_failure(request);
	reply_set(request, "last", json_integer(last));
	reply_set(request, "more", json_boolean(last > after && last < newest));
	reply_set(request, "next", json_string(volume.next));
	return request_send(request, fd);
}

static void log_event(const struct event *event, void *request)
{
	request_log_event(request, event);
}

static int ingest(struct request *request, struct replica *replica, int fd)
{
	struct origin origin = { param_text(request, "controller"), param_text(request, "log") };
	size_t size = lseek(fd, 0, SEEK_END);
	unsigned char *bytes;

	if (replica->mode != REPLICA_SOURCE)
		return fail(&request->problem, "conflict", "this controller is not a source");
	if (param_name(request, "controller", CONTROLLER_NAME_SIZE, "") ||
	    param_name(request, "log", REPLICA_ID_SIZE, ""))
		return -1;
	bytes = mmap(NULL, size, PROT_READ, MAP_PRIVATE, fd, 0);
	if (bytes == MAP_FAILED)
		return request_system_failure(request);
	batch_take_in(request->db, &origin, param_integer(request, "after"),
		      (struct records){ bytes, bytes + size }, log_event, request);
	db_rewind(request->db);
	munmap(bytes, size);
	return 0;
}

static int call_ingest(struct request *request)
{
	return with_file(request, BATCH_BYTES_MAX, ingest);
}

const struct call list_calls[] = {
	{ "sync.state", call_state, ROLE_SYNC, AS_NO_ACCOUNT, ANYWHERE, DB_NONE, "" },
	{ "sync.lead", call_lead, ROLE_SYNC, AS_NO_ACCOUNT, ANYWHERE, DB_NONE,
	  "controller!s alarm_after!i" },
	{ "sync.claim", call_claim, ROLE_SYNC, AS_NO_ACCOUNT, ANYWHERE, DB_NONE,
	  "version!i run!s source!s lockdown!b" },
	{ "sync.hold", call_hold, ROLE_SYNC, AS_NO_ACCOUNT, ANYWHERE, DB_NONE,
	  "size!i format!i version!i run!s" },
	{ "sync.read", call_read, ROLE_SYNC, AS_NO_ACCOUNT, ANYWHERE, DB_NONE, "all:b base:i" },
	{ "sync.apply", call_apply, ROLE_SYNC, AS_NO_ACCOUNT, ANYWHERE, DB_NONE,
	  "size!i format!i controller!s source!s list!s version!i base!i lockdown!b head!s "
	  "held_run!s replace:b alarm_after!i" },
	{ "sync.lockdown", call_lockdown, ROLE_SYNC, AS_NO_ACCOUNT, ANYWHERE, DB_NONE, "on!b" },
	{ "sync.configure", call_configure, ROLE_SYNC, AS_NO_ACCOUNT, ANYWHERE, DB_NONE,
	  "alarm_after!i" },
	{ "sync.outbox", call_outbox, ROLE_SYNC, AS_NO_ACCOUNT, ANYWHERE, DB_NONE,
	  "log!s after!i" },
	{ "sync.ingest", call_ingest, ROLE_SYNC, AS_NO_ACCOUNT, ANYWHERE, DB_NONE,
	  "size!i controller!s log!s after!i" },
	{ }
};
