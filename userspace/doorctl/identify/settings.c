// SPDX-License-Identifier: GPL-2.0-only
#include "doorctl/identify/settings.h"
#include "doorctl/identify/tree.h"
#include "lib/reader_sysfs.h"
#include "lib/text.h"

/* The overlay's defaults. */
#define USUAL_D0_PIN		17
#define USUAL_D1_PIN		27
#define USUAL_PIN_BITS		26

/* A device-tree node can hold all of these lengths, but a line only the first four. */
#define CARD_BITS_IN_A_LINE	4
static const char *const card_bits_names[] = {
	"card-bits", "card-bits2", "card-bits3", "card-bits4",
	"card-bits5", "card-bits6", "card-bits7", "card-bits8",
};

void settings_read(const struct reader_info *reader, struct settings *settings)
{
	char line[READER_SETTINGS_SIZE];

	settings->parameters.count = 0;
	settings->from_new_device = reader_settings(reader->name, line);
	if (settings->from_new_device)
		parameters_parse(&settings->parameters, line);
	else
		tree_read(reader, &settings->parameters);
}

bool settings_rx_is_active_low(const struct settings *settings)
{
	return parameters_flag(&settings->parameters, "rx-active-low", true);
}

static void keep(struct parameters *new, const struct parameters *old, const char *name)
{
	const char *value = parameters_value(old, name);

	if (value)
		parameters_add(new, "%s=%s", name, value);
}

static void add_keypad(struct parameters *new, const struct parameters *old,
		       const struct findings *findings)
{
	const struct keypad *keypad = &findings->keypad;
	bool whole_pins = keypad->kind == KEYPAD_NUMBER || keypad->kind == KEYPAD_BCD;
	bool clock_data = findings->kind == SIGNAL_CLOCK_DATA;

	if (keypad->kind > KEYPAD_BURST)
		parameters_add(new, "keypad=%s", keypad_name(keypad->kind));
	if (keypad->kind == KEYPAD_BUFFERED)
		parameters_add(new, "pin-facility-code=%u", keypad->facility);
	if (whole_pins && clock_data)
		parameters_add(new, "pin-length=%u", keypad->length);
	if (whole_pins && !clock_data && keypad->length != USUAL_PIN_BITS)
		parameters_add(new, "pin-bits=%u", keypad->length);

	/* The other protocol's keypad settings do not carry over. */
	if (clock_data != parameters_flag(old, "clock-data", false))
		return;
	/* Dropping a keypad that was not tried would put its PINs in the log as cards. */
	if (keypad->kind == KEYPAD_UNKNOWN) {
		keep(new, old, "keypad");
		keep(new, old, "pin-facility-code");
		keep(new, old, "pin-bits");
	}
	if (keypad->kind <= KEYPAD_BURST6_ROSSLARE) {
		keep(new, old, "pin-length");
		keep(new, old, "key-timeout-ms");
		keep(new, old, "bell-key");
	}
}

/* Returns how many lengths the reader has. A length of 0 is none. */
static size_t read_card_bits(const struct parameters *parameters, unsigned int *lengths)
{
	size_t count = 0;

	for (size_t i = 0; i < ARRAY_SIZE(card_bits_names); i++) {
		unsigned int length = parameters_number(parameters, card_bits_names[i], 0);

		if (length)
			lengths[count++] = length;
	}
	return count;
}

/* card-bits refuses every length that it lacks, so this never starts or shortens the list. */
static enum card_bits_change add_card_bits(struct parameters *new, const struct parameters *old,
					   const struct findings *findings)
{
	unsigned int lengths[ARRAY_SIZE(card_bits_names) + 1];
	size_t count = read_card_bits(old, lengths);
	bool is_new = findings->card_bits;

	if (!count || findings->kind == SIGNAL_CLOCK_DATA)
		return CARD_BITS_UNSET;
	for (size_t i = 0; i < count; i++)
		if (lengths[i] == findings->card_bits)
			is_new = false;
	if (is_new)
		lengths[count++] = findings->card_bits;
	if (count > CARD_BITS_IN_A_LINE)
		return CARD_BITS_TOO_MANY;
	for (size_t i = 0; i < count; i++)
		parameters_add(new, "%s=%u", card_bits_names[i], lengths[i]);
	return is_new ? CARD_BITS_EXTENDED : CARD_BITS_KEPT;
}

enum card_bits_change settings_correct_wiegand(struct settings *settings,
					       const struct findings *findings)
{
	const struct parameters old = settings->parameters;
	struct parameters *new = &settings->parameters;
	unsigned int d0 = parameters_number(&old, "d0", USUAL_D0_PIN);
	unsigned int d1 = parameters_number(&old, "d1", USUAL_D1_PIN);
	enum card_bits_change card_bits;

	new->count = 0;
	keep(new, &old, "chip");
	parameters_add(new, "d0=%u", findings->swapped ? d1 : d0);
	parameters_add(new, "d1=%u", findings->swapped ? d0 : d1);
	keep(new, &old, "label");
	if (!findings->active_low)
		parameters_add(new, "active-low=off");
	keep(new, &old, "pull");
	if (findings->kind == SIGNAL_CLOCK_DATA)
		parameters_add(new, "clock-data");
	if (findings->frame_gap_us)
		parameters_add(new, "frame-gap-us=%u", findings->frame_gap_us);
	card_bits = add_card_bits(new, &old, findings);
	add_keypad(new, &old, findings);
	keep(new, &old, "red");
	keep(new, &old, "green");
	keep(new, &old, "beeper");
	keep(new, &old, "outputs-active-low");
	return card_bits;
}

void settings_correct_em4100(struct settings *settings, bool active_low)
{
	parameters_remove(&settings->parameters, "active-low");
	if (active_low)
		parameters_add(&settings->parameters, "active-low=on");
}

void settings_correct_scramblepad(struct settings *settings, bool rx_active_low)
{
	parameters_remove(&settings->parameters, "rx-active-low");
	if (!rx_active_low)
		parameters_add(&settings->parameters, "rx-active-low=off");
}
