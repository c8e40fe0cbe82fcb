/* SPDX-License-Identifier: GPL-2.0-only */
/* The table of commands, as Documentation/man/doorctl.1. "make man" writes that file. */
#ifndef DOORCTL_MAN_PAGE_H
#define DOORCTL_MAN_PAGE_H

#include "doorctl/command.h"

void man_page_print(const struct command_group *const *groups, const struct term *terms);

#endif
