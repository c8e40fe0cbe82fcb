// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>

#include "doord/devices/report.h"
#include "lib/text.h"

static enum report_kind parse_card(const char *value, char to[CARD_SIZE])
{
	struct problem unused;

	if (card_parse(value, to, &unused))
		return REPORT_NOTHING;
	if (!card_is_blank(to))
		return REPORT_CARD;
	/* The driver refuses these too, but it may be older than doord. */
	text_copy(to, "blank", CARD_SIZE);
	return REPORT_ERROR;
}

static enum report_kind parse_value(const char *kind, const char *value, char to[CARD_SIZE])
{
	if (strlen(value) >= CARD_SIZE)
		return REPORT_NOTHING;
	if (!strcmp(kind, "card"))
		return parse_card(value, to);
	text_copy_clean(to, value, CARD_SIZE);
	if (!strcmp(kind, "pin") && !value[strspn(value, DIGITS)])
		return REPORT_PIN;
	if (!strcmp(kind, "key") && !strcmp(value, "bell"))
		return REPORT_BELL;
	if (!strcmp(kind, "link"))
		return strcmp(value, "up") ? REPORT_LINK_DOWN : REPORT_LINK_UP;
	if (!strcmp(kind, "error"))
		return REPORT_ERROR;
	return strcmp(kind, "lost") ? REPORT_NOTHING : REPORT_LOST;
}

/* From seconds with six decimals. */
static int64_t parse_time(char *text)
{
	char *point = strchr(text, '.');
	uint64_t seconds, microseconds;

	if (!point || strlen(point + 1) != 6)
		return -1;
	*point = '\0';
	if (!text_to_number(text, UINT32_MAX, &seconds) ||
	    !text_to_number(point + 1, 999999, &microseconds))
		return -1;
	return seconds * 1000 + microseconds / 1000;
}

void report_parse(char *line, struct report *report)
{
	char *rest, *kind = strtok_r(line, " \r", &rest);
	char *word = kind ? strtok_r(NULL, " \r", &rest) : NULL;

	*report = (struct report){ .time = -1 };
	if (word)
		report->kind = parse_value(kind, word, report->value);
	for (; word; word = strtok_r(NULL, " \r", &rest)) {
		report->zeros_lost |= !strcmp(word, "keypad=buffered");
		report->bad_parity |= !strcmp(word, "parity=bad");
		report->doubtful |= !strcmp(word, "doubt=late");
		if (!strncmp(word, "time=", 5))
			report->time = parse_time(word + 5);
	}
}
