/* SPDX-License-Identifier: GPL-2.0-only */
/* A reader's state machine: from a card or PIN, and what the store knows of it, to the answer. */
#ifndef DOORD_CORE_ACCESS_H
#define DOORD_CORE_ACCESS_H

#include "doord/core/step.h"

struct presentation {
	int reader;
	int64_t read_at;
	/* A card; or a PIN, with the reader's pending card if that has not expired. */
	struct credential credential;
	enum reason failure;		/* REASON_OK, or why nothing could be looked up */
	struct question question;
	struct question partner;	/* the same for door->first, if that is someone */
	bool bad_parity;
	bool enrolling;			/* someone waits for such a card */
	bool asked_again;		/* and has asked for this one a second time */
};

/* Start a question about a door, for the store to add the holder to. */
void access_question(const struct door_config *config, bool exit, bool lockdown,
		     const struct moment *moment, struct question *question);

void access_present(struct door *door, struct step *step, const struct presentation *presentation);
/* Some of the reader's news was lost: someone else's card may have been among it. */
void access_interrupt(struct reader *reader);
/* Time out a card's PIN, or a lockout. */
void access_expire(struct door *door, int index, struct step *step);

#endif
