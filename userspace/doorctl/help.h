/* SPDX-License-Identifier: GPL-2.0-only */
/* The table of commands, as text for a terminal. */
#ifndef DOORCTL_HELP_H
#define DOORCTL_HELP_H

#include <stdio.h>

#include "doorctl/command.h"

/* @groups ends with NULL. */
void help_print_overview(FILE *file, const struct command_group *const *groups);
/* @label is "usage:", or as many spaces. */
void help_print_usage(FILE *file, const char *label, const struct command *command);
/* Of @terms, it explains those that the command uses. */
void help_print_command(const struct command *command, const struct term *terms);

#endif
