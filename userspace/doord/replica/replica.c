// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>

#include "doord/replica/replica.h"

#define RUNS_KEPT	100

/*
 * Runs are stored as the cursors of a controller with no name, because a follower that
 * knows no runs still keeps those, and passes them on if it becomes the source.
 */
#define RUNS	" FROM sync_cursors WHERE controller = ''"

static const char get[] = "SELECT value FROM meta WHERE name = ?";
static const char put[] = "INSERT INTO meta VALUES(?1, ?2)"
	" ON CONFLICT DO UPDATE SET value = ?2 WHERE value IS NOT ?2";

const char *replica_mode_name(enum replica_mode mode)
{
	if (mode == REPLICA_ALONE)
		return "alone";
	return mode == REPLICA_SOURCE ? "source" : "follower";
}

void replica_load(struct db *db, struct replica *replica)
{
	replica->mode = replica_mode(db);
	replica->version = db_number(db, get, "t", "sync_version");
	replica->lockdown = db_number(db, get, "t", "sync_lockdown");
	replica->restored = db_number(db, get, "t", "sync_restored");
	replica->alarm_after = db_number(db, get, "t", "sync_alarm_after");
	replica->leaves = db_number(db, get, "t", "sync_leaves");
	replica->joined_after = db_number(db, get, "t", "sync_since");
	db_string(db, replica->name, sizeof(replica->name), get, "t", "sync_name");
	db_string(db, replica->source, sizeof(replica->source), get, "t", "sync_source");
	db_string(db, replica->head, sizeof(replica->head), get, "t", "sync_head");
	if (!db_string(db, replica->list, sizeof(replica->list), get, "t", "sync_list"))
		db_string(db, replica->list, sizeof(replica->list), get, "t", "database");
}

void replica_save(struct db *db, const struct replica *replica)
{
	db_run(db, put, "ti", "sync_mode", (int64_t)replica->mode);
	db_run(db, put, "ti", "sync_version", replica->version);
	db_run(db, put, "ti", "sync_lockdown", (int64_t)replica->lockdown);
	db_run(db, put, "ti", "sync_restored", (int64_t)replica->restored);
	db_run(db, put, "ti", "sync_alarm_after", replica->alarm_after);
	db_run(db, put, "ti", "sync_since", replica->joined_after);
	db_run(db, put, "tt", "sync_name", replica->name);
	db_run(db, put, "tt", "sync_source", replica->source);
	db_run(db, put, "tt", "sync_head", replica->head);
	db_run(db, put, "tt", "sync_list", replica->list);
	if (replica->leaves)
		db_run(db, put, "ti", "sync_leaves", replica->leaves);
}

int replica_format(struct db *db)
{
	return db_number(db, "PRAGMA user_version", "");
}

bool replica_has_list(struct db *db)
{
	return db_number(db, "SELECT 1 FROM people UNION ALL SELECT 1 FROM groups UNION ALL"
			 " SELECT 1 FROM schedules UNION ALL SELECT 1 FROM holidays", "");
}

bool lineage_includes(struct db *db, int64_t own, int64_t version, const char *run)
{
	char ours[RUN_SIZE];

	if (version > own)
		return false;
	db_string(db, ours, sizeof(ours), "SELECT database" RUNS " AND passage <= ?"
		  " ORDER BY passage DESC", "i", version);
	/* Only the number can be compared if it is very old, or from a source that has no runs. */
	return !*ours || !*run || !strcmp(ours, run);
}

void lineage_add(struct db *db, const char *run, int64_t first)
{
	db_run(db, "DELETE" RUNS " AND (passage >= ?1 OR passage <= (SELECT passage" RUNS
	       " ORDER BY passage DESC LIMIT 1 OFFSET ?2))", "ii", first, (int64_t)RUNS_KEPT);
	db_run(db, "REPLACE INTO sync_cursors VALUES('', ?, 0, ?)", "ti", run, first);
}

void lineage_latest(struct db *db, char run[RUN_SIZE])
{
	db_string(db, run, RUN_SIZE, "SELECT database" RUNS " ORDER BY passage DESC", "");
}

void lineage_forget(struct db *db)
{
	db_run(db, "DELETE" RUNS, "");
}
