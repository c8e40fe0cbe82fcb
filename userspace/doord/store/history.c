// SPDX-License-Identifier: GPL-2.0-only
#include "doord/store/audit.h"
#include "lib/text.h"

#define SQL_SIZE	1280
/* Events from format 1 have no id, so they go by the name that the person had at the upgrade. */
#define OF_PEOPLE(which) \
	"person_id IN (SELECT id FROM people WHERE " which ") OR (person_id IS NULL AND" \
	" person COLLATE NOCASE IN (SELECT logged_as FROM people WHERE " which "))"

/* Conditions are left out unless they are needed, so that SQLite can pick an index. */
static void append_conditions(char *sql, const struct history_filter *filter)
{
	const struct {
		bool wanted;
		const char *sql;
	} conditions[] = {
		{ filter->type, "type = ?1 COLLATE NOCASE" },
		{ filter->door, "door = ?2 COLLATE NOCASE" },
		{ filter->result, "result = ?3 COLLATE NOCASE" },
		{ filter->reason, "reason = ?4 COLLATE NOCASE" },
		{ filter->card, "card = ?5 COLLATE NOCASE" },
		{ filter->actor, "actor = ?6 COLLATE NOCASE" },
		{ filter->controller, "controller = ?7 COLLATE NOCASE" },
		{ filter->person, "person = ?8 COLLATE NOCASE OR " OF_PEOPLE("folded = fold(?8)") },
		{ filter->person_id, "person_id = ?9 OR " OF_PEOPLE("id = ?9") },
	};

	for (size_t i = 0; i < ARRAY_SIZE(conditions); i++)
		if (conditions[i].wanted)
			text_append(sql, SQL_SIZE, " AND (%s)", conditions[i].sql);
}

static sqlite3_stmt *start(struct db *db, const char *sql, const struct history_filter *filter)
{
	return db_query(db, sql, "ttttttttiii", filter->type, filter->door, filter->result,
			filter->reason, filter->card, filter->actor, filter->controller,
			filter->person, filter->person_id, filter->since, filter->until);
}

void history_each(struct db *db, const struct history_filter *filter,
		  const struct history_range *range,
		  void (*fn)(int64_t id, const struct event *event, void *context), void *context)
{
	/* The + keeps SQLite walking in order of id, rather than sorting all that the time fits. */
	char sql[SQL_SIZE] = "SELECT " AUDIT_COLUMNS " FROM log"
		" WHERE +time BETWEEN ?10 AND ?11 AND id > ?12 AND id < ?13";
	struct event event;
	sqlite3_stmt *row;

	append_conditions(sql, filter);
	text_append(sql, sizeof(sql), " ORDER BY id %s LIMIT ?14",
		    range->oldest_first ? "ASC" : "DESC");
	row = start(db, sql, filter);
	sqlite3_bind_int64(row, 12, range->after);
	sqlite3_bind_int64(row, 13, range->before);
	sqlite3_bind_int64(row, 14, range->limit);
	while (db_row(db, row)) {
		audit_from_row(&event, row);
		fn(sqlite3_column_int64(row, 0), &event, context);
	}
}

struct history_counts history_count(struct db *db, const struct history_filter *filter)
{
	char sql[SQL_SIZE] = "SELECT sum(result = 'granted'), sum(result = 'denied'),"
		" sum(result = 'raised') FROM log INDEXED BY log_time"
		" WHERE time BETWEEN ?10 AND ?11";
	struct history_counts counts = { };
	sqlite3_stmt *row;

	append_conditions(sql, filter);
	for (row = start(db, sql, filter); db_row(db, row);) {
		counts.granted = sqlite3_column_int64(row, 0);
		counts.denied = sqlite3_column_int64(row, 1);
		counts.alarms = sqlite3_column_int64(row, 2);
	}
	return counts;
}
