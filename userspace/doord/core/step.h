/* SPDX-License-Identifier: GPL-2.0-only */
/* One step of a door: the circumstances that go in, and the effects that come out. */
#ifndef DOORD_CORE_STEP_H
#define DOORD_CORE_STEP_H

#include "doord/core/state.h"

#define EFFECTS_MAX	(16 + 4 * DOOR_READERS_MAX)
#define NO_READER	(-1)
#define STRIKE_AS_IS	(-1)

enum effect_kind {
	EFFECT_LOG,
	EFFECT_SHOW,
	EFFECT_USED,		/* a person has now made this many entries */
	EFFECT_INSIDE,		/* a person is in the door's area (1) or has left it (0) */
	EFFECT_ENROL,		/* hand the card to whoever waits for one */
	EFFECT_ASK_AGAIN,	/* have them remember it, until it is presented again */
};

enum show { SHOW_GRANTED, SHOW_DENIED, SHOW_PROMPT, SHOW_WAIT, SHOW_AGAIN, SHOW_ENROLLED };

struct effect {
	enum effect_kind kind;
	int reader;				/* its index, or NO_READER */
	int64_t value;
	const char *type, *result, *reason;	/* of an event; these are constants */
	struct who who;
	char card[CARD_SIZE], detail[DETAIL_SIZE];
};

struct step {
	/* In */
	int64_t now, wall;	/* monotonic, and since 1970 */
	bool lockdown;
	/*
	 * Why a write to the strike fails. The caller starts with NULL. If the write that the step
	 * asks for then fails, it puts the door's state back and repeats the step with the cause.
	 */
	const char *strike_fault;

	/* Out */
	int strike_ms;		/* turn the strike on for so long, or off if 0; or STRIKE_AS_IS */
	enum reason refusal;	/* of a command; REASON_OK if it was carried out */
	int acknowledged;
	int64_t next;		/* after INPUT_TICK: when the door needs another */
	int count;
	struct effect effect[EFFECTS_MAX];
};

/* These return the new effect, for the caller to complete. */
struct effect *step_add(struct step *step, enum effect_kind kind, int reader);
struct effect *step_log(struct step *step, int reader, const char *type, const char *result,
			const char *reason);

void step_show(struct step *step, int reader, enum show show);
/* Ask for a tick at @time, if that is still to come. */
void step_wake(struct step *step, int64_t time);

#endif
