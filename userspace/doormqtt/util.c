// SPDX-License-Identifier: GPL-2.0-only
/* Messages, strings and the clock. */
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "util.h"

void say(const char *format, ...)
{
	char line[1024];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(line, sizeof(line), format, arguments);
	va_end(arguments);

	/* Text from a file or a broker must not forge a line or steer a terminal. */
	for (char *c = line; *c; c++)
		if ((unsigned char)*c < ' ' || *c == 0x7f)
			*c = '?';
	fprintf(stderr, "doormqtt: %s\n", line);
}

void complain(struct complaint *last, const char *format, ...)
{
	struct complaint next;
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(next.text, sizeof(next.text), format, arguments);
	va_end(arguments);

	if (strcmp(next.text, last->text))
		say("%s", next.text);
	*last = next;
}

void *must(void *pointer)
{
	if (!pointer) {
		say("out of memory");
		exit(EXIT_FAILURE);
	}
	return pointer;
}

char *text(const char *format, ...)
{
	va_list arguments;
	char *result;

	va_start(arguments, format);
	if (vasprintf(&result, format, arguments) < 0)
		result = NULL;
	va_end(arguments);
	return must(result);
}

bool member_is(const json_t *object, const char *key, const char *value)
{
	return !strcmp(field_text(object, key), value);
}
