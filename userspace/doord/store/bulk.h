/* SPDX-License-Identifier: GPL-2.0-only */
/* For changing very many people in one transaction. */
#ifndef DOORD_BULK_H
#define DOORD_BULK_H

#include "doord/store/db.h"

/* While it is on, changes stay in memory until they commit, and wait for no checkpoint. */
void db_bulk(struct db *db, bool on);
/* Make such a change fail, now and from now on. True if one was under way. */
bool bulk_stop(void);
/* Everyone who has a member ID, and is not suspended for missing from the member list. */
void people_each_listed_member(struct db *db, void (*fn)(int64_t id, void *context), void *context);
/* How many have a member ID, and are neither suspended nor expired at @now. */
int64_t people_count_members(struct db *db, int64_t now);

#endif
