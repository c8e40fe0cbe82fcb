// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>

#include "doorctl/help.h"
#include "doorctl/options.h"
#include "lib/text.h"

#define COLUMNS		79
#define USAGE_INDENT	11
#define HELP_INDENT	6

/* Text that is being broken into lines. */
struct paragraph {
	FILE *file;
	int indent;
	int column;
};

static void put_word(struct paragraph *paragraph, const char *word, int length)
{
	if (paragraph->column && paragraph->column + 1 + length > COLUMNS) {
		fputc('\n', paragraph->file);
		paragraph->column = 0;
	}
	paragraph->column += fprintf(paragraph->file, "%*s%.*s",
				     paragraph->column ? 1 : paragraph->indent, "", length, word);
}

static void print_paragraph(int indent, const char *text)
{
	struct paragraph paragraph = { .file = stdout, .indent = indent };

	while (*text) {
		size_t length = strcspn(text, " ");

		put_word(&paragraph, text, length);
		text += length;
		text += strspn(text, " ");
	}
	putchar('\n');
}

void help_print_overview(FILE *file, const struct command_group *const *groups)
{
	const struct command *command;

	fputs("usage: doorctl [--socket PATH] COMMAND [--json] [--help] ...\n"
	      "       doorctl --version\n", file);
	for (; *groups; groups++) {
		fprintf(file, "\n%s\n", (*groups)->title);
		for_each_command(command, *groups)
			fprintf(file, "  %-17s %s\n", command->name, command->summary);
	}
	fputs("\n\"doorctl COMMAND --help\" explains a command, with an example.\n", file);
}

static void put_option(struct paragraph *paragraph, const struct command_option *option)
{
	char word[COLUMNS] = "";

	text_append(word, sizeof(word), "[--%s", option->name);
	if (option->value)
		text_append(word, sizeof(word), " %s", option->value);
	text_append(word, sizeof(word), "]%s", option->kind == OPTION_LIST ? "..." : "");
	put_word(paragraph, word, strlen(word));
}

void help_print_usage(FILE *file, const char *label, const struct command *command)
{
	struct paragraph paragraph = { .file = file, .indent = USAGE_INDENT };
	const struct command_option *option;

	paragraph.column = fprintf(file, "%s doorctl %s", label, command->name);
	for (const char *const *operand = command->operands; *operand; operand++)
		put_word(&paragraph, *operand, strlen(*operand));
	for_each_option(option, command)
		put_option(&paragraph, option);
	fputc('\n', file);
}

static void print_option(const struct command_option *option)
{
	fputs("  ", stdout);
	if (option_letter(option))
		printf("-%c, ", option_letter(option));
	printf("--%s", option->name);
	if (option->value)
		printf(" %s", option->value);
	puts(option->kind == OPTION_LIST ? " (may repeat)" : "");
	print_paragraph(HELP_INDENT, option->help);
}

static bool uses_term(const struct command *command, const struct term *term)
{
	const struct command_option *option;

	for (const char *const *operand = command->operands; *operand; operand++)
		if (strstr(*operand, term->word))
			return true;
	for_each_option(option, command)
		if (option->value && strstr(option->value, term->word))
			return true;
	return false;
}

void help_print_command(const struct command *command, const struct term *terms)
{
	const struct command_option *options[OPTIONS_MAX];
	size_t count = options_of(command, options);

	help_print_usage(stdout, "usage:", command);
	printf("\n%s.\n", command->summary);
	if (command->details)
		print_paragraph(0, command->details);

	puts("\nOptions:");
	for (size_t i = 0; i < count; i++)
		print_option(options[i]);

	for (const struct term *term = terms; term->word; term++) {
		if (!uses_term(command, term))
			continue;
		printf("\n%s:\n", term->word);
		print_paragraph(HELP_INDENT, term->help);
	}

	puts(command->examples[1] ? "\nExamples:" : "\nExample:");
	for (const char *const *example = command->examples; *example; example++)
		printf("  %s\n", *example);
}
