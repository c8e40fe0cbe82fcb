// SPDX-License-Identifier: GPL-2.0-only
#include <arpa/inet.h>
#include <err.h>
#include <glob.h>
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "doorctl/identify/overlay.h"
#include "lib/text.h"

/* The firmware ignores what follows this column. */
#define COLUMNS_MAX	98
#define PADS_MAX	16
#define WIEGAND_PIN_BITS	26
#define CARD_BITS_CELLS	8
#define PULL_DOWN	1
#define PULL_UP		2

struct line {
	const struct reader_info *reader;
	size_t column;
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

bool overlay_is_active_low(const struct reader_info *reader, const char *line)
{
	return need_gpio(reader, line).active_low;
}

static struct line begin(const struct reader_info *reader)
{
	return (struct line){ reader, printf("dtoverlay=%s", reader->driver) };
}

__attribute__((format(printf, 2, 3)))
static void add(struct line *line, const char *format, ...)
{
	char text[2 * DOORWIRE_LABEL_SIZE], clean[sizeof(text)];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(text, sizeof(text), format, arguments);
	va_end(arguments);
	text_copy_clean(clean, text, sizeof(clean));
	if (line->column + 1 + strlen(clean) > COLUMNS_MAX)
		line->column = printf("\ndtparam=%s", clean) - 1;
	else
		line->column += printf(",%s", clean);
}

static void keep_number(struct line *line, const char *name)
{
	uint32_t cell;

	if (read_property(line->reader, name, &cell, sizeof(cell)))
		add(line, "%s=%u", name, ntohl(cell));
}

static void keep_text(struct line *line, const char *name)
{
	char text[DOORWIRE_LABEL_SIZE + 1] = "";

	if (read_property(line->reader, name, text, sizeof(text) - 1))
		add(line, "%s=%s", name, text);
}

/* The overlay names its group of pins after the first one, and puts it under the GPIO chip. */
static void keep_pull(struct line *line, const char *parameter, unsigned int first_pin,
		      unsigned int index, unsigned int usual)
{
	static const char *const pulls[] = { "off", "down", "up" };
	char pattern[128];
	uint32_t cells[2];
	glob_t found;

	snprintf(pattern, sizeof(pattern),
		 "/sys/firmware/devicetree/base/{*,*/*,*/*/*,*/*/*/*}/%s-pins@%x/brcm,pull",
		 line->reader->driver, first_pin);
	if (glob(pattern, GLOB_BRACE, NULL, &found))
		return;
	if (read_file(found.gl_pathv[0], cells, sizeof(cells)) > index * sizeof(cells[0])) {
		uint32_t pull = ntohl(cells[index]);

		if (pull != usual && pull < ARRAY_SIZE(pulls))
			add(line, "%s=%s", parameter, pulls[pull]);
	}
	globfree(&found);
}

static void keep_indicators(struct line *line)
{
	static const char *const names[] = { "red", "green", "beeper" };
	bool active_high = false;

	for (size_t i = 0; i < ARRAY_SIZE(names); i++) {
		struct gpio gpio = read_gpio(line->reader, names[i]);

		if (!gpio.present)
			continue;
		add(line, "%s=%u", names[i], gpio.pin);
		active_high |= !gpio.active_low;
	}
	if (active_high)
		add(line, "outputs-active-low=off");
}

static void add_keypad(struct line *line, const struct findings *findings)
{
	const struct keypad *keypad = &findings->keypad;
	bool whole_pins = keypad->kind == KEYPAD_NUMBER || keypad->kind == KEYPAD_BCD;
	bool clock_data = findings->kind == SIGNAL_CLOCK_DATA;

	if (keypad->kind > KEYPAD_BURST)
		add(line, "keypad=%s", keypad_name(keypad->kind));
	if (keypad->kind == KEYPAD_BUFFERED)
		add(line, "pin-facility-code=%u", keypad->facility);
	if (whole_pins && clock_data)
		add(line, "pin-length=%u", keypad->length);
	if (whole_pins && !clock_data && keypad->length != WIEGAND_PIN_BITS)
		add(line, "pin-bits=%u", keypad->length);

	/* The other protocol's keypad settings do not carry over. */
	if (clock_data != has_property(line->reader, "clock-data"))
		return;
	/* Dropping a keypad that was not tried would put its PINs in the log as cards. */
	if (keypad->kind == KEYPAD_UNKNOWN) {
		keep_text(line, "keypad");
		keep_number(line, "pin-facility-code");
		keep_number(line, "pin-bits");
	}
	if (keypad->kind <= KEYPAD_BURST6_ROSSLARE) {
		keep_number(line, "pin-length");
		keep_number(line, "key-timeout-ms");
		keep_text(line, "bell-key");
	}
}

/* Returns how many lengths the reader has. A cell of 0 is none. */
static size_t read_card_bits(const struct reader_info *reader, unsigned int *lengths)
{
	uint32_t cells[CARD_BITS_CELLS];
	size_t count = 0;

	read_property(reader, "card-bits", cells, sizeof(cells));
	for (size_t i = 0; i < ARRAY_SIZE(cells); i++)
		if (cells[i])
			lengths[count++] = ntohl(cells[i]);
	return count;
}

/* A list that lacks a length refuses good cards, so it is never begun here, nor cut short. */
static enum card_bits_change add_card_bits(struct line *line, const struct findings *findings)
{
	static const char *const names[] = { "card-bits", "card-bits2", "card-bits3", "card-bits4" };
	unsigned int lengths[CARD_BITS_CELLS + 1];
	size_t count = read_card_bits(line->reader, lengths);
	bool is_new = findings->card_bits;

