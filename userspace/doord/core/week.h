/* SPDX-License-Identifier: GPL-2.0-only */
/* Weekly schedules. They go by the local clock's reading, whatever daylight saving does. */
#ifndef DOORD_WEEK_H
#define DOORD_WEEK_H

#include <stdbool.h>
#include <stdint.h>

#define DAY_MINUTES	1440
#define DAY_HOLIDAY	7	/* after Monday (0) to Sunday (6) */
#define DAY_KINDS	8

/* The minutes covered from the start of each kind of day, into the day after. */
struct week {
	uint32_t minutes[DAY_KINDS][2 * DAY_MINUTES / 32];
};

struct moment {
	int64_t time;		/* seconds since 1970 */
	int64_t local;		/* the same, as the local clock shows it */
	bool trusted;		/* false if the clock is known to be wrong */
	int64_t not_before, not_after;	/* if it is wrong, bounds of the real time; or 0 */
	bool holiday, after_holiday;
};

/* @days has a bit for each kind of day. A span that ends before it starts runs overnight. */
void week_add(struct week *week, unsigned int days, int from, int to);
bool week_covers(const struct week *week, const struct moment *moment);

#endif
