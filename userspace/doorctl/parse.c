// SPDX-License-Identifier: GPL-2.0-only
#include <getopt.h>
#include <stdlib.h>
#include <string.h>
#include <termios.h>
#include <unistd.h>

#include "doorctl/cli.h"
#include "doorctl/options.h"
#include "doorctl/parse.h"
#include "doorctl/similar.h"
#include "lib/text.h"

#define SECRET_SIZE	1100
/* What getopt_long() returns for an operand, and for the first option that has no letter. */
#define CODE_OPERAND	1
#define CODE_FIRST	256

struct parser {
	const struct command_option *options[OPTIONS_MAX];
	size_t count;
	struct option long_options[OPTIONS_MAX + 1];
	char letters[2 * OPTIONS_MAX + 3];
	json_t *params;
	const struct command_option *secret;	/* the one that was given, or NULL */
};

/* One line of standard input, unseen if that is a terminal. */
static json_t *read_secret(const char *what)
{
	struct termios before, quiet;
	bool terminal = !tcgetattr(STDIN_FILENO, &before);
	char line[SECRET_SIZE] = "";
	json_t *value;

	if (terminal) {
		quiet = before;
		quiet.c_lflag = (quiet.c_lflag & ~ECHO) | ECHONL;
		tcsetattr(STDIN_FILENO, TCSAFLUSH, &quiet);
		fprintf(stderr, "%s: ", what);
	}
	setvbuf(stdin, NULL, _IONBF, 0);
	if (!fgets(line, sizeof(line), stdin))
		*line = '\0';
	if (terminal)
		tcsetattr(STDIN_FILENO, TCSANOW, &before);
	line[strcspn(line, "\r\n")] = '\0';
	if (!*line)
		cli_die("there is no %s on standard input", what);
	value = cli_text(line);
	explicit_bzero(line, sizeof(line));
	return value;
}

static json_t *option_value(const struct command_option *option, json_t *before)
{
	uint64_t number;

	switch (option->kind) {
	case OPTION_TEXT:
		return cli_text(optarg);
	case OPTION_NUMBER:
		if (!text_to_number(optarg, INT64_MAX, &number))
			cli_die("--%s takes a whole number, not \"%s\"", option->name, optarg);
		return json_integer(number);
	case OPTION_LIST:
		before = before ? json_incref(before) : json_array();
		json_array_append_new(before, cli_text(optarg));
		return before;
	case OPTION_BYTES:
		return json_string_nocheck(optarg);
	case OPTION_NULL:
		return json_null();
	case OPTION_EMPTY:
		return json_array();
	default:
		return json_true();
	}
}

static void take_option(struct parser *parser, const struct command_option *option)
{
	json_t *object = *option->param == '-' ? cli.own : parser->params;
	json_t *before = json_object_get(object, option->param);
	bool may_repeat = option->kind == OPTION_LIST || option->kind == OPTION_BYTES;

	if (before && !may_repeat)
		cli_die("--%s repeats or contradicts an earlier option", option->name);
	json_object_set_new(object, option->param, option_value(option, before));
	if (option->kind == OPTION_SECRET)
		parser->secret = option;
}

static void prepare_getopt(struct parser *parser)
{
	parser->count = options_of(cli.command, parser->options);
	/* '-' keeps the arguments in their order. ':' stops getopt's messages, which quote them. */
	strcpy(parser->letters, "-:");
	for (size_t i = 0; i < parser->count; i++) {
		const struct command_option *option = parser->options[i];
		bool takes_value = option_takes_value(option);
		char letter = option_letter(option);

		parser->long_options[i] = (struct option){
			.name = option->name,
			.has_arg = takes_value ? required_argument : no_argument,
			.val = letter ?: CODE_FIRST + (int)i,
		};
		if (letter)
			text_append(parser->letters, sizeof(parser->letters), "%c%s", letter,
				    takes_value ? ":" : "");
	}
}

static const struct command_option *option_with_code(const struct parser *parser, int code)
{
	for (size_t i = 0; i < parser->count; i++)
		if (parser->long_options[i].val == code)
			return parser->options[i];
	return NULL;
}

