/* SPDX-License-Identifier: GPL-2.0-only */
/* The state folder: the database, its key, and who may use them when. */
#ifndef DOORD_STORE_H
#define DOORD_STORE_H

#include <limits.h>

#include "doord/store/db.h"

#define STORE_DB	"doorwire.db"
#define STORE_KEY	"doorwire.key"
/* What the last restore replaced. */
#define STORE_OLD_DB	"replaced.db"
#define STORE_OLD_KEY	"replaced.key"
/* Files on their way in or out. */
#define STORE_NEW_DB	"incoming.db"
#define STORE_BACKUP	"outgoing.db"

/* Who has locked the site down. Part of the stored format: never renumber. */
enum {
	LOCKDOWN_BY_MANAGER = 1,
	LOCKDOWN_BY_OPERATOR = 2,
	LOCKDOWN_BY_SOURCE = 4,		/* the controller that holds the list */
};

struct store;

/*
 * NULL only if doord cannot run at all. A database that is found to be damaged, now or
 * later, leaves the store unavailable, and untouched, until a restore.
 */
struct store *store_open(const char *folder, struct problem *problem);
/* Once the event loop has ended. True if the disk was read-only, and is now open for writing. */
bool store_reopen_writable(struct store *store);
/* Before exiting. Gives up if the store stays busy. */
void store_close(struct store *store);
char *store_path(const struct store *store, const char *name, char path[PATH_MAX]);

/* What is wrong with the store, and what to do; or NULL. These two never wait. */
const char *store_trouble(struct store *store);
void store_condemn(struct store *store, const char *cause);
bool store_is_read_only(const struct store *store);
/* The warning, if the folder is on an overlay in RAM; or NULL. */
const char *store_ram_warning(const struct store *store);

/*
 * Each LOCKDOWN_BY_ bit is also an empty file, which outlasts a database that cannot be read
 * or written. If the files cannot be changed, the database alone has the news.
 */
int64_t store_lockdown(struct store *store);
void store_set_lockdown(struct store *store, int64_t holders);

/*
 * A connection for the calling thread, until store_release(), or NULL. Readers never
 * wait for the writer. These can wait for the disk, so the event loop never calls them.
 */
struct db *store_read(struct store *store, struct problem *problem);
struct db *store_write(struct store *store, struct problem *problem);
/* Take the writer's turn even if the store is unavailable. The connection then has an error. */
struct db *store_lock_writer(struct store *store);
/* Rolls back whatever is not committed. */
void store_release(struct store *store, struct db *db);

/* The event loop's own read-only connection, or NULL. Not while the files are being replaced. */
struct db *store_doors(struct store *store);
/* End a use of that. False if it met an error. */
bool store_doors_done(struct store *store);

/* Keep all but the event loop off the files. Returns what store_lock_writer() would. */
struct db *store_begin_replacing(struct store *store);
/* Put STORE_NEW_DB and @keys in their place, all or nothing. @replaced says which it was. */
int store_replace(struct store *store, const struct key_set *keys, bool *replaced,
		  struct problem *problem);
void store_end_replacing(struct store *store);

#endif
