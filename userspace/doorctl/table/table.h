/* SPDX-License-Identifier: GPL-2.0-only */
/* The table of commands. Each file in this folder has one group. After a change, run "make man". */
#ifndef DOORCTL_TABLE_H
#define DOORCTL_TABLE_H

#include "doorctl/command.h"

/* In the order of the help. Ends with NULL. */
extern const struct command_group *const command_groups[];
/* Ends with an empty entry. */
extern const struct term terms[];

#endif
