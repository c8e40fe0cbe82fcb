// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>

#include "doord/core/access.h"
#include "doord/core/alarm.h"
#include "doord/core/lock.h"
#include "doord/core/lockout.h"
#include "lib/text.h"

#define WHY_DOUBTFUL	"a pulse came late, so it may have been misread"

/* One try at a reader. */
struct attempt {
	struct door *door;
	struct step *step;
	int index;
	const struct presentation *shown;
	struct question question;
	const struct holder *partner;	/* the first of two people, or NULL */
};

void access_question(const struct door_config *config, bool exit, bool lockdown,
		     const struct moment *moment, struct question *question)
{
	*question = (struct question){
		.mode = exit ? config->exit_mode : config->mode,
		.exit = exit,
		.two_person = config->two_person,
		.anti_passback = config->anti_passback,
		.lockdown = lockdown,
		.moment = *moment,
	};
}

static struct who who_holds(const struct holder *holder)
{
	struct who who = { .person_id = holder->id };

	text_copy(who.person, holder->name, sizeof(who.person));
	return who;
}

static struct effect *log_access(struct attempt *attempt, enum reason reason,
				 const struct holder *holder, const char *card)
{
	const char *result = reason == REASON_OK ? "granted" : "denied";
	struct effect *event;

	event = step_log(attempt->step, attempt->index, "access", result, reason_name(reason));
	event->who = who_holds(holder);
	text_copy(event->card, card, sizeof(event->card));
	return event;
}

static void explain_unknown_card(const struct attempt *attempt, char detail[DETAIL_SIZE])
{
	if (attempt->question.doubtful)
		text_copy(detail, WHY_DOUBTFUL, DETAIL_SIZE);
	if (attempt->shown->bad_parity)
		text_append(detail, DETAIL_SIZE, "%sits parity is wrong", *detail ? "; " : "");
}

static void deny(struct attempt *attempt, enum reason reason)
{
	const struct presentation *shown = attempt->shown;
	struct effect *event;

	if (reason != REASON_TOO_LATE)
		step_show(attempt->step, attempt->index, SHOW_DENIED);
	event = log_access(attempt, reason, &attempt->question.holder, shown->credential.card);
	if (reason == REASON_UNKNOWN_CARD)
		explain_unknown_card(attempt, event->detail);
	if (reason == REASON_TOO_LATE)
		text_copy(event->detail, "doord was not running when this was presented",
			  sizeof(event->detail));
}

/* The first of two people counts only if the rules would still let them in. */
static enum reason decide(struct attempt *attempt)
{
	const struct question *partner = &attempt->shown->partner;
	enum reason reason = attempt->shown->failure;

	if (reason == REASON_OK)
		reason = rules_decide(&attempt->question);
	if (reason != REASON_SECOND_PERSON || attempt->step->now >= attempt->door->first.expires)
		return reason;
	if (partner->holder.id == attempt->question.holder.id ||
	    rules_decide(partner) != REASON_SECOND_PERSON)
		return reason;
	attempt->partner = &partner->holder;
	return REASON_OK;
}

static void mark(struct attempt *attempt, enum effect_kind kind, const struct holder *holder,
		 int64_t value)
{
	struct effect *effect = step_add(attempt->step, kind, attempt->index);

	effect->who.person_id = holder->id;
	effect->value = value;
}

static void record_passage(struct attempt *attempt, const struct holder *holder, const char *card,
			   const struct holder *companion)
{
	const struct question *question = &attempt->question;
	struct effect *event;

	if (question->exit) {
		if (holder->inside || question->anti_passback)
			mark(attempt, EFFECT_INSIDE, holder, false);
	} else {
		if (holder->uses != NO_LIMIT)
			mark(attempt, EFFECT_USED, holder, holder->used + 1);
		if (question->anti_passback)
			mark(attempt, EFFECT_INSIDE, holder, true);
	}
	event = log_access(attempt, REASON_OK, holder, card);
	if (question->exit)
		text_copy(event->detail, "leaving", sizeof(event->detail));
	if (companion)
		text_append(event->detail, sizeof(event->detail), "with %s", companion->name);
}

/* The way out of a toggle is a pulse: exit readers skip rules that a machine must not. */
static enum reason unlock(struct attempt *attempt)
{
	struct who who = who_holds(&attempt->question.holder);
	struct door *door = attempt->door;
	bool written;

	if (door->lock.travel != TRAVEL_NONE)
		return REASON_MOVING;
	if (door->config->type == TYPE_TOGGLE && !attempt->question.exit)
		written = lock_hold(door, attempt->step, 0, "credential", &who);
	else
		written = lock_pulse(door, attempt->step, "credential");
	return written ? REASON_OK : REASON_STRIKE_FAULT;
}

