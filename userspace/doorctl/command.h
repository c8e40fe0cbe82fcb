/* SPDX-License-Identifier: GPL-2.0-only */
/* What table/ says of a command. The parser, the help and the man page all work from this. */
#ifndef DOORCTL_COMMAND_H
#define DOORCTL_COMMAND_H

#include <jansson.h>
#include <stdbool.h>

#define OPERANDS_MAX	3
#define EXAMPLES_MAX	3

enum option_kind {
	/* These take a value. */
	OPTION_TEXT,
	OPTION_NUMBER,
	OPTION_LIST,		/* may repeat */
	OPTION_BYTES,		/* need not be UTF-8; if it repeats, the last one counts */
	/* These take none. */
	OPTION_TRUE,
	OPTION_NULL,
	OPTION_EMPTY,		/* an empty list */
	OPTION_SECRET,		/* text, from standard input */
};

/* An option sets @param in the request. A param that starts with '-' is doorctl's own. */
struct command_option {
	const char *name;
	const char *value;	/* as the help shows it: "DOOR", "dmy|mdy", or NULL */
	enum option_kind kind;
	const char *param;
	const char *help;
};

struct command {
	const char *name;	/* one word or two */
	/* Takes over @params, which the options have set. Returns the exit status. */
	int (*run)(json_t *params);
	const char *summary;
	const char *details;	/* or NULL */
	/* "NAME" must be given, "[NAME]" may be, and "[NAME]..." may repeat. */
	const char *operands[OPERANDS_MAX + 1];
	/* Ends with an empty entry, or is NULL. */
	const struct command_option *options;
	const char *examples[EXAMPLES_MAX + 1];
	/* It can take access away, so doorctl names each controller that has not confirmed it. */
	bool needs_confirming;
	bool no_socket;		/* it does not take --socket */
	bool no_json;		/* it does not take --json */
};

struct command_group {
	const char *title;
	const struct command *commands;	/* ends with an empty entry */
};

/* A word in capitals that several commands use, such as CARD. */
struct term {
	const char *word;
	const char *help;
};

#define for_each_command(command, group) \
	for ((command) = (group)->commands; (command)->name; (command)++)

#define for_each_option(option, command) \
	for ((option) = (command)->options; (option) && (option)->name; (option)++)

#endif
