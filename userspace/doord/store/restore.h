/* SPDX-License-Identifier: GPL-2.0-only */
/* Preparing the file that a restore has brought, STORE_NEW_DB, to take the database's place. */
#ifndef DOORD_STORE_RESTORE_H
#define DOORD_STORE_RESTORE_H

#include "doord/store/journal.h"
#include "lib/card_style.h"

struct restore {
	struct key_set keys;
	struct db db;
	/* Fits the backup to its place in a site, inside its transaction. It uses what follows. */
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