static void switch_off(struct attempt *attempt)
{
	const struct holder *holder = &attempt->question.holder;
	char why[DETAIL_SIZE] = "";

	log_access(attempt, REASON_OK, holder, attempt->shown->credential.card);
	text_append(why, sizeof(why), "switched off by %s", holder->name);
	lock_end(attempt->door, attempt->step, why);
}

static void let_through(struct attempt *attempt)
{
	const struct holder *holder = &attempt->question.holder;
	struct door *door = attempt->door;

	if (attempt->partner) {
		record_passage(attempt, attempt->partner, door->first.card, holder);
		door->first = (struct credential){ };
	}
	record_passage(attempt, holder, attempt->shown->credential.card, attempt->partner);
	if (!attempt->question.exit)
		lock_someone_entered(door, &attempt->question.moment);
}

/* Keep the credential until the rest of what the door needs comes, or @seconds pass. */
static void keep(struct attempt *attempt, struct credential *where, int seconds)
{
	*where = attempt->shown->credential;
	where->person = attempt->question.holder.id;
	text_copy(where->name, attempt->question.holder.name, sizeof(where->name));
	where->expires = attempt->step->now + seconds * 1000LL;
}

/* Returns the answer, which a strike or a moving garage can still turn into a denial. */
static enum reason act(struct attempt *attempt, enum reason reason)
{
	const struct question *question = &attempt->question;
	struct door *door = attempt->door;
	struct reader *reader = &door->reader[attempt->index];

	if (reason == REASON_OK && !question->switching_off)
		reason = unlock(attempt);
	switch (reason) {
	case REASON_OK:
		step_show(attempt->step, attempt->index, SHOW_GRANTED);
		reader->failures = 0;
		reader->lockouts = 0;
		if (question->switching_off)
			switch_off(attempt);
		else
			let_through(attempt);
		break;
	case REASON_PIN_NEXT:
		keep(attempt, &reader->pending, door->config->pin_timeout_seconds);
		step_show(attempt->step, attempt->index, SHOW_PROMPT);
		break;
	case REASON_SECOND_PERSON:
		keep(attempt, &door->first, door->config->two_person_seconds);
		step_show(attempt->step, attempt->index, SHOW_WAIT);
		log_access(attempt, reason, &question->holder, attempt->shown->credential.card);
		break;
	default:
		deny(attempt, reason);
		if (rules_is_guess(question, reason))
			lockout_count_failure(door, attempt->index, attempt->step);
	}
	return reason;
}

static void abandon_pending(struct reader *reader, int index, struct step *step, const char *why)
{
	struct effect *event = step_log(step, index, "access", "denied", "pin-timeout");

	event->who.person_id = reader->pending.person;
	text_copy(event->who.person, reader->pending.name, sizeof(event->who.person));
	text_copy(event->card, reader->pending.card, sizeof(event->card));
	text_copy(event->detail, why, sizeof(event->detail));
	reader->pending = (struct credential){ };
}

/* The card's own sighting, or else the oldest, to be used again. */
static struct sighting *find_sighting(struct reader *reader, const char *card)
{
	struct sighting *oldest = reader->sighting;

	for (int i = 0; i < SIGHTINGS_MAX; i++) {
		if (!strcmp(reader->sighting[i].card, card))
			return &reader->sighting[i];
		if (reader->sighting[i].last_read < oldest->last_read)
			oldest = &reader->sighting[i];
	}
	return oldest;
}

static void forget_card(struct reader *reader, const char *card)
{
	struct sighting *sighting = find_sighting(reader, card);

	if (!strcmp(sighting->card, card))
		*sighting = (struct sighting){ };
}

/* A card that was granted is read again. It keeps the door unlocked while the rules allow. */
static void renew(struct attempt *attempt, struct sighting *sighting)
{
	const struct door_config *config = attempt->door->config;
	int64_t seconds = (attempt->step->now - sighting->decided_at) / 1000;
	enum reason reason = attempt->shown->failure;

	attempt->question.renewing = true;
	if (reason == REASON_OK)
		reason = rules_decide(&attempt->question);
	/* The PIN or the second person that came with it does not count for ever. */
	if (reason == REASON_PIN_NEXT && seconds >= config->pin_timeout_seconds)
		return;
	if (reason == REASON_SECOND_PERSON && seconds >= config->two_person_seconds)
		return;
	if (rules_is_accepted(reason)) {
		lock_pulse(attempt->door, attempt->step, "credential");
		return;
	}
	deny(attempt, reason);
	sighting->answer = reason;
}

/* A card is read again. False if the answer has changed so much that it counts as new. */
static bool take_as_repeat(struct attempt *attempt, struct sighting *sighting)
{
	enum reason reason;

	/* A tag that lies on the reader never works an opener or starts a machine. */
	if (attempt->door->config->type != TYPE_DOOR)
		return true;
	if (sighting->answer == REASON_OK) {
		renew(attempt, sighting);
		return true;
	}
	if (sighting->answer == REASON_STRIKE_FAULT && attempt->door->lock.strike_fault)
		return true;
	reason = decide(attempt);
	return reason == sighting->answer || !rules_is_accepted(reason);
}

