// SPDX-License-Identifier: GPL-2.0-only
/* The call "check": what a door would answer, and why. */
#include "doord/api/doors.h"
#include "doord/site/doorway.h"
#include "lib/text.h"
#include "lib/when.h"

/* For each answer that rules_decide() can give. */
static const char *const explanations[] = {
	[REASON_OK] = "the rules allow it",
	[REASON_PIN_NEXT] = "the card is accepted, and its PIN must follow",
	[REASON_SECOND_PERSON] = "this is accepted, and a second person must follow",
	[REASON_LOCKED_OUT] = "the reader is locked out after repeated failures",
	[REASON_CARD_REQUIRED] = "this door needs a card",
	[REASON_PIN_REQUIRED] = "this door takes a PIN, not a card",
	[REASON_AMBIGUOUS_PIN] = "the PIN fits more than one person here, or very many in all",
	[REASON_UNKNOWN_CARD] = "nobody has this card",
	[REASON_UNKNOWN_PIN] = "nobody with this door has this PIN",
	[REASON_WRONG_PIN] = "this is not the cardholder's PIN",
	[REASON_LOST_CARD] = "this card has been reported lost",
	[REASON_SUSPENDED] = "they are suspended",
	[REASON_NO_ACCESS] = "neither they nor their groups have this door",
	[REASON_LOCKDOWN] = "the site is in lockdown",
	[REASON_CLOCK_WRONG] = "they have time limits, and the clock is wrong",
	[REASON_NOT_YET_VALID] = "their access has not begun",
	[REASON_EXPIRED] = "their access has ended",
	[REASON_HOLIDAY] = "their schedule does not cover holidays",
	[REASON_OUTSIDE_SCHEDULE] = "their schedule does not cover this time",
	[REASON_USED_UP] = "they have no uses left",
	[REASON_PASSBACK] = "they came in, and have not left by an exit reader",
	[REASON_NO_PIN] = "this door needs a PIN, and they have none",
};

struct check {
	struct request *request;
	int64_t person;			/* or 0 */
	char card[CARD_SIZE];		/* or empty */
	const char *pin;		/* or NULL */
	int64_t at;			/* or NO_LIMIT, for now */
	struct question question;
};

static int find_person(struct request *request, int64_t *id)
{
	const char *member_id = param_text(request, "member_id");
	const char *name = param_text(request, "person");
	struct problem *problem = &request->problem;
	struct person person;

	if (name) {
		if (person_find(request->db, name, &person, problem))
			return -1;
	} else if (member_id) {
		if (!person_by_member_id(request->db, member_id, &person))
			return fail(problem, "not-found", "nobody has member ID %s", member_id);
	} else if (!person_by_id(request->db, param_integer(request, "id"), &person)) {
		return fail(problem, "not-found", "nobody has this id");
	}
	*id = person.id;
	return 0;
}

static int read_params(struct request *request, struct check *check)
{
	int people = param_given(request, "person") + param_given(request, "member_id") +
		     param_given(request, "id");
	const char *card = param_text(request, "card");
	struct setup setup;

	check->pin = param_text(request, "pin");
	if (people + (card || check->pin) != 1)
		return invalid(&request->problem, "check takes a card, a PIN, both, or a person. "
			       "For a person, give only one of the name, the member ID and the id");
	if (param_time(request, "at", 0, &check->at))
		return -1;
	if (card) {
		request_setup(request, &setup);
		return card_read(&setup.card_style, card, check->card, &request->problem);
	}
	if (check->pin)
		return 0;
	if (request_read(request))
		return -1;
	return request_end(request, find_person(request, &check->person));
}

static bool all_locked_out(const struct door *door, bool exit)
{
	bool any = false;

	for (int i = 0; i < door->config->reader_count; i++) {
		if (door->config->reader[i].exit != exit)
			continue;
		if (!door->reader[i].locked_until)
			return false;
		any = true;
	}
	return any;
}

static void find_holder(struct site *site, struct lookup *lookup, const struct door_config *door,
			struct check *check)
{
	int duress_digit = site->config->duress_digit;
	enum mode mode = check->question.mode;
	struct credential credential = { };

