/* SPDX-License-Identifier: GPL-2.0-only */
/* The subcommands that talk to the drivers, and so need no doord. */
#ifndef DOORCTL_DIAGNOSE_H
#define DOORCTL_DIAGNOSE_H

#include <jansson.h>

int cmd_readers(json_t *params);
int cmd_monitor(json_t *params);
int cmd_trace(json_t *params);
int cmd_identify(json_t *params);
int cmd_doctor(json_t *params);

#endif
