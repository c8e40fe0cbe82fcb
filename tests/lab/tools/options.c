// SPDX-License-Identifier: GPL-2.0-only
#include <stdlib.h>
#include <string.h>

#include "options.h"

char **options;

double option(const char *name, double otherwise)
{
	size_t length = strlen(name);

	for (char **each = options; *each; each++)
		if (!strncmp(*each, name, length) && (*each)[length] == '=')
			return strtod(*each + length + 1, NULL);
	return otherwise;
}

int line_of(const char *name)
{
	static const struct { const char *name; int line; } defaults[] = {
		{ "d0", 17 }, { "d1", 27 }, { "data", 25 }, { "rx", 24 },
	};

	for (size_t i = 0; i < sizeof(defaults) / sizeof(defaults[0]); i++)
		if (!strcmp(name, defaults[i].name))
			return option(name, defaults[i].line);
	return -1;
}

struct wiegand_style wiegand_options(void)
{
	return (struct wiegand_style){
		.line = { line_of("d0"), line_of("d1") },
		.width_us = option("width", 40),
		.period_us = option("period", 2000),
		.ring_us = option("ring", 0),
		.crosstalk = option("crosstalk", 0),
		.uneven = option("uneven", 0) / 100,
		.missing_bit = option("missing", 0),
		.spike_after_bit = option("spike", 0),
	};
}
