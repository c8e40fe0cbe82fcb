/* SPDX-License-Identifier: GPL-2.0-only */
/* Whether the wall clock can be trusted. Times are seconds since 1970. */
#ifndef DOORD_SITE_CLOCK_H
#define DOORD_SITE_CLOCK_H

#include "doord/core/week.h"
#include "doord/store/lookup.h"

struct clock {
	int64_t latest;		/* its furthest reading */
	int64_t behind;		/* how long doord has run since then, over all restarts */
	int64_t counted_at;	/* when that was last added to, in seconds of monotonic_ms() */
	int64_t leapt_to;	/* its first reading after it last went months forward, or 0 */
	struct { int64_t latest, behind, leapt_to; } saved;
	const char *doubt;	/* why it could not be trusted when it was last read, or NULL */
};

struct moment clock_read(struct clock *clock, bool require_sync);
void clock_recall(struct clock *clock, struct lookup *lookup);
/* Remember all this over a restart: now, or if that has not been done lately. */
void clock_save(struct clock *clock, struct journal *journal);
void clock_save_if_due(struct clock *clock, struct journal *journal);
/* Take the present time as right. False if it is before any date at which doord can be running. */
bool clock_accept(struct clock *clock, struct journal *journal);

#endif