	if (check->person) {
		lookup_person(lookup, door, check->person, duress_digit, &check->question);
		return;
	}
	/* At the reader, only card+pin gets as far as putting the two together. */
	if (!check->pin || mode != MODE_PIN)
		text_copy(credential.card, check->card, sizeof(credential.card));
	if (check->pin && (!credential.card[0] || mode == MODE_CARD_PIN)) {
		credential.has_pin = true;
		credential.pin = pin_enter(lookup->db, check->pin, false, duress_digit);
	}
	lookup_credential(lookup, door, &credential, &check->question);
}

/* On the event loop's thread, which knows of uses that have not yet reached the disk. */
static int ask(struct site *site, void *argument)
{
	struct check *check = argument;
	struct request *request = check->request;
	struct doorway *doorway = doors_find(site, request, param_text(request, "door"));
	struct question *question = &check->question;
	struct lookup lookup;

	if (!doorway)
		return -1;
	ask_question(site, doorway, param_flag(request, "exit"), question);
	if (check->at == NO_LIMIT)
		question->locked_out = all_locked_out(&doorway->door, question->exit);
	else
		question->moment = (struct moment){
			.time = check->at, .local = when_local(check->at), .trusted = true,
		};
	if (ask_begin(site, &lookup)) {
		find_holder(site, &lookup, doorway->door.config, check);
		if (lookup_end(&lookup))
			return 0;
	}
	return fail(&request->problem, "unavailable", "%s",
		    store_trouble(site->store) ?: "the database cannot be read just now");
}

/* The question named no card or PIN, so these answers speak of what the person has. */
static const char *explain_for_person(enum mode mode, enum reason reason)
{
	switch (reason) {
	case REASON_CARD_REQUIRED:
		return "this door needs a card, and they have none";
	case REASON_PIN_REQUIRED:
		if (mode == MODE_ANY)
			return "they have no card and no PIN";
		return explanations[REASON_NO_PIN];
	case REASON_LOST_CARD:
		return "their card has been reported lost";
	default:
		return explanations[reason];
	}
}

static json_t *explain(const struct check *check)
{
	const struct question *question = &check->question;
	const struct holder *holder = &question->holder;
	enum reason reason = rules_decide(question);
	char text[200], time[WHEN_SIZE];

	if (check->person)
		text_copy(text, explain_for_person(question->mode, reason), sizeof(text));
	else
		text_copy(text, explanations[reason], sizeof(text));
	if (reason == REASON_NOT_YET_VALID)
		text_append(text, sizeof(text), "; it begins %s",
			    when_format(holder->valid_from, time));
	if (reason == REASON_EXPIRED)
		text_append(text, sizeof(text), "; it ended %s",
			    when_format(holder->valid_until, time));
	if (reason == REASON_OUTSIDE_SCHEDULE || reason == REASON_HOLIDAY)
		text_append(text, sizeof(text), " (%s)", when_format(question->moment.time, time));
	if (reason == REASON_OK && !question->exit)
		text_append(text, sizeof(text), ": they have this door %s",
			    holder->always ? "at any time" : "on a schedule that covers this time");
	return json_pack("{s:s s:s s:s s:s? s:b}",
			 "result", reason == REASON_OK ? "granted" : "denied",
			 "reason", reason_name(reason), "explanation", text,
			 "person", holder->id ? holder->name : NULL,
			 "duress", question->pin == PIN_DURESS);
}

static int call_check(struct request *request)
{
	struct check check = { .request = request, .at = NO_LIMIT };

	if (read_params(request, &check) || request_post(request, ask, &check, POST_LOOKS_ONLY))
		return -1;
	return reply_merge(request, explain(&check));
}

const struct call check_calls[] = {
	{ "check", call_check, ROLE_MANAGER, AS_MANAGER, OWN_DOORS, DB_NONE,
	  "door!s card:s pin:s person:s member_id:s id:i at:s exit:b" },
	{ }
};
