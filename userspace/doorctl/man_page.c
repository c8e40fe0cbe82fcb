// SPDX-License-Identifier: GPL-2.0-only
#include <stdio.h>

#include "doorctl/man_page.h"
#include "doorctl/options.h"

/* Apart, so that checkpatch does not take it for the tag of this file. */
#define LICENSE_TAG "SPDX-License-Identifier"

static const char opening[] =
	".\\\" " LICENSE_TAG ": GPL-2.0-only\n"
	".\\\" Do not edit: \"make man\" writes this from userspace/doorctl/table/.\n"
	".TH DOORCTL 1 \"\" Doorwire\n"
	".nh\n"
	".ad l\n"
	".SH NAME\n"
	"doorctl \\- manage doors, people and readers\n"
	".SH SYNOPSIS\n"
	".B doorctl\n"
	".RB [ \\-\\-socket\n"
	".IR PATH ]\n"
	".I COMMAND\n"
	".RB [ \\-\\-json ]\n"
	".RI [ ARGUMENT ...]\n"
	".br\n"
	".B doorctl \\-\\-version\n"
	".SH DESCRIPTION\n"
	".B doorctl\n"
	"talks to\n"
	".BR doord (8).\n"
	"The commands for readers and wiring talk to the drivers instead.\n"
	"A change is on the disk, and in force, when the command ends.\n"
	"Every command takes\n"
	".BR \\-\\-help .\n"
	"With\n"
	".BR \\-\\-json ,\n"
	"results are JSON, and lists have an object a line.\n"
	"Where there is only one door, commands that act on a door need not name it.\n"
	"PINs and passwords are read from standard input, never from arguments.\n";

static const char closing[] =
	".SH ENVIRONMENT\n"
	".TP\n"
	".B DOORWIRE_SOCKET\n"
	"The socket, if not\n"
	".IR /run/doorwire/socket .\n"
	".TP\n"
	".B SUDO_USER\n"
	"Logged as the maker of a change, beside the Unix user.\n"
	".SH EXIT STATUS\n"
	"0 on success; 1 if\n"
	".B check\n"
	"denies,\n"
	".B log \\-\\-verify\n"
	"finds a break, or\n"
	".B doctor\n"
	"has advice; 2 for an error.\n"
	".SH SEE ALSO\n"
	".BR doord (8),\n"
	".BR doorwire.conf (5)\n";

/* Unescaped, roff may print - and ' as characters that a shell does not understand. */
static void put_escaped(const char *text)
{
	for (; *text; text++) {
		if (*text == '-')
			fputs("\\-", stdout);
		else if (*text == '\'')
			fputs("\\(aq", stdout);
		else if (*text == '\\')
			fputs("\\e", stdout);
		else
			putchar(*text);
	}
}

static void put_line(const char *text)
{
	/* A line that starts with a dot would be a request to roff. */
	if (*text == '.')
		fputs("\\&", stdout);
	put_escaped(text);
	putchar('\n');
}

/* @font is 'B' for bold or 'I' for italics. */
static void put_in_font(char font, const char *before, const char *text)
{
	printf("\\f%c", font);
	put_escaped(before);
	put_escaped(text);
	fputs("\\fR", stdout);
}

static void print_option(const struct command_option *option)
{
	puts(".TP");
	if (option_letter(option))
		printf("\\fB\\-%c\\fR, ", option_letter(option));
	put_in_font('B', "--", option->name);
	if (option->value)
		put_in_font('I', " ", option->value);
	puts(option->kind == OPTION_LIST ? " (may repeat)" : "");
	put_line(option->help);
}

static void print_command(const struct command *command)
{
	const struct command_option *option;

	puts(".TP");
	put_in_font('B', "", command->name);
	for (const char *const *operand = command->operands; *operand; operand++)
		put_in_font('I', " ", *operand);
	puts(command->options ? " [\\fIOPTION\\fR]..." : "");
	put_escaped(command->summary);
	puts(".");
	if (command->details)
		put_line(command->details);

	puts(".RS");
	for_each_option(option, command)
		print_option(option);
	puts(".PP\n.EX");
	for (const char *const *example = command->examples; *example; example++)
		put_line(*example);
	puts(".EE\n.RE");
}

static void print_group(const struct command_group *group)
{
	const struct command *command;

	fputs(".SS ", stdout);
	put_line(group->title);
	for_each_command(command, group)
		print_command(command);
}

void man_page_print(const struct command_group *const *groups, const struct term *terms)
{
	fputs(opening, stdout);
	for (; terms->word; terms++) {
		printf(".TP\n.I %s\n", terms->word);
		put_line(terms->help);
	}
	puts(".SH COMMANDS");
	for (; *groups; groups++)
		print_group(*groups);
	fputs(closing, stdout);
}
