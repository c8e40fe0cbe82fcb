// SPDX-License-Identifier: GPL-2.0-only
#include "doorctl/commands.h"
#include "doorctl/table/groups.h"

static const struct command_option admin_options[] = {
	{ "password-stdin", NULL, OPTION_SECRET, "password",
	  "Set the password, which is read from standard input." },
	{ "role", "viewer|receptionist|manager", OPTION_TEXT, "role",
	  "What the account may do. A viewer changes nothing. A receptionist also unlocks "
	  "doors, and adds visitors with an end date. A new account is a manager by default." },
	{ }
};

static const struct command_option token_options[] = {
	{ "role", "viewer|receptionist|manager", OPTION_TEXT, "role",
	  "What the token may do. A viewer changes nothing. A receptionist also unlocks doors, "
	  "and adds visitors with an end date. The default is manager." },
	{ }
};

static const struct command commands[] = {
	{
		.name = "admin add",
		.run = cmd_admin_add,
		.summary = "Make a doorweb account, or change its password or role",
		.details = "A new account needs a password.",
		.operands = { "NAME" },
		.options = admin_options,
		.examples = {
			"doorctl admin add alice --password-stdin",
			"doorctl admin add desk --password-stdin --role receptionist",
		},
	},
	{
		.name = "admin remove",
		.run = cmd_remove_named,
		.summary = "Remove a doorweb account",
		.operands = { "NAME" },
		.examples = { "doorctl admin remove alice" },
	},
	{
		.name = "admin list",
		.run = cmd_admin_list,
		.summary = "List doorweb accounts",
		.details = "An account is shown with its role, unless it is a manager.",
		.examples = { "doorctl admin list" },
	},
	{
		.name = "token add",
		.run = cmd_token_add,
		.summary = "Make a token for the HTTP API",
		.details = "It prints the token, which is for doorweb's HTTP API. The token "
			   "cannot be shown again.",
		.operands = { "NAME" },
		.options = token_options,
		.examples = { "doorctl token add reports --role viewer" },
	},
	{
		.name = "token remove",
		.run = cmd_remove_named,
		.summary = "Revoke a token",
		.operands = { "NAME" },
		.examples = { "doorctl token remove reports" },
	},
	{
		.name = "token list",
		.run = cmd_token_list,
		.summary = "List tokens",
		.examples = { "doorctl token list" },
	},
	{ }
};

const struct command_group accounts_group = {
	.title = "Accounts and tokens for doorweb",
	.commands = commands,
};