/* The argument is named by its position, because it may hold a PIN or a password. */
static _Noreturn void refuse_unknown(const struct parser *parser, const char *argument, int position)
{
	const char *start = argument + strspn(argument, "-");
	char *typed = strndup(start, strcspn(start, "="));
	char guess[400] = "";

	for (size_t i = 0; typed && strlen(typed) > 2 && i < parser->count; i++) {
		const char *name = parser->long_options[i].name;

		if (name_is_similar(typed, name))
			text_append(guess, sizeof(guess), "%s --%s",
				    *guess ? " or" : ". Did you mean", name);
	}
	free(typed);
	cli_mistake("argument %d after \"%s\" is not one of its options%s%s", position,
		    cli.command->name, guess, *guess ? "?" : "");
}

static _Noreturn void refuse_option(const struct parser *parser, const char *argument, int position)
{
	const struct command_option *option = option_with_code(parser, optopt);

	if (!option)
		refuse_unknown(parser, argument, position);
	if (option_takes_value(option))
		cli_mistake("--%s needs a value: %s", option->name, option->value);
	if (option->kind == OPTION_SECRET)
		cli_mistake("--%s takes no value: it reads standard input", option->name);
	cli_mistake("--%s takes no value", option->name);
}

/* getopt would take --pin as short for --pin-stdin, and the PIN as a name. */
static void refuse_secret_arguments(int argc, char **argv)
{
	for (int i = 1; i < argc; i++)
		if (!strcmp(argv[i], "--pin") || !strncmp(argv[i], "--pin=", 6) ||
		    !strcmp(argv[i], "--password") || !strncmp(argv[i], "--password=", 11))
			cli_die("others can see arguments: use --pin-stdin or --password-stdin");
}

static void check_operands(const struct parser *parser)
{
	const char *const *names = cli.command->operands;
	char wanted[100] = "";
	int i;

	for (i = 0; names[i]; i++) {
		if (i >= cli.operands && names[i][0] != '[')
			cli_mistake("%s is missing", names[i]);
		if (strstr(names[i], "..."))
			return;
		text_append(wanted, sizeof(wanted), " %s", names[i]);
	}
	if (cli.operands <= i)
		return;
	if (parser->secret)
		cli_mistake("too many arguments: --%s reads standard input, and takes no value",
			    parser->secret->name);
	if (!*wanted)
		cli_mistake("%s takes no arguments, only options", cli.command->name);
	cli_mistake("too many arguments: %s takes%s. Put quotes around text that has spaces",
		    cli.command->name, wanted);
}

/* Returns false at --help. */
static bool take_arguments(struct parser *parser, int argc, char **argv)
{
	for (;;) {
		int position = optind;
		int code = getopt_long(argc, argv, parser->letters, parser->long_options, NULL);
		const struct command_option *option = option_with_code(parser, code);

		if (code == -1)
			break;
		if (code == CODE_OPERAND)
			cli.operand[cli.operands++] = optarg;
		else if (!option)
			refuse_option(parser, argv[position], position);
		else if (option == &help_option)
			return false;
		else if (option == &json_option)
			cli.json = true;
		else if (option == &socket_option)
			cli.socket = optarg;
		else
			take_option(parser, option);
	}
	/* Everything after "--" is an operand. */
	while (optind < argc)
		cli.operand[cli.operands++] = argv[optind++];
	return true;
}

json_t *parse_arguments(int argc, char **argv)
{
	struct parser parser = { .params = json_object() };

	cli.own = json_object();
	cli.operand = calloc(argc, sizeof(*cli.operand));
	if (!cli.operand)
		cli_die("out of memory");
	refuse_secret_arguments(argc, argv);
	prepare_getopt(&parser);
	if (!take_arguments(&parser, argc, argv)) {
		json_decref(parser.params);
		return NULL;
	}
	check_operands(&parser);

	/* Last, so that nobody types a secret for a command line that is then refused. */
	if (parser.secret) {
		const char *param = parser.secret->param;
		const char *what = strcmp(param, "pin") ? param : "PIN";

		json_object_set_new(parser.params, param, read_secret(what));
	}
	return parser.params;
}
