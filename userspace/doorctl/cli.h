/* SPDX-License-Identifier: GPL-2.0-only */
/* What doorctl's commands share: the parsed command line, and talking to doord. */
#ifndef DOORCTL_CLI_H
#define DOORCTL_CLI_H

#include "doorctl/command.h"
#include "lib/client.h"
#include "lib/getters.h"

/* "No" is an answer: a denial, a broken log. Trouble is everything else. */
#define EXIT_NO		1
#define EXIT_TROUBLE	2

struct cli {
	const char *socket;
	const struct command *command;
	bool json;
	json_t *own;		/* doorctl's own params */
	char **operand;
	int operands;
	struct client *client;
};

extern struct cli cli;

bool cli_flag(const char *param);
/* These two exit if @text is not UTF-8. */
json_t *cli_text(const char *text);
void cli_set_text(json_t *params, const char *param, const char *text);

void cli_die(const char *format, ...) __attribute__((noreturn, format(printf, 1, 2)));
/*
 * Say what is wrong with the command line, show the usage, and exit.
 * Never quote an argument: it may be a PIN or a password in the wrong place.
 */
void cli_mistake(const char *format, ...) __attribute__((noreturn, format(printf, 1, 2)));

struct client *cli_client(void);
/* These exit unless the reply is ok. cli_call() takes over @params. */
json_t *cli_check(json_t *reply);
json_t *cli_call(const char *call, json_t *params);
/* Make a call whose reply is shown only with --json. Returns 0. */
int cli_do(const char *call, json_t *params);
/* If no door is named, name the only one there is, or exit. */
void cli_choose_door(json_t *params);

/* With --json, print @value on a line and return true. */
bool cli_show_json(const json_t *value);
/* "" if it is not a string. Control characters are made harmless. Valid for a few calls. */
const char *field(const json_t *object, const char *name);
/* Print "@label a, b", if the list is not empty. */
void print_list(const char *label, const json_t *list);

#endif
