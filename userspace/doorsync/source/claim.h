/* SPDX-License-Identifier: GPL-2.0-only */
/* Whether this controller may publish. The rule is doord's: see doord/replica/takeover.h. */
#ifndef DOORSYNC_CLAIM_H
#define DOORSYNC_CLAIM_H

#include "doorsync/bucket.h"
#include "doorsync/doord.h"
#include "doorsync/source/source.h"

struct claim {
	struct index index;	/* of the list on the server; the caller frees it */
	int64_t version;	/* of doord's list, when it was judged */
};

/* Answer other sources that ask who is running. */
void claim_defend(struct source *source);
/* Sets up the server, and fails with the reason if this source must not publish. */
int claim_site(struct source *source, struct bucket *bucket, struct doord *doord,
	       struct claim *claim, struct problem *problem);

#endif
