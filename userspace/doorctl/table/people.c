// SPDX-License-Identifier: GPL-2.0-only
#include "doorctl/commands.h"
#include "doorctl/table/groups.h"

static const struct command_option add_options[] = {
	{ "card", "CARD", OPTION_LIST, "cards",
	  "Give them this card." },
	{ "pin-stdin", NULL, OPTION_SECRET, "pin",
	  "Give them a PIN, which is read from standard input." },
	{ "door", "DOOR[@SCHEDULE]", OPTION_LIST, "doors",
	  "Give them this door, at any time or only during the schedule. The door * is every "
	  "door." },
	{ "group", "GROUP", OPTION_LIST, "groups",
	  "Put them in this group. They get its doors." },
	{ "valid-from", "TIME", OPTION_TEXT, "valid_from",
	  "Let them in only from this time." },
	{ "valid-until", "TIME", OPTION_TEXT, "valid_until",
	  "Let them in only until this time. A date includes that whole day." },
	{ "uses", "N", OPTION_NUMBER, "uses",
	  "Let them in only this many times." },
	{ "member-id", "ID", OPTION_TEXT, "member_id",
	  "Their ID in your member list." },
	{ "email", "ADDRESS", OPTION_TEXT, "email",
	  "Their email address." },
	{ "notes", "TEXT", OPTION_TEXT, "notes",
	  "Your notes about them." },
	{ "suspended", NULL, OPTION_TRUE, "suspended",
	  "Keep them out until you run \"doorctl resume\"." },
	{ }
};

static const struct command_option set_options[] = {
	{ "id", "N", OPTION_NUMBER, "id",
	  "Choose the person by the id that --json shows. Use this or --member-id if two people "
	  "have the same name." },
	{ "member-id", "ID", OPTION_TEXT, "member_id",
	  "Choose the person by their member ID. After NAME or --id, this sets the member ID "
	  "instead, and empty text clears it." },
	{ "rename", "NAME", OPTION_TEXT, "new_name",
	  "Change their name." },
	{ "email", "ADDRESS", OPTION_TEXT, "email",
	  "Set their email address. Empty text clears it." },
	{ "notes", "TEXT", OPTION_TEXT, "notes",
	  "Set your notes about them. Empty text clears them." },
	{ "card", "CARD", OPTION_LIST, "add_cards",
	  "Give them this card too." },
	{ "remove-card", "CARD", OPTION_LIST, "remove_cards",
	  "Take this card from them." },
	{ "door", "DOOR[@SCHEDULE]", OPTION_LIST, "add_doors",
	  "Give them this door, at any time or only during the schedule. The door * is every "
	  "door." },
	{ "remove-door", "DOOR", OPTION_LIST, "remove_doors",
	  "Take this door from them. They keep the doors of their groups." },
	{ "group", "GROUP", OPTION_LIST, "add_groups",
	  "Put them in this group too." },
	{ "remove-group", "GROUP", OPTION_LIST, "remove_groups",
	  "Take them out of this group." },
	{ "pin-stdin", NULL, OPTION_SECRET, "pin",
	  "Give them a PIN, which is read from standard input." },
	{ "no-pin", NULL, OPTION_NULL, "pin",
	  "Remove their PIN." },
	{ "valid-from", "TIME", OPTION_TEXT, "valid_from",
	  "Let them in only from this time." },
	{ "no-valid-from", NULL, OPTION_NULL, "valid_from",
	  "Remove their start date." },
	{ "valid-until", "TIME", OPTION_TEXT, "valid_until",
	  "Let them in only until this time. A date includes that whole day." },
	{ "no-valid-until", NULL, OPTION_NULL, "valid_until",
	  "Remove their end date." },
	{ "uses", "N", OPTION_NUMBER, "uses",
	  "Let them in only this many times." },
	{ "no-uses", NULL, OPTION_NULL, "uses",
	  "Remove the limit on how many times they may come in." },
	{ "used", "N", OPTION_NUMBER, "used",
	  "Set how many of their uses they have had." },
	{ "forgive-passback", NULL, OPTION_EMPTY, "inside",
	  "Count them as outside, so that anti-passback lets them in again." },
	{ }
};

static const struct command_option enrol_options[] = {
	{ "id", "N", OPTION_NUMBER, "id",
	  "Choose the person by the id that --json shows. Use this or --member-id if two people "
	  "have the same name." },
	{ "member-id", "ID", OPTION_TEXT, "member_id",
	  "Choose the person by their member ID." },
	{ "door", "DOOR", OPTION_TEXT, "door",
	  "The door at which the card will be presented. If there is only one door, you need "
	  "not name it." },
	{ "timeout", "SECONDS", OPTION_NUMBER, "timeout",
	  "How long to wait for the card. The default is 60 seconds." },
	{ }
};

