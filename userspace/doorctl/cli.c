// SPDX-License-Identifier: GPL-2.0-only
#include <err.h>
#include <errno.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "doorctl/cli.h"
#include "doorctl/help.h"
#include "doorctl/watchdog.h"
#include "lib/text.h"

struct cli cli;

static __attribute__((format(printf, 1, 0))) void complain(const char *format, va_list arguments)
{
	char message[1024], clean[sizeof(message)];

	vsnprintf(message, sizeof(message), format, arguments);
	text_copy_clean(clean, message, sizeof(clean));
	fprintf(stderr, "doorctl: %s\n", clean);
}

void cli_die(const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	complain(format, arguments);
	va_end(arguments);
	exit(EXIT_TROUBLE);
}

void cli_mistake(const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	complain(format, arguments);
	va_end(arguments);
	help_print_usage(stderr, "usage:", cli.command);
	fprintf(stderr, "See \"doorctl %s --help\".\n", cli.command->name);
	exit(EXIT_TROUBLE);
}

json_t *cli_text(const char *text)
{
	json_t *value = json_string(text);

	if (!value)
		cli_die("the text given is not valid UTF-8");
	return value;
}

void cli_set_text(json_t *params, const char *param, const char *text)
{
	json_object_set_new(params, param, cli_text(text));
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
	refusal = watchdog_start(cli.client, cli.socket);
	if (refusal)
		cli_check(refusal);
	client_set_actor(cli.client, person && *person ? person : NULL);
	return cli.client;
}

json_t *cli_check(json_t *reply)
{
	const char *not_kept = field_text(reply, "not_kept");

	if (*not_kept)
		warnx("warning: %s", not_kept);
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
