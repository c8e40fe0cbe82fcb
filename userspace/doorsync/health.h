/* SPDX-License-Identifier: GPL-2.0-only */
/* Tells doord of doorsync's trouble, and starts doorsync afresh if the clock is set back. */
#ifndef DOORSYNC_HEALTH_H
#define DOORSYNC_HEALTH_H

#include <jansson.h>

#include "doorsync/config.h"

void health_start(const struct config *config, char **argv);
/* Whether the controller, in this @state, has left a site since doorsync was started. */
bool health_saw_leave(const json_t *state);

#endif
