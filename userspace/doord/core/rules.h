/* SPDX-License-Identifier: GPL-2.0-only */
/* The decision: a pure function of the rules, the credential, the door's state and the time. */
#ifndef DOORD_RULES_H
#define DOORD_RULES_H

#include "doord/core/week.h"

#define PERSON_NAME_SIZE	129
#define DETAIL_SIZE		400	/* of an event or an alarm */
#define NO_LIMIT		INT64_MIN

enum mode { MODE_CARD, MODE_PIN, MODE_CARD_PIN, MODE_ANY };
enum pin_match { PIN_NOT_GIVEN, PIN_WRONG, PIN_RIGHT, PIN_DURESS };

/* What the rules say of one person at one door. */
struct holder {
	int64_t id;			/* 0 if the credential is nobody's */
	char name[PERSON_NAME_SIZE];
	bool has_pin, suspended;
	bool inside;			/* the door's area */
	int64_t valid_from, valid_until, uses;	/* or NO_LIMIT */
	int64_t used;
	bool always, scheduled;		/* how they have this door, if at all */
	struct week week;		/* all their schedules for it */
};

struct question {
	/* The door and the reader */
	enum mode mode;
	bool exit, two_person, anti_passback;
	bool lockdown, locked_out;
	bool renewing;			/* an entry that has been granted, and counted */
	bool switching_off;		/* a toggle that is on */
	/* The credential */
	bool has_card, card_lost;
	bool doubtful;			/* a card that may have been misread */
	enum pin_match pin;
	bool ambiguous;			/* a PIN that fits several people */
	struct holder holder;
	struct moment moment;
};

enum reason {
	REASON_OK,
	REASON_PIN_NEXT,	/* not an end yet: ask for the PIN */
	REASON_SECOND_PERSON,	/* nor this: wait for someone else */
	REASON_LOCKED_OUT,
	REASON_CARD_REQUIRED,
	REASON_PIN_REQUIRED,
	REASON_AMBIGUOUS_PIN,
	REASON_UNKNOWN_CARD,
	REASON_UNKNOWN_PIN,
	REASON_WRONG_PIN,
	REASON_LOST_CARD,
	REASON_SUSPENDED,
	REASON_NO_ACCESS,
	REASON_LOCKDOWN,
	REASON_CLOCK_WRONG,
	REASON_NOT_YET_VALID,
	REASON_EXPIRED,
	REASON_HOLIDAY,
	REASON_OUTSIDE_SCHEDULE,
	REASON_USED_UP,
	REASON_PASSBACK,
	REASON_NO_PIN,
	/* These are found outside rules_decide(). */
	REASON_TOO_LATE,
	REASON_DATABASE,
	REASON_STRIKE_FAULT,
	REASON_MOVING,
};

enum reason rules_decide(const struct question *question);
/* Whether the credential is good, though the door may need more. */
bool rules_is_accepted(enum reason reason);
/* Whether the denial could be a guess, and so counts towards a lockout. */
bool rules_is_guess(const struct question *question, enum reason reason);

const char *reason_name(enum reason reason);

#endif
