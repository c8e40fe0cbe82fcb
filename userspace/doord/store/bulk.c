// SPDX-License-Identifier: GPL-2.0-only
#include <stdatomic.h>

#include "doord/store/bulk.h"
#include "doord/store/fields.h"

#define STOP_CHECK_STEPS	1000	/* of SQLite's */

static atomic_bool under_way, stopping;

static int must_stop(void *unused)
{
	(void)unused;
	return stopping;
}

bool bulk_stop(void)
{
	stopping = true;
	return under_way;
}

void db_bulk(struct db *db, bool on)
{
	under_way = on;
	sqlite3_progress_handler(db->sqlite, STOP_CHECK_STEPS, on ? must_stop : NULL, NULL);
	if (on)
		db_script(db, "PRAGMA cache_size = -196608; PRAGMA wal_autocheckpoint = 0");
	else
		db_script(db, DB_CACHE_SMALL "; PRAGMA wal_autocheckpoint = 1000;"
			  "PRAGMA shrink_memory");
}

/* The plus keeps SQLite off the index, which would visit the rows out of order. */
#define MEMBERS	" FROM people WHERE +member_id IS NOT NULL"

void people_each_listed_member(struct db *db, void (*fn)(int64_t id, void *context), void *context)
{
	sqlite3_stmt *row = db_query(db, "SELECT id" MEMBERS " AND NOT ifnull(suspended, 0) & ?", "i",
				     (int64_t)SUSPENDED_BY_SYNC);

	while (db_row(db, row))
		fn(sqlite3_column_int64(row, 0), context);
}

int64_t people_count_members(struct db *db, int64_t now)
{
	return db_number(db, "SELECT count(*)" MEMBERS " AND suspended IS NULL"
			 " AND ifnull(valid_until, ?1) >= ?1", "i", now);
}
