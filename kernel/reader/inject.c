// SPDX-License-Identifier: GPL-2.0-only
/* No complaint quotes the text, since any word of a bad line may be a PIN. */
#include <linux/kernel.h>
#include <linux/string.h>

#include "reader/inject.h"

/* A line that was copied from a reader has these. The driver works them out anew. */
#define DERIVED_KEYS	"seq time parity facility number"

static bool spell_value(const struct reader_vocabulary *vocabulary, enum reader_event_kind kind,
			struct word given, char value[READER_VALUE_SIZE])
{
	if (kind == READER_EVENT_CARD)
		return vocabulary->spell_card(given, value);
	if (kind == READER_EVENT_PIN) {
		if (!word_has_only(given, WORD_DIGITS) || given.size > READER_PIN_DIGITS_MAX)
			return false;
	} else if (!word_is_among(given, vocabulary->values[kind])) {
		return false;
	}
	snprintf(value, READER_VALUE_SIZE, "%.*s", (int)given.size, given.text);
	return true;
}

static bool add_remark(const char *remarks, struct word rest, char value[READER_VALUE_SIZE])
{
	size_t length = strlen(value);

	for (struct word word = word_take(&rest); word.size; word = word_take(&rest)) {
		struct word pair = word;

		if (word_is_among(word_take_until(&pair, '='), DERIVED_KEYS) && pair.size)
			continue;
		if (value[length] || !word_is_among(word, remarks))
			return false;
		snprintf(value + length, READER_VALUE_SIZE - length, " %.*s", (int)word.size,
			 word.text);
	}
	return true;
}

static bool gives(const struct reader_vocabulary *vocabulary, enum reader_event_kind kind)
{
	if (kind == READER_EVENT_PIN)
		return vocabulary->has_pins;
	return kind == READER_EVENT_CARD || vocabulary->values[kind];
}

/* With no @sink, the line is only checked. */
static const char *inject_line(const struct reader_vocabulary *vocabulary, struct word line,
			       struct reader_sink *sink)
{
	struct word name = word_take(&line);
	const char *complaint = NULL;
	char value[READER_VALUE_SIZE];
	unsigned int kind = 0;

	if (!name.size)
		return NULL;
	while (kind < READER_EVENT_KINDS && !word_is(name, reader_event_name(kind)))
		kind++;
	if (kind == READER_EVENT_KINDS || !gives(vocabulary, kind))
		return "this reader gives no such kind of event";

	if (!spell_value(vocabulary, kind, word_take(&line), value))
		complaint = "this reader cannot give an event with that value";
	else if (!add_remark(vocabulary->remarks[kind], line, value))
		complaint = "this reader never adds what follows the value";
	else if (sink)
		sink->emit(sink, kind, value);
	memzero_explicit(value, sizeof(value));
	return complaint;
}

static const char *inject_lines(const struct reader_vocabulary *vocabulary, struct word text,
				struct reader_sink *sink)
{
	const char *complaint = NULL;

	while (text.size && !complaint)
		complaint = inject_line(vocabulary, word_take_until(&text, '\n'), sink);
	return complaint;
}

/* Emit the event of each line and return NULL, or emit none and say what is wrong. */
const char *reader_inject(const struct reader_vocabulary *vocabulary, struct word text,
			  struct reader_sink *sink)
{
	const char *complaint;

	if (text.size > READER_INJECT_MAX)
		return "one write has at most 1024 bytes";
	complaint = inject_lines(vocabulary, text, NULL);
	if (complaint)
		return complaint;
	return inject_lines(vocabulary, text, sink);
}
