// SPDX-License-Identifier: GPL-2.0-only
#include <stdio.h>
#include <string.h>

#include "doorctl/cli.h"
#include "doorctl/commands.h"
#include "doorctl/controllers.h"

static void print_lock(const json_t *door)
{
	const json_t *toggle = json_object_get(door, "toggle");

	if (field_flag(toggle, "on")) {
		printf("on (%s, since %.19s)", field(toggle, "by"), field(toggle, "since"));
		return;
	}
	if (json_is_object(toggle) && !*field(door, "unlocked_by")) {
		printf("off");
		return;
	}
	printf("%s", field(door, "lock"));
	if (*field(door, "unlocked_by"))
		printf(" (%s)", field(door, "unlocked_by"));
	else if (field_flag(door, "manual_lock"))
		printf(" (by hand, until resume-schedule or the end of the span)");
	else if (field_flag(door, "awaiting_first_in"))
		printf(" (the schedule waits for the first person in)");
}

static void print_door(const json_t *door)
{
	json_t *reader;
	size_t i;

	printf("%s: ", field(door, "name"));
	print_lock(door);
	if (field_flag(door, "has_contact"))
		printf(", %s", field(door, "position"));
	if (*field(door, "travel"))
		printf(", now %s", field(door, "travel"));
	printf(", mode %s%s\n", field(door, "mode"),
	       field_flag(door, "enrolling") ? ", enrolling" : "");
	json_array_foreach(json_object_get(door, "readers"), i, reader)
		printf("  %s reader %s: %s%s\n", field(reader, "direction"), field(reader, "name"),
		       field(reader, "link"),
		       field_flag(reader, "locked_out") ? ", locked out" : "");
}

static void print_alarm(const json_t *alarm)
{
	printf("ALARM %s", field(alarm, "alarm"));
	if (*field(alarm, "door"))
		printf(" at %s", field(alarm, "door"));
	if (*field(alarm, "reader"))
		printf(" (%s)", field(alarm, "reader"));
	printf(" since %.19s%s%s\n", field(alarm, "since"), *field(alarm, "detail") ? ": " : "",
	       field(alarm, "detail"));
}

static void print_ended_alarm(const json_t *alarm)
{
	json_int_t count = field_number(alarm, "count");

	printf("  %s at %s, from %.19s to %.19s", field(alarm, "alarm"), field(alarm, "door"),
	       field(alarm, "since"), field(alarm, "ended"));
	if (count > 1)
		printf(", %" JSON_INTEGER_FORMAT " times", count);
	putchar('\n');
}

int cmd_status(json_t *params)
{
	json_t *status = cli_call("status", params), *item;
	size_t i;

	if (!cli_show_json(status)) {
		if (field_flag(status, "lockdown"))
			puts("LOCKDOWN");
		if (!json_array_size(json_object_get(status, "doors")))
			puts("The config has no doors.");
		json_array_foreach(json_object_get(status, "doors"), i, item)
			print_door(item);
		json_array_foreach(json_object_get(status, "alarms"), i, item)
			print_alarm(item);
		if (json_array_size(json_object_get(status, "ended_alarms")))
			puts("Ended, and waiting for \"doorctl ack\":");
		json_array_foreach(json_object_get(status, "ended_alarms"), i, item)
			print_ended_alarm(item);
		controllers_print_others();
	}
	json_decref(status);
	return 0;
}

int cmd_check(json_t *params)
{
	json_t *reply;
	bool granted;

	cli_choose_door(params);
	reply = cli_call("check", params);
	granted = !strcmp(field(reply, "result"), "granted");
	if (!cli_show_json(reply))
		printf("%s (%s): %s%s%s%s\n", field(reply, "result"), field(reply, "reason"),
		       field(reply, "person"), *field(reply, "person") ? ": " : "",
		       field(reply, "explanation"),
		       field_flag(reply, "duress") ? "; it would raise the duress alarm" : "");
	json_decref(reply);
	return granted ? 0 : EXIT_NO;
}

/* The door is an operand or --door. */
static void take_door_operand(json_t *params)
{
	if (cli.operands && json_object_get(params, "door"))
		cli_mistake("the door is named twice: give DOOR or --door, not both");
	if (cli.operands)
		cli_set_text(params, "door", cli.operand[0]);
}

static int do_at_door(const char *call, json_t *params)
{
	take_door_operand(params);
	cli_choose_door(params);
	return cli_do(call, params);
}

int cmd_unlock(json_t *params)
{
	return do_at_door("unlock", params);
}

int cmd_lock(json_t *params)
{
	return do_at_door("lock", params);
}

int cmd_resume_schedule(json_t *params)
{
	return do_at_door("resume-schedule", params);
}

/* Without a door, this is for every door. */
int cmd_ack(json_t *params)
{
	take_door_operand(params);
	return cli_do("ack", params);
}

int cmd_lockdown(json_t *params)
{
	bool on = !strcmp(cli.operand[0], "on");

	if (!on && strcmp(cli.operand[0], "off"))
		cli_mistake("the word after lockdown must be on or off");
	json_object_set_new(params, "on", json_boolean(on));
	return cli_do("lockdown", params);
}

int cmd_clear(json_t *params)
{
	cli_set_text(params, "alarm", cli.operand[0]);
	return cli_do("alarm.clear", params);
}

int cmd_reload(json_t *params)
{
	json_t *reply = cli_call("reload", params), *warning;
	size_t i;

	if (!cli_show_json(reply)) {
		json_array_foreach(json_object_get(reply, "warnings"), i, warning)
			fprintf(stderr, "doorctl: warning: %s\n", field(warning, "message"));
	}
	json_decref(reply);
	return 0;
}

int cmd_clock_accept(json_t *params)
{
	return cli_do("clock.accept", params);
}