	if (!count || findings->kind == SIGNAL_CLOCK_DATA)
		return CARD_BITS_UNSET;
	for (size_t i = 0; i < count; i++)
		if (lengths[i] == findings->card_bits)
			is_new = false;
	if (is_new)
		lengths[count++] = findings->card_bits;
	if (count > ARRAY_SIZE(names))
		return CARD_BITS_TOO_MANY;
	for (size_t i = 0; i < count; i++)
		add(line, "%s=%u", names[i], lengths[i]);
	return is_new ? CARD_BITS_EXTENDED : CARD_BITS_KEPT;
}

enum card_bits_change overlay_print_wiegand(const struct reader_info *reader,
					    const struct findings *findings)
{
	unsigned int pins[2] = { need_gpio(reader, "d0").pin, need_gpio(reader, "d1").pin };
	struct line line = begin(reader);
	enum card_bits_change card_bits;

	add(&line, "d0=%u", pins[findings->swapped]);
	add(&line, "d1=%u", pins[!findings->swapped]);
	keep_text(&line, "label");
	if (!findings->active_low)
		add(&line, "active-low=off");
	keep_pull(&line, "pull", pins[0], 0, PULL_UP);
	if (findings->kind == SIGNAL_CLOCK_DATA)
		add(&line, "clock-data");
	if (findings->frame_gap_us)
		add(&line, "frame-gap-us=%u", findings->frame_gap_us);
	card_bits = add_card_bits(&line, findings);
	add_keypad(&line, findings);
	keep_indicators(&line);
	putchar('\n');
	return card_bits;
}

void overlay_print_em4100(const struct reader_info *reader, bool active_low)
{
	unsigned int pin = need_gpio(reader, "data").pin;
	struct line line = begin(reader);

	add(&line, "data=%u", pin);
	keep_text(&line, "label");
	if (active_low)
		add(&line, "active-low=on");
	keep_pull(&line, "pull", pin, 0, PULL_UP);
	keep_number(&line, "confirm-reads");
	putchar('\n');
}

static void keep_pad(struct line *line, unsigned int address)
{
	char name[32], text[DOORWIRE_LABEL_SIZE + 1] = "";

	snprintf(name, sizeof(name), "pad@%x/status", address);
	read_property(line->reader, name, text, sizeof(text) - 1);
	if (!strcmp(text, "disabled")) {
		if (address == 1)
			add(line, "pad1=off");
		return;
	}
	snprintf(name, sizeof(name), "pad@%x/label", address);
	if (read_property(line->reader, name, text, sizeof(text) - 1))
		add(line, "label%u=%s", address, text);
	else if (address != 1)
		add(line, "pad%u", address);
}

void overlay_print_scramblepad(const struct reader_info *reader, bool rx_active_low)
{
	static const char *const times[] = {
		"poll-interval-ms", "reply-window-us", "reply-gap-us", "enable-interval-ms",
		"offline-timeout-ms",
	};
	struct gpio tx = need_gpio(reader, "tx"), rx = need_gpio(reader, "rx");
	struct line line = begin(reader);

	add(&line, "tx=%u", tx.pin);
	add(&line, "rx=%u", rx.pin);
	if (tx.active_low)
		add(&line, "tx-active-low=on");
	if (!rx_active_low)
		add(&line, "rx-active-low=off");
	keep_pull(&line, "tx-pull", tx.pin, 0, PULL_DOWN);
	keep_pull(&line, "rx-pull", tx.pin, 1, PULL_UP);
	for (unsigned int address = 1; address <= PADS_MAX; address++)
		keep_pad(&line, address);
	for (size_t i = 0; i < ARRAY_SIZE(times); i++)
		keep_number(&line, times[i]);
	putchar('\n');
}
