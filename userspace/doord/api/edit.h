/* SPDX-License-Identifier: GPL-2.0-only */
/* One change to one person, from a request's parameters to the database and the log. */
#ifndef DOORD_EDIT_H
#define DOORD_EDIT_H

#include "doord/api/api.h"

#define EDIT_FIELDS	"member_id?s email?s notes?s cards?a pin?s doors?a groups?a " \
			"valid_from?s valid_until?s uses?i used?i suspended?b "

struct edit {
	struct request *request;
	struct setup setup;
	struct person old, new;
};

/* Start with nobody. Then load @edit->old and copy it, unless the person is new. */
void edit_init(struct edit *edit, struct request *request);
/* Apply those of EDIT_FIELDS, and of the add_ and remove_ lists, that the request has. */
int edit_fields(struct edit *edit);
int edit_add_card(struct edit *edit, const char *text);
int edit_add_door(struct edit *edit, const char *entry);
/* Check, save and log it, and reply with the person. */
int edit_save(struct edit *edit);
int edit_reply(struct edit *edit, const struct person *person);
void edit_log(struct edit *edit, const char *detail);

#endif
