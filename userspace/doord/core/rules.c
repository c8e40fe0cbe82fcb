// SPDX-License-Identifier: GPL-2.0-only
#include "doord/core/rules.h"

static const char *const reason_names[] = {
	[REASON_OK] = "ok",
	[REASON_PIN_NEXT] = "pin-required",
	[REASON_SECOND_PERSON] = "second-person-required",
	[REASON_LOCKED_OUT] = "locked-out",
	[REASON_CARD_REQUIRED] = "card-required",
	[REASON_PIN_REQUIRED] = "pin-required",
	[REASON_AMBIGUOUS_PIN] = "ambiguous-pin",
	[REASON_UNKNOWN_CARD] = "unknown-card",
	[REASON_UNKNOWN_PIN] = "unknown-pin",
	[REASON_WRONG_PIN] = "wrong-pin",
	[REASON_LOST_CARD] = "lost-card",
	[REASON_SUSPENDED] = "suspended",
	[REASON_NO_ACCESS] = "no-access",
	[REASON_LOCKDOWN] = "lockdown",
	[REASON_CLOCK_WRONG] = "clock-wrong",
	[REASON_NOT_YET_VALID] = "not-yet-valid",
	[REASON_EXPIRED] = "expired",
	[REASON_HOLIDAY] = "holiday",
	[REASON_OUTSIDE_SCHEDULE] = "outside-schedule",
	[REASON_USED_UP] = "used-up",
	[REASON_PASSBACK] = "passback",
	[REASON_NO_PIN] = "no-pin",
	[REASON_TOO_LATE] = "too-late",
	[REASON_DATABASE] = "database-unavailable",
	[REASON_STRIKE_FAULT] = "strike-fault",
	[REASON_MOVING] = "moving",
};

const char *reason_name(enum reason reason)
{
	return reason_names[reason];
}

static enum reason check_credential(const struct question *question)
{
	if (question->locked_out)
		return REASON_LOCKED_OUT;
	if (!question->has_card && (question->mode == MODE_CARD || question->mode == MODE_CARD_PIN))
		return REASON_CARD_REQUIRED;
	if (question->pin == PIN_NOT_GIVEN && (question->mode == MODE_PIN || !question->has_card))
		return REASON_PIN_REQUIRED;
	if (question->ambiguous)
		return REASON_AMBIGUOUS_PIN;
	if (!question->holder.id)
		return question->has_card ? REASON_UNKNOWN_CARD : REASON_UNKNOWN_PIN;
	if (question->card_lost)
		return REASON_LOST_CARD;
	if (question->pin == PIN_WRONG)
		return REASON_WRONG_PIN;
	return REASON_OK;
}

/* Whether the answer is yes at any time that it can really be. */
static bool is_valid_throughout(const struct holder *holder, const struct moment *moment)
{
	if (!holder->always || !moment->not_after)
		return false;
	if (holder->valid_from != NO_LIMIT && holder->valid_from > moment->not_before)
		return false;
	return holder->valid_until == NO_LIMIT || holder->valid_until > moment->not_after;
}

static enum reason check_time(const struct holder *holder, const struct moment *moment)
{
	struct moment ordinary = *moment;

	if (holder->always && holder->valid_from == NO_LIMIT && holder->valid_until == NO_LIMIT)
		return REASON_OK;
	if (!moment->trusted)
		return is_valid_throughout(holder, moment) ? REASON_OK : REASON_CLOCK_WRONG;
	if (holder->valid_from != NO_LIMIT && moment->time < holder->valid_from)
		return REASON_NOT_YET_VALID;
	if (holder->valid_until != NO_LIMIT && moment->time > holder->valid_until)
		return REASON_EXPIRED;
	if (holder->always || week_covers(&holder->week, moment))
		return REASON_OK;
	ordinary.holiday = false;
	ordinary.after_holiday = false;
	return week_covers(&holder->week, &ordinary) ? REASON_HOLIDAY : REASON_OUTSIDE_SCHEDULE;
}

/* Nobody is kept inside, or from stopping a machine, because their time ran out. */
static enum reason check_entry(const struct question *question)
{
	const struct holder *holder = &question->holder;
	enum reason reason = check_time(holder, &question->moment);

	if (question->lockdown)
		return REASON_LOCKDOWN;
	if (reason != REASON_OK || question->renewing)
		return reason;
	if (holder->uses != NO_LIMIT && holder->used >= holder->uses)
		return REASON_USED_UP;
	if (question->anti_passback && holder->inside)
		return REASON_PASSBACK;
	return REASON_OK;
}

enum reason rules_decide(const struct question *question)
{
	const struct holder *holder = &question->holder;
	bool entering = !question->exit && !question->switching_off;
	enum reason reason = check_credential(question);

	if (reason != REASON_OK)
		return reason;
	if (holder->suspended)
		return REASON_SUSPENDED;
	if (!holder->always && !holder->scheduled)
		return REASON_NO_ACCESS;
	if (entering)
		reason = check_entry(question);
	if (reason != REASON_OK)
		return reason;
	if (question->mode == MODE_CARD_PIN && question->pin == PIN_NOT_GIVEN)
		return holder->has_pin ? REASON_PIN_NEXT : REASON_NO_PIN;
	if (question->two_person && entering)
		return REASON_SECOND_PERSON;
	return REASON_OK;
}

bool rules_is_accepted(enum reason reason)
{
	return reason == REASON_OK || reason == REASON_PIN_NEXT || reason == REASON_SECOND_PERSON;
}

bool rules_is_guess(const struct question *question, enum reason reason)
{
	if (reason == REASON_NO_ACCESS)
		return !question->has_card;
	if (reason == REASON_UNKNOWN_CARD)
		return !question->doubtful;
	return reason == REASON_UNKNOWN_PIN || reason == REASON_WRONG_PIN ||
	       reason == REASON_AMBIGUOUS_PIN;
}
