/* SPDX-License-Identifier: GPL-2.0-only */
/* All the options of a command: its own, and those that most commands share. */
#ifndef DOORCTL_OPTIONS_H
#define DOORCTL_OPTIONS_H

#include "doorctl/command.h"

#define OPTIONS_MAX	32

extern const struct command_option json_option, socket_option, help_option;

/* Fill @all with the command's own options and then the shared ones. Returns their number. */
size_t options_of(const struct command *command, const struct command_option *all[OPTIONS_MAX]);
bool option_takes_value(const struct command_option *option);
/* Its short form, such as 'h' for -h, or 0. */
char option_letter(const struct command_option *option);

#endif
