/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * One rule for a takeover: a source never publishes over a list that its own has not grown out
 * of. It compares with that list and withholds what is not in both, or it stops. Only a
 * restore with "revive" overrides that.
 */
#ifndef DOORD_REPLICA_TAKEOVER_H
#define DOORD_REPLICA_TAKEOVER_H

#include <jansson.h>

#include "doord/replica/replica.h"
#include "doord/store/backup.h"

/* Fails, saying what to do, if a follower has reported such a list. */
int takeover_check_followers(struct db *db, const struct replica *replica, struct problem *problem);
/*
 * Put the list above the server's @version and every follower's, to be taken whatever they
 * hold. Returns whether a list of a follower that it overrides is in lockdown.
 */
bool takeover_override(struct db *db, struct replica *replica, int64_t version);
/*
 * @fd holds the pages of a newer list. Leave each person only what they have in both, suspend
 * those whom it lacks, and take over its lineage and counts. Each change is logged, with the
 * rest taken from @cause. Returns how many people changed.
 */
int takeover_withhold(struct db *db, int fd, const struct card_style *style,
		      const struct event *cause);
/* A restore at a running source compares with the database that it replaces. */
void takeover_adapt_restore(struct restore *restore, struct db *present, const struct event *cause);

#endif
