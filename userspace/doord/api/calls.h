/* SPDX-License-Identifier: GPL-2.0-only */
/* The tables of calls, each from the file that implements them, and who may make a call. */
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

/*
 * roles.c: the roles of administrators and tokens. A client that acts for one says so with
 * "as_role", which can only narrow what the client itself may do.
 */

#define ROLE_NAME_DEFAULT	"manager"

/* Fail unless @name is one of these roles. */
int roles_check_name(const char *name, struct problem *problem);
int roles_check_call(struct request *request, const struct call *call);
/* Check a change from @old to @new, and note in @new whether it is a receptionist's visitor. */
int roles_check_change(struct request *request, const struct person *old, struct person *new);

#endif
