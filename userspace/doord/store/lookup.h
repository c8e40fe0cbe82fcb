/* SPDX-License-Identifier: GPL-2.0-only */
/* Gathering from the database what the doors need. Only the event loop does this. */
#ifndef DOORD_STORE_LOOKUP_H
#define DOORD_STORE_LOOKUP_H

#include "doord/core/lock.h"
#include "doord/store/journal.h"

/* One view of the database, with the marks that are still on their way to it. */
struct lookup {
	struct store *store;
	struct journal *journal;
	struct db *db;
};

/* False if the store is unavailable. Nothing may be added to the journal until the end. */
bool lookup_begin(struct lookup *lookup, struct store *store, struct journal *journal);
/* False if what was looked up cannot be relied on. */
bool lookup_end(struct lookup *lookup);

/*
 * Fill in the credential, holder and holidays of @question. The holder is found by
 * the card, or else by the PIN.
 */
void lookup_credential(struct lookup *lookup, const struct door_config *door,
		       const struct credential *credential, struct question *question);
/* The same for a person, who is taken to show the best that they have for the door's mode. */
void lookup_person(struct lookup *lookup, const struct door_config *door, int64_t person,
		   int duress_digit, struct question *question);
/* Fill in @span for its time. Its start is looked for no further back than @since. */
void lookup_span(struct lookup *lookup, const char *schedule, int64_t since,
		 struct unlock_span *span);
/* Fill in the mark that has @mark's person and name. */
void lookup_mark(struct lookup *lookup, struct mark *mark);

#endif
