// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>

#include "doord/store/audit.h"
#include "doord/store/db.h"
#include "lib/text.h"

#define APPLICATION_ID	0x446f6f72	/* "Door" */

/*
 * Entry N takes the database from version N to N + 1. Once released, an entry is
 * never edited: add another, and a sample of the old version to tests/doord/store/formats.
 */
static const char *const migrations[] = {
	"CREATE TABLE meta(name TEXT PRIMARY KEY, value) WITHOUT ROWID;"
	/* Cards, doors and groups are lists, so that one row answers a door. */
	"CREATE TABLE people(id INTEGER PRIMARY KEY, name TEXT NOT NULL COLLATE NOCASE,"
	" cards TEXT, doors TEXT, groups TEXT, pin INTEGER, pin_exact INTEGER, pin_stem INTEGER,"
	" valid_from INTEGER, valid_until INTEGER, uses INTEGER, used INTEGER, suspended INTEGER);"
	"CREATE UNIQUE INDEX people_name ON people(name);"
	"CREATE INDEX people_pin ON people(pin) WHERE pin IS NOT NULL;"
	/* An index of people.cards. */
	"CREATE TABLE cards(card TEXT PRIMARY KEY, person INTEGER NOT NULL) WITHOUT ROWID;"
	"CREATE TABLE groups(name TEXT PRIMARY KEY COLLATE NOCASE, doors TEXT) WITHOUT ROWID;"
	"CREATE TABLE schedules(name TEXT PRIMARY KEY COLLATE NOCASE) WITHOUT ROWID;"
	"CREATE TABLE spans(schedule TEXT COLLATE NOCASE, position INTEGER, days INTEGER,"
	" from_minute INTEGER, to_minute INTEGER, PRIMARY KEY(schedule, position)) WITHOUT ROWID;"
	"CREATE TABLE holidays(name TEXT PRIMARY KEY COLLATE NOCASE, first_day INTEGER,"
	" last_day INTEGER) WITHOUT ROWID;"
	/* What doors remember: areas that a person is in, and under person 0 the site's state. */
	"CREATE TABLE marks(person INTEGER, name TEXT, value INTEGER,"
	" PRIMARY KEY(person, name)) WITHOUT ROWID;"
	"CREATE TABLE admins(name TEXT PRIMARY KEY COLLATE NOCASE, hash TEXT) WITHOUT ROWID;"
	"CREATE TABLE bookmarks(uid INTEGER, name TEXT, event INTEGER,"
	" PRIMARY KEY(uid, name)) WITHOUT ROWID;"
	"CREATE TABLE log(id INTEGER PRIMARY KEY, time INTEGER, type TEXT, door TEXT, reader TEXT,"
	" result TEXT, reason TEXT, person TEXT, card TEXT, actor TEXT, user TEXT, detail TEXT,"
	" hash BLOB);"
	"CREATE INDEX log_time ON log(time);"
	"CREATE INDEX log_person ON log(person COLLATE NOCASE) WHERE person IS NOT NULL;"
	"CREATE TABLE seal(anchor BLOB, events INTEGER, last_id INTEGER, last_hash BLOB,"
	" hash BLOB);",

	"ALTER TABLE people ADD member_id TEXT COLLATE NOCASE;"
	"ALTER TABLE people ADD email TEXT;"
	"ALTER TABLE people ADD notes TEXT;"
	"ALTER TABLE people ADD lost_cards TEXT;"
	"ALTER TABLE people ADD visitor INTEGER;"
	"ALTER TABLE people ADD folded TEXT;"
	/* The name in their events from before events had a person's id. */
	"ALTER TABLE people ADD logged_as TEXT;"
	"DROP INDEX people_name;"
	"CREATE INDEX people_folded ON people(folded);"
	"CREATE UNIQUE INDEX people_member ON people(member_id) WHERE member_id IS NOT NULL;"
	"UPDATE people SET folded = fold(name), logged_as = name;"
	"ALTER TABLE log ADD controller TEXT;"
	"ALTER TABLE log ADD person_id INTEGER;"
	"CREATE INDEX log_person_id ON log(person_id) WHERE person_id IS NOT NULL;"
	"ALTER TABLE marks ADD detail TEXT;"
	"ALTER TABLE admins ADD role TEXT NOT NULL DEFAULT 'manager';"
	"CREATE TABLE tokens(name TEXT PRIMARY KEY COLLATE NOCASE, role TEXT, hash TEXT UNIQUE,"
	" created INTEGER) WITHOUT ROWID;"
	/* These stay empty on a controller that stands alone. */
	"CREATE TABLE sync_changed(page INTEGER PRIMARY KEY);"
	"CREATE TABLE sync_passages(id INTEGER PRIMARY KEY, event INTEGER, person INTEGER,"
	" name TEXT, value INTEGER);"
	"CREATE INDEX sync_passages_event ON sync_passages(event);"
	"CREATE TABLE sync_cursors(controller TEXT, database TEXT, event INTEGER, passage INTEGER,"
	" PRIMARY KEY(controller, database)) WITHOUT ROWID;"
	"CREATE TABLE controllers(name TEXT PRIMARY KEY, version INTEGER, heard INTEGER)"
	" WITHOUT ROWID;"
	"CREATE TABLE controller_doors(door TEXT COLLATE NOCASE, controller TEXT,"
	" PRIMARY KEY(door, controller)) WITHOUT ROWID;",
};

