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

#endif
