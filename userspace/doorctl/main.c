// SPDX-License-Identifier: GPL-2.0-only
/* Finds the command in the table, and runs it. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "doorctl/cli.h"
#include "doorctl/controllers.h"
#include "doorctl/help.h"
#include "doorctl/man_page.h"
#include "doorctl/parse.h"
#include "doorctl/table/table.h"
#include "lib/text.h"
#include "lib/version.h"

#define COMMAND_LETTERS	"abcdefghijklmnopqrstuvwxyz-"

/* "set" for the command "group set" and the word "group". Otherwise NULL. */
static const char *word_after(const struct command *command, const char *word)
{
	size_t length = strlen(word);

	if (strncmp(command->name, word, length) || command->name[length] != ' ')
		return NULL;
	return command->name + length + 1;
}

static bool is_named(const struct command *command, int argc, char **argv)
{
	const char *second = word_after(command, argv[0]);

	if (second)
		return argc > 1 && !strcmp(argv[1], second);
	return !strchr(command->name, ' ') && !strcmp(argv[0], command->name);
}

static const struct command *find_command(int argc, char **argv)
{
	const struct command *command;

	for (size_t i = 0; argc && command_groups[i]; i++)
		for_each_command(command, command_groups[i])
			if (is_named(command, argc, argv))
				return command;
	return NULL;
}

/* The usage of each command whose first word is @word. */
static void print_usages(const char *word)
{
	const struct command *command;
	const char *label = "usage:";

	for (size_t i = 0; command_groups[i]; i++) {
		for_each_command(command, command_groups[i]) {
			if (!word_after(command, word))
				continue;
			help_print_usage(stderr, label, command);
			label = "      ";
		}
	}
}

/* The help of each command whose first word is @word. False if there is none. */
static bool print_helps(const char *word)
{
	const struct command *command;
	bool found = false;

	for (size_t i = 0; command_groups[i]; i++) {
		for_each_command(command, command_groups[i]) {
			if (!word_after(command, word))
				continue;
			if (found)
				puts("\n");
			help_print_command(command, terms);
			found = true;
		}
	}
	return found;
}

static bool asks_for_help(const char *argument)
{
	return !strcmp(argument, "--help") || !strcmp(argument, "-h");
}

static void list_words_after(const char *word, char *list, size_t size)
{
	const struct command *command;

	*list = '\0';
	for (size_t i = 0; command_groups[i]; i++) {
		for_each_command(command, command_groups[i]) {
			const char *second = word_after(command, word);

			if (second)
				text_append(list, size, "%s%s", *list ? ", " : "", second);
		}
	}
}

static _Noreturn void refuse_unknown(const char *word)
{
	/* Anything but a plain word may be a PIN or a password. */
	if (word[strspn(word, COMMAND_LETTERS)])
		cli_die("there is no command with that name; see doorctl --help");
	cli_die("there is no command \"%s\"; see doorctl --help", word);
}

/* The words name no command, but the first may begin some, as "group" does. */
static int explain_first_word(int argc, char **argv)
{
	char choices[100];

	list_words_after(argv[0], choices, sizeof(choices));
	if (!*choices)
		refuse_unknown(argv[0]);
	if (argc > 1 && asks_for_help(argv[1])) {
		print_helps(argv[0]);
		return 0;
	}
	fprintf(stderr, "doorctl: %s needs one of these words after it: %s\n", argv[0], choices);
	print_usages(argv[0]);
	return EXIT_TROUBLE;
}

static int refuse_with_overview(const char *cause)
{
	fprintf(stderr, "doorctl: %s\n", cause);
	help_print_overview(stderr, command_groups);
	return EXIT_TROUBLE;
}

/* The arguments are those after "help". */
static int show_help(int argc, char **argv)
{
	const struct command *command = find_command(argc, argv);

	if (command)
		help_print_command(command, terms);
	else if (!argc || !print_helps(argv[0]))
		help_print_overview(stdout, command_groups);
	return 0;
}

static int run_command(const struct command *command, int argc, char **argv)
{
	int skipped = strchr(command->name, ' ') ? 1 : 0;
	json_t *params;
	int status;

	cli.command = command;
	params = parse_arguments(argc - skipped, argv + skipped);
	if (!params) {
		help_print_command(command, terms);
		return 0;
	}
	status = command->run(params);
	if (!status && command->needs_confirming)
		controllers_confirm();
	return status;
}

static int run(int argc, char **argv)
{
	const struct command *command = find_command(argc, argv);

	if (command)
		return run_command(command, argc, argv);
	if (!argc)
		return refuse_with_overview("a command is missing");
	if (argc == 1 && !strcmp(*argv, "--socket"))
		return refuse_with_overview("--socket needs a value: PATH");
	if (asks_for_help(*argv) || !strcmp(*argv, "help"))
		return show_help(argc - 1, argv + 1);
	if (!strcmp(*argv, "--version"))
		version_show("doorctl");
	/* For "make man". The help does not show it. */
	if (!strcmp(*argv, "--man-page")) {
		man_page_print(command_groups, terms);
		return 0;
	}
	return explain_first_word(argc, argv);
}

int main(int argc, char **argv)
{
	int first = 1, status;

	json_set_alloc_funcs(malloc, wipe_free);
	if (argc > 1 && !strncmp(argv[1], "--socket=", 9)) {
		cli.socket = argv[first++] + 9;
	} else if (argc > 2 && !strcmp(argv[1], "--socket")) {
		cli.socket = argv[2];
		first = 3;
	}
	status = run(argc - first, argv + first);
	if (fflush(stdout) || ferror(stdout))
		cli_die("cannot write the output: %s", strerror(errno));
	return status;
}
