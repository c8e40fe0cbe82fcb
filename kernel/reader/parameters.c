// SPDX-License-Identifier: GPL-2.0-only
/* A line is read as a Raspberry Pi reads an overlay's: a name alone is on, and the last wins. */
#include <linux/errno.h>
#include <linux/kernel.h>
#include <linux/string.h>

#include "reader/parameters.h"
#include "reader/word.h"

#define ON_WORDS	"on yes y true 1"
#define OFF_WORDS	"off no n false 0"
/* In a GPIO lookup table, the next number means "by name". */
#define PIN_MAX		(U16_MAX - 1)

struct parser {
	const struct reader_parameters *parameters;
	struct reader_description *description;
	const char *name, *value;	/* of the parameter in hand; no value is NULL */
	const char *wiring;		/* the name of one that a virtual reader cannot have */
	bool is_virtual;
};

static int complain(const struct parser *parser, const char *problem)
{
	snprintf(parser->description->complaint, sizeof(parser->description->complaint),
		 "%.40s %s", parser->name, problem);
	return -EINVAL;
}

static bool is_called(const struct parser *parser, const char *name)
{
	return name && !strcmp(parser->name, name);
}

/* If the parameter is called @stem and a number up to @max, that number. Otherwise 0. */
static unsigned int number_after(const struct parser *parser, const char *stem, unsigned int max)
{
	size_t length = strlen(stem);

	if (strncmp(parser->name, stem, length) || parser->name[length] == '0')
		return 0;
	return word_number(word_of(parser->name + length), max);
}

static bool value_is_among(const struct parser *parser, const char *words)
{
	return word_is_among(word_of(parser->value ?: ""), words);
}

static int read_flag(const struct parser *parser, bool *flag)
{
	*flag = !parser->value || value_is_among(parser, ON_WORDS);
	if (!*flag && !value_is_among(parser, OFF_WORDS))
		return complain(parser, "must be on or off");
	return 0;
}

static int read_number(const struct parser *parser, u32 *number)
{
	if (!parser->value || kstrtou32(parser->value, 0, number))
		return complain(parser, "must be a number");
	return 0;
}

static int read_text(const struct parser *parser, const char **text)
{
	if (!parser->value || !*parser->value)
		return complain(parser, "needs a value");
	*text = parser->value;
	return 0;
}

static int read_pin_number(const struct parser *parser, int *pin)
{
	u32 number;

	if (read_number(parser, &number) || number > PIN_MAX)
		return complain(parser, "must be the number of a line on the chip");
	*pin = number;
	return 0;
}

static int read_pull(const struct parser *parser, enum reader_pull *pull)
{
	if (value_is_among(parser, "up 2"))
		*pull = READER_PULL_UP;
	else if (value_is_among(parser, "down 1"))
		*pull = READER_PULL_DOWN;
	else if (value_is_among(parser, "off 0"))
		*pull = READER_PULL_OFF;
	else
		return complain(parser, "must be up, down or off");
	return 0;
}

/* This and the next two return -ENOENT if the parameter is not of their sort. */
static int read_wiring(struct parser *parser)
{
	int error = -ENOENT;

	if (is_called(parser, "chip"))
		error = read_text(parser, &parser->description->chip);
	for (int i = 0; i < READER_PINS_MAX; i++) {
		const struct reader_pin_parameters *names = &parser->parameters->pins[i];
		struct reader_pin *pin = &parser->description->pins[i];

		if (is_called(parser, names->name))
			error = read_pin_number(parser, &pin->number);
		else if (is_called(parser, names->polarity_name))
			error = read_flag(parser, &pin->active_low);
		else if (is_called(parser, names->pull_name))
			error = read_pull(parser, &pin->pull);
	}
	if (!error)
		parser->wiring = parser->name;
	return error;
}

static int read_value(const struct parser *parser, enum reader_setting_kind kind,
		      unsigned int cell, struct reader_setting *setting)
{
	int error;
	bool on;

	setting->count = max(setting->count, cell + 1);
	if (kind == READER_SETTING_TEXT)
		return read_text(parser, &setting->text);
	if (kind != READER_SETTING_FLAG)
		return read_number(parser, &setting->cells[cell]);
	error = read_flag(parser, &on);
	setting->count = on;
	return error;
}

static int read_setting(const struct parser *parser)
{
	for (int i = 0; i < READER_SETTINGS_MAX; i++) {
		enum reader_setting_kind kind = parser->parameters->settings[i].kind;
		struct reader_setting *setting = &parser->description->settings[i];
		const char *name = parser->parameters->settings[i].name;
		unsigned int place;

		if (is_called(parser, name))
			return read_value(parser, kind, 0, setting);
		if (kind != READER_SETTING_LIST)
			continue;
		place = number_after(parser, name, READER_CELLS_MAX);
		if (place > 1)
			return read_value(parser, kind, place - 1, setting);
	}
	return -ENOENT;
}

static int read_pad(const struct parser *parser)
{
	struct reader_description *description = parser->description;
	unsigned int switched = number_after(parser, "pad", READER_PADS_MAX);
	unsigned int labelled = number_after(parser, "label", READER_PADS_MAX);

	if (is_called(parser, "label"))
		return read_text(parser, &description->pads[0].label);
	if (switched)
		return read_flag(parser, &description->pads[switched - 1].polled);
	if (!labelled)
		return -ENOENT;
	description->pads[labelled - 1].polled = true;
	return read_text(parser, &description->pads[labelled - 1].label);
}

static int read_parameter(struct parser *parser)
{
	int error;

	if (is_called(parser, "virtual"))
		return read_flag(parser, &parser->is_virtual);
	error = read_wiring(parser);
	if (error == -ENOENT)
		error = read_setting(parser);
	if (error == -ENOENT && parser->parameters->has_pads)
		error = read_pad(parser);
	if (error == -ENOENT)
		return complain(parser, "is no parameter of this driver");
	return error;
}

/* Cuts @line up. Returns 0, or -EINVAL with a complaint in @description. */
int reader_parameters_parse(const struct reader_parameters *parameters, char *line,
			    struct reader_description *description)
{
	struct parser parser = { .parameters = parameters, .description = description };

	memset(description, 0, sizeof(*description));
	description->pads[0].polled = parameters->has_pads;
	for (int i = 0; i < READER_PINS_MAX; i++) {
		description->pins[i] = parameters->pins[i].usual;
		if (!parameters->pins[i].name)
			description->pins[i].number = READER_NO_PIN;
	}

	while (line) {
		char *value = strsep(&line, ",");

		parser.name = strim(strsep(&value, "="));
		parser.value = value ? strim(value) : NULL;
		if ((*parser.name || parser.value) && read_parameter(&parser))
			return -EINVAL;
	}

	parser.name = parser.wiring;
	if (parser.is_virtual && parser.wiring)
		return complain(&parser, "is not for a virtual reader, which has no wires");
	parser.name = "chip";
	if (!parser.is_virtual && !description->chip)
		return complain(&parser, "is missing: give the GPIO chip's label, or \"virtual\"");
	return 0;
}
