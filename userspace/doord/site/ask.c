// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>
#include <sys/param.h>

#include "doord/site/doorway.h"
#include "doord/store/pin.h"
#include "lib/clock.h"
#include "lib/text.h"

bool ask_begin(struct site *site, struct lookup *lookup)
{
	return !site->restoring && lookup_begin(lookup, site->store, site->journal);
}

void ask_question(struct site *site, const struct doorway *doorway, bool exit,
		  struct question *question)
{
	struct moment moment = clock_read(&site->clock, site->config->require_clock_sync);

	access_question(doorway->door.config, exit, site->lockdown, &moment, question);
}

/* False if the database could not answer. */
static bool look_up(struct site *site, const struct door *door, const struct report *report,
		    struct presentation *shown)
{
	struct question *question = &shown->question;
	struct credential *credential = &shown->credential;
	struct lookup lookup;

	if (!ask_begin(site, &lookup))
		return false;
	if (credential->has_pin)
		credential->pin = pin_enter(lookup.db, report->value, report->zeros_lost,
					    site->config->duress_digit);
	if (door->first.person && !question->exit) {
		shown->partner = *question;
		lookup_credential(&lookup, door->config, &door->first, &shown->partner);
	}
	/* Where a PIN alone opens nothing, do not even ask whose it is. */
	if (credential->card[0] || question->mode == MODE_PIN || question->mode == MODE_ANY)
		lookup_credential(&lookup, door->config, credential, question);
	return lookup_end(&lookup);
}

static bool was_asked_again(const struct enrolment *enrolment, const struct report *report)
{
	if (!enrolment || report->kind != REPORT_CARD)
		return false;
	for (size_t i = 0; i < ARRAY_SIZE(enrolment->doubtful); i++)
		if (!strcmp(enrolment->doubtful[i], report->value))
			return true;
	return false;
}

void ask_about_report(struct site *site, struct doorway *doorway, int reader,
		      const struct report *report, int64_t read_at, bool stale)
{
	const struct door *door = &doorway->door;
	struct presentation shown = {
		.reader = reader,
		.read_at = read_at,
		.credential.has_pin = report->kind == REPORT_PIN,
		.bad_parity = report->bad_parity,
		.enrolling = doorway->enrolment,
		.asked_again = was_asked_again(doorway->enrolment, report),
	};
	struct input input = { .kind = INPUT_PRESENTATION, .presentation = &shown };
	const struct credential *pending = &door->reader[reader].pending;
	int64_t now = monotonic_ms();

	if (!shown.credential.has_pin)
		text_copy(shown.credential.card, report->value, CARD_SIZE);
	else if (now < pending->expires)
		text_copy(shown.credential.card, pending->card, CARD_SIZE);
	ask_question(site, doorway, door->config->reader[reader].exit, &shown.question);
	shown.question.doubtful = report->doubtful;
	if (stale)
		shown.failure = REASON_TOO_LATE;
	else if (!look_up(site, door, report, &shown))
		shown.failure = REASON_DATABASE;
	doorway_step_at(site, doorway, &input, now);
}

/* The earliest time whose span the door cares about. */
static int64_t earliest_mark(const struct lock *lock, int64_t now)
{
	int64_t earliest = now;

	if (lock->locked_at)
		earliest = MIN(earliest, lock->locked_at);
	if (lock->first_in_at)
		earliest = MIN(earliest, lock->first_in_at);
	return earliest;
}

void ask_about_schedule(struct site *site, struct doorway *doorway)
{
	struct moment moment = clock_read(&site->clock, site->config->require_clock_sync);
	struct input input = { .kind = INPUT_SPAN, .span.now = moment.local };
	const char *schedule = doorway->door.config->unlock_schedule;
	struct lookup lookup;

	if (!*schedule) {
		input.span.known = true;
	} else if (site->restoring) {
		return;
	} else if (moment.trusted && ask_begin(site, &lookup)) {
		lookup_span(&lookup, schedule, earliest_mark(&doorway->door.lock, moment.local),
			    &input.span);
		input.span.known = lookup_end(&lookup);
	}
	doorway_step(site, doorway, &input);
}
