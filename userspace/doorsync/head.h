/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The list is stored as pieces, one to a key. An index holds the hash of every
 * piece, and the head holds the index's hash under the source's signature. So one
 * signature covers the whole list, and no piece can be left out, changed or mixed in.
 */
#ifndef DOORSYNC_HEAD_H
#define DOORSYNC_HEAD_H

#include <stdint.h>

#include "doorsync/seal.h"

#define PIECE_BYTES	(256 << 10)
#define PIECE_HASH	16
#define PIECES_MAX	40000		/* so that the index fits in one message */
#define LIST_ID_SIZE	18
#define RUN_SIZE	13

/* These two travel as they are. Their numbers are big-endian, so they sort as bytes. */
struct head {
	unsigned char signature[crypto_sign_BYTES];
	unsigned char index_hash[crypto_generichash_BYTES];
	uint64_t version;
	uint32_t format;		/* of the database that the pages come from */
	uint32_t lockdown;
	char list[LIST_ID_SIZE];	/* tells the site's list from any other */
	char run[RUN_SIZE];		/* see doord/replica/replica.h; an older source has none */
	char source[NAME_SIZE];
};

struct piece {
	uint32_t page, part;
	unsigned char hash[PIECE_HASH];
};

/* In order of page and part. */
struct index {
	struct piece *piece;
	size_t count;
};

#define HEAD_HEX_SIZE	(2 * sizeof(struct head) + 1)

int64_t head_version(const struct head *head);
int head_format(const struct head *head);
/* Sign @head for @index, and seal the two. */
struct bytes head_seal(const struct keys *keys, struct head *head, const struct index *index);
/* On success the caller frees @index. */
int head_unseal(const struct keys *keys, const void *data, size_t size, struct head *head,
		struct index *index, struct problem *problem);
/* A signed head, without its index, proves that its version was published. */
char *head_to_hex(const struct head *head, char hex[HEAD_HEX_SIZE]);
bool head_read_hex(const char *hex, struct head *head);
bool head_read_signed_hex(const struct keys *keys, const char *hex, struct head *head);

uint32_t piece_page(const struct piece *piece);
/* The piece in the same place as @like, whatever its hash, or NULL. */
const struct piece *index_find(const struct index *index, const struct piece *like);
bool index_holds(const struct index *index, const struct piece *piece);
void index_add(struct index *index, const struct piece *piece);
void index_drop_page(struct index *index, uint32_t page);
struct index index_copy(const struct index *index);
void index_free(struct index *index);

#endif
