/* SPDX-License-Identifier: GPL-2.0-only */
/* A backup is an SQLite file followed by a trailer: the key, a hash of both, and a mark. */
#ifndef DOORD_BACKUP_H
#define DOORD_BACKUP_H

#include "doord/store/db.h"
#include "doord/store/journal.h"
#include "lib/card_style.h"

/* Copy @db to a new file at @path, which is gone again on return. Returns a descriptor, or -1. */
int backup_write(struct db *db, const char *path, struct problem *problem);
bool backup_has_trailer(int fd);
/* Check the backup in @fd, take the key from it, and cut it down to the database. */
int backup_unpack(int fd, struct key_set *keys, struct problem *problem);

/* restore.c: preparing the file that a restore has brought to take the database's place. */

struct restore {
	struct key_set keys;
	struct db db;
	/* If not NULL, fits the backup to its place in a site. It uses the fields below. */
	void (*adapt)(struct restore *restore, struct db *present, const struct event *event);
	struct card_style card_style;
	bool revive;
	bool is_replaced;		/* it is no backup, but a database that a restore replaced */
	int64_t backup_last_event;
	int withheld;

	int64_t last_event;
};

/* Check the file, which is open as @fd and is closed here, and open it as a database. */
int restore_open(struct restore *restore, struct store *store, int fd, struct problem *problem);
/*
 * Carry over from the @present database and the journal what a restore must not change: the
 * site's live state, the ids that are used, and the bookmarks. Then log @event, and close it.
 */
int restore_complete(struct restore *restore, struct db *present, struct journal *journal,
		     const struct event *event, struct problem *problem);

#endif
