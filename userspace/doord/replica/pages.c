// SPDX-License-Identifier: GPL-2.0-only
#include <stdlib.h>
#include <unistd.h>

#include "doord/replica/pages.h"
#include "doord/store/pin.h"
#include "lib/pages.h"
#include "lib/stream.h"
#include "lib/text.h"

static const char people_of_page[] = "SELECT * FROM people WHERE id BETWEEN ? AND ? ORDER BY id";

static const struct {
	const char *table;
	const char *person;	/* the column that says whose row it is; NULL for a rule */
} tracked[] = {
	{ "people", "id" }, { "marks", "person" },
	{ "groups", NULL }, { "schedules", NULL }, { "spans", NULL }, { "holidays", NULL },
};

static void track(struct db *db, size_t i, const char *change, const char *row, bool on)
{
	const char *table = tracked[i].table, *person = tracked[i].person;
	char sql[300], page[60], when[40] = "";

	snprintf(page, sizeof(page), "%d", PAGE_RULES);
	if (person) {
		snprintf(page, sizeof(page), "%s.%s / %d + %d", row, person, PAGE_PEOPLE,
			 PAGE_FIRST_PEOPLE);
		snprintf(when, sizeof(when), "WHEN %s.%s <> 0", row, person);
	}
	if (on)
		snprintf(sql, sizeof(sql),
			 "CREATE TRIGGER IF NOT EXISTS sync_%s_%s AFTER %s ON %s %s"
			 " BEGIN INSERT INTO sync_changed VALUES(%s) ON CONFLICT DO NOTHING; END",
			 table, change, change, table, when, page);
	else
		snprintf(sql, sizeof(sql), "DROP TRIGGER IF EXISTS sync_%s_%s", table, change);
	db_script(db, sql);
}

void pages_track(struct db *db, bool on)
{
	for (size_t i = 0; i < ARRAY_SIZE(tracked); i++) {
		track(db, i, "insert", "new", on);
		track(db, i, "update", "new", on);
		track(db, i, "delete", "old", on);
	}
}

void pages_touch(struct db *db, int64_t page)
{
	db_run(db, "INSERT OR IGNORE INTO sync_changed VALUES(?)", "i", page);
}

int64_t page_of_person(int64_t id)
{
	return id / PAGE_PEOPLE + PAGE_FIRST_PEOPLE;
}

bool page_is_touched(struct db *db, int64_t page)
{
	return db_number(db, "SELECT 1 FROM sync_changed WHERE page = ?", "i", page);
}

bool pages_changed(struct db *db)
{
	return db_number(db, "SELECT 1 FROM sync_changed", "");
}

void pages_forget_changes(struct db *db)
{
	db_run(db, "DELETE FROM sync_changed", "");
}

static struct page page_numbered(int64_t number)
{
	struct page page = { .number = number };

	page.first = (number - PAGE_FIRST_PEOPLE) * PAGE_PEOPLE;
	page.last = page.first + PAGE_PEOPLE - 1;
	/* Marks under person 0 are this controller's own. */
	if (!page.first)
		page.first = 1;
	return page;
}

/* The first page from @number on that has people here, or INT64_MAX. */
static int64_t next_people_page(struct db *db, int64_t number)
{
	int64_t id = db_number(db, "SELECT min(id) FROM people WHERE id >= ?", "i",
			       page_numbered(number).first);

	return id ? page_of_person(id) : INT64_MAX;
}

static void write_rules(struct db *db, FILE *file)
{
	struct pin_key key = pin_key(db);

	records_write(db, file, RECORD_PIN_KEY,
		      db_query(db, "SELECT ?", "b", key.bytes, sizeof(key.bytes)));
	records_write(db, file, RECORD_GROUP, db_query(db, "SELECT * FROM groups", ""));
	records_write(db, file, RECORD_SCHEDULE, db_query(db, "SELECT * FROM schedules", ""));
	records_write(db, file, RECORD_SPAN, db_query(db, "SELECT * FROM spans", ""));
	records_write(db, file, RECORD_HOLIDAY, db_query(db, "SELECT * FROM holidays", ""));
}

static void write_counts(struct db *db, FILE *file)
{
	records_write(db, file, RECORD_LAST_PERSON,
		      db_query(db, "SELECT value FROM meta WHERE name = 'last_person'", ""));
	records_write(db, file, RECORD_COUNTED,
		      db_query(db, "SELECT controller, database, passage FROM (SELECT *, row_number()"
			       " OVER (PARTITION BY controller ORDER BY passage DESC) AS age"
			       " FROM sync_cursors WHERE passage > 0) WHERE controller = '' OR age <= ?",
			       "i", (int64_t)VOLUMES_WITH_PASSAGES));
}

