/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A follower's events on their way to the source's log. With them go its passages:
 * the uses that its doors counted, and the areas that people entered and left.
 *
 * A follower's log is cut into volumes with random names, and each start of doord begins
 * one. The source notes how far it has read each volume, whoever sends it. So a renamed
 * controller or a clone adds no event twice, and an old disk image goes on in a new volume.
 */
#ifndef DOORD_REPLICA_EVENTS_H
#define DOORD_REPLICA_EVENTS_H

#include "doord/replica/record.h"
#include "doord/replica/replica.h"
#include "doord/store/journal.h"

struct volume {
	char name[REPLICA_ID_SIZE];
	int64_t after, last;		/* its events' ids; @last is INT64_MAX while it is open */
	char next[REPLICA_ID_SIZE];
};

/* Whose events, and from which volume. */
struct origin {
	const char *controller, *volume;
};

/* How far the source has read a volume. */
struct cursor {
	char owner[CONTROLLER_NAME_SIZE];	/* who sent from it first */
	int64_t logged, counted;		/* the ids of the last event, and of the last passage */
};

/* Begin a volume for the events after the id @after. */
void volume_begin(struct db *db, int64_t after);
/* The oldest one if @name is empty. False if there is none. */
bool volume_load(struct db *db, const char *name, struct volume *volume);
/* The names of the latest few, the newest first. */
void volumes_latest(struct db *db, char names[LIST_SIZE]);
/* With their passages. */
void volumes_forget(struct db *db);

/* Before the journal writes its @marks and events, in the same transaction. */
void events_prepare(struct db *db, const struct mark *marks, size_t count);
/* The touched pages are now as the source has them: add the passages that it has yet to count. */
void passages_replay(struct db *db, const struct replica *replica);
/* Write a batch of what follows the event @after. Returns the id of its last event. */
int64_t batch_write_out(struct db *db, const struct replica *replica, const struct volume *volume,
			int64_t after, FILE *file);

/* The cursor of the origin's volume. If there is none yet, it is a new one of that controller. */
struct cursor cursor_load(struct db *db, const struct origin *origin);
void cursor_save(struct db *db, const char *volume, const struct cursor *cursor);
void cursors_rename(struct db *db, const char *old, const char *new);
/* Count the passages and call @log for the events, each once. A batch after a gap is dropped. */
void batch_take_in(struct db *db, const struct origin *origin, int64_t after,
		   struct records records, void (*log)(const struct event *event, void *context),
		   void *context);

#endif
