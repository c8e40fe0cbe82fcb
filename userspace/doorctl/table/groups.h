/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef DOORCTL_TABLE_GROUPS_H
#define DOORCTL_TABLE_GROUPS_H

#include "doorctl/command.h"

extern const struct command_group people_group;
extern const struct command_group doors_group;
extern const struct command_group rules_group;
extern const struct command_group data_group;
extern const struct command_group accounts_group;
extern const struct command_group controllers_group;
extern const struct command_group readers_group;

#endif
