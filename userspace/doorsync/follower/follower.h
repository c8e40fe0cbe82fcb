/* SPDX-License-Identifier: GPL-2.0-only */
/* A follower's tasks, what they share, and its report to the source. */
#ifndef DOORSYNC_FOLLOWER_H
#define DOORSYNC_FOLLOWER_H

#include <pthread.h>

#include "doorsync/bus.h"
#include "doorsync/doord.h"

/* What the source said in answer to a report. */
struct answer {
	bool accepted;		/* otherwise the rest means nothing */
	bool drained;		/* it had taken all events from the stream */
	int64_t last_event;	/* of this follower's, in the source's log */
	char volume[NONCE_SIZE];	/* that it is in; empty before joining */
};

struct follower {
	struct bus *bus;
	int interval_ms;		/* between reports */
	atomic_bool behind;		/* the source has spoken of a newer list */
	atomic_llong lockdown_version;	/* the source's word on a lockdown is newer than this list */

	pthread_mutex_t lock;		/* for the rest; held for a whole report */
	struct problem trouble;		/* why the list cannot be copied */
	bool stuck;			/* and that the server is to blame */
	char volume[NONCE_SIZE];	/* of the log, being sent; empty for the oldest */
	char session[NONCE_SIZE];	/* from the source's last answer, as are the next three */
	char run[NONCE_SIZE];
	int64_t stamp, announced;
	int64_t lifted_at;		/* when the source first said that there is no lockdown */
	int64_t count;
	bool locked_by_older;		/* a source with an older list began the lockdown */
};

struct follower *follower_new(struct bus *bus);
/* @trouble is NULL if there is none. True if that is a change. */
bool follower_set_trouble(struct follower *follower, const struct problem *trouble, bool stuck);
/* Tell the source how things stand. A source that does not answer is no failure. */
int follower_report(struct follower *follower, struct doord *doord, struct answer *answer,
		    struct problem *problem);
/* Go on to send this volume, or with "" start again from the oldest. */
void follower_set_volume(struct follower *follower, const char *volume);

/* Take each new version of the list from the server, whole or not at all. */
void copy_start(struct follower *follower);
/* Send the events to the stream, and keep in touch with the source. */
void report_start(struct follower *follower);
/* Carry out the source's commands, each once and only if it is prompt. */
void obey_start(struct bus *bus);

#endif
