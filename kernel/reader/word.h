/* SPDX-License-Identifier: GPL-2.0-only */
/* Lines and words in text that a user wrote. The text need not end with a NUL. */
#ifndef READER_WORD_H
#define READER_WORD_H

#include <linux/string.h>
#include <linux/types.h>

#define WORD_DIGITS	"0123456789"
#define WORD_HEX_DIGITS	WORD_DIGITS "abcdefABCDEF"

struct word {
	const char *text;
	size_t size;
};

static inline struct word word_of(const char *string)
{
	return (struct word){ string, strlen(string) };
}

static inline void word_skip(struct word *word, size_t count)
{
	word->text += count;
	word->size -= count;
}

/* Take what comes before @separator from @rest, and drop the separator. */
static inline struct word word_take_until(struct word *rest, char separator)
{
	const char *end = memchr(rest->text, separator, rest->size);
	struct word taken = { rest->text, end ? end - rest->text : rest->size };

	word_skip(rest, end ? taken.size + 1 : taken.size);
	return taken;
}

static inline bool word_is_blank(char c)
{
	return c == ' ' || c == '\t' || c == '\r';
}

/* Take the next word from @line. It is empty if there is none. */
static inline struct word word_take(struct word *line)
{
	struct word word;

	while (line->size && word_is_blank(*line->text))
		word_skip(line, 1);
	word.text = line->text;
	while (line->size && !word_is_blank(*line->text))
		word_skip(line, 1);
	word.size = line->text - word.text;
	return word;
}

static inline bool word_equals(struct word a, struct word b)
{
	return a.size == b.size && !memcmp(a.text, b.text, a.size);
}

static inline bool word_is(struct word word, const char *string)
{
	return word_equals(word, word_of(string));
}

/* @list has spaces between its words, or is NULL. */
static inline bool word_is_among(struct word word, const char *list)
{
	struct word rest = word_of(list ?: "");

	while (rest.size)
		if (word_equals(word, word_take(&rest)))
			return true;
	return false;
}

/* Whether @word is not empty, and has only characters from @alphabet. */
static inline bool word_has_only(struct word word, const char *alphabet)
{
	for (size_t i = 0; i < word.size; i++)
		if (!word.text[i] || !strchr(alphabet, word.text[i]))
			return false;
	return word.size;
}

/* Returns 0 for anything but a decimal number up to @max, which is below U32_MAX / 10. */
static inline u32 word_number(struct word word, u32 max)
{
	u32 number = 0;

	if (!word_has_only(word, WORD_DIGITS))
		return 0;
	for (size_t i = 0; i < word.size; i++) {
		number = number * 10 + word.text[i] - '0';
		if (number > max)
			return 0;
	}
	return number;
}

#endif
