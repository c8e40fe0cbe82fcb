/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef DOORWEB_PERSON_H
#define DOORWEB_PERSON_H

#include "request.h"

const char *person_url(struct request *req, long long id);
/* Badges for whatever keeps this person out at present. */
void person_badges(struct request *req, const json_t *person);
/* The person's page. @draft, if not NULL, is a refused form to show in place of what is stored. */
void person_show(struct request *req, const json_t *draft);
/* Change the person that the field "id" names, and answer. Takes over @changes. */
void person_change(struct request *req, json_t *changes, const char *notice);

/* The part of a person's page that lists cards and adds them. */
void cards_section(struct request *req, const json_t *person, const json_t *doors);

#endif
