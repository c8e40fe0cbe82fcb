/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The list in the server's key-value bucket. A failure has the code "server" if the
 * server could not be asked, "missing" or "forged" for a bad head, "piece" for a bad piece.
 */
#ifndef DOORSYNC_BUCKET_H
#define DOORSYNC_BUCKET_H

#include "doorsync/bus.h"
#include "doorsync/head.h"

#define STORE_NAME_SIZE	48

struct bucket {
	struct bus *bus;
	kvStore *store;
	unsigned int connection;
	uint64_t revision;	/* of the head when it was last read or written; 0 for none */
};

/* The name of the site's bucket, and of its stream of events. */
char *bucket_name(const struct bus *bus, char name[STORE_NAME_SIZE]);
/* Where a new head can be seen on its way to the bucket. */
char *bucket_head_subject(const struct bus *bus, char subject[SUBJECT_SIZE]);
/* Create the bucket and the stream, if the server lacks them. */
int bucket_create(struct bucket *bucket, struct problem *problem);
/* The same for the stream alone. Gives how many nodes of the server keep it. */
int stream_create(struct bus *bus, int *replicas, struct problem *problem);

int bucket_get_head(struct bucket *bucket, struct head *head, struct index *index,
		    struct problem *problem);
/* Signs @head. Fails if someone else has written since it was last read. */
int bucket_put_head(struct bucket *bucket, struct head *head, const struct index *index,
		    struct problem *problem);

/* Fill in the hash of @piece. Another @salt gives the same bytes another hash. */
int bucket_put_piece(struct bucket *bucket, struct piece *piece, uint64_t salt,
		     const struct bytes *bytes, struct problem *problem);
int bucket_get_piece(struct bucket *bucket, const struct piece *piece, struct bytes *bytes,
		     struct problem *problem);
void bucket_drop_piece(struct bucket *bucket, const struct piece *piece);

#endif