static void write_people(struct db *db, FILE *file, const struct page *page)
{
	records_write(db, file, RECORD_PERSON,
		      db_query(db, people_of_page, "ii", page->first, page->last));
	records_write(db, file, RECORD_INSIDE,
		      db_query(db, "SELECT person, name, value FROM marks"
			       " WHERE person BETWEEN ? AND ?", "ii", page->first, page->last));
}

static void write_page(struct db *db, FILE *file, int64_t number)
{
	struct page page = page_numbered(number);
	struct page_header header = { .number = number };
	off_t start = ftello(file);

	fwrite(&header, sizeof(header), 1, file);
	if (number == PAGE_RULES)
		write_rules(db, file);
	else if (number == PAGE_COUNTS)
		write_counts(db, file);
	else
		write_people(db, file, &page);
	header.size = ftello(file) - start - sizeof(header);
	fseeko(file, start, SEEK_SET);
	fwrite(&header, sizeof(header), 1, file);
	fseeko(file, 0, SEEK_END);
}

static void write_all_pages(struct db *db, FILE *file)
{
	int64_t number = next_people_page(db, PAGE_FIRST_PEOPLE);

	write_page(db, file, PAGE_RULES);
	write_page(db, file, PAGE_COUNTS);
	for (; number != INT64_MAX; number = next_people_page(db, number + 1))
		write_page(db, file, number);
}

static void write_changed_pages(struct db *db, FILE *file)
{
	sqlite3_stmt *row;

	/* No trigger watches the counts, which move only when people do. */
	pages_touch(db, PAGE_COUNTS);
	row = db_query(db, "SELECT page FROM sync_changed ORDER BY page", "");
	while (db_row(db, row))
		write_page(db, file, sqlite3_column_int64(row, 0));
}

int pages_write(struct db *db, bool all)
{
	FILE *file = memory_file_begin();
	int fd;

	if (!file) {
		db_fail(db, SQLITE_NOMEM);
		return -1;
	}
	if (all)
		write_all_pages(db, file);
	else
		write_changed_pages(db, file);
	fd = memory_file_end(file);
	if (fd < 0 && !db->error)
		db_fail(db, SQLITE_NOMEM);
	if (fd < 0 || !db->error)
		return fd;
	close(fd);
	return -1;
}

/* Read the page at @offset, and move past it. Returns its bytes, to free(), or NULL. */
static unsigned char *read_page(int fd, off_t *offset, struct page *page)
{
	struct page_header header;
	unsigned char *bytes;

	if (pread(fd, &header, sizeof(header), *offset) != sizeof(header) ||
	    header.size > PAGE_BYTES_MAX)
		return NULL;
	*offset += sizeof(header);
	bytes = malloc(header.size + 1);
	if (!bytes || pread(fd, bytes, header.size, *offset) != (ssize_t)header.size) {
		free(bytes);
		return NULL;
	}
	*offset += header.size;
	*page = page_numbered(header.number);
	page->records = (struct records){ bytes, bytes + header.size };
	return bytes;
}

static void visit_gap(struct db *db, int64_t from, int64_t before, page_visitor *visit,
		      void *context)
{
	int64_t number = next_people_page(db, from);

	for (; number < before; number = next_people_page(db, number + 1)) {
		struct page page = page_numbered(number);

		visit(db, &page, context);
	}
}

void pages_visit(struct db *db, int fd, bool whole, page_visitor *visit, void *context)
{
	off_t offset = 0, size = lseek(fd, 0, SEEK_END);
	int64_t next = 0;

	while (!db->error && offset < size) {
		struct page page;
		unsigned char *bytes = read_page(fd, &offset, &page);

		if (!bytes || page.number < next) {
			free(bytes);
			db_fail(db, SQLITE_MISMATCH);
			return;
		}
		if (whole)
			visit_gap(db, next, page.number, visit, context);
		visit(db, &page, context);
		free(bytes);
		next = page.number + 1;
	}
	if (whole)
		visit_gap(db, next, INT64_MAX, visit, context);
}

static struct records find_person(struct db *db, struct records rest, int64_t id)
{
	struct records values;

	while (record_next(db, &rest, &values) == RECORD_PERSON)
		if (record_id(values) == id)
			return values;
	return (struct records){ };
}

int page_differences(struct db *db, const struct page *page, int64_t id[PAGE_PEOPLE],
		     struct records values[PAGE_PEOPLE])
{
	sqlite3_stmt *row = db_query(db, people_of_page, "ii", page->first, page->last);
	int count = 0;

	while (count < PAGE_PEOPLE && db_row(db, row)) {
		id[count] = sqlite3_column_int64(row, 0);
		values[count] = find_person(db, page->records, id[count]);
		if (!values[count].at || !record_equals(values[count], row))
			count++;
	}
	sqlite3_reset(row);
	return count;
}
