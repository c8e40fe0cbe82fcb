/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * All that goes to the server is sealed: padded, encrypted and authenticated with
 * XChaCha20-Poly1305. @kind is bound in, so one kind of message cannot pass for another.
 */
#ifndef DOORSYNC_SEAL_H
#define DOORSYNC_SEAL_H

#include <jansson.h>

#include "doorsync/keys.h"
#include "lib/getters.h"

/* Under the 1 MiB that a NATS server takes by default. */
#define SEALED_MAX	1000000
#define NONCE_SIZE	33

/* The data is the caller's to free(). */
struct bytes {
	unsigned char *data;
	size_t size;
};

/* calloc() that ends the program if there is no memory. */
void *allocate(size_t size);
struct bytes bytes_join(const void *first, size_t first_size, const void *second,
			size_t second_size);
void nonce_new(char nonce[NONCE_SIZE]);

struct bytes seal(const unsigned char *key, const char *kind, const void *data, size_t size);
/* The data is NULL if this was not sealed with @key and @kind, or is oversize. */
struct bytes unseal(const unsigned char *key, const char *kind, const void *data, size_t size);

/* JSON from a follower, and then any bytes in @file. These two take over @message. */
struct bytes seal_report(const struct pair *pair, const char *kind, json_t *message,
			 const struct bytes *file);
/* JSON from the source. It is also signed, since a copy of a follower's key must open no door. */
struct bytes seal_order(const struct keys *keys, const struct pair *pair, const char *kind,
			json_t *message);
/* These give NULL for anything but the real thing. */
json_t *unseal_report(const struct pair *pair, const char *kind, const void *data, size_t size,
		      struct bytes *file);
json_t *unseal_order(const struct keys *keys, const struct pair *pair, const char *kind,
		     const void *data, size_t size);

#endif
