// SPDX-License-Identifier: GPL-2.0-only
#include <ctype.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "lib/text.h"
#include "lib/when.h"

#define YEAR_FIRST	1970
/* From here on, two digits could as well mean the century before. */
#define SHORT_YEAR_DOUBT 70
#define TIME_LAST	253402300799ULL
#define ZONE_CHECK_MS	1000
#define LETTERS		"abcdefghijklmnopqrstuvwxyz"

/* A date and time, taken apart but not yet understood. */
struct pieces {
	int number[3], digits[3], count;
	int month;		/* from 1, if it was a word */
	int seconds;		/* into the day, or -1 */
	bool has_zone;
	int zone;		/* seconds east of UTC */
};

static const char *const months[] = {
	"january", "february", "march", "april", "may", "june", "july", "august", "september",
	"october", "november", "december",
};

static const char *const weekdays[] = {
	"monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday",
};

/* localtime_r() keeps the zone that it first found. */
static void follow_zone(void)
{
	static _Atomic int64_t next_check;
	int64_t now = monotonic_ms();

	if (now < next_check)
		return;
	next_check = now + ZONE_CHECK_MS;
	tzset();
}

static int64_t offset_at(int64_t time)
{
	time_t seconds = time;
	struct tm tm;

	follow_zone();
	if (!localtime_r(&seconds, &tm))
		return 0;
	return tm.tm_gmtoff;
}

int64_t when_local(int64_t time)
{
	return time + offset_at(time);
}

int64_t when_from_local(int64_t local)
{
	int64_t early = local - offset_at(local - DAY_SECONDS), late;

	if (when_local(early) == local)
		return early;
	late = local - offset_at(local + DAY_SECONDS);
	if (when_local(late) == local)
		return late;
	return early;
}

int64_t when_now_ms(void)
{
	return read_clock_ms(CLOCK_REALTIME);
}

static char *format(int64_t time, const char *fraction, char text[WHEN_SIZE])
{
	int offset = offset_at(time) / 60;
	time_t local = time + offset * 60;
	struct tm tm = { };

	gmtime_r(&local, &tm);
	strftime(text, WHEN_SIZE, "%Y-%m-%dT%H:%M:%S", &tm);
	text_append(text, WHEN_SIZE, "%s%c%02d:%02d", fraction, offset < 0 ? '-' : '+',
		    abs(offset) / 60, abs(offset) % 60);
	return text;
}

char *when_format(int64_t time, char text[WHEN_SIZE])
{
	return format(time, "", text);
}

char *when_format_ms(int64_t milliseconds, char text[WHEN_SIZE])
{
	char fraction[8];

	snprintf(fraction, sizeof(fraction), ".%03d", abs((int)(milliseconds % 1000)));
	return format(milliseconds / 1000, fraction, text);
}

char *when_format_day(int64_t day, char text[WHEN_SIZE])
{
	time_t midnight = day * DAY_SECONDS;
	struct tm tm = { };

	gmtime_r(&midnight, &tm);
	strftime(text, WHEN_SIZE, "%Y-%m-%d", &tm);
	return text;
}

/* Take a number of @least to @most digits, or return -1. */
static int take_number(const char **at, size_t least, size_t most)
{
	size_t length = strspn(*at, DIGITS);
	int value = 0;

	if (length < least)
		return -1;
	for (size_t i = 0; i < length && i < most; i++)
		value = value * 10 + *(*at)++ - '0';
	return value;
}

static bool take(const char **at, const char *word)
{
	bool found = !strncmp(*at, word, strlen(word));

	if (found)
		*at += strlen(word);
	return found;
}

static bool is_clock_time(int hour, int minute, int second)
{
	if (hour < 0 || minute < 0 || second < 0)
		return false;
	return hour < 24 && minute < 60 && second < 60;
}

static bool split_zone(const char *at, struct pieces *pieces)
{
	int hours, minutes = 0;
	bool is_west;

	at += strspn(at, " ");
	pieces->has_zone = take(&at, "z") || take(&at, "utc") || take(&at, "gmt");
	if (*at != '+' && *at != '-')
		return !*at;
	is_west = *at++ == '-';
	hours = take_number(&at, 2, 2);
	take(&at, ":");
	if (*at)
		minutes = take_number(&at, 2, 2);
	pieces->has_zone = true;
	pieces->zone = hours * 3600 + minutes * 60;
	if (is_west)
		pieces->zone = -pieces->zone;
	return !*at && is_clock_time(hours, minutes, 0);
}

static bool split_time(const char *at, struct pieces *pieces)
{
	int hour = take_number(&at, 1, 2), minute, second = 0;
	bool afternoon;

	if (!take(&at, ":"))
		return false;
	minute = take_number(&at, 2, 2);
	if (take(&at, ":"))
		second = take_number(&at, 2, 2);
	if (take(&at, "."))
		at += strspn(at, DIGITS);
	at += strspn(at, " ");
	take(&at, "\u202f");	/* the narrow space that some locales put before AM */
	afternoon = take(&at, "pm");
	if (afternoon || take(&at, "am")) {
		if (hour < 1 || hour > 12)
			return false;
		hour %= 12;
	}
	if (afternoon)
		hour += 12;
	pieces->seconds = hour * 3600 + minute * 60 + second;
	return is_clock_time(hour, minute, second) && split_zone(at, pieces);
}

/* The place, from 1, of the word that the @length letters at @at abbreviate; or 0. */
static int find_word(const char *at, size_t length, const char *const *words, int count)
{
	for (int i = 0; length >= 3 && i < count; i++)
		if (!strncmp(at, words[i], length))
			return i + 1;
	return 0;
}

