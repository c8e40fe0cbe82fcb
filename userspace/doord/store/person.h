/* SPDX-License-Identifier: GPL-2.0-only */
/* A person: the checks on what they are given, and their row in the database. */
#ifndef DOORD_PERSON_H
#define DOORD_PERSON_H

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

#endif
