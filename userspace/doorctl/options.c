// SPDX-License-Identifier: GPL-2.0-only
#include <assert.h>
#include <string.h>

#include "doorctl/options.h"

#define SHARED_OPTIONS	3

const struct command_option json_option = {
	"json", NULL, OPTION_TRUE, "-json", "Print the result as JSON."
};

const struct command_option socket_option = {
	"socket", "PATH", OPTION_BYTES, "-socket", "Talk to doord at this socket."
};

const struct command_option help_option = {
	"help", NULL, OPTION_TRUE, "-help", "Explain the command and its options."
};

size_t options_of(const struct command *command, const struct command_option *all[OPTIONS_MAX])
{
	const struct command_option *option;
	size_t count = 0;

	for_each_option(option, command) {
		assert(count + SHARED_OPTIONS < OPTIONS_MAX);
		all[count++] = option;
	}
	if (!command->no_json)
		all[count++] = &json_option;
	if (!command->no_socket)
		all[count++] = &socket_option;
	all[count++] = &help_option;
	return count;
}

bool option_takes_value(const struct command_option *option)
{
	return option->kind <= OPTION_BYTES;
}

char option_letter(const struct command_option *option)
{
	if (option == &help_option)
		return 'h';
	if (!strcmp(option->name, "output"))
		return 'o';
	return 0;
}
