// SPDX-License-Identifier: GPL-2.0-only
/* The calls "backup" and "restore". */
#include <fcntl.h>
#include <unistd.h>

#include "doord/api/api.h"
#include "doord/site/site.h"
#include "doord/store/backup.h"

#define RESTORE_MAX	(4LL << 30)
#define SETTLE_MS	5000

static int backup(struct request *request)
{
	struct store *store = request->session->service->store;
	char path[PATH_MAX];
	struct db *db;
	int fd;

	if (store_is_read_only(store))
		return fail(&request->problem, "unavailable", "the disk is read-only, so no backup "
			    "can be made: copy the files of the state folder instead");
	request_journal(request, NULL, NULL);
	request_settle(request, SETTLE_MS);
	db = store_read(store, &request->problem);
	if (!db)
		return -1;
	fd = backup_write(db, store_path(store, STORE_BACKUP, path), &request->problem);
	store_release(store, db);
	if (fd < 0)
		return -1;
	return request_send(request, fd);
}

static int call_backup(struct request *request)
{
	static atomic_flag turn = ATOMIC_FLAG_INIT;

	return request_alone(request, &turn, backup);
}

static int begin_restore(struct site *site, void *unused)
{
	(void)unused;
	site_begin_restore(site);
	return 0;
}

static int end_restore(struct site *site, void *replaced)
{
	site_end_restore(site, *(bool *)replaced);
	return 0;
}

static int swap(struct request *request, struct restore *restore, struct db *present)
{
	struct service *service = request->session->service;
	struct event event = request_change(request, NULL);
	struct problem *problem = &request->problem, unused;
	bool replaced = false;
	int error;

	journal_flush(service->journal, present, &unused);
	/* Even a damaged database may still give up its bookmarks. */
	if (present->sqlite)
		db_reset(present);
	if (rules_check_changeable(present, problem) ||
	    request_post(request, begin_restore, NULL, 0)) {
		db_close(&restore->db);
		return -1;
	}
	error = restore_complete(restore, present, service->journal, &event, problem);
	if (!error)
		error = store_replace(service->store, &restore->keys, &replaced, problem);
	request_post(request, end_restore, &replaced, POST_PATIENT);
	if (!error)
		journal_logged(service->journal, restore->last_event);
	if (!error && restore->withheld)
		reply_set(request, "withheld", json_integer(restore->withheld));
	return error;
}

/* Takes @fd over. */
static int take_file(struct request *request, struct restore *restore, int fd)
{
	if (request_receive(request, fd, RESTORE_MAX)) {
		close(fd);
		return -1;
	}
	return restore_open(restore, request->session->service->store, fd, &request->problem);
}

static int restore(struct request *request)
{
	struct store *store = request->session->service->store;
	struct restore restore = { .revive = param_flag(request, "revive") };
	char path[PATH_MAX];
	struct setup setup;
	int fd, error;

	request_setup(request, &setup);
	restore.card_style = setup.card_style;
	restore.adapt = request->session->service->hooks->adapt_restore;
	store_path(store, STORE_NEW_DB, path);
	fd = open(path, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
	if (fd < 0)
		return request_system_failure(request);
	error = take_file(request, &restore, fd);
	if (error) {
		unlink(path);
	} else {
		error = swap(request, &restore, store_begin_replacing(store));
		store_end_replacing(store);
	}
	sodium_memzero(&restore.keys, sizeof(restore.keys));
	return error;
}

static int call_restore(struct request *request)
{
	static atomic_flag turn = ATOMIC_FLAG_INIT;

	return request_alone(request, &turn, restore);
}

const struct call backup_calls[] = {
	{ "backup", call_backup, ROLE_MANAGER, AS_MANAGER, ANYWHERE, DB_NONE, "" },
	{ "restore", call_restore, ROLE_ADMIN, AS_NO_ACCOUNT, AT_SOURCE, DB_NONE,
	  "size!i revive:b" },
	{ }
};
