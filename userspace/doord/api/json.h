/* SPDX-License-Identifier: GPL-2.0-only */
/* People and events as the socket shows them. */
#ifndef DOORD_JSON_H
#define DOORD_JSON_H

#include <jansson.h>

#include "doord/store/audit.h"
#include "doord/store/person.h"

json_t *list_to_json(const char *list);
json_t *person_to_json(struct db *db, const struct setup *setup, const struct person *person);
json_t *event_to_json(const struct setup *setup, int64_t id, const struct event *event);
/* The number that is printed on @card, or NULL. */
json_t *printed_to_json(const struct setup *setup, const char *card);
/* Add a sentence to the "warnings" of @reply. */
void warning_to_json(json_t *reply, const struct problem *warning);

#endif