static bool split(const char *at, struct pieces *pieces)
{
	while (*at) {
		size_t digits = strspn(at, DIGITS), letters = strspn(at, LETTERS);
		int month = find_word(at, letters, months, ARRAY_SIZE(months));

		if (digits && at[digits] == ':')
			return split_time(at, pieces);
		if (digits == 8 && !pieces->count) {
			*pieces = (struct pieces){ .digits = { 4, 2, 2 },
						   .count = 3,
						   .seconds = -1 };
			for (int i = 0; i < 3; i++)
				pieces->number[i] = take_number(&at, 1, pieces->digits[i]);
		} else if (digits && digits <= 4 && pieces->count < 3) {
			pieces->digits[pieces->count] = digits;
			pieces->number[pieces->count++] = take_number(&at, 1, 4);
			if (!take(&at, "st") && !take(&at, "nd") && !take(&at, "rd"))
				take(&at, "th");
		} else if (month && !pieces->month) {
			pieces->month = month;
			at += letters;
		} else if (find_word(at, letters, weekdays, ARRAY_SIZE(weekdays))) {
			at += letters;
		} else if (strchr(" -/.,", *at) || (*at == 't' && pieces->count == 3)) {
			at++;
		} else {
			return false;
		}
	}
	return true;
}

static bool take_apart(const char *text, struct pieces *pieces)
{
	char lower[WHEN_SIZE] = "";

	*pieces = (struct pieces){ .seconds = -1 };
	if (strlen(text) >= sizeof(lower))
		return false;
	for (size_t i = 0; text[i]; i++)
		lower[i] = tolower((unsigned char)text[i]);
	if (!split(lower, pieces))
		return false;
	if (pieces->month)
		return pieces->count == 2;
	return pieces->count == 3;
}

static int year_place(const struct pieces *pieces)
{
	if (pieces->digits[0] == 4)
		return 0;
	return pieces->count - 1;
}

bool when_has_short_year(const char *text)
{
	struct pieces pieces;

	return take_apart(text, &pieces) && pieces.digits[year_place(&pieces)] == 2;
}

/* Which number is the day, or -1 if that would be a guess. */
static int day_place(const struct pieces *pieces, unsigned int flags)
{
	const int *number = pieces->number;
	int year = year_place(pieces);

	if (year == 0)
		return pieces->count - 1;
	if (pieces->month || flags & WHEN_DMY)
		return 0;
	if (flags & WHEN_MDY)
		return 1;
	/* 12/11/10 could also start with the year. */
	if (pieces->digits[year] < 4)
		return -1;
	if (number[0] > 12 || number[0] == number[1])
		return 0;
	if (number[1] > 12)
		return 1;
	return -1;
}

enum when_order when_order_of(const char *text)
{
	struct pieces pieces;
	int day;

	if (!take_apart(text, &pieces) || pieces.month || !year_place(&pieces))
		return WHEN_ANY_ORDER;
	day = day_place(&pieces, 0);
	if (day < 0)
		return WHEN_NEEDS_ORDER;
	if (pieces.number[0] == pieces.number[1])
		return WHEN_ANY_ORDER;
	return day ? WHEN_SHOWS_MDY : WHEN_SHOWS_DMY;
}

/* The date's midnight, as a clock reading. */
static int read_date(const char *text, const struct pieces *pieces, unsigned int flags,
		     int64_t *midnight, struct problem *problem)
{
	int year_at = year_place(pieces), day_at = day_place(pieces, flags);
	int year = pieces->number[year_at], month = pieces->month, day;
	struct tm tm;

	if (day_at < 0)
		return invalid(problem, "%s is ambiguous: write it as YYYY-MM-DD", text);
	if (pieces->digits[year_at] == 2) {
		if (year >= SHORT_YEAR_DOUBT)
			return invalid(problem, "%s could be in 19%d or in 20%d: write the year "
				       "with four digits", text, year, year);
		year += 2000;
	}
	day = pieces->number[day_at];
	if (!month)
		month = pieces->number[3 - year_at - day_at];
	tm = (struct tm){ .tm_year = year - 1900, .tm_mon = month - 1, .tm_mday = day };
	*midnight = timegm(&tm);
	if (tm.tm_mday == day && tm.tm_mon == month - 1 && year >= YEAR_FIRST &&
	    pieces->digits[day_at] <= 2)
		return 0;
	/* Digits alone could be a PIN in the wrong place. */
	if (!text[strspn(text, DIGITS)])
		return invalid(problem, "there is no such date");
	return invalid(problem, "there is no such date as %s", text);
}

int when_parse(const char *text, unsigned int flags, int64_t *time, struct problem *problem)
{
	struct pieces pieces;
	uint64_t seconds;
	int64_t midnight;

	if (*text == '@' && text_to_number(text + 1, TIME_LAST, &seconds)) {
		*time = seconds;
		return 0;
	}
	if (strspn(text, DIGITS) == 5 && (!text[5] || text[5] == '.' || text[5] == ','))
		return invalid(problem, "this is a spreadsheet's day number: format the cell as a "
			       "date, such as 2026-12-31");
	if (!take_apart(text, &pieces))
		return invalid(problem, "this is not a date: write it as 2026-12-31, or as "
			       "2026-12-31 18:00");
	if (read_date(text, &pieces, flags, &midnight, problem))
		return -1;

	if (flags & WHEN_SHEET && !pieces.seconds && !pieces.has_zone)
		pieces.seconds = -1;
	if (pieces.has_zone)
		*time = midnight + pieces.seconds - pieces.zone;
	else if (pieces.seconds >= 0)
		*time = when_from_local(midnight + pieces.seconds);
	else if (flags & WHEN_END)
		*time = when_from_local(midnight + DAY_SECONDS) - 1;
	else
		*time = when_from_local(midnight);
	return 0;
}
