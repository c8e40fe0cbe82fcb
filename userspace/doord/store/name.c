// SPDX-License-Identifier: GPL-2.0-only
#include <stdbool.h>
#include <string.h>
#include <utf8proc.h>

#include "doord/store/db.h"

/* Decomposed, a letter with an accent sorts next to the plain one. */
#define FOLDING	(UTF8PROC_NULLTERM | UTF8PROC_STABLE | UTF8PROC_DECOMPOSE | UTF8PROC_COMPAT | \
		 UTF8PROC_CASEFOLD | UTF8PROC_IGNORE | UTF8PROC_LUMP)

static bool is_ascii(const char *text)
{
	for (; *text; text++)
		if (*text & 0x80)
			return false;
	return true;
}

/* Lower case, with one space between words and none at the ends. */
static void tidy(char *text)
{
	char *end = text;

	for (const char *at = text; *at; at++) {
		if (*at == ' ' && (end == text || at[1] == ' ' || !at[1]))
			continue;
		*end = *at;
		if (*end >= 'A' && *end <= 'Z')
			*end += 'a' - 'A';
		end++;
	}
	*end = '\0';
}

char *name_fold(const char *name)
{
	const utf8proc_uint8_t *bytes = (const utf8proc_uint8_t *)name;
	utf8proc_uint8_t *mapped = NULL;
	char *folded;

	if (!is_ascii(name) && utf8proc_map(bytes, 0, &mapped, FOLDING) == UTF8PROC_ERROR_NOMEM)
		return NULL;
	folded = (char *)mapped ?: strdup(name);
	if (folded)
		tidy(folded);
	return folded;
}
