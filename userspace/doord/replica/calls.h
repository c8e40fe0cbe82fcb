/* SPDX-License-Identifier: GPL-2.0-only */
/* The socket's calls for a site of many controllers. */
#ifndef DOORD_REPLICA_CALLS_H
#define DOORD_REPLICA_CALLS_H

#include "doord/api/api.h"

extern const struct call list_calls[];
extern const struct call roll_calls[];
extern const struct call relay_calls[];

/* See struct site_hooks. */
bool relay_request(struct request *request, int *error);

/*
 * watch.c: the alarms of a site of many controllers. doord times them itself, so that a dead
 * doorsync raises one too. The thread ends if the controller stands alone.
 */

/* Returns 0 or an errno. */
int watch_start(struct service *service);
/* These three bring the alarms up to date. The request must have let go of the database. */
int watch_look(struct request *request);
/* A follower has heard from its source, and has its list. */
int watch_heard_source(struct request *request);
/* doorsync says what keeps it from its work, or "" for nothing. */
int watch_set_trouble(struct request *request, const char *trouble);

#endif
