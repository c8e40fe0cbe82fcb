// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>
#include <unistd.h>

#include "doord/store/changes.h"
#include "doord/store/controllers.h"
#include "doord/store/person.h"
#include "doord/store/replica_pages.h"
#include "doord/store/replica_restore.h"
#include "lib/text.h"

#define DESCRIPTION_SIZE	1024

struct withholding {
	struct event event;
	int count;
};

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

static void withhold_person(struct db *db, int64_t id, struct records values,
			    struct withholding *withholding)
{
	static const struct card_style no_style;
	struct event event = withholding->event;
	struct person old, person, newer;
	char detail[DESCRIPTION_SIZE] = "";
	struct problem problem;

	if (!person_by_id(db, id, &old))
		return;
	person_copy(&person, &old);
	if (read_person(db, values, &newer))
		person_narrow(&person, &newer);
	else
		person.suspended |= SUSPENDED_BY_HAND;
	if (person_equal(&person, &old))
		return;
	if (!person_update(db, &person) ||
	    person_index_cards(db, &no_style, &person, &old, &problem))
		db_fail(db, SQLITE_CONSTRAINT);
	person_describe(&no_style, &old, &person, detail, sizeof(detail));
	event.person = person.name;
	event.person_id = id;
	event.detail = detail;
	audit_append(db, &event, 0);
	withholding->count++;
}

/* Followers' events still speak of the people who were added after the backup. */
static void skip_used_ids(struct db *db, struct records records)
{
	struct records values;

	if (record_next(db, &records, &values) == RECORD_LAST_PERSON &&
	    record_id(values) > people_last_id(db))
		people_save_last_id(db, record_id(values));
}

static void withhold_page(struct db *db, const struct page *page, void *withholding)
{
	struct records values[PAGE_PEOPLE];
	int64_t id[PAGE_PEOPLE];
	int count = 0;

	if (page->number == PAGE_COUNTS)
		skip_used_ids(db, page->records);
	if (page->number >= PAGE_FIRST_PEOPLE)
		count = page_differences(db, page, id, values);
	for (int i = 0; i < count; i++)
		withhold_person(db, id[i], values[i], withholding);
}

int replica_withhold(struct db *db, int fd, const struct event *cause)
{
	struct withholding withholding = { .event = *cause };

	withholding.event.reason = "restore.withheld";
	pages_visit(db, fd, true, withhold_page, &withholding);
	return withholding.count;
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

static int withhold_since(struct db *incoming, struct db *present, const struct event *cause)
{
	int fd = pages_write(present, true), count;

	if (fd < 0)
		return 0;
	count = replica_withhold(incoming, fd, cause);
	close(fd);
	return count;
}

int replica_restore(struct db *incoming, struct db *present, bool revive,
		    const struct event *cause)
{
	struct replica replica, was;
	int count = 0;

	replica_load(incoming, &replica);
	if (continues(present, &was, &replica)) {
		if (!revive)
			count = withhold_since(incoming, present, cause);
		if (people_last_id(present) > people_last_id(incoming))
			people_save_last_id(incoming, people_last_id(present));
		/* If it proves damaged, doorsync compares with the list on the server instead. */
		if (!present->error) {
			controllers_copy(incoming, present);
			replica = was;
		}
	}
	replica.restored = revive ? RESTORED_TO_REVIVE : RESTORED;
	replica_save(incoming, &replica);
	return count;
}
