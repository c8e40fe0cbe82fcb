// SPDX-License-Identifier: GPL-2.0-only
#include <arpa/inet.h>
#include <err.h>
#include <glob.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "doorctl/identify/tree.h"
#include "lib/text.h"

#define PADS_MAX	16
#define CARD_BITS_CELLS	8
#define PULL_DOWN	1
#define PULL_UP		2

/* A node that is being read, and the parameters so far. */
struct node {
	const struct reader_info *reader;
	struct parameters *parameters;
};

struct gpio {
	bool present, active_low;
	unsigned int pin;
};

static size_t read_file(const char *path, void *data, size_t size)
{
	FILE *file = fopen(path, "re");

	memset(data, 0, size);
	if (!file)
		return 0;
	size = fread(data, 1, size, file);
	fclose(file);
	return size;
}

static void property_path(const struct reader_info *reader, const char *name, char path[PATH_MAX])
{
	snprintf(path, PATH_MAX, "/sys/class/misc/%s/device/of_node/%s", reader->name, name);
}

static bool has_property(const struct reader_info *reader, const char *name)
{
	char path[PATH_MAX];

	property_path(reader, name, path);
	return !access(path, F_OK);
}

/* Returns the property's size, or 0 if there is none. */
static size_t read_property(const struct reader_info *reader, const char *name, void *data,
			    size_t size)
{
	char path[PATH_MAX];

	property_path(reader, name, path);
	return read_file(path, data, size);
}

static struct gpio read_gpio(const struct reader_info *reader, const char *line)
{
	uint32_t cells[3];	/* the chip, the pin and its flags */
	char name[32];

	snprintf(name, sizeof(name), "%s-gpios", line);
	if (read_property(reader, name, cells, sizeof(cells)) != sizeof(cells))
		return (struct gpio){ };
	return (struct gpio){ true, ntohl(cells[2]) & 1, ntohl(cells[1]) };
}

static struct gpio need_gpio(const struct reader_info *reader, const char *line)
{
	struct gpio gpio = read_gpio(reader, line);

	if (!gpio.present)
		errx(2, "cannot read %s-gpios of %s from the device tree", line, reader->name);
	return gpio;
}

static void add_number(struct node *node, const char *name)
{
	uint32_t cell;

	if (read_property(node->reader, name, &cell, sizeof(cell)))
		parameters_add(node->parameters, "%s=%u", name, ntohl(cell));
}

static void add_text(struct node *node, const char *name)
{
	char text[DOORWIRE_LABEL_SIZE + 1] = "";

	if (read_property(node->reader, name, text, sizeof(text) - 1))
		parameters_add(node->parameters, "%s=%s", name, text);
}

/* The overlay names its group of pins after the first one, and puts it under the GPIO chip. */
static void add_pull(struct node *node, const char *parameter, unsigned int first_pin,
		      unsigned int index, unsigned int usual)
{
	static const char *const pulls[] = { "off", "down", "up" };
	char pattern[128];
	uint32_t cells[2];
	glob_t found;

	snprintf(pattern, sizeof(pattern),
		 "/sys/firmware/devicetree/base/{*,*/*,*/*/*,*/*/*/*}/%s-pins@%x/brcm,pull",
		 node->reader->driver, first_pin);
	if (glob(pattern, GLOB_BRACE, NULL, &found))
		return;
	if (read_file(found.gl_pathv[0], cells, sizeof(cells)) > index * sizeof(cells[0])) {
		uint32_t pull = ntohl(cells[index]);

		if (pull != usual && pull < ARRAY_SIZE(pulls))
			parameters_add(node->parameters, "%s=%s", parameter, pulls[pull]);
	}
	globfree(&found);
}

static void add_indicators(struct node *node)
{
	static const char *const names[] = { "red", "green", "beeper" };
	bool active_high = false;

	for (size_t i = 0; i < ARRAY_SIZE(names); i++) {
		struct gpio gpio = read_gpio(node->reader, names[i]);

		if (!gpio.present)
			continue;
		parameters_add(node->parameters, "%s=%u", names[i], gpio.pin);
		active_high |= !gpio.active_low;
	}
	if (active_high)
		parameters_add(node->parameters, "outputs-active-low=off");
}

