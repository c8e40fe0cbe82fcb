// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <getopt.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <termios.h>
#include <unistd.h>

#include "doorctl/cli.h"
#include "doorctl/patience.h"
#include "lib/text.h"

#define OPTIONS_MAX	32
#define FIRST_OPTION	256
#define SECRET_SIZE	1100

struct cli cli;

void cli_die(const char *format, ...)
{
	char message[1024], clean[sizeof(message)];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(message, sizeof(message), format, arguments);
	va_end(arguments);
	text_copy_clean(clean, message, sizeof(clean));
	fprintf(stderr, "doorctl: %s\n", clean);
	exit(EXIT_TROUBLE);
}

static void print_usage(FILE *file)
{
	fprintf(file, "usage: doorctl %s %s\n", cli.command, cli.usage);
}

void cli_usage(void)
{
	print_usage(stderr);
	exit(EXIT_TROUBLE);
}

static json_t *text_value(const char *text)
{
	json_t *value = json_string(text);

	if (!value)
		cli_die("the text given is not valid UTF-8");
	return value;
}

void cli_set_text(json_t *params, const char *param, const char *text)
{
	json_object_set_new(params, param, text_value(text));
}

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
	value = text_value(line);
	explicit_bzero(line, sizeof(line));
	return value;
}

static json_t *option_value(const struct cli_option *option, json_t *before)
{
	uint64_t number;

	switch (option->kind) {
	case OPTION_TEXT:
		return text_value(optarg);
	case OPTION_NUMBER:
		if (!text_to_number(optarg, INT64_MAX, &number))
			cli_die("--%s takes a whole number, not \"%s\"", option->name, optarg);
		return json_integer(number);
	case OPTION_LIST:
		before = before ? json_incref(before) : json_array();
		json_array_append_new(before, text_value(optarg));
		return before;
	case OPTION_NULL:
		return json_null();
	case OPTION_EMPTY:
		return json_array();
	case OPTION_SECRET:
		return read_secret(strcmp(option->param, "pin") ? option->param : "PIN");
	default:
		return json_true();
	}
}

static void take_option(const struct cli_option *option, json_t *params)
{
	json_t *object = *option->param == '-' ? cli.own : params;
	json_t *before = json_object_get(object, option->param);

	if (before && !(option->kind == OPTION_LIST && json_is_array(before)))
		cli_die("--%s repeats or contradicts an earlier option", option->name);
	json_object_set_new(object, option->param, option_value(option, before));
}

json_t *cli_parse(int argc, char **argv, const struct cli_option *options, int least, int most)
{
	struct option known[OPTIONS_MAX] = {
		{ "socket", required_argument, NULL, 's' },
		{ "json", no_argument, NULL, 'j' },
		{ "help", no_argument, NULL, 'h' },
	};
	json_t *params = json_object();

	cli.own = json_object();
	for (int i = 0; options && options[i].name; i++)
		known[3 + i] = (struct option){
			options[i].name, options[i].kind <= OPTION_LIST, NULL, FIRST_OPTION + i
		};
	/* getopt would take --pin as short for --pin-stdin, and the PIN as a name. */
	for (int i = 1; i < argc; i++)
		if (!strcmp(argv[i], "--pin") || !strncmp(argv[i], "--pin=", 6) ||
		    !strcmp(argv[i], "--password") || !strncmp(argv[i], "--password=", 11))
			cli_die("others can see arguments: use --pin-stdin or --password-stdin");
	for (;;) {
		int option = getopt_long(argc, argv, "h", known, NULL);

		if (option == -1)
			break;
		if (option == 'h') {
			print_usage(stdout);
			exit(0);
		}
		if (option == 's')
			cli.socket = optarg;
		else if (option == 'j')
			cli.json = true;
		else if (option >= FIRST_OPTION && options)
			take_option(&options[option - FIRST_OPTION], params);
		else
			cli_usage();
	}
	cli.operand = argv + optind;
	cli.operands = argc - optind;
	if (cli.operands < least || cli.operands > most)
		cli_usage();
	return params;
}

bool cli_flag(const char *param)
{
	return field_flag(cli.own, param);
}

struct client *cli_client(void)
{
	const char *person = getenv("SUDO_USER");
	json_t *refusal;

	if (cli.client)
		return cli.client;
	cli.client = client_open(cli.socket);
	if (!cli.client)
		cli_die("cannot reach doord at %s: %s (%s)", client_socket_path(cli.socket),
			strerror(errno), errno == EACCES ? "try sudo" : "is it running?");
	refusal = patience_begin(cli.client, cli.socket);
	if (refusal)
		cli_check(refusal);
	client_set_actor(cli.client, person && *person ? person : NULL);
	return cli.client;
}

json_t *cli_check(json_t *reply)
{
	if (reply_ok(reply))
		return reply;
	cli_show_json(reply);
	cli_die("%s", reply_message(reply));
}

json_t *cli_call(const char *call, json_t *params)
{
	return cli_check(client_call(cli_client(), call, params));
}

int cli_do(const char *call, json_t *params)
{
	json_t *reply = cli_call(call, params);

	cli_show_json(reply);
	json_decref(reply);
	return 0;
}

void cli_choose_door(json_t *params)
{
	json_t *status, *doors;

	if (json_object_get(params, "door"))
		return;
	status = cli_call("status", json_object());
	doors = json_object_get(status, "doors");
	if (json_array_size(doors) != 1)
		cli_die("there are %zu doors: name one with --door", json_array_size(doors));
	cli_set_text(params, "door", field(json_array_get(doors, 0), "name"));
	json_decref(status);
}

bool cli_show_json(const json_t *value)
{
	if (cli.json) {
		json_dumpf(value, stdout, JSON_COMPACT);
		putchar('\n');
	}
	return cli.json;
}

static const char *clean(const json_t *value)
{
	static char texts[8][16384];
	static unsigned int turn;
	char *text = texts[turn++ % ARRAY_SIZE(texts)];

	text_copy_clean(text, json_string_value(value), sizeof(texts[0]));
	return text;
}

const char *field(const json_t *object, const char *name)
{
	return clean(json_object_get(object, name));
}

void print_list(const char *label, const json_t *list)
{
	json_t *item;
	size_t i;

	json_array_foreach(list, i, item)
		printf("%s%s", i ? ", " : label, clean(item));
}
