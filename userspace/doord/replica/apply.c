// SPDX-License-Identifier: GPL-2.0-only
/* A follower takes pages from its source. */
#include <string.h>

#include "doord/replica/events.h"
#include "doord/replica/pages.h"
#include "doord/store/person.h"
#include "lib/text.h"

static const struct {
	char kind;
	const char *sql;
} plain_records[] = {
	{ RECORD_GROUP, "INSERT INTO groups VALUES(?, ?)" },
	{ RECORD_SCHEDULE, "INSERT INTO schedules VALUES(?)" },
	{ RECORD_SPAN, "INSERT INTO spans VALUES(?, ?, ?, ?, ?)" },
	{ RECORD_HOLIDAY, "INSERT INTO holidays VALUES(?, ?, ?)" },
	{ RECORD_LAST_PERSON, "UPDATE meta SET value = ? WHERE name = 'last_person'" },
	{ RECORD_COUNTED, "INSERT INTO sync_cursors VALUES(?, ?, 0, ?)" },
	{ RECORD_INSIDE, "INSERT INTO marks(person, name, value) VALUES(?, ?, ?)" },
};

/* First all that goes, in every page: a card may have moved to someone in an earlier page. */
static void clear_page(struct db *db, const struct page *page, void *unused)
{
	struct records values[PAGE_PEOPLE];
	int64_t id[PAGE_PEOPLE];
	struct person person;

	(void)unused;
	if (page->number == PAGE_RULES) {
		db_script(db, "DELETE FROM groups; DELETE FROM schedules; DELETE FROM spans;"
			  "DELETE FROM holidays");
	} else if (page->number == PAGE_COUNTS) {
		db_run(db, "DELETE FROM sync_cursors", "");
	} else {
		for (int count = page_differences(db, page, id, values); count--;)
			if (person_by_id(db, id[count], &person))
				person_delete(db, &person);
		db_run(db, "DELETE FROM marks WHERE person BETWEEN ? AND ?", "ii", page->first,
		       page->last);
	}
}

/* See pin_key(). */
static void take_pin_key(struct db *db, struct records values)
{
	sqlite3_stmt *row = record_query(db, "SELECT ?", values);
	unsigned char difference[sizeof(db->keys->pin)];

	if (!db_row(db, row))
		return;
	if (sqlite3_column_bytes(row, 0) != sizeof(difference)) {
		db_fail(db, SQLITE_MISMATCH);
		return;
	}
	memcpy(difference, sqlite3_column_blob(row, 0), sizeof(difference));
	for (size_t i = 0; i < sizeof(difference); i++)
		difference[i] ^= db->keys->pin[i];
	db_run(db, "REPLACE INTO meta VALUES('pin_key', ?)", "b", difference, sizeof(difference));
}

static void index_cards(struct db *db, const char *cards, int64_t person)
{
	char card[ITEM_SIZE];

	while (list_next(&cards, card))
		db_run(db, "INSERT INTO cards VALUES(?, ?)", "ti", card, person);
}

static void take_person(struct db *db, struct records values)
{
	int64_t id = record_id(values);
	sqlite3_stmt *row;

	/* clear_page() has left only those who are unchanged. */
	if (db_number(db, "SELECT 1 FROM people WHERE id = ?", "i", id))
		return;
	db_row(db, record_query(db, "INSERT INTO people " PERSON_VALUES, values));
	row = db_query(db, "SELECT cards, lost_cards FROM people WHERE id = ?", "i", id);
	while (db_row(db, row)) {
		index_cards(db, db_text(row, 0), id);
		index_cards(db, db_text(row, 1), id);
	}
}

static void take_plain(struct db *db, char kind, struct records values)
{
	for (size_t i = 0; i < ARRAY_SIZE(plain_records); i++) {
		if (plain_records[i].kind == kind) {
			db_row(db, record_query(db, plain_records[i].sql, values));
			return;
		}
	}
	db_fail(db, SQLITE_MISMATCH);
}

static void fill_page(struct db *db, const struct page *page, void *unused)
{
	struct records records = page->records, values;
	char kind;

	(void)unused;
	while ((kind = record_next(db, &records, &values))) {
		if (kind == RECORD_PERSON)
			take_person(db, values);
		else if (kind == RECORD_PIN_KEY)
			take_pin_key(db, values);
		else
			take_plain(db, kind, values);
	}
	pages_touch(db, page->number);
}

void pages_apply(struct db *db, const struct replica *replica, int fd, bool whole)
{
	pages_visit(db, fd, whole, clear_page, NULL);
	pages_visit(db, fd, false, fill_page, NULL);
	passages_replay(db, replica);
	pages_forget_changes(db);
}
