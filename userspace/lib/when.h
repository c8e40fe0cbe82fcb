/* SPDX-License-Identifier: GPL-2.0-only */
/* Dates and times as people write them. Times are seconds since 1970; days are local. */
#ifndef DOORWIRE_WHEN_H
#define DOORWIRE_WHEN_H

#include <stdbool.h>
#include <stdint.h>

#include "lib/clock.h"
#include "lib/problem.h"

#define WHEN_SIZE	64
#define DAY_SECONDS	86400

enum when_flags {
	WHEN_END = 1,		/* a date alone means its last second, not its first */
	WHEN_DMY = 2,		/* how to read 01/02/2026; with neither, it is refused */
	WHEN_MDY = 4,
	WHEN_SHEET = 8,		/* 00:00 without a zone is how a spreadsheet pads a date */
};

/* What a date says about the order of day and month. */
enum when_order { WHEN_ANY_ORDER, WHEN_NEEDS_ORDER, WHEN_SHOWS_DMY, WHEN_SHOWS_MDY };

enum when_order when_order_of(const char *text);
int when_parse(const char *text, unsigned int flags, int64_t *time, struct problem *problem);
/* Whether it is a date whose year has two digits. Up to 69 they mean 20xx; the rest is refused. */
bool when_has_short_year(const char *text);

/* The local clock's reading at @time, as seconds since it showed 1970-01-01 00:00. */
int64_t when_local(int64_t time);
/* The other way. Of a reading that occurs twice, the first. */
int64_t when_from_local(int64_t local);
/* The wall clock, since 1970. */
int64_t when_now_ms(void);
/* RFC 3339. These return @text. */
char *when_format(int64_t time, char text[WHEN_SIZE]);
char *when_format_ms(int64_t milliseconds, char text[WHEN_SIZE]);
/* YYYY-MM-DD, for a count of days. */
char *when_format_day(int64_t day, char text[WHEN_SIZE]);

#endif
