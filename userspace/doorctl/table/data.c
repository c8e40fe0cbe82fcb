// SPDX-License-Identifier: GPL-2.0-only
#include "doorctl/commands.h"
#include "doorctl/table/groups.h"

static const struct command_option log_options[] = {
	{ "csv", NULL, OPTION_TRUE, "-csv",
	  "Print the events as CSV, for a spreadsheet." },
	{ "follow", NULL, OPTION_TRUE, "-follow",
	  "Go on to print new events as they happen. Without --last, --after or --since, it "
	  "starts with the last ten." },
	{ "last", "N", OPTION_NUMBER, "-last",
	  "Show only the last N events." },
	{ "after", "ID", OPTION_NUMBER, "-after",
	  "Show only events after the one with this id." },
	{ "since", "TIME", OPTION_TEXT, "since",
	  "Only events from this time on. It can also be the word today or yesterday." },
	{ "until", "TIME", OPTION_TEXT, "until",
	  "Only events up to this time. It can also be the word today or yesterday." },
	{ "type", "TYPE", OPTION_TEXT, "type",
	  "Only events of this type: access, alarm, door, reader, change, login or system." },
	{ "door", "DOOR", OPTION_TEXT, "door",
	  "Only events at this door." },
	{ "result", "RESULT", OPTION_TEXT, "result",
	  "Only events with this result: granted, denied, raised, cleared, ok or failed." },
	{ "reason", "REASON", OPTION_TEXT, "reason",
	  "Only events with this reason, such as unknown-card." },
	{ "person", "NAME", OPTION_TEXT, "person",
	  "Only events of the person with this name." },
	{ "member-id", "ID", OPTION_TEXT, "-member-id",
	  "Only events of the person with this member ID." },
	{ "person-id", "N", OPTION_NUMBER, "person_id",
	  "Only events of the person with this id, which stays the same when they are renamed." },
	{ "card", "CARD", OPTION_TEXT, "card",
	  "Only events of this card." },
	{ "by", "ACTOR", OPTION_TEXT, "by",
	  "Only what this user or account did. The log shows it after \"by\"." },
	{ "controller", "NAME", OPTION_TEXT, "controller",
	  "Only events from this controller, at a site that has many." },
	{ "verify", NULL, OPTION_TRUE, "-verify",
	  "Show no events, but check the log's hash chain. The exit status is 1 if it is "
	  "broken. This takes no filters." },
	{ }
};

static const struct command_option import_options[] = {
	{ "dry-run", NULL, OPTION_TRUE, "dry_run",
	  "Show what each column is taken for and who would change, and save nothing." },
	{ "sync", NULL, OPTION_TRUE, "sync",
	  "Suspend people who have a member ID and are not in the file." },
	{ "force", NULL, OPTION_TRUE, "force",
	  "Allow two changes that are often mistakes. One is a --sync that shuts out many people, "
	  "or removes their expiry dates. Many means more than five, and more than a tenth of the "
	  "members. The other gives a former member's ID to another name." },
	{ "card-format", "FORMAT[:FACILITY]", OPTION_TEXT, "card_format",
	  "How to read printed card numbers, such as h10301:99." },
	{ "door", "DOOR[@SCHEDULE]", OPTION_LIST, "door",
	  "Everyone's doors, for a file without such a column." },
	{ "group", "GROUP", OPTION_LIST, "group",
	  "Everyone's groups, for a file without such a column." },
	{ "map", "HEADING=FIELD", OPTION_LIST, "map",
	  "Say what a column is. The heading #3 means the third column, also in a file with no "
	  "header. The fields are name, first_name, middle_name, last_name, member_id, email, "
	  "notes, card, facility, lost, pin, doors, door:DOOR, groups, valid_from, valid_until, "
	  "uses, used, suspended, status and blocked. WORD=active and WORD=inactive say what a "
	  "status means." },
	{ "ignore", "HEADING", OPTION_LIST, "ignore",
	  "Leave this column out. The heading #3 means the third column." },
	{ "date-order", "dmy|mdy", OPTION_TEXT, "date_order",
	  "How to read 01/02/2027, if no other row shows it: dmy has the day first, and mdy the "
	  "month." },
	{ "encoding", "NAME", OPTION_TEXT, "encoding",
	  "The file's encoding, as iconv(1) names it, such as windows-1250." },
	{ "complete", NULL, OPTION_TRUE, "complete",
	  "Trust that the file is not cut short. Short rows then give no warning. An empty cell "
	  "at the very end of the file is then read as empty, so it can remove a value." },
	{ }
};

static const struct command_option restore_options[] = {
	{ "revive", NULL, OPTION_TRUE, "revive",
	  "Also give back access that people lost after the backup. Without this, the source of "
	  "many controllers gives nobody such access back." },
	{ }
};

static const struct command commands[] = {
	{
		.name = "log",
		.run = cmd_log,
		.summary = "Show, follow or verify the audit log",
		.details = "The oldest event comes first.",
		.options = log_options,
		.examples = {
			"doorctl log --since today --door front --result denied",
			"doorctl log --follow",
			"doorctl log --verify",
		},
	},
	{
		.name = "import",
		.run = cmd_import,
		.summary = "Add and update people from a CSV file",
		.details = "It saves all of the file or nothing. When something is in doubt, it "
			   "stops and names the option that settles it. The FILE - is standard "
			   "input.",
		.operands = { "FILE" },
		.options = import_options,
		.examples = {
			"doorctl import members.csv --dry-run",
			"doorctl import members.csv --sync --card-format h10301:99 --door front",
		},
		.needs_confirming = true,
	},
	{
		.name = "export",
		.run = cmd_export,
		.summary = "Write people as CSV, without PINs",
		.details = "Without FILE, or with the FILE -, it writes to standard output.",
		.operands = { "[FILE]" },
		.examples = { "doorctl export people.csv" },
	},
	{
		.name = "backup",
		.run = cmd_backup,
		.summary = "Save the database and its key",
		.details = "The FILE - is standard output.",
		.operands = { "FILE" },
		.examples = { "doorctl backup doors.backup" },
	},
	{
		.name = "restore",
		.run = cmd_restore,
		.summary = "Replace the database and its key with a backup",
		.details = "The FILE - is standard input.",
		.operands = { "FILE" },
		.options = restore_options,
		.examples = { "doorctl restore doors.backup" },
		.needs_confirming = true,
	},
	{ }
};

const struct command_group data_group = {
	.title = "The log, member lists and backups",
	.commands = commands,
};