static bool is_to_enrol(const struct attempt *attempt)
{
	if (!attempt->shown->enrolling || attempt->shown->failure != REASON_OK)
		return false;
	return !attempt->question.exit && !attempt->question.holder.id;
}

static void enrol(struct attempt *attempt)
{
	const char *card = attempt->shown->credential.card;
	struct step *step = attempt->step;

	text_copy(step_add(step, EFFECT_ENROL, attempt->index)->card, card, CARD_SIZE);
	text_copy(step_log(step, attempt->index, "reader", NULL, "enrolled")->card, card,
		  CARD_SIZE);
	step_show(step, attempt->index, SHOW_ENROLLED);
}

/* A misread card would be of no use to its holder, and seldom reads the same twice. */
static void ask_again(struct attempt *attempt)
{
	const char *card = attempt->shown->credential.card;
	struct step *step = attempt->step;
	struct effect *event;

	text_copy(step_add(step, EFFECT_ASK_AGAIN, attempt->index)->card, card, CARD_SIZE);
	event = step_log(step, attempt->index, "reader", NULL, "present-again");
	text_copy(event->card, card, sizeof(event->card));
	text_copy(event->detail, WHY_DOUBTFUL, sizeof(event->detail));
	step_show(step, attempt->index, SHOW_AGAIN);
}

static void take_card(struct attempt *attempt)
{
	struct reader *reader = &attempt->door->reader[attempt->index];
	const struct presentation *shown = attempt->shown;
	struct sighting *sighting = find_sighting(reader, shown->credential.card);
	int repeat_ms = attempt->door->config->repeat_ms;
	bool again = repeat_ms && shown->read_at - sighting->last_read < repeat_ms &&
		     !strcmp(sighting->card, shown->credential.card);

	sighting->last_read = shown->read_at;
	if (again && !is_to_enrol(attempt) && take_as_repeat(attempt, sighting))
		return;
	if (reader->pending.person)
		abandon_pending(reader, attempt->index, attempt->step,
				"a card came instead of the PIN");
	text_copy(sighting->card, shown->credential.card, sizeof(sighting->card));
	sighting->decided_at = attempt->step->now;
	sighting->answer = REASON_UNKNOWN_CARD;
	if (!is_to_enrol(attempt))
		sighting->answer = act(attempt, decide(attempt));
	else if (attempt->question.doubtful && !shown->asked_again)
		ask_again(attempt);
	else
		enrol(attempt);
}

static void raise_duress(struct attempt *attempt)
{
	const struct holder *holder = &attempt->question.holder;
	struct step *step = attempt->step;

	alarm_raise_quietly(&attempt->door->alarm[ALARM_DURESS], step, holder->name);
	step_log(step, attempt->index, "alarm", "raised", "duress")->who = who_holds(holder);
}

static void take_pin(struct attempt *attempt)
{
	struct reader *reader = &attempt->door->reader[attempt->index];
	const char *card = attempt->shown->credential.card;
	struct sighting *sighting = find_sighting(reader, card);
	enum reason answer;

	reader->pending = (struct credential){ };
	answer = act(attempt, decide(attempt));
	if (answer == REASON_OK && *card && !strcmp(sighting->card, card)) {
		sighting->answer = answer;
		sighting->decided_at = attempt->step->now;
	} else if (!rules_is_accepted(answer)) {
		/* The card may ask for another try at once. */
		forget_card(reader, card);
	}
	/* Last, so that the reader and the strike do just what they would have done. */
	if (attempt->question.pin == PIN_DURESS)
		raise_duress(attempt);
}

void access_present(struct door *door, struct step *step, const struct presentation *presentation)
{
	struct attempt attempt = {
		.door = door,
		.step = step,
		.index = presentation->reader,
		.shown = presentation,
		.question = presentation->question,
	};

	attempt.question.locked_out = door->reader[attempt.index].locked_until;
	attempt.question.switching_off = door->lock.on_since && !attempt.question.exit;
	if (presentation->credential.has_pin)
		take_pin(&attempt);
	else
		take_card(&attempt);
}

void access_interrupt(struct reader *reader)
{
	forget_card(reader, reader->pending.card);
	reader->pending = (struct credential){ };
}

void access_expire(struct door *door, int index, struct step *step)
{
	struct reader *reader = &door->reader[index];

	if (reader->pending.person && step->now >= reader->pending.expires) {
		step_show(step, index, SHOW_DENIED);
		abandon_pending(reader, index, step, NULL);
	}
	if (reader->locked_until && step->now >= reader->locked_until)
		lockout_end(door, index, step);
	step_wake(step, reader->pending.expires);
	step_wake(step, reader->locked_until);
}
