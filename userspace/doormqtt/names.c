// SPDX-License-Identifier: GPL-2.0-only
/* Users' names, made safe for topics and ids. */
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "names.h"
#include "util.h"

static char *escape(const char *name, char mark, const char *kept)
{
	char *result = must(calloc(3 * strlen(name) + 1, 1));
	char *out = result;

	for (const unsigned char *c = (const unsigned char *)name; *c; c++) {
		if (isalnum(*c) || strchr(kept, *c))
			*out++ = *c;
		else
			out += sprintf(out, "%c%02X", mark, *c);
	}
	return result;
}

char *name_for_topic(const char *name)
{
	return escape(name, '%', "-_.");
}

char *name_for_id(const char *name)
{
	return escape(name, '-', "");
}

const char *reader_short_name(const json_t *door, const json_t *reader)
{
	const char *name = field_text(reader, "name");
	const json_t *other;
	size_t i;

	json_array_foreach(json_object_get(door, "readers"), i, other) {
		if (other != reader && !strcmp(basename(field_text(other, "name")), basename(name)))
			return name;
	}
	return basename(name);
}
