// SPDX-License-Identifier: GPL-2.0-only
#include "doord/store/person.h"

#define MATCHES \
	" FROM people WHERE (?1 IS NULL OR instr(folded, fold(?1)) OR member_id = ?1" \
	"  OR instr(lower(email), lower(?1)) OR id = (SELECT person FROM cards WHERE card = ?2))" \
	" AND (?3 IS NULL OR holds(groups, ?3))" \
	" AND (?4 IS NULL OR opens(doors, ?4) OR shares(groups," \
	"  (SELECT group_concat(name, '|') FROM groups AS g WHERE opens(g.doors, ?4))))" \
	" AND (NOT ?5 OR suspended IS NOT NULL) AND (NOT ?6 OR suspended IS NULL)" \
	" AND (?7 IS NULL OR valid_until >= ?7) AND (?8 IS NULL OR valid_until < ?8)"
#define PAGE(folded) \
	"SELECT *" MATCHES " AND " folded " >= fold(?9)" \
	" AND (folded > fold(?9) OR name > ?9 OR (name = ?9 AND id > ?10))" \
	" ORDER BY " folded ", name, id LIMIT ?11"
/* It has the last parameter only so that one function can fill in all three statements. */
#define COUNT	"SELECT count(*), ?11" MATCHES

static sqlite3_stmt *start(struct db *db, const char *sql, const struct people_query *query)
{
	int64_t limit = query->limit ? query->limit + 1 : -1;

	return db_query(db, sql, "TTttiizztzi", query->text, query->card, query->group, query->door,
			(int64_t)query->suspended, (int64_t)query->not_suspended, query->ends_from,
			query->ends_before, query->after ?: "", query->after_id, limit);
}

/* If few may pass, it is quicker to read the table as it lies than to follow the names. */
static bool is_narrow(const struct people_query *query)
{
	if (query->text && query->text[0])
		return true;
	return query->group || query->door || query->suspended || query->ends_before;
}

bool people_each(struct db *db, const struct people_query *query, person_fn fn, void *context)
{
	static const struct people_query everyone;
	struct person person;
	sqlite3_stmt *row;

	if (!query)
		query = &everyone;
	if (is_narrow(query))
		row = start(db, PAGE("+folded"), query);
	else
		row = start(db, PAGE("folded"), query);
	for (int64_t count = 0; db_row(db, row); count++) {
		if (query->limit && count == query->limit) {
			sqlite3_reset(row);
			return true;
		}
		person_from_row(&person, row);
		fn(&person, context);
	}
	return false;
}

void people_each_named(struct db *db, const char *name, person_fn fn, void *context)
{
	sqlite3_stmt *row = db_query(db, "SELECT * FROM people WHERE folded = fold(?)", "t", name);
	struct person person;

	while (db_row(db, row)) {
		person_from_row(&person, row);
		fn(&person, context);
	}
}

int64_t people_count(struct db *db, const struct people_query *query)
{
	sqlite3_stmt *row = start(db, COUNT, query);
	int64_t count = 0;

	while (db_row(db, row))
		count = sqlite3_column_int64(row, 0);
	return count;
}
