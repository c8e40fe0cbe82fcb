// SPDX-License-Identifier: GPL-2.0-only
#include <linux/bits.h>
#include <linux/errno.h>
#include <linux/string.h>

#include "reader/command.h"
#include "reader/word.h"

const char *const reader_control_names[READER_CONTROLS] = {
	[READER_RED] = "red",
	[READER_GREEN] = "green",
	[READER_YELLOW_LEFT] = "yellow-left",
	[READER_YELLOW_RIGHT] = "yellow-right",
	[READER_BEEP] = "beep",
	[READER_SILENT] = "silent",
	[READER_SCRAMBLE] = "scramble",
	[READER_PROMPT] = "prompt",
};

static int line_parse(struct word line, struct reader_request *request)
{
	struct word name = word_take(&line);
	struct word value = word_take(&line);
	unsigned int control = 0;
	u32 pulse_ms = 0;

	if (!name.size)
		return 0;
	while (control < READER_CONTROLS && !word_is(name, reader_control_names[control]))
		control++;
	if (control == READER_CONTROLS || word_take(&line).size)
		return -EINVAL;

	if (control == READER_PROMPT) {
		if (value.size)
			return -EINVAL;
	} else if (!word_is(value, "on") && !word_is(value, "off")) {
		pulse_ms = word_number(value, READER_PULSE_MS_MAX);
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
	struct word rest = { text, size };

	if (size > READER_WRITE_MAX)
		return -EINVAL;
	memset(request, 0, sizeof(*request));
	while (rest.size)
		if (line_parse(word_take_until(&rest, '\n'), request))
			return -EINVAL;
	return 0;
}
