// SPDX-License-Identifier: GPL-2.0-only
#include "doord/store/audit.h"

#define BOOKMARKS_MAX	64

static void write_row(struct db *db, int64_t uid, const char *name, int64_t event)
{
	db_run(db, "REPLACE INTO bookmarks VALUES(?, ?, ?)", "iti", uid, name, event);
}

int bookmark_save(struct db *db, int64_t uid, const char *name, int64_t event,
		  struct problem *problem)
{
	write_row(db, uid, name, event);
	if (db_number(db, "SELECT count(*) FROM bookmarks WHERE uid = ?", "i", uid) > BOOKMARKS_MAX)
		return fail(problem, "too-large", "a user has at most %d bookmarks", BOOKMARKS_MAX);
	return 0;
}

bool bookmark_load(struct db *db, int64_t uid, const char *name, int64_t *event)
{
	sqlite3_stmt *row = db_query(db, "SELECT event FROM bookmarks WHERE uid = ? AND name = ?",
				     "it", uid, name);

	if (!db_row(db, row))
		return false;
	*event = sqlite3_column_int64(row, 0);
	return true;
}

void bookmarks_copy(struct db *to, struct db *from)
{
	sqlite3_stmt *row = db_query(from, "SELECT uid, name, event FROM bookmarks", "");

	while (db_row(from, row))
		write_row(to, sqlite3_column_int64(row, 0), db_text(row, 1),
			  sqlite3_column_int64(row, 2));
}
