// SPDX-License-Identifier: GPL-2.0-only
#include "doorctl/commands.h"
#include "doorctl/table/groups.h"

static const struct command_option group_options[] = {
	{ "door", "DOOR[@SCHEDULE]", OPTION_LIST, "doors",
	  "Give the members this door, at any time or only during the schedule. The door * is "
	  "every door." },
	{ }
};

static const struct command commands[] = {
	{
		.name = "group set",
		.run = cmd_group_set,
		.summary = "Make a group, or replace its doors",
		.details = "The group then has only the doors that you give here.",
		.operands = { "NAME" },
		.options = group_options,
		.examples = { "doorctl group set staff --door front --door back@office" },
		.needs_confirming = true,
	},
	{
		.name = "group remove",
		.run = cmd_remove_named,
		.summary = "Remove a group",
		.details = "This is refused while it is in use.",
		.operands = { "NAME" },
		.examples = { "doorctl group remove staff" },
	},
	{
		.name = "group list",
		.run = cmd_group_list,
		.summary = "List groups",
		.examples = { "doorctl group list" },
	},
	{
		.name = "schedule set",
		.run = cmd_schedule_set,
		.summary = "Make or replace a weekly schedule",
		.details = "A SPAN is like 'mon-fri 08:00-18:00' or 'sat,hol 22:00-02:00'. The "
			   "day hol is any holiday.",
		.operands = { "NAME", "[SPAN]..." },
		.examples = {
			"doorctl schedule set office 'mon-fri 08:00-18:00' 'sat 09:00-13:00'",
		},
		.needs_confirming = true,
	},
	{
		.name = "schedule remove",
		.run = cmd_remove_named,
		.summary = "Remove a schedule",
		.details = "This is refused while it is in use.",
		.operands = { "NAME" },
		.examples = { "doorctl schedule remove office" },
	},
	{
		.name = "schedule list",
		.run = cmd_schedule_list,
		.summary = "List schedules",
		.examples = { "doorctl schedule list" },
	},
	{
		.name = "holiday set",
		.run = cmd_holiday_set,
		.summary = "Make or move a holiday",
		.details = "Without LAST-DATE, the holiday is one day long.",
		.operands = { "NAME", "DATE", "[LAST-DATE]" },
		.examples = { "doorctl holiday set Christmas 2027-12-24 2027-12-26" },
		.needs_confirming = true,
	},
	{
		.name = "holiday remove",
		.run = cmd_remove_named,
		.summary = "Remove a holiday",
		.operands = { "NAME" },
		.examples = { "doorctl holiday remove Christmas" },
		.needs_confirming = true,
	},
	{
		.name = "holiday list",
		.run = cmd_holiday_list,
		.summary = "List holidays",
		.examples = { "doorctl holiday list" },
	},
	{ }
};

const struct command_group rules_group = {
	.title = "Groups, schedules and holidays",
	.commands = commands,
};
