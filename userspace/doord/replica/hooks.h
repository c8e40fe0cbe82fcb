/* SPDX-License-Identifier: GPL-2.0-only */
/* All that the rest of doord knows of replica/. */
#ifndef DOORD_REPLICA_HOOKS_H
#define DOORD_REPLICA_HOOKS_H

#include "doord/api/service.h"

/* Once the service has its journal, and before that is written to. */
void replica_attach(struct service *service);
/* Once the site exists. Returns 0 or an errno. */
int replica_start(struct service *service);

#endif
