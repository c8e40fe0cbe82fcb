// SPDX-License-Identifier: GPL-2.0-only
#include "doorctl/commands.h"
#include "doorctl/table/groups.h"

static const struct command_option check_options[] = {
	{ "door", "DOOR", OPTION_TEXT, "door",
	  "The door to ask about. If there is only one door, you need not name it." },
	{ "card", "CARD", OPTION_TEXT, "card",
	  "Ask about this card." },
	{ "pin-stdin", NULL, OPTION_SECRET, "pin",
	  "Ask about a PIN, which is read from standard input." },
	{ "person", "NAME", OPTION_TEXT, "person",
	  "Ask about this person, with the card or PIN that the door needs." },
	{ "member-id", "ID", OPTION_TEXT, "member_id",
	  "Ask about the person who has this member ID." },
	{ "id", "N", OPTION_NUMBER, "id",
	  "Ask about the person who has this id, which --json shows." },
	{ "at", "TIME", OPTION_TEXT, "at",
	  "Ask about this time instead of now." },
	{ "exit", NULL, OPTION_TRUE, "exit",
	  "Ask about an exit reader." },
	{ }
};

static const struct command_option unlock_options[] = {
	{ "door", "DOOR", OPTION_TEXT, "door",
	  "Another way to give DOOR." },
	{ "seconds", "N", OPTION_NUMBER, "seconds",
	  "Stay unlocked for this long, up to a day." },
	{ }
};

static const struct command_option door_options[] = {
	{ "door", "DOOR", OPTION_TEXT, "door",
	  "Another way to give DOOR." },
	{ }
};

static const struct command_option clear_options[] = {
	{ "door", "DOOR", OPTION_TEXT, "door",
	  "Only at this door. The default is every door." },
	{ }
};

static const struct command_option ack_options[] = {
	{ "door", "DOOR", OPTION_TEXT, "door",
	  "Another way to give DOOR." },
	{ "alarm", "forced|held-open|tamper", OPTION_TEXT, "alarm",
	  "Acknowledge only this kind of alarm." },
	{ }
};

static const struct command commands[] = {
	{
		.name = "status",
		.run = cmd_status,
		.summary = "Show doors, readers and alarms",
		.examples = { "doorctl status" },
	},
	{
		.name = "check",
		.run = cmd_check,
		.summary = "Say whether a door would open, and why",
		.details = "Give a card, a PIN, both, or a person. The door stays as it is. The "
			   "exit status is 1 if it would not open.",
		.options = check_options,
		.examples = {
			"doorctl check --door front --card h10301:99:1234",
			"doorctl check --door front --person Ada --at '2027-01-04 09:00'",
		},
	},
	{
		.name = "unlock",
		.run = cmd_unlock,
		.summary = "Unlock a door, or switch a toggle on",
		.details = "Without --seconds, the door unlocks as it would for a card. If there "
			   "is only one door, you need not name it.",
		.operands = { "[DOOR]" },
		.options = unlock_options,
		.examples = {
			"doorctl unlock front",
			"doorctl unlock front --seconds 3600",
		},
	},
	{
		.name = "lock",
		.run = cmd_lock,
		.summary = "End any unlock, or switch a toggle off",
		.details = "A scheduled unlock stays off until its next span. If there is only "
			   "one door, you need not name it.",
		.operands = { "[DOOR]" },
		.options = door_options,
		.examples = { "doorctl lock front" },
	},
	{
		.name = "resume-schedule",
		.run = cmd_resume_schedule,
		.summary = "Let a door follow its schedule again",
		.details = "Use this after \"doorctl lock\" or \"doorctl unlock --seconds\". If "
			   "there is only one door, you need not name it.",
		.operands = { "[DOOR]" },
		.options = door_options,
		.examples = { "doorctl resume-schedule front" },
	},
	{
		.name = "lockdown",
		.run = cmd_lockdown,
		.summary = "Let nobody in, or end that",
		.operands = { "on|off" },
		.examples = {
			"doorctl lockdown on",
			"doorctl lockdown off",
		},
		.needs_confirming = true,
	},
	{
		.name = "clear",
		.run = cmd_clear,
		.summary = "Clear a duress alarm or a lockout",
		.details = "A lockout also ends by itself. This ends it early.",
		.operands = { "duress|lockout" },
		.options = clear_options,
		.examples = { "doorctl clear lockout --door front" },
	},
	{
		.name = "ack",
		.run = cmd_ack,
		.summary = "Acknowledge alarms that have ended",
		.details = "Without DOOR, this is for all doors. Until you acknowledge these "
			   "alarms, \"doorctl status\" lists them apart.",
		.operands = { "[DOOR]" },
		.options = ack_options,
		.examples = {
			"doorctl ack",
			"doorctl ack front --alarm held-open",
		},
	},
	{ }
};

const struct command_group doors_group = {
	.title = "Doors and alarms",
	.commands = commands,
};
