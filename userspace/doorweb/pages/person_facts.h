/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef DOORWEB_PERSON_FACTS_H
#define DOORWEB_PERSON_FACTS_H

#include "doorweb/http/request.h"

const char *person_url(struct request *req, long long id);
/* A receptionist may change only visitors. doord enforces that; this only hides the buttons. */
bool may_change(const struct request *req, const json_t *person);
/* One of the person's cards, by the number printed on it if the site's format gives one. */
const char *card_as_shown(const json_t *person, const char *card);
/* Badges for whatever keeps this person out at present. */
void person_badges(struct request *req, const json_t *person);
void person_chips(struct request *req, const json_t *person);
/* All that their page shows of a person, under doord's names for the fields. */
json_t *person_snapshot(struct request *req, const json_t *person);

#endif