static const struct command_option who_options[] = {
	{ "id", "N", OPTION_NUMBER, "id",
	  "Choose the person by the id that --json shows. Use this or --member-id if two people "
	  "have the same name." },
	{ "member-id", "ID", OPTION_TEXT, "member_id",
	  "Choose the person by their member ID." },
	{ }
};

static const struct command_option list_options[] = {
	{ "search", "TEXT|CARD", OPTION_TEXT, "search",
	  "Find part of a name or of an email address, a member ID, or a card." },
	{ "group", "GROUP", OPTION_TEXT, "group",
	  "List this group's members." },
	{ "door", "DOOR", OPTION_TEXT, "door",
	  "List those who have this door, directly or through a group." },
	{ "suspended", NULL, OPTION_TRUE, "suspended",
	  "List those who are suspended." },
	{ "expired", NULL, OPTION_TRUE, "expired",
	  "List those whose end date has passed." },
	{ "expiring", "DAYS", OPTION_NUMBER, "expiring",
	  "List those whose end date is within this many days." },
	{ }
};

static const struct command commands[] = {
	{
		.name = "add",
		.run = cmd_add,
		.summary = "Add a person",
		.operands = { "NAME" },
		.options = add_options,
		.examples = {
			"doorctl add Ada --card h10301:99:1234 --door front",
			"doorctl add Visitor --pin-stdin --door front --valid-until 2027-03-06",
		},
	},
	{
		.name = "set",
		.run = cmd_set,
		.summary = "Change a person",
		.details = "What you do not name stays as it is.",
		.operands = { "[NAME]" },
		.options = set_options,
		.examples = {
			"doorctl set Ada --door back@office --remove-group guests",
			"doorctl set --member-id 1042 --pin-stdin",
		},
		.needs_confirming = true,
	},
	{
		.name = "enrol",
		.run = cmd_enrol,
		.summary = "Give a person the next card presented at a door",
		.details = "The card must be an unknown one. If nobody has the name, a new person "
			   "is added and given that door. The command says so first, and lists "
			   "similar names. If the card may have been misread, the command asks "
			   "you to present it again.",
		.operands = { "[NAME]" },
		.options = enrol_options,
		.examples = { "doorctl enrol Ada --door front" },
	},
	{
		.name = "suspend",
		.run = cmd_suspend,
		.summary = "Keep a person out for now",
		.details = "They keep their cards, PIN and doors. \"doorctl resume\" ends the "
			   "suspension.",
		.operands = { "[NAME]" },
		.options = who_options,
		.examples = { "doorctl suspend Ada" },
		.needs_confirming = true,
	},
	{
		.name = "resume",
		.run = cmd_resume,
		.summary = "End a suspension",
		.operands = { "[NAME]" },
		.options = who_options,
		.examples = { "doorctl resume Ada" },
	},
	{
		.name = "remove",
		.run = cmd_remove,
		.summary = "Remove a person",
		.details = "Their cards and PIN go too. The log keeps their events.",
		.operands = { "[NAME]" },
		.options = who_options,
		.examples = { "doorctl remove Ada" },
		.needs_confirming = true,
	},
	{
		.name = "show",
		.run = cmd_show,
		.summary = "Show a person",
		.operands = { "[NAME]" },
		.options = who_options,
		.examples = {
			"doorctl show Ada",
			"doorctl show --member-id 1042 --json",
		},
	},
	{
		.name = "list",
		.run = cmd_list,
		.summary = "List people",
		.details = "They are in order of name.",
		.options = list_options,
		.examples = {
			"doorctl list",
			"doorctl list --group staff --expiring 30",
		},
	},
	{
		.name = "lost",
		.run = cmd_lost,
		.summary = "Mark a card as lost",
		.details = "A lost card keeps its owner, and opens no door.",
		.operands = { "CARD" },
		.examples = { "doorctl lost h10301:99:1234" },
		.needs_confirming = true,
	},
	{
		.name = "found",
		.run = cmd_found,
		.summary = "Let a lost card work again",
		.operands = { "CARD" },
		.examples = { "doorctl found h10301:99:1234" },
	},
	{
		.name = "decode",
		.run = cmd_decode,
		.summary = "Show each format that a card fits",
		.details = "This needs doord only for a printed number.",
		.operands = { "CARD" },
		.examples = { "doorctl decode 26:0c609a4" },
	},
	{ }
};

const struct command_group people_group = {
	.title = "People and their cards",
	.commands = commands,
};
