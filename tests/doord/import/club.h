/* SPDX-License-Identifier: GPL-2.0-only */
/* A small site in memory, to import into without a daemon. */
#ifndef TESTS_CLUB_H
#define TESTS_CLUB_H

#include <assert.h>
#include <stdlib.h>

#include "doord/import/import.h"
#include "doord/store/db.h"

static const struct setup club_setup = {
	.door_count = 3, .door = { "front", "back", "back2" }, .card_doors = 7, .pin_doors = 2,
	.duress_digit = 9,
};
static struct key_set club_keys;
static struct db club_db;
static struct import_job club_job;
static const char *club_doors[2];	/* as --door */
static int64_t club_now = 1798761600;	/* 2027-01-01 */

/* A number from the environment. */
static inline long club_setting(const char *name, long usual)
{
	const char *text = getenv(name);

	return text ? strtol(text, NULL, 10) : usual;
}

static inline void club_open(void)
{
	assert(sodium_init() >= 0);
	db_open(&club_db, ":memory:", &club_keys);
	schema_create(&club_db);
	db_script(&club_db, "INSERT INTO groups(name, doors) VALUES('staff', 'back'),"
		  " ('staff-late', 'front@office2');"
		  "INSERT INTO schedules(name) VALUES('office'), ('office2')");
	assert(!club_db.error);
}

static inline void club_hear(const struct import_change *change, void *changes)
{
	if (change->action != IMPORT_UNCHANGED)
		++*(int *)changes;
}

/* Returns how many changes it made, or -1 if it was refused. The rest is in club_job. */
static inline int club_import(const void *data, size_t size, bool sync)
{
	static const char *const none[] = { NULL };
	struct problem problem;
	int changes = 0;

	club_job = (struct import_job){
		.db = &club_db, .setup = &club_setup, .now = club_now,
		.tell = club_hear, .context = &changes,
		.options = {
			.doors = club_doors, .groups = none, .map = none, .ignore = none,
			.sync = sync,
		},
	};
	assert(!card_style_parse("h10301:99", &club_job.options.card_style, &problem));
	if (import_people(&club_job, data, size))
		changes = -1;
	assert(!club_db.error);
	return changes;
}

#endif