/* A cell of 0 is no length. A node may have more lengths than the overlay has parameters. */
static void add_card_bits(struct node *node)
{
	uint32_t cells[CARD_BITS_CELLS];

	read_property(node->reader, "card-bits", cells, sizeof(cells));
	if (cells[0])
		parameters_add(node->parameters, "card-bits=%u", ntohl(cells[0]));
	for (size_t i = 1; i < ARRAY_SIZE(cells); i++)
		if (cells[i])
			parameters_add(node->parameters, "card-bits%zu=%u", i + 1, ntohl(cells[i]));
}

static void read_wiegand(struct node *node)
{
	struct gpio d0 = need_gpio(node->reader, "d0"), d1 = need_gpio(node->reader, "d1");

	parameters_add(node->parameters, "d0=%u", d0.pin);
	parameters_add(node->parameters, "d1=%u", d1.pin);
	add_text(node, "label");
	add_pull(node, "pull", d0.pin, 0, PULL_UP);
	if (has_property(node->reader, "clock-data"))
		parameters_add(node->parameters, "clock-data");
	add_card_bits(node);
	add_text(node, "keypad");
	add_text(node, "bell-key");
	add_number(node, "pin-facility-code");
	add_number(node, "pin-bits");
	add_number(node, "pin-length");
	add_number(node, "key-timeout-ms");
	add_indicators(node);
}

static void read_em4100(struct node *node)
{
	unsigned int pin = need_gpio(node->reader, "data").pin;

	parameters_add(node->parameters, "data=%u", pin);
	add_text(node, "label");
	add_pull(node, "pull", pin, 0, PULL_UP);
	add_number(node, "confirm-reads");
}

static void add_pad(struct node *node, unsigned int address)
{
	char name[32], text[DOORWIRE_LABEL_SIZE + 1] = "";

	snprintf(name, sizeof(name), "pad@%x/status", address);
	read_property(node->reader, name, text, sizeof(text) - 1);
	if (!strcmp(text, "disabled")) {
		if (address == 1)
			parameters_add(node->parameters, "pad1=off");
		return;
	}
	snprintf(name, sizeof(name), "pad@%x/label", address);
	if (read_property(node->reader, name, text, sizeof(text) - 1))
		parameters_add(node->parameters, "label%u=%s", address, text);
	else if (address != 1)
		parameters_add(node->parameters, "pad%u", address);
}

static void read_scramblepad(struct node *node)
{
	static const char *const times[] = {
		"poll-interval-ms", "reply-window-us", "reply-gap-us", "enable-interval-ms",
		"offline-timeout-ms",
	};
	struct gpio tx = need_gpio(node->reader, "tx"), rx = need_gpio(node->reader, "rx");

	parameters_add(node->parameters, "tx=%u", tx.pin);
	parameters_add(node->parameters, "rx=%u", rx.pin);
	if (tx.active_low)
		parameters_add(node->parameters, "tx-active-low=on");
	if (!rx.active_low)
		parameters_add(node->parameters, "rx-active-low=off");
	add_pull(node, "tx-pull", tx.pin, 0, PULL_DOWN);
	add_pull(node, "rx-pull", tx.pin, 1, PULL_UP);
	for (unsigned int address = 1; address <= PADS_MAX; address++)
		add_pad(node, address);
	for (size_t i = 0; i < ARRAY_SIZE(times); i++)
		add_number(node, times[i]);
}

void tree_read(const struct reader_info *reader, struct parameters *parameters)
{
	struct node node = { reader, parameters };

	if (!strcmp(reader->driver, DOORWIRE_FAMILY_EM4100))
		read_em4100(&node);
	else if (!strcmp(reader->driver, DOORWIRE_FAMILY_SCRAMBLEPAD))
		read_scramblepad(&node);
	else
		read_wiegand(&node);
}
