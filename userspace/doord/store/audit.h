/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The audit log on disk. Each event's keyed hash covers the one before, and a
 * seal covers both ends of the chain. Call these inside a transaction.
 */
#ifndef DOORD_AUDIT_H
#define DOORD_AUDIT_H

#include "doord/store/db.h"

#define AUDIT_HASH_SIZE	16
#define AUDIT_TEXTS	11
#define AUDIT_COLUMNS	"id, time, type, door, reader, result, reason, person, card, actor, " \
			"user, detail, controller, person_id"

/* Text that does not apply is NULL or empty. */
struct event {
	int64_t time;		/* in milliseconds */
	int64_t person_id;	/* or 0 */
	union {
		struct {
			const char *type, *door, *reader, *result, *reason, *person, *card;
			const char *actor, *user, *detail;
			const char *controller;		/* if it is not this one */
		};
		const char *text[AUDIT_TEXTS];
	};
};

struct seal {
	unsigned char anchor[AUDIT_HASH_SIZE];	/* what the first event chains from */
	int64_t events, last_id;
	unsigned char last_hash[AUDIT_HASH_SIZE];
};

struct audit_verdict {
	char problem[80];		/* empty if the log is intact */
	int64_t events, last_id;
	char last_hash[2 * AUDIT_HASH_SIZE + 1];
};

void audit_create(struct db *db);
/* Load the seal, add or prune, then save it. */
void audit_load(struct db *db, struct seal *seal);
void audit_add(struct db *db, struct seal *seal, const struct event *event);
/*
 * Drop a batch of the events beyond @max_events (if not 0) or from before @before.
 * Returns whether there may be more.
 */
bool audit_prune(struct db *db, struct seal *seal, int64_t max_events, int64_t before);
void audit_save(struct db *db, const struct seal *seal);
/* All of that for one event. Returns its id. */
int64_t audit_append(struct db *db, const struct event *event, int64_t max_events);

void audit_verify(struct db *db, struct audit_verdict *verdict);
/* From a row of AUDIT_COLUMNS, which holds the text. */
void audit_from_row(struct event *event, sqlite3_stmt *row);

/* hint.c: what a card that nobody has may be, for its event's detail; or "". */
#define HINT_SIZE	320
void hint_at_card(struct db *db, const char *card, char *hint, size_t size);

#endif
