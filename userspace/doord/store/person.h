/* SPDX-License-Identifier: GPL-2.0-only */
/* A person: the checks on what they are given, and their row in the database. */
#ifndef DOORD_PERSON_H
#define DOORD_PERSON_H

#include "doord/store/db.h"
#include "doord/store/fields.h"
#include "doord/store/pin.h"
#include "doord/store/rules.h"

#define USES_MAX	1000000000

int person_set_name(struct person *person, const char *name, struct problem *problem);
int person_set_member_id(struct person *person, const char *text, struct problem *problem);
int person_set_email(struct person *person, const char *text, struct problem *problem);
int person_set_notes(struct person *person, const char *text, struct problem *problem);
int person_set_pin(struct db *db, struct person *person, const char *pin, struct problem *problem);
/* One of their lost cards is left out, and stays lost. */
int person_add_card(struct person *person, const char *spelling, struct problem *problem);
/* @card is theirs, and in the readers' spelling. */
int person_set_lost(struct person *person, const char *card, bool lost, struct problem *problem);
int person_add_group(struct db *db, struct person *person, const char *name,
		     struct problem *problem);
int person_check_dates(const struct person *person, struct problem *problem);
/* Whether it is one of their cards, lost or not. */
bool person_holds(const struct person *person, const char *card);

/* Each card of the list as it is printed, where @style knows that. Returns @printed. */
char *cards_as_printed(const struct card_style *style, const char *cards, char printed[LIST_SIZE]);

bool person_by_id(struct db *db, int64_t id, struct person *person);
bool person_by_member_id(struct db *db, const char *member_id, struct person *person);
/* The card may be a lost one. */
bool person_by_card(struct db *db, const char *card, struct person *person);
/*
 * How many people @name could mean: 0, 1, or 2 for more. Names are folded, but the
 * closest spelling wins. @person is filled in only if there is one.
 */
int people_named(struct db *db, const char *name, struct person *person);
/* The same, failing unless there is one. */
int person_find(struct db *db, const char *name, struct person *person, struct problem *problem);
bool person_is_called(struct db *db, const struct person *person, const char *name);

/* Save a change from @old, which has no id if the person is new. */
int person_save(struct db *db, const struct card_style *style, struct person *person,
		const struct person *old, struct problem *problem);
void person_delete(struct db *db, const struct person *person);
/* Forget which anti-passback areas they are in. */
void person_forgive(struct db *db, int64_t id);
/* The areas that they are in. */
void person_areas(struct db *db, int64_t id, char areas[LIST_SIZE]);

/* The steps of person_save(), for those who save many. */

/* Ids are never used twice. Take new ones from people_last_id() on, then save the last. */
int64_t people_last_id(struct db *db);
void people_save_last_id(struct db *db, int64_t id);
/* The index of cards, lost ones included. Adding is false if the card is someone else's. */
bool card_index(struct db *db, const char *card, int64_t person);
/* Does nothing if it is someone else's. */
void card_unindex(struct db *db, const char *card, int64_t person);
int person_index_cards(struct db *db, const struct card_style *style, const struct person *person,
		       const struct person *old, struct problem *problem);
/* Fail, saying whose @card is. */
int card_refuse(struct db *db, const struct card_style *style, const char *card,
		struct problem *problem);

/* changes.c: what differs between two versions of a person, in words. */

#define REVISION_SIZE		33
#define DESCRIPTION_SIZE	(8 * LIST_SIZE)	/* four lists, before and after */

/* Empty text means none. A PIN is "set" or "changed". */
typedef void (*change_fn)(const struct person_field *field, const char *from, const char *to,
			  void *context);

void person_changes(const struct person *old, const struct person *new, change_fn fn,
		    void *context);
/* The same as one line for the log, with cards as @style prints them. */
void person_describe(const struct card_style *style, const struct person *old,
		     const struct person *new, char *text, size_t size);
/* Text that changes whenever the person does, but not when they pass a door. */
void person_revision(const struct db *db, const struct person *person, char text[REVISION_SIZE]);

/* search.c: going through people, in the order of their names. */

/* What is NULL or 0 does not narrow the search. */
struct people_query {
	const char *text;		/* part of a name or an email address, or a member ID */
	const char *card;		/* or else, with @text, the owner of this card */
	const char *group, *door;
	bool suspended, not_suspended;
	int64_t ends_from, ends_before;	/* a range for valid_until */
	const char *after;		/* the last name of the page before */
	int64_t after_id;		/* which of the people with that name it was */
	int64_t limit;
};

typedef void (*person_fn)(const struct person *person, void *context);

/* A NULL @query is everyone. Returns whether the limit left some out. */
bool people_each(struct db *db, const struct people_query *query, person_fn fn, void *context);
/* Everyone whose name folds to the same as @name. */
void people_each_named(struct db *db, const char *name, person_fn fn, void *context);
/* How many match, on all pages. */
int64_t people_count(struct db *db, const struct people_query *query);

/* bulk.c: for changing very many people in one transaction. */

/* While it is on, changes stay in memory until they commit, and wait for no checkpoint. */
void db_bulk(struct db *db, bool on);
/* Make such a change fail, now and from now on. True if one was under way. */
bool bulk_stop(void);
/* Everyone who has a member ID, and is not suspended for missing from the member list. */
void people_each_listed_member(struct db *db, void (*fn)(int64_t id, void *context), void *context);
/* How many have a member ID, and are neither suspended nor expired at @now. */
int64_t people_count_members(struct db *db, int64_t now);

#endif
