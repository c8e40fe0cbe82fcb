// SPDX-License-Identifier: GPL-2.0-only
/*
 * Prints what a driver makes of a line for new_device, in the terms of a device tree.
 * With no line, it prints the names of the driver's parameters.
 *
 *	describe DRIVER [LINE]
 */
#include <err.h>

#include "syntax.h"

static void print_names(const struct reader_parameters *parameters)
{
	for (int i = 0; i < READER_PINS_MAX && parameters->pins[i].name; i++) {
		printf("%s\n%s\n", parameters->pins[i].name, parameters->pins[i].polarity_name);
		if (parameters->pins[i].pull_name)
			puts(parameters->pins[i].pull_name);
	}
	for (int i = 0; i < READER_SETTINGS_MAX && parameters->settings[i].name; i++) {
		puts(parameters->settings[i].name);
		if (parameters->settings[i].kind == READER_SETTING_LIST)
			for (int cell = 2; cell <= READER_CELLS_MAX; cell++)
				printf("%s%d\n", parameters->settings[i].name, cell);
	}
	for (int pad = 1; parameters->has_pads && pad <= READER_PADS_MAX; pad++)
		printf("label\nlabel%d\npad%d\n", pad, pad);
}

static void print_setting(const char *name, enum reader_setting_kind kind,
			  const struct reader_setting *setting)
{
	printf("%s", name);
	if (kind == READER_SETTING_TEXT)
		printf(" %s", setting->text);
	else if (kind != READER_SETTING_FLAG)
		for (unsigned int cell = 0; cell < setting->count; cell++)
			printf(" %u", setting->cells[cell]);
	putchar('\n');
}

static void print_line(const struct reader_parameters *parameters, char *line)
{
	struct reader_description said;

	if (reader_parameters_parse(parameters, line, &said))
		errx(1, "%s", said.complaint);
	for (int i = 0; i < READER_PINS_MAX; i++) {
		const struct reader_pin *pin = &said.pins[i];

		if (pin->number != READER_NO_PIN)
			printf("%s-gpios %d %d\n", parameters->pins[i].name, pin->number,
			       pin->active_low);
		if (pin->number != READER_NO_PIN && pin->pull != READER_PULL_AS_IS)
			printf("pull %d %d\n", pin->number, pin->pull);
	}
	for (int i = 0; i < READER_SETTINGS_MAX; i++)
		if (said.settings[i].count)
			print_setting(parameters->settings[i].name, parameters->settings[i].kind,
				      &said.settings[i]);
	for (int i = 0; i < READER_PADS_MAX; i++)
		if (said.pads[i].polled)
			printf("pad %d %s\n", i + 1, said.pads[i].label ?: "-");
}

int main(int argc, char **argv)
{
	for (int i = 0; argc > 1 && i < DRIVERS; i++) {
		if (strcmp(argv[1], drivers[i].name))
			continue;
		if (argc > 2)
			print_line(drivers[i].parameters, argv[2]);
		else
			print_names(drivers[i].parameters);
		return 0;
	}
	errx(2, "usage: describe DRIVER [LINE]");
}
