// SPDX-License-Identifier: GPL-2.0-only
#include "doorctl/table/groups.h"
#include "doorctl/table/table.h"

const struct command_group *const command_groups[] = {
	&people_group,
	&doors_group,
	&rules_group,
	&data_group,
	&accounts_group,
	&controllers_group,
	&readers_group,
	NULL
};

const struct term terms[] = {
	{ "CARD",
	  "A reader's spelling, such as 26:0c609a4, or a format, such as h10301:99:1234. If the "
	  "config has a card-format, it can also be the number printed on the card, such as "
	  "01234 or 99,01234." },
	{ "TIME",
	  "A local time, such as '2026-03-02 08:15', or an RFC 3339 time, or a date." },
	{ "READER",
	  "A reader's name, its label, or the path of its device." },
	{ }
};
