/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The list, cut into pages so that a change moves only a little of it. At a source,
 * triggers note which pages have changed. See lib/pages.h for a file of pages.
 */
#ifndef DOORD_REPLICA_PAGES_H
#define DOORD_REPLICA_PAGES_H

#include "doord/replica/record.h"
#include "doord/replica/replica.h"

#define PAGE_PEOPLE	64	/* ids to a page */
/* Only so many of a follower's volumes keep their passages, at both ends. See events.h. */
#define VOLUMES_WITH_PASSAGES	16

enum { PAGE_RULES, PAGE_COUNTS, PAGE_FIRST_PEOPLE };

/* The kinds of record in a page. */
enum {
	RECORD_PIN_KEY = 'k', RECORD_GROUP = 'g', RECORD_SCHEDULE = 's', RECORD_SPAN = 'n',
	RECORD_HOLIDAY = 'h',
	RECORD_LAST_PERSON = 'l', RECORD_COUNTED = 'c',
	RECORD_PERSON = 'p', RECORD_INSIDE = 'i',
};

struct page {
	int64_t number;
	int64_t first, last;	/* of the ids that belong in it */
	struct records records;
};

typedef void page_visitor(struct db *db, const struct page *page, void *context);

void pages_track(struct db *db, bool on);
void pages_touch(struct db *db, int64_t page);
int64_t page_of_person(int64_t id);
bool page_is_touched(struct db *db, int64_t page);
bool pages_changed(struct db *db);
void pages_forget_changes(struct db *db);

/* Write all pages, or those that have changed, to a new file in memory. Returns it, or -1. */
int pages_write(struct db *db, bool all);
/* If the file is the @whole list, a page of people that it lacks is visited as an empty one. */
void pages_visit(struct db *db, int fd, bool whole, page_visitor *visit, void *context);
/*
 * The people here who are not exactly as @page has them. Gives each one's id, and
 * their values in the page, which start at NULL if they are not in it.
 */
int page_differences(struct db *db, const struct page *page, int64_t id[PAGE_PEOPLE],
		     struct records values[PAGE_PEOPLE]);

/* apply.c: make this database's pages those of the file @fd. Call it in one transaction. */
void pages_apply(struct db *db, const struct replica *replica, int fd, bool whole);

#endif
