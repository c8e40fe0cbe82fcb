// SPDX-License-Identifier: GPL-2.0-only
#include <stdio.h>
#include <string.h>

#include "doorctl/identify/instructions.h"
#include "lib/config_txt.h"
#include "lib/reader_sysfs.h"
#include "lib/text.h"

/* The firmware ignores what follows this column. */
#define COLUMNS_MAX	98
#define DRIVERS		"/sys/bus/platform/drivers"

static void print_overlay(const char *driver, const struct parameters *parameters)
{
	const char *config_txt = config_txt_path();
	size_t column;

	if (config_txt)
		printf("\nIn %s, replace this reader's line with this, and reboot:\n\n", config_txt);
	else
		puts("\nThis reader is in the device tree, and this machine has no config.txt. Change its\n"
		     "node to match these parameters (see \"Other boards\" in overlays.md), and reboot:\n");
	column = printf("dtoverlay=%s", driver);
	for (size_t i = 0; i < parameters->count; i++) {
		const char *item = parameters->item[i];

		if (column + 1 + strlen(item) > COLUMNS_MAX)
			column = printf("\ndtparam=%s", item) - 1;
		else
			column += printf(",%s", item);
	}
	putchar('\n');
}

/* A label may hold anything, and the user pastes this into a shell. */
static void print_shell_word(const char *text)
{
	putchar('\'');
	for (; *text; text++) {
		if (*text == '\'')
			fputs("'\\''", stdout);
		else
			putchar(*text);
	}
	putchar('\'');
}

static void print_for_now(const struct reader_info *reader, const char *line)
{
	puts("\nTo use these settings now, make the reader again:\n");
	printf("echo %s | sudo tee " DRIVERS "/%s/delete_device\n", reader->name, reader->driver);
	fputs("echo ", stdout);
	print_shell_word(line);
	printf(" | sudo tee " DRIVERS "/%s/new_device\n", reader->driver);
}

static void print_for_boot(const char *driver, const char *line)
{
	/* The kernel ends a parameter at a space, unless it is in double quotes. */
	const char *quote = strchr(line, ' ') ? "\"" : "";

	if (reader_driver_is_built_in(driver)) {
		puts("\nTo have it at every boot, put this on the kernel's command line, in place of\n"
		     "this reader's old setting:\n");
		printf("%s.new_device=%s%s%s\n", driver, quote, line, quote);
		return;
	}
	printf("\nTo have it at every boot, put this in /etc/modprobe.d/%s.conf, in place of\n"
	       "this reader's old line:\n\n", driver);
	printf("options %s new_device=%s%s%s\n", driver, quote, line, quote);
	puts("\nThen have the driver loaded at boot:\n");
	printf("echo %s | sudo tee /etc/modules-load.d/%s.conf\n", driver, driver);
}

void instructions_print(const struct reader_info *reader, const struct settings *settings)
{
	const struct parameters *parameters = &settings->parameters;
	char line[sizeof(parameters->item)] = "";

	if (!settings->from_new_device) {
		print_overlay(reader->driver, parameters);
		return;
	}
	for (size_t i = 0; i < parameters->count; i++)
		text_append(line, sizeof(line), "%s%s", i ? "," : "", parameters->item[i]);
	print_for_now(reader, line);
	print_for_boot(reader->driver, line);
}
