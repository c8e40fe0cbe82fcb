// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

#include "doord/replica/events.h"
#include "doord/replica/pages.h"
#include "doord/replica/roll.h"
#include "doord/replica/takeover.h"
#include "doord/store/person.h"
#include "lib/getters.h"

/* An override leaves so many versions out, to be above followers that are away too. */
#define LEAP			(1LL << 32)
#define WITHHELD		"restore.withheld"

struct withholding {
	const struct card_style *style;
	struct event event;
	/* If a restore is being undone: the database that it made, and its event there. */
	struct db *undone;
	int64_t undone_event;
	int count;
};

int takeover_check_followers(struct db *db, const struct replica *replica, struct problem *problem)
{
	json_t *reports = roll_reports(), *report;
	const char *name;
	int error = 0;

	json_object_foreach(reports, name, report) {
		if (report_is_ahead(db, replica, report))
			error = fail(problem, "conflict", "the follower %s has a newer list, so "
				     "nothing is published from here. Make %s the source in place "
				     "of this controller, and repeat there what you have changed "
				     "here. Or, to bring back every card that an older list had, "
				     "run doorctl restore --revive here", name, name);
	}
	json_decref(reports);
	return error;
}

bool takeover_override(struct db *db, struct replica *replica, int64_t version)
{
	json_t *reports = roll_reports(), *report;
	bool lockdown = false;
	const char *name;

	version = MAX(version, replica->version);
	json_object_foreach(reports, name, report) {
		if (!report_is_ahead(db, replica, report))
			continue;
		version = MAX(version, field_number(report, "version"));
		lockdown |= field_flag(report, "list_lockdown");
	}
	json_decref(reports);
	replica->version = (version / LEAP + 1) * LEAP;
	lineage_forget(db);
	return lockdown;
}

static bool read_person(struct db *db, struct records values, struct person *person)
{
	sqlite3_stmt *row;

	if (!values.at)
		return false;
	row = record_query(db, PERSON_VALUES, values);
	if (!db_row(db, row))
		return false;
	person_from_row(person, row);
	sqlite3_reset(row);
	return true;
}

/* What a restore took away comes back when it is undone. What was taken since does not. */
static bool only_restore_changed(const struct withholding *withholding, int64_t id)
{
	return withholding->undone &&
	       !db_number(withholding->undone, "SELECT 1 FROM log WHERE person_id = ? AND id > ?"
			  " AND type = 'change' AND reason <> '" WITHHELD "'", "ii", id,
			  withholding->undone_event);
}

static void withhold_person(struct db *db, int64_t id, struct records values,
			    struct withholding *withholding)
{
	struct event event = withholding->event;
	struct person old, person, newer;
	char detail[DESCRIPTION_SIZE];
	struct problem problem;
	bool is_in_both = read_person(db, values, &newer);

	if (!person_by_id(db, id, &old))
		return;
	person_copy(&person, &old);
	if (only_restore_changed(withholding, id))
		person.used = MAX(person.used, is_in_both ? newer.used : 0);
	else if (is_in_both)
		person_narrow(&person, &newer);
	else
		person.suspended |= SUSPENDED_BY_HAND;
	if (person_equal(&person, &old))
		return;
	if (!person_update(db, &person) ||
	    person_index_cards(db, withholding->style, &person, &old, &problem))
		db_fail(db, SQLITE_CONSTRAINT);
	person_describe(withholding->style, &old, &person, detail, sizeof(detail));
	event.person = person.name;
	event.person_id = id;
	event.detail = detail;
	audit_append(db, &event, 0);
	withholding->count++;
}

/* A run of the lineage, or how far passages are in the newer list's uses, which are kept. */
static void take_cursor(struct db *db, struct records values)
{
	sqlite3_stmt *row = record_query(db, "SELECT ?, ?, ?", values);
	struct cursor cursor;

	if (!db_row(db, row))
		return;
	cursor = cursor_load(db, &(struct origin){ db_text(row, 0), db_text(row, 1) });
	cursor.counted = MAX(cursor.counted, sqlite3_column_int64(row, 2));
	cursor_save(db, db_text(row, 1), &cursor);
	sqlite3_reset(row);
}

static void withhold_page(struct db *db, const struct page *page, void *context)
{
	struct records rest = page->records, record, values[PAGE_PEOPLE];
	struct withholding *withholding = context;
	int64_t id[PAGE_PEOPLE];
	char kind;

	if (page->number >= PAGE_FIRST_PEOPLE) {
		for (int count = page_differences(db, page, id, values), i = 0; i < count; i++)
			withhold_person(db, id[i], values[i], withholding);
		db_run(db, "DELETE FROM marks WHERE person BETWEEN ? AND ?", "ii", page->first,
		       page->last);
	}
	while ((kind = record_next(db, &rest, &record))) {
		/* Followers' events still speak of the people who were added after the backup. */
		if (kind == RECORD_LAST_PERSON)
			people_save_last_id(db, MAX(people_last_id(db), record_id(record)));
		if (kind == RECORD_COUNTED)
			take_cursor(db, record);
		if (kind == RECORD_INSIDE)
			db_row(db, record_query(db, "INSERT INTO marks(person, name, value)"
						" SELECT id, ?2, ?3 FROM people WHERE id = ?1",
						record));
	}
}

static int withhold(struct db *db, int fd, struct withholding *withholding)
{
	withholding->event.reason = WITHHELD;
	lineage_forget(db);
	pages_visit(db, fd, true, withhold_page, withholding);
	return withholding->count;
}

int takeover_withhold(struct db *db, int fd, const struct card_style *style,
		      const struct event *cause)
{
	return withhold(db, fd, &(struct withholding){ .style = style, .event = *cause });
}

/* Whether @present is a source whose list came after the backup's. */
static bool continues(struct db *present, struct replica *was, const struct replica *backup)
{
	replica_load(present, was);
	if (was->mode != REPLICA_SOURCE)
		return false;
	if (!strcmp(was->list, backup->list))
		return was->version >= backup->version;
	return controllers_follow(present);
}

static void withhold_since(struct restore *restore, struct db *present, const struct event *cause)
{
	struct withholding withholding = { .style = &restore->card_style, .event = *cause };
	int64_t last_restore = db_number(present, "SELECT id FROM log WHERE reason = 'restore' AND"
					 " type = 'change' AND controller IS NULL ORDER BY id DESC",
					 "");
	int fd = pages_write(present, true);

	if (restore->is_replaced && last_restore == restore->backup_last_event + 1) {
		withholding.undone = present;
		withholding.undone_event = last_restore;
	}
	if (fd < 0)
		return;
	restore->withheld = withhold(&restore->db, fd, &withholding);
	close(fd);
}

void takeover_adapt_restore(struct restore *restore, struct db *present, const struct event *cause)
{
	struct db *incoming = &restore->db;
	struct replica replica, was;

	replica_load(incoming, &replica);
	if (continues(present, &was, &replica)) {
		if (!restore->revive)
			withhold_since(restore, present, cause);
		/* If it proves damaged, doorsync compares with the list on the server instead. */
		if (!present->error) {
			controllers_copy(incoming, present);
			replica = was;
		}
	}
	replica.restored = restore->revive ? RESTORED_TO_REVIVE : RESTORED;
	replica_save(incoming, &replica);
}
