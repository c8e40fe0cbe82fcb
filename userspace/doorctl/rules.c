// SPDX-License-Identifier: GPL-2.0-only
/* Commands for groups, schedules, holidays, administrators and tokens. */
#include <err.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "doorctl/cli.h"
#include "doorctl/commands.h"
#include "lib/span.h"

/* Make a call that returns the list @key, and show each item on a line. */
static int list(json_t *params, const char *call, const char *key,
		void (*print)(const json_t *item))
{
	json_t *reply = cli_call(call, params), *item;
	size_t i;

	json_array_foreach(json_object_get(reply, key), i, item) {
		if (cli_show_json(item))
			continue;
		fputs(field(item, "name"), stdout);
		print(item);
		putchar('\n');
	}
	json_decref(reply);
	return 0;
}

int cmd_remove_named(json_t *params)
{
	const char *name = cli.command->name;
	char call[32];

	snprintf(call, sizeof(call), "%.*s.remove", (int)strcspn(name, " "), name);
	cli_set_text(params, "name", cli.operand[0]);
	return cli_do(call, params);
}

int cmd_group_set(json_t *params)
{
	cli_set_text(params, "name", cli.operand[0]);
	if (!json_object_get(params, "doors"))
		json_object_set_new(params, "doors", json_array());
	return cli_do("group.set", params);
}

static void print_group(const json_t *group)
{
	printf(": members %lld", field_number(group, "members"));
	print_list("; doors ", json_object_get(group, "doors"));
}

int cmd_group_list(json_t *params)
{
	return list(params, "group.list", "groups", print_group);
}

int cmd_schedule_set(json_t *params)
{
	json_t *spans = json_array();

	cli_set_text(params, "name", cli.operand[0]);
	json_object_set_new(params, "spans", spans);
	for (int i = 1; i < cli.operands; i++) {
		struct problem problem;
		struct span span;

		if (span_parse(&span, cli.operand[i], &problem))
			cli_die("%s", problem.message);
		json_array_append_new(spans, span_to_json(&span));
	}
	return cli_do("schedule.set", params);
}

static void print_schedule(const json_t *schedule)
{
	char text[SPAN_TEXT_SIZE];
	struct problem unused;
	struct span span;
	json_t *item;
	size_t i;

	json_array_foreach(json_object_get(schedule, "spans"), i, item) {
		if (!span_from_json(&span, item, &unused))
			printf("%s %s", i ? ";" : ":", span_format(&span, text));
	}
}

int cmd_schedule_list(json_t *params)
{
	return list(params, "schedule.list", "schedules", print_schedule);
}

int cmd_holiday_set(json_t *params)
{
	cli_set_text(params, "name", cli.operand[0]);
	cli_set_text(params, "from", cli.operand[1]);
	cli_set_text(params, "to", cli.operand[cli.operands - 1]);
	return cli_do("holiday.set", params);
}

static void print_holiday(const json_t *holiday)
{
	printf(": %s", field(holiday, "from"));
	if (strcmp(field(holiday, "from"), field(holiday, "to")))
		printf(" to %s", field(holiday, "to"));
}

int cmd_holiday_list(json_t *params)
{
	return list(params, "holiday.list", "holidays", print_holiday);
}

static bool is_account(const char *name)
{
	json_t *params = json_pack("{s:o}", "name", cli_text(name));
	json_t *reply = client_call(cli_client(), "admin.get", params);
	bool is_unknown = !strcmp(reply_error(reply), "not-found");

	json_decref(reply);
	return !is_unknown;
}

int cmd_admin_add(json_t *params)
{
	const char *name = cli.operand[0];

	if (!json_object_size(params))
		cli_mistake("a new account needs --password-stdin. "
			    "To change an account, give --password-stdin or --role");
	/* The refusal is left to doord, so that --json prints it. But doord knows no options. */
	if (!json_object_get(params, "password") && !is_account(name))
		warnx("a new account needs --password-stdin");
	cli_set_text(params, "name", name);
	return cli_do("admin.set", params);
}

static void print_admin(const json_t *admin)
{
	if (strcmp(field(admin, "role"), "manager"))
		printf(": %s", field(admin, "role"));
}

int cmd_admin_list(json_t *params)
{
	return list(params, "admin.list", "admins", print_admin);
}

int cmd_token_add(json_t *params)
{
	json_t *reply;

	cli_set_text(params, "name", cli.operand[0]);
	reply = cli_call("token.add", params);
	if (!cli_show_json(reply))
		puts(field(reply, "token"));
	if (isatty(STDOUT_FILENO))
		fputs("Copy the token now. It cannot be shown again.\n", stderr);
	json_decref(reply);
	return 0;
}

static void print_token(const json_t *token)
{
	printf(": %s; made %.10s", field(token, "role"), field(token, "created"));
}

int cmd_token_list(json_t *params)
{
	return list(params, "token.list", "tokens", print_token);
}
