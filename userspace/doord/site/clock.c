// SPDX-License-Identifier: GPL-2.0-only
#include <sys/param.h>
#include <sys/timex.h>

#include "doord/site/clock.h"
#include "lib/text.h"
#include "lib/when.h"

#define EARLIEST_TIME	1735689600	/* 1 January 2025 */
#define SLACK_SECONDS	300		/* a step back that is only a correction */
#define SAVE_SECONDS	600
#define LEAP_SECONDS	(90LL * DAY_SECONDS)	/* a step forward that may be a mistake */
#define OUTAGE_SECONDS	(7LL * DAY_SECONDS)	/* the longest power cut that is allowed for */

#define MARK_LEAP	"leap:"
#define MARK_BEHIND	"behind:"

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
	clock->latest = MAX(clock->latest, time);
	clock->behind = 0;
}

/* A clock that is behind was most likely stopped by a power cut, soon after its latest reading. */
static void estimate(const struct clock *clock, struct moment *moment)
{
	/* If the clock is set, it may be right, and the latest reading the mistake. */
	moment->not_before = moment->time < EARLIEST_TIME ? clock->latest : moment->time;
	moment->not_after = clock->latest + clock->behind + OUTAGE_SECONDS;
}

struct moment clock_read(struct clock *clock, bool require_sync)
{
	int64_t time = when_now_ms() / 1000, now = monotonic_ms() / 1000;
	struct moment moment = { .time = time, .local = when_local(time) };

	clock->doubt = find_doubt(clock, time, require_sync);
	moment.trusted = !clock->doubt;
	if (moment.trusted)
		advance(clock, time);
	else if (clock->latest)
		clock->behind += now - clock->counted_at;
	clock->counted_at = now;
	if (!moment.trusted && clock->latest && !require_sync)
		estimate(clock, &moment);
	return moment;
}

static void recall(struct lookup *lookup, const char *name, int64_t *value, int64_t *saved)
{
	struct mark mark = { };

	text_copy(mark.name, name, sizeof(mark.name));
	lookup_mark(lookup, &mark);
	*saved = mark.value;
	*value = MAX(*value, mark.value);
}

void clock_recall(struct clock *clock, struct lookup *lookup)
{
	recall(lookup, MARK_TIME, &clock->latest, &clock->saved.latest);
	recall(lookup, MARK_BEHIND, &clock->behind, &clock->saved.behind);
	recall(lookup, MARK_LEAP, &clock->leapt_to, &clock->saved.leapt_to);
	clock->counted_at = monotonic_ms() / 1000;
}

static void save(struct journal *journal, const char *name, int64_t value, int64_t *saved)
{
	struct mark mark = { .value = value };

	text_copy(mark.name, name, sizeof(mark.name));
	if (value != *saved)
		journal_mark(journal, &mark);
	*saved = value;
}

void clock_save(struct clock *clock, struct journal *journal)
{
	save(journal, MARK_LEAP, clock->leapt_to, &clock->saved.leapt_to);
	save(journal, MARK_BEHIND, clock->behind, &clock->saved.behind);
	save(journal, MARK_TIME, clock->latest, &clock->saved.latest);
}

void clock_save_if_due(struct clock *clock, struct journal *journal)
{
	if (clock->latest >= clock->saved.latest + SAVE_SECONDS ||
	    clock->behind >= clock->saved.behind + SAVE_SECONDS ||
	    clock->leapt_to != clock->saved.leapt_to)
		clock_save(clock, journal);
}

bool clock_accept(struct clock *clock, struct journal *journal)
{
	int64_t time = when_now_ms() / 1000;

	if (time < EARLIEST_TIME)
		return false;
	clock->latest = time;
	clock->behind = 0;
	clock->leapt_to = 0;
	clock_save(clock, journal);
	return true;
}
