/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef DOORWEB_PERSON_CHECK_H
#define DOORWEB_PERSON_CHECK_H

#include "doorweb/http/request.h"

/* For each of @doors: would the person get in now, and why? Shown only to a manager. */
void check_section(struct request *req, const json_t *person, const json_t *doors);

#endif
