/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Two people clash if a PIN alone opens a door that both have, and a keypad could
 * confuse them: their PINs are the same apart from leading zeros, or one is the
 * other's duress form. A change is refused only for a clash that it brings about,
 * so taking access away always works.
 */
#ifndef DOORD_CLASH_H
#define DOORD_CLASH_H

#include "doord/store/db.h"
#include "doord/store/person.h"
#include "doord/store/setup.h"

/* Return false to hear of no more. */
typedef bool (*clash_fn)(int64_t person, int64_t other, const char *door, void *context);

/* Look among everyone. */
void clashes_find(struct db *db, const struct setup *setup, clash_fn fn, void *context);
/* Fail on any clash at this controller's doors, naming both people. */
int clashes_refuse_any(struct db *db, const struct setup *setup, struct problem *problem);
/* The same, but not for one that there was under @old_setup too. */
int clashes_refuse_new(struct db *db, const struct setup *setup, const struct setup *old_setup,
		       struct problem *problem);
/* The same for a member of @group, which is saved, at a door that was not among @old_doors. */
int clashes_refuse_group(struct db *db, const struct setup *setup, const char *group,
			 const char *old_doors, struct problem *problem);
/* Whether @person has a new PIN, or has gained a door where it opens alone. */
bool clash_could_be_new(struct db *db, const struct setup *setup, const struct person *person,
			const struct person *old);
/* Fail on a new clash of @person. The other is not named: that would give a PIN away. */
int clashes_refuse(struct db *db, const struct setup *setup, const struct person *person,
		   const struct person *old, struct problem *problem);
int clash_problem(const char *door, struct problem *problem);

/* warnings.c: where the config and the database do not fit, and so keep someone out. */

struct warning {
	const char *kind, *name;
	const char *message;
};

/* Reads every person. */
void warnings_each(struct db *db, const struct setup *setup,
		   void (*fn)(const struct warning *warning, void *context), void *context);

#endif
