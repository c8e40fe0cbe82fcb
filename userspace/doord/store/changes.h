/* SPDX-License-Identifier: GPL-2.0-only */
/* What differs between two versions of a person, in words. */
#ifndef DOORD_CHANGES_H
#define DOORD_CHANGES_H

#include "doord/store/person.h"

#define REVISION_SIZE	33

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

#endif
