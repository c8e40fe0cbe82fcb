// SPDX-License-Identifier: GPL-2.0-only
#include <err.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "doorctl/identify/parameters.h"
#include "lib/text.h"

/* @name may be followed by "=VALUE". Returns the count if there is no such parameter. */
static size_t index_of(const struct parameters *parameters, const char *name)
{
	size_t length = strcspn(name, "=");

	for (size_t i = 0; i < parameters->count; i++) {
		const char *item = parameters->item[i];

		if (strcspn(item, "=") == length && !strncmp(item, name, length))
			return i;
	}
	return parameters->count;
}

void parameters_remove(struct parameters *parameters, const char *name)
{
	size_t index = index_of(parameters, name);

	if (index == parameters->count)
		return;
	parameters->count--;
	memmove(parameters->item + index, parameters->item + index + 1,
		(parameters->count - index) * PARAMETER_SIZE);
}

void parameters_add(struct parameters *parameters, const char *format, ...)
{
	char text[PARAMETER_SIZE];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(text, sizeof(text), format, arguments);
	va_end(arguments);
	parameters_remove(parameters, text);
	if (parameters->count == PARAMETERS_MAX)
		errx(2, "the reader has more than %d parameters", PARAMETERS_MAX);
	text_copy_clean(parameters->item[parameters->count++], text, PARAMETER_SIZE);
}

void parameters_parse(struct parameters *parameters, char *line)
{
	while (line) {
		char *value = strsep(&line, ",");
		/* The drivers allow spaces around a name and a value. */
		const char *name = text_trim(strsep(&value, "="));

		if (value)
			parameters_add(parameters, "%s=%s", name, text_trim(value));
		else if (*name)
			parameters_add(parameters, "%s", name);
	}
}

const char *parameters_value(const struct parameters *parameters, const char *name)
{
	size_t index = index_of(parameters, name);
	const char *equals;

	if (index == parameters->count)
		return NULL;
	equals = strchr(parameters->item[index], '=');
	return equals ? equals + 1 : "on";
}

bool parameters_flag(const struct parameters *parameters, const char *name, bool usual)
{
	static const char *const words_for_off[] = { "off", "no", "n", "false", "0" };
	const char *value = parameters_value(parameters, name);

	if (!value)
		return usual;
	for (size_t i = 0; i < ARRAY_SIZE(words_for_off); i++)
		if (!strcmp(value, words_for_off[i]))
			return false;
	return true;
}

unsigned int parameters_number(const struct parameters *parameters, const char *name,
			       unsigned int usual)
{
	const char *value = parameters_value(parameters, name);

	return value ? strtoul(value, NULL, 0) : usual;
}
