/* SPDX-License-Identifier: GPL-2.0-only */
/* The events that are written to a virtual reader. */
#ifndef READER_INJECT_H
#define READER_INJECT_H

#include <linux/ctype.h>

#include "reader/event.h"
#include "reader/word.h"

/* sysfs cuts a write at a page's end, which could cut a PIN. So the limit is below that. */
#define READER_INJECT_MAX	1024

/**
 * struct reader_vocabulary - the events that one kind of reader can give
 * @spell_card: write a card as the driver would, or return false if it is none of this reader's
 * @has_pins: it gives PINs
 * @values: by kind, for keys, links and errors: the values, with spaces between them
 * @remarks: by kind: the KEY=VALUE words of which one may follow the value
 */
struct reader_vocabulary {
	bool (*spell_card)(struct word card, char value[READER_VALUE_SIZE]);
	bool has_pins;
	const char *values[READER_EVENT_KINDS];
	const char *remarks[READER_EVENT_KINDS];
};

const char *reader_inject(const struct reader_vocabulary *vocabulary, struct word text,
			  struct reader_sink *sink);

/* For spell_card(): copy @card in lower case, if it is @format, a colon and such digits. */
static inline bool reader_copy_card(struct word card, const char *format, const char *alphabet,
				    size_t min_digits, size_t max_digits,
				    char value[READER_VALUE_SIZE])
{
	struct word digits = card;

	if (!word_is(word_take_until(&digits, ':'), format) || !word_has_only(digits, alphabet))
		return false;
	if (digits.size < min_digits || digits.size > max_digits)
		return false;
	for (size_t i = 0; i < card.size; i++)
		value[i] = tolower(card.text[i]);
	value[card.size] = '\0';
	return true;
}

#endif
