// SPDX-License-Identifier: GPL-2.0-only
#include "fuzz.h"
#include "syntax.h"

static const struct reader_vocabulary *vocabulary;
static char expected[READER_VALUE_SIZE];
static int heard;

static void hear_again(struct reader_sink *sink, enum reader_event_kind kind, const char *value)
{
	(void)sink;
	(void)kind;
	assert(!strcmp(value, expected));
}

/* What a virtual reader gives must be a line that it takes, and gives again unchanged. */
static void hear(struct reader_sink *sink, enum reader_event_kind kind, const char *value)
{
	char line[2 * READER_VALUE_SIZE];

	(void)sink;
	heard++;
	assert(kind != READER_EVENT_LOST && !strchr(value, '\n'));
	snprintf(expected, sizeof(expected), "%s", value);
	snprintf(line, sizeof(line), "%s %s", reader_event_name(kind), value);
	assert(!reader_inject(vocabulary, word_of(line), &(struct reader_sink){ hear_again }));
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	static const struct reader_vocabulary *const vocabularies[] = {
		&scramblepad_vocabulary, &wiegand_vocabulary, &wiegand_clocked_vocabulary,
		&em4100_vocabulary, NULL
	};
	const struct word text = { (const char *)data, size };

	for (int i = 0; vocabularies[i]; i++) {
		vocabulary = vocabularies[i];
		heard = 0;
		if (reader_inject(vocabulary, text, &(struct reader_sink){ hear }))
			assert(!heard);
	}
	return 0;
}
