// SPDX-License-Identifier: GPL-2.0-only
#include <sys/timex.h>

#include "doord/site/clock.h"
#include "lib/when.h"

#define EARLIEST_TIME	1735689600	/* 1 January 2025 */
#define SLACK_SECONDS	300		/* a step back that is only a correction */
#define SAVE_SECONDS	600
#define LEAP_SECONDS	(90LL * DAY_SECONDS)	/* a step forward that may be a mistake */
#define OUTAGE_SECONDS	(7LL * DAY_SECONDS)	/* the longest power cut that is allowed for */

static const char *find_doubt(const struct clock *clock, int64_t time, bool require_sync)
{
	struct timex status = { };

	if (time < EARLIEST_TIME)
		return "the clock has not been set";
	if (time < clock->latest - SLACK_SECONDS)
		return "the clock is behind a time that it has already shown: set it, or if it is "
		       "right now, run \"doorctl clock accept\"";
	if (require_sync && (adjtimex(&status) < 0 || status.status & STA_UNSYNC))
		return "the clock is not synchronised";
	return NULL;
}

static void advance(struct clock *clock, int64_t time)
{
	if (clock->latest && time > clock->latest + LEAP_SECONDS)
		clock->leapt_to = time;
	clock->latest = time;
	clock->latest_at = monotonic_ms();
}

/* A clock that is behind was most likely stopped by a power cut, soon after its latest reading. */
static void estimate(const struct clock *clock, struct moment *moment)
{
	int64_t elapsed = (monotonic_ms() - clock->latest_at) / 1000;

	/* If the clock is set, it may be right, and the latest reading the mistake. */
	moment->not_before = moment->time < EARLIEST_TIME ? clock->latest : moment->time;
	moment->not_after = clock->latest + elapsed + OUTAGE_SECONDS;
}

struct moment clock_read(struct clock *clock, bool require_sync)
{
	int64_t time = when_now_ms() / 1000;
	struct moment moment = { .time = time, .local = when_local(time) };

	clock->doubt = find_doubt(clock, time, require_sync);
	moment.trusted = !clock->doubt;
	if (moment.trusted && time > clock->latest)
		advance(clock, time);
	if (!moment.trusted && clock->latest && !require_sync)
		estimate(clock, &moment);
	return moment;
}

void clock_recall(struct clock *clock, int64_t latest, int64_t leapt_to)
{
	clock->saved = latest;
	clock->leapt_to = leapt_to;
	if (latest > clock->latest) {
		clock->latest = latest;
		clock->latest_at = monotonic_ms();
	}
}

void clock_save_leap(const struct clock *clock, struct journal *journal)
{
	journal_mark(journal, &(struct mark){ .name = MARK_LEAP, .value = clock->leapt_to });
}

void clock_save(struct clock *clock, struct journal *journal)
{
	if (clock->leapt_to > clock->saved)
		clock_save_leap(clock, journal);
	clock->saved = clock->latest;
	journal_mark(journal, &(struct mark){ .name = MARK_TIME, .value = clock->saved });
}

void clock_save_if_due(struct clock *clock, struct journal *journal)
{
	if (clock->latest >= clock->saved + SAVE_SECONDS)
		clock_save(clock, journal);
}

bool clock_accept(struct clock *clock, struct journal *journal)
{
	int64_t time = when_now_ms() / 1000;

	if (time < EARLIEST_TIME)
		return false;
	clock->latest = time;
	clock->leapt_to = 0;
	clock_save_leap(clock, journal);
	clock_save(clock, journal);
	return true;
}
