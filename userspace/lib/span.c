// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>

#include "lib/span.h"
#include "lib/text.h"

#define HOLIDAY		7
#define MIDNIGHT	(24 * 60)

static const char *const day_names[] = { "mon", "tue", "wed", "thu", "fri", "sat", "sun", "hol" };

static int parse_day(const char *name, struct problem *problem)
{
	for (size_t day = 0; day < ARRAY_SIZE(day_names); day++)
		if (!strcasecmp(day_names[day], name))
			return day;
	return invalid(problem,
		       "the days are mon, tue, wed, thu, fri, sat, sun and hol, not \"%s\"", name);
}

static int parse_minute(const char *text, struct problem *problem)
{
	char copy[8], *minutes = copy;
	uint64_t hour, minute;

	text_copy(copy, text, sizeof(copy));
	strsep(&minutes, ":");
	if (!minutes || strlen(text) > 5 || strlen(minutes) != 2 ||
	    !text_to_number(copy, 24, &hour) ||
	    !text_to_number(minutes, hour == 24 ? 0 : 59, &minute))
		return invalid(problem, "a time of day is from 00:00 to 24:00, not \"%s\"", text);
	return hour * 60 + minute;
}

static int set_times(struct span *span, const char *from, const char *to, struct problem *problem)
{
	span->from = parse_minute(from ?: "", problem);
	span->to = span->from < 0 ? -1 : parse_minute(to ?: "", problem);
	if (span->to < 0)
		return -1;
	if (!span->days)
		return invalid(problem, "a span needs at least one day");
	if (span->from == MIDNIGHT || span->from == span->to)
		return invalid(problem, "%s-%s is unclear: a whole day is 00:00-24:00", from, to);
	return 0;
}

/* "mon", or "fri-mon". */
static int add_days(struct span *span, char *range, struct problem *problem)
{
	int first = parse_day(strsep(&range, "-"), problem);
	int last = range && first >= 0 ? parse_day(range, problem) : first;

	if (last < 0)
		return -1;
	if (range && (first == HOLIDAY || last == HOLIDAY))
		return invalid(problem, "hol cannot be part of a range: write mon-sun,hol");
	for (; first != last; first = (first + 1) % 7)
		span->days |= 1U << first;
	span->days |= 1U << last;
	return 0;
}

int span_parse(struct span *span, const char *text, struct problem *problem)
{
	char copy[2 * SPAN_TEXT_SIZE], *days = copy, *from, *to;

	text_copy(copy, text, sizeof(copy));
	from = strrchr(copy, ' ');
	to = from ? strchr(from, '-') : NULL;
	if (!to || strlen(text) >= sizeof(copy))
		return invalid(problem, "write a span as \"mon-fri 08:00-18:00\", in quotes");
	*from++ = '\0';
	*to++ = '\0';
	span->days = 0;
	while (days)
		if (add_days(span, text_trim(strsep(&days, ",")), problem))
			return -1;
	return set_times(span, from, to, problem);
}

char *span_format(const struct span *span, char text[SPAN_TEXT_SIZE])
{
	*text = '\0';
	for (int day = 0; day <= HOLIDAY; day++) {
		int first = day;

		if (!(span->days >> day & 1))
			continue;
		while (day + 1 < HOLIDAY && span->days >> (day + 1) & 1)
			day++;
		text_append(text, SPAN_TEXT_SIZE, "%s%s", *text ? "," : "", day_names[first]);
		if (day > first)
			text_append(text, SPAN_TEXT_SIZE, "-%s", day_names[day]);
	}
	text_append(text, SPAN_TEXT_SIZE, " %02d:%02d-%02d:%02d", span->from / 60, span->from % 60,
		    span->to / 60, span->to % 60);
	return text;
}

int span_from_json(struct span *span, const json_t *object, struct problem *problem)
{
	json_t *name;
	size_t i;

	span->days = 0;
	json_array_foreach(json_object_get(object, "days"), i, name) {
		int day = parse_day(json_string_value(name) ?: "", problem);

		if (day < 0)
			return -1;
		span->days |= 1U << day;
	}
	return set_times(span, json_string_value(json_object_get(object, "from")),
			 json_string_value(json_object_get(object, "to")), problem);
}

json_t *span_to_json(const struct span *span)
{
	json_t *days = json_array();

	for (int day = 0; day <= HOLIDAY; day++)
		if (span->days >> day & 1)
			json_array_append_new(days, json_string(day_names[day]));
	return json_pack("{s:o s:o s:o}", "days", days,
			 "from", json_sprintf("%02d:%02d", span->from / 60, span->from % 60),
			 "to", json_sprintf("%02d:%02d", span->to / 60, span->to % 60));
}
