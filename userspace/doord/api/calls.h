/* SPDX-License-Identifier: GPL-2.0-only */
/* The tables of calls, each from the file that implements them. */
#ifndef DOORD_CALLS_H
#define DOORD_CALLS_H

#include "doord/api/api.h"

/* Each ends with an entry that has no name. */
extern const struct call door_calls[];
extern const struct call check_calls[];
extern const struct call reload_calls[];
extern const struct call people_calls[];
extern const struct call rule_calls[];
extern const struct call log_calls[];
extern const struct call backup_calls[];
extern const struct call import_calls[];
extern const struct call admin_calls[];

#endif
