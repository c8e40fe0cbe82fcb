/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What the doors have to write down waits here, in memory, and a thread takes it
 * to the disk. So a door never waits for the disk, and works when it is full.
 */
#ifndef DOORD_STORE_JOURNAL_H
#define DOORD_STORE_JOURNAL_H

#include "doord/core/rules.h"
#include "doord/store/audit.h"
#include "doord/store/store.h"

#define MARK_NAME_SIZE	192
#define MARK_SITE	0		/* in place of a person */
/* A person's marks are named after areas. Their count of uses has a name that no area can. */
#define MARK_USE_COUNT	""
#define MARK_LOCKDOWN	"lockdown:"
#define MARK_TIME	"time:"		/* the one mark of the site's that a backup brings along */

/* A number that outlasts a restart. One that is 0 is not kept. */
struct mark {
	int64_t person, value;
	char name[MARK_NAME_SIZE];
	char detail[PERSON_NAME_SIZE];
};

/* Someone waiting for news: the eventfd becomes readable when there may be some. */
struct watcher {
	struct watcher *next;
	int fd;
};

struct journal;

/* Called in each transaction of the journal, before it writes these marks and its events. */
typedef void (*journal_hook)(struct db *db, const struct mark *marks, size_t count);

struct journal *journal_new(struct store *store);
/* Before anything is written. */
void journal_set_hook(struct journal *journal, journal_hook hook);
/* Start writing. The eventfd hears when journal_trouble() changes. Returns 0 or an errno. */
int journal_start(struct journal *journal, int trouble_fd);
/* Keep at most @max_events, if that is not 0, and none from before @before. */
void journal_set_limits(struct journal *journal, int64_t max_events, int64_t before);
int64_t journal_max_events(struct journal *journal);

/* These copy. The event is stamped with the time. */
void journal_event(struct journal *journal, const struct event *event);
void journal_mark(struct journal *journal, const struct mark *mark);
/* False if all is well. Otherwise @text says what could not be logged, and why. */
bool journal_trouble(struct journal *journal, char *text, size_t size);

/* While it is held, a mark that has yet to reach the database cannot leave the journal. */
void journal_hold(struct journal *journal);
const struct mark *journal_pending_mark(struct journal *journal, int64_t person, const char *name);
void journal_let_go(struct journal *journal);

/* Wait, at most that long, until all is written or cannot be. */
void journal_settle(struct journal *journal, int milliseconds);
/* Write what is waiting, on this thread. The second is for one that has the store's writer. */
int journal_write_now(struct journal *journal, struct problem *problem);
int journal_flush(struct journal *journal, struct db *db, struct problem *problem);

/* For a restore: make the site's marks in @db those that are waiting here. */
void journal_copy_site_marks(struct journal *journal, struct db *db);
/* And then drop people's, whose ids were those of the old database. */
void journal_forget_people(struct journal *journal);

/* The id of the newest event on the disk. Setting it tells the watchers. */
int64_t journal_last_event(struct journal *journal);
void journal_logged(struct journal *journal, int64_t last_event);
void journal_watch(struct journal *journal, struct watcher *watcher);
void journal_unwatch(struct journal *journal, struct watcher *watcher);
void journal_tell_watchers(struct journal *journal);

#endif
