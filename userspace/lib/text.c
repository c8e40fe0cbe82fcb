// SPDX-License-Identifier: GPL-2.0-only
#include <ctype.h>
#include <malloc.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "lib/text.h"

/* The length of the character at @text, or 0 if it is not UTF-8. */
static size_t utf8_decode(const char *text, size_t size, uint32_t *point)
{
	static const uint32_t smallest[] = { 0, 0, 0x80, 0x800, 0x10000 };
	unsigned char first = text[0];
	size_t length = first >= 0xf0 ? 4 : first >= 0xe0 ? 3 : 2;

	*point = first;
	if (first < 0x80)
		return 1;
	if (first < 0xc0 || first > 0xf4 || length > size)
		return 0;
	*point = first & (0x7f >> length);
	for (size_t i = 1; i < length; i++) {
		if ((text[i] & 0xc0) != 0x80)
			return 0;
		*point = *point << 6 | (text[i] & 0x3f);
	}
	if (*point < smallest[length] || *point > 0x10ffff || (*point & ~0x7ffU) == 0xd800)
		return 0;
	return length;
}

bool text_is_utf8(const char *text, size_t size)
{
	for (size_t at = 0, length; at < size; at += length) {
		uint32_t point;

		length = text[at] & 0x80 ? utf8_decode(text + at, size - at, &point) : 1;
		if (!length)
			return false;
	}
	return true;
}

static size_t clean_length(const char *text)
{
	uint32_t point;
	size_t length = utf8_decode(text, SIZE_MAX, &point);

	if (point < 0x20 || (point >= 0x7f && point < 0xa0) ||
	    (point >= 0x2028 && point <= 0x202e) || (point >= 0x2066 && point <= 0x2069))
		return 0;
	return length;
}

bool text_is_clean(const char *text)
{
	for (size_t length; *text; text += length) {
		length = *text >= ' ' && *text <= '~' ? 1 : clean_length(text);
		if (!length)
			return false;
	}
	return true;
}

void text_copy(char *to, const char *from, size_t size)
{
	size_t length = from ? strnlen(from, size - 1) : 0;

	if (length)
		memcpy(to, from, length);
	to[length] = '\0';
}

void text_copy_clean(char *to, const char *from, size_t size)
{
	text_copy(to, from, size);
	while (*to) {
		size_t length = clean_length(to);

		if (!length)
			*to++ = '?';
		to += length;
	}
}

void text_append(char *to, size_t size, const char *format, ...)
{
	size_t length = strlen(to);
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(to + length, size - length, format, arguments);
	va_end(arguments);
}

static bool is_space(const char *text, size_t length)
{
	if (length == 1)
		return *text == ' ' || (*text >= '\t' && *text <= '\r');
	if (length == 2)
		return !memcmp(text, "\u00a0", 2);
	/* The typographer's spaces, from the widest to the one of no width. */
	if (memcmp(text, "\u2000", 3) >= 0 && memcmp(text, "\u200b", 3) <= 0)
		return true;
	return !memcmp(text, "\u202f", 3) || !memcmp(text, "\u3000", 3) ||
	       !memcmp(text, "\ufeff", 3);
}

char *text_trim(char *text)
{
	size_t size = strlen(text), length = 1;

	/* The usual case, for every cell of an import. */
	if (size && isalnum((unsigned char)text[0]) && isalnum((unsigned char)text[size - 1]))
		return text;
	while (length <= 3 && length <= size) {
		if (is_space(text, length)) {
			text += length;
		} else if (!is_space(text + size - length, length)) {
			length++;
			continue;
		}
		size -= length;
		length = 1;
	}
	text[size] = '\0';
	return text;
}

bool text_to_number(const char *text, uint64_t max, uint64_t *number)
{
	*number = 0;
	if (!*text)
		return false;
	for (; *text; text++) {
		unsigned int digit = *text - '0';

		if (digit > 9 || digit > max || *number > (max - digit) / 10)
			return false;
		*number = *number * 10 + digit;
	}
	return true;
}

static bool needs_guard(const char *text)
{
	text += strspn(text, "' ");
	return *text && strchr("=+-@#\t\r", *text);
}

void text_write_cell(FILE *file, const char *text, char end)
{
	if (text && *text) {
		fputs(needs_guard(text) ? "\"'" : "\"", file);
		for (; *text; text++) {
			if (*text == '"')
				fputc('"', file);
			fputc(*text, file);
		}
		fputc('"', file);
	}
	fputc(end, file);
}

char *text_unguard_cell(char *text)
{
	return *text == '\'' && needs_guard(text) ? text + 1 : text;
}

void wipe_free(void *memory)
{
	if (memory)
		explicit_bzero(memory, malloc_usable_size(memory));
	free(memory);
}