/* In one transaction: a power cut leaves the old format or the new. */
static void migrate(struct db *db, size_t version)
{
	char sql[64];

	if (version == ARRAY_SIZE(migrations))
		return;
	db_begin_write(db);
	while (version < ARRAY_SIZE(migrations))
		db_script(db, migrations[version++]);
	snprintf(sql, sizeof(sql), "PRAGMA user_version = %zu", version);
	db_script(db, sql);
	db_commit(db);
}

void schema_create(struct db *db)
{
	char sql[64];

	snprintf(sql, sizeof(sql), "PRAGMA application_id = %d", APPLICATION_ID);
	db_script(db, sql);
	migrate(db, 0);
	db_run(db, "INSERT INTO meta VALUES('key', ?), ('database', lower(hex(randomblob(8)))),"
	       " ('last_person', 0)", "t", db->keys->check);
	audit_create(db);
}

static int damaged(const struct db *db, const char *cause, struct problem *problem)
{
	const char *last_line = strrchr(cause, '\n');

	if (db->error)
		cause = db->message;
	else if (last_line)
		cause = last_line + 1;
	return fail(problem, "unavailable", "the database is damaged: %s", cause);
}

int schema_accept(struct db *db, struct problem *problem)
{
	int64_t version = db_number(db, "PRAGMA user_version", "");
	char text[120];

	if (db_number(db, "PRAGMA application_id", "") != APPLICATION_ID || version < 1)
		return damaged(db, "it is not one of doord's", problem);
	if (version > (int64_t)ARRAY_SIZE(migrations))
		return fail(problem, "unavailable", "the database is from a later doord "
			    "(format %d): upgrade doord", (int)version);
	db_string(db, text, sizeof(text), "PRAGMA quick_check(1)", "");
	if (strcmp(text, "ok"))
		return damaged(db, text, problem);
	db_string(db, text, sizeof(text), "SELECT value FROM meta WHERE name = 'key'", "");
	if (!db->error && strcmp(text, db->keys->check))
		return fail(problem, "unavailable", "the key belongs to another database");
	migrate(db, version);
	return db_check(db, problem);
}

void schema_database_id(struct db *db, char id[SCHEMA_ID_SIZE])
{
	db_string(db, id, SCHEMA_ID_SIZE, "SELECT value FROM meta WHERE name = 'database'", "");
}
