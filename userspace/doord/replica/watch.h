/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The alarms of a site of many controllers. doord times them itself, so that a dead
 * doorsync raises one too. The thread ends if the controller stands alone.
 */
#ifndef DOORD_REPLICA_WATCH_H
#define DOORD_REPLICA_WATCH_H

#include "doord/api/api.h"

/* Returns 0 or an errno. */
int watch_start(struct service *service);
/* These three bring the alarms up to date. The request must have let go of the database. */
int watch_look(struct request *request);
/* A follower has heard from its source, and has its list. */
int watch_note_source(struct request *request);
/* doorsync says what keeps it from its work, or "" for nothing. */
int watch_note_trouble(struct request *request, const char *trouble);

#endif
