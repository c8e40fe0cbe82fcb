/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef DOORMQTT_NAMES_H
#define DOORMQTT_NAMES_H

#include <jansson.h>

/* Each returns a string for the caller to free. Different names never give the same one. */

/* One level of a topic. */
char *name_for_topic(const char *name);
/* Part of a Home Assistant id. It has no "_", which joins the parts. */
char *name_for_id(const char *name);

/* The name that a reader of a door goes by: wiegand0 for /dev/wiegand0. Not a copy. */
const char *reader_short_name(const json_t *door, const json_t *reader);

#endif
