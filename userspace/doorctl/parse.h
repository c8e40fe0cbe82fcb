/* SPDX-License-Identifier: GPL-2.0-only */
/* Reading a command's arguments, as its entry in the table describes them. */
#ifndef DOORCTL_PARSE_H
#define DOORCTL_PARSE_H

#include <jansson.h>

/*
 * Parse the arguments of cli.command, where argv[0] is its last word, and fill in the rest of cli.
 * Returns the params that the options set, or NULL for --help. Exits after a mistake.
 */
json_t *parse_arguments(int argc, char **argv);

#endif
