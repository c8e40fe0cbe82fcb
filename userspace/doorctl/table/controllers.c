// SPDX-License-Identifier: GPL-2.0-only
#include "doorctl/commands.h"
#include "doorctl/table/groups.h"

static const struct command commands[] = {
	{
		.name = "reload",
		.run = cmd_reload,
		.summary = "Have doord read its config again",
		.details = "It warns of doors and schedules that are named but do not exist.",
		.examples = { "doorctl reload" },
	},
	{
		.name = "clock accept",
		.run = cmd_clock_accept,
		.summary = "Trust the clock after it was set back",
		.examples = { "doorctl clock accept" },
	},
	{
		.name = "controller list",
		.run = cmd_controller_list,
		.summary = "Show the site's controllers",
		.details = "At the source of a site with many controllers, it shows each one with "
			   "its doors and alarms. See doorsync(8).",
		.examples = { "doorctl controller list" },
	},
	{
		.name = "controller forget",
		.run = cmd_controller_forget,
		.summary = "Drop a follower from the source's view",
		.details = "\"doorctl controller list\" then no longer shows it.",
		.operands = { "NAME" },
		.examples = { "doorctl controller forget garage" },
	},
	{
		.name = "controller leave",
		.run = cmd_controller_leave,
		.summary = "Make this controller stand alone again",
		.details = "It keeps the people and rules that it has.",
		.examples = { "doorctl controller leave" },
	},
	{ }
};

const struct command_group controllers_group = {
	.title = "This controller, and sites with many",
	.commands = commands,
};
