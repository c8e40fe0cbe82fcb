// SPDX-License-Identifier: GPL-2.0-only
#include <linux/bits.h>
#include <linux/errno.h>
#include <linux/string.h>

#include "reader/command.h"

struct word {
	const char *text;
	size_t size;
};

static const char *const control_names[READER_CONTROLS] = {
	[READER_RED] = "red",
	[READER_GREEN] = "green",
	[READER_YELLOW_LEFT] = "yellow-left",
	[READER_YELLOW_RIGHT] = "yellow-right",
	[READER_BEEP] = "beep",
	[READER_SILENT] = "silent",
	[READER_SCRAMBLE] = "scramble",
	[READER_PROMPT] = "prompt",
};

static bool is_blank(char c)
{
	return c == ' ' || c == '\t' || c == '\r';
}

static struct word word_next(const char **text, const char *end)
{
	struct word word;

	while (*text < end && is_blank(**text))
		(*text)++;
	word.text = *text;
	while (*text < end && !is_blank(**text))
		(*text)++;
	word.size = *text - word.text;
	return word;
}

static bool word_is(struct word word, const char *name)
{
	return word.size == strlen(name) && !memcmp(word.text, name, word.size);
}

/* Returns 0 for anything but a time in range. */
static u32 word_milliseconds(struct word word)
{
	u32 ms = 0;

	for (size_t i = 0; i < word.size; i++) {
		if (word.text[i] < '0' || word.text[i] > '9')
			return 0;
		ms = ms * 10 + word.text[i] - '0';
		if (ms > READER_PULSE_MS_MAX)
			return 0;
	}
	return ms;
}

static int line_parse(const char *text, const char *end, struct reader_request *request)
{
	struct word name = word_next(&text, end);
	struct word value = word_next(&text, end);
	unsigned int control = 0;
	u32 pulse_ms = 0;

	if (!name.size)
		return 0;
	while (control < READER_CONTROLS && !word_is(name, control_names[control]))
		control++;
	if (control == READER_CONTROLS || word_next(&text, end).size)
		return -EINVAL;

	if (control == READER_PROMPT) {
		if (value.size)
			return -EINVAL;
	} else if (!word_is(value, "on") && !word_is(value, "off")) {
		pulse_ms = word_milliseconds(value);
		if (!pulse_ms || control >= READER_INDICATORS)
			return -EINVAL;
	}

	request->named |= BIT(control);
	if (word_is(value, "off"))
		request->on &= ~BIT(control);
	else
		request->on |= BIT(control);
	if (control < READER_INDICATORS)
		request->pulse_ms[control] = pulse_ms;
	return 0;
}

/* Parse the lines of one write. The last needs no newline. */
int reader_command_parse(const char *text, size_t size, struct reader_request *request)
{
	if (size > READER_WRITE_MAX)
		return -EINVAL;
	memset(request, 0, sizeof(*request));
	for (size_t start = 0, end; start < size; start = end + 1) {
		for (end = start; end < size && text[end] != '\n'; end++)
			;
		if (line_parse(text + start, text + end, request))
			return -EINVAL;
	}
	return 0;
}
