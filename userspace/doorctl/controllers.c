// SPDX-License-Identifier: GPL-2.0-only
#include <stdio.h>
#include <string.h>

#include "doorctl/cli.h"
#include "doorctl/commands.h"
#include "doorctl/controllers.h"

#define CONFIRM_MS	2000

static void print_door(const json_t *door, bool online)
{
	printf("  %s", field(door, "name"));
	/* What an offline controller last said may no longer be true. */
	if (online)
		printf(": %s", field(door, "lock"));
	if (online && field_flag(door, "has_contact"))
		printf(", %s", field(door, "position"));
	putchar('\n');
}

static void print_alarm(const json_t *alarm)
{
	printf("  ALARM %s", field(alarm, "alarm"));
	if (*field(alarm, "door"))
		printf(" at %s", field(alarm, "door"));
	printf(" since %.19s", field(alarm, "since"));
	if (*field(alarm, "detail"))
		printf(": %s", field(alarm, "detail"));
	putchar('\n');
}

static void print_controller(const json_t *controller, bool is_source)
{
	bool online = field_flag(controller, "online");
	json_t *item;
	size_t i;

	printf("controller %s: ", field(controller, "name"));
	if (is_source)
		fputs("the source", stdout);
	else
		printf("%s, %s, last heard %.19s", online ? "online" : "OFFLINE",
		       field_flag(controller, "up_to_date") ? "up to date" : "NOT UP TO DATE",
		       field(controller, "last_heard"));
	puts(field_flag(controller, "lockdown") ? ", LOCKDOWN" : "");
	if (*field(controller, "trouble"))
		printf("  It says: %s\n", field(controller, "trouble"));
	json_array_foreach(json_object_get(controller, "doors"), i, item)
		print_door(item, online);
	json_array_foreach(json_object_get(controller, "alarms"), i, item)
		print_alarm(item);
	json_array_foreach(json_object_get(controller, "ended_alarms"), i, item)
		printf("  Ended, not acknowledged: %s at %s\n", field(item, "alarm"),
		       field(item, "door"));
}

/* The source is the first in the list. */
static void print_site(const json_t *site, size_t first)
{
	const json_t *list = json_object_get(site, "controllers");
	const json_t *warnings = json_object_get(site, "warnings");

	if (!strcmp(field(site, "mode"), "follower"))
		printf("This controller follows the source %s.\n", field(site, "source"));
	for (size_t i = first; i < json_array_size(list); i++)
		print_controller(json_array_get(list, i), i == 0);
	for (size_t i = 0; i < json_array_size(warnings); i++)
		printf("Warning: %s.\n", field(json_array_get(warnings, i), "message"));
}

int cmd_controller_list(json_t *params)
{
	json_t *site = cli_call("controller.list", params);

	if (!cli_show_json(site)) {
		if (!strcmp(field(site, "mode"), "alone"))
			puts("This controller is on its own.");
		print_site(site, 0);
	}
	json_decref(site);
	return 0;
}

int cmd_controller_forget(json_t *params)
{
	cli_set_text(params, "name", cli.operand[0]);
	return cli_do("controller.forget", params);
}

int cmd_controller_leave(json_t *params)
{
	return cli_do("controller.leave", params);
}

/* These two run after the command has succeeded, so a failed call does not fail it. */
void controllers_print_others(void)
{
	json_t *site = client_call(cli_client(), "controller.list", json_object());

	print_site(site, 1);
	json_decref(site);
}

void controllers_confirm(void)
{
	json_t *params = json_pack("{s:i}", "wait_ms", CONFIRM_MS);
	json_t *site = client_call(cli_client(), "controller.list", params), *controller;
	size_t i;

	fflush(stdout);
	/* Silence would mean that all have confirmed. */
	if (!strcmp(reply_error(site), "unavailable"))
		fprintf(stderr, "doorctl: this is in force here. If the site has more controllers, "
			"no other controller has confirmed it: %s\n", reply_message(site));
	json_array_foreach(json_object_get(site, "controllers"), i, controller) {
		if (field_flag(controller, "up_to_date"))
			continue;
		fprintf(stderr, "doorctl: the controller %s has not confirmed this (%s, last heard "
			"%.19s)\n", field(controller, "name"),
			field_flag(controller, "online") ? "online" : "offline",
			field(controller, "last_heard"));
	}
	json_decref(site);
}
