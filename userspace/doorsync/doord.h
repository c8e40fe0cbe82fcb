/* SPDX-License-Identifier: GPL-2.0-only */
/* One task's connections to doord, which are opened when they are needed. */
#ifndef DOORSYNC_DOORD_H
#define DOORSYNC_DOORD_H

#include "doorsync/seal.h"
#include "lib/client.h"

struct doord {
	const char *socket;
	struct client *calls, *news;
};

enum { NEWS_EVENT = 1, NEWS_STATE = 2 };

/*
 * These take over @params, and return the reply if it is ok. Otherwise the problem
 * has doord's message, and the code "connection", "conflict" or "refused".
 */
json_t *doord_call(struct doord *doord, const char *call, json_t *params, struct problem *problem);
/* The same, but a refusal is returned too. */
json_t *doord_ask(struct doord *doord, const char *call, json_t *params, struct problem *problem);
/* Send all that the file @fd holds. */
json_t *doord_upload(struct doord *doord, const char *call, json_t *params, int fd,
		     struct problem *problem);
/* The reply's file takes the place of what @fd held. */
json_t *doord_download(struct doord *doord, const char *call, json_t *params, int fd,
		       struct problem *problem);
/* Drop such a reply. Returns 0, or -1 if there was none. */
int doord_done(json_t *reply);
/* A call whose reply is not needed. Returns 0 or -1. */
int doord_do(struct doord *doord, const char *call, json_t *params, struct problem *problem);

/* Wait at most that long. Returns the NEWS that came, or -1. */
int doord_wait(struct doord *doord, int milliseconds, struct problem *problem);

/* A file in memory: pages hold PIN hashes, which must not reach the disk. */
int scratch_open(void);
void scratch_clear(int fd);
int scratch_add(int fd, const void *data, size_t size, struct problem *problem);
struct bytes scratch_read(int fd, off_t offset, size_t size);

#endif
