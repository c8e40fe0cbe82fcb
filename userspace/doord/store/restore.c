// SPDX-License-Identifier: GPL-2.0-only
#include <sys/param.h>
#include <unistd.h>

#include "doord/store/audit.h"
#include "doord/store/backup.h"
#include "doord/store/db.h"
#include "doord/store/person.h"

static int open_database(struct restore *restore, struct store *store, struct problem *problem)
{
	char path[PATH_MAX];

	db_open(&restore->db, store_path(store, STORE_NEW_DB, path), &restore->keys);
	db_script(&restore->db, "PRAGMA journal_mode = MEMORY");
	if (!schema_accept(&restore->db, problem))
		return 0;
	db_close(&restore->db);
	return invalid(problem, "cannot use this backup: %s", problem->message);
}

/* What the last restore replaced has no trailer: its key was set aside with it. */
static bool open_replaced(struct restore *restore, struct store *store)
{
	struct problem unused;
	char path[PATH_MAX];

	/* Without its write-ahead log it would be an older database, perhaps with more access. */
	if (!access(store_path(store, STORE_OLD_DB DB_WAL, path), F_OK))
		return false;
	if (key_load(&restore->keys, store_path(store, STORE_OLD_KEY, path), &unused))
		return false;
	return !open_database(restore, store, &unused);
}

int restore_open(struct restore *restore, struct store *store, int fd, struct problem *problem)
{
	bool is_backup = backup_has_trailer(fd);
	int error = backup_unpack(fd, &restore->keys, problem);

	/* Closing it later would drop SQLite's locks on the file. */
	close(fd);
	restore->is_replaced = !is_backup && open_replaced(restore, store);
	if (restore->is_replaced)
		return 0;
	if (error)
		return -1;
	return open_database(restore, store, problem);
}

int restore_complete(struct restore *restore, struct db *present, struct journal *journal,
		     const struct event *event, struct problem *problem)
{
	int64_t last_id = journal_last_event(journal);
	struct db *db = &restore->db;
	struct seal seal;

	/* If they could not be read, they were surely fewer than one for each second since 1970. */
	if (!last_id)
		last_id = event->time / 1000;
	db_begin(db);
	bookmarks_copy(db, present);
	journal_copy_site_marks(journal, db);
	audit_load(db, &seal);
	restore->backup_last_event = seal.last_id;
	seal.last_id = MAX(seal.last_id, last_id);
	audit_add(db, &seal, event);
	audit_save(db, &seal);
	people_save_last_id(db, MAX(people_last_id(db), people_last_id(present)));
	if (restore->adapt)
		restore->adapt(restore, present, event);
	audit_load(db, &seal);
	db_commit(db);
	db_close(db);
	restore->last_event = seal.last_id;
	return db_check(db, problem);
}
