/* SPDX-License-Identifier: GPL-2.0-only */
/* This database's place among many controllers: alone, the source of a list, or a follower. */
#ifndef DOORD_REPLICA_H
#define DOORD_REPLICA_H

#include "doord/store/rules.h"

#define REPLICA_ID_SIZE		33
#define REPLICA_HEAD_SIZE	400
#define RUN_SIZE		13

/* These are stored: never renumber. */
enum restored { RESTORED_NO, RESTORED, RESTORED_TO_REVIVE };

struct replica {
	enum replica_mode mode;
	char list[REPLICA_ID_SIZE];	/* names the list, whichever controller holds it */
	int64_t version;		/* last published, or last taken */
	bool lockdown;			/* in that version */
	enum restored restored;		/* since then */
	int64_t alarm_after;		/* seconds that a follower may be out of touch */
	int64_t leaves;			/* how often it has left a site */
	char name[CONTROLLER_NAME_SIZE];
	/* The rest is a follower's. */
	char source[CONTROLLER_NAME_SIZE];
	char head[REPLICA_HEAD_SIZE];	/* doorsync's proof of the version */
	int64_t joined_after;		/* events up to here are about the people of another list */
};

const char *replica_mode_name(enum replica_mode mode);
void replica_load(struct db *db, struct replica *replica);
/* Writes only what has changed, so that a full disk does not fail it for nothing. */
void replica_save(struct db *db, const struct replica *replica);
/* Controllers exchange rows, so they must agree on this. */
int replica_format(struct db *db);
/* Whether there are any people or rules. */
bool replica_has_list(struct db *db);

/*
 * A list's lineage. Versions are published in runs, and a source begins a run each time that
 * it starts. So a copy of its disk, or a backup, may reach the same version by other changes,
 * but never in the same run. The list carries the first version of its latest runs.
 */

/* Whether this list, which is now at @own, has grown out of that @version of that @run. */
bool lineage_includes(struct db *db, int64_t own, int64_t version, const char *run);
/* The run that has the versions from @first on. */
void lineage_add(struct db *db, const char *run, int64_t first);
void lineage_latest(struct db *db, char run[RUN_SIZE]);
/* From then on, the list counts as grown out of every lower version. */
void lineage_forget(struct db *db);

#endif
