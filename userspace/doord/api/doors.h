/* SPDX-License-Identifier: GPL-2.0-only */
/* The doors, as the socket's calls reach them. */
#ifndef DOORD_API_DOORS_H
#define DOORD_API_DOORS_H

#include "doord/api/api.h"

/* doors.c: what other calls may do to the doors. */

struct doorway;

/* For a function that has been posted: the door called @name, or NULL with the problem set. */
struct doorway *doors_find(struct site *site, struct request *request, const char *name);

/* The lockdown that the source of the list orders. Logs a change, and needs no disk. */
int doors_set_source_lockdown(struct request *request, bool on);
/* Make a source's lockdown this controller's own. With @begin, also if there is none. */
int doors_own_lockdown(struct request *request, bool begin);
/* Whether this controller has a lockdown of its own, and whether it has the source's. */
int doors_get_lockdown(struct request *request, bool *own, bool *from_source);
/* Raise an alarm that belongs to no door, or with no @detail clear it. @subject may be "". */
int doors_set_alarm(struct request *request, const char *name, const char *subject,
		    const char *detail);

/* status.c: the state of the doors, as clients see it. */

/* The reply to "status". NULL, with the request's problem set, if the doors do not answer. */
json_t *status_to_json(struct request *request);

/* enrol.c: waiting at a door for a card to enrol. */

/* Wait for a card that nobody has, at an entry reader of @door. Hold no database meanwhile. */
int enrol_wait(struct request *request, const char *door, int64_t seconds, char card[CARD_SIZE]);

#endif
