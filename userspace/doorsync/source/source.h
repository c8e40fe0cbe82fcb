/* SPDX-License-Identifier: GPL-2.0-only */
/* The source's tasks, and what they share. */
#ifndef DOORSYNC_SOURCE_H
#define DOORSYNC_SOURCE_H

#include "doorsync/bus.h"

struct source {
	struct bus *bus;
	char session[NONCE_SIZE];	/* this run of the program */
	atomic_bool answers;		/* no other source is running, so it answers the followers */
	atomic_bool active;		/* and it may publish */
	atomic_bool followed;		/* a follower has taken this list */
	atomic_bool drained;		/* the stream held no events when last asked */
	atomic_bool repair_wanted;	/* a follower cannot get the list from the server */
};

/* Put the list on the server, and keep it there. */
void publish_start(struct source *source);
/* Answer the followers' reports, and pass them to doord. */
void roll_start(struct source *source);
/* Move the followers' events from the stream to the log. */
void collect_start(struct source *source);
/* Carry commands from doord to the follower that has the door. */
void relay_start(struct source *source);

#endif
