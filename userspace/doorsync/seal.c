// SPDX-License-Identifier: GPL-2.0-only
#include <stdlib.h>
#include <string.h>

#include "doorsync/seal.h"

#define NONCE_BYTES	crypto_aead_xchacha20poly1305_ietf_NPUBBYTES
#define TAG_BYTES	crypto_aead_xchacha20poly1305_ietf_ABYTES
#define PAD_BYTES	256

void *allocate(size_t size)
{
	void *memory = calloc(1, size + 1);

	if (!memory) {
		fputs("doorsync: out of memory\n", stderr);
		_Exit(EXIT_FAILURE);
	}
	return memory;
}

struct bytes bytes_join(const void *first, size_t first_size, const void *second,
			size_t second_size)
{
	struct bytes joined = { allocate(first_size + second_size), first_size + second_size };

	if (first_size)
		memcpy(joined.data, first, first_size);
	if (second_size)
		memcpy(joined.data + first_size, second, second_size);
	return joined;
}

void nonce_new(char nonce[NONCE_SIZE])
{
	unsigned char random[NONCE_SIZE / 2];

	randombytes_buf(random, sizeof(random));
	sodium_bin2hex(nonce, NONCE_SIZE, random, sizeof(random));
}

struct bytes seal(const unsigned char *key, const char *kind, const void *data, size_t size)
{
	unsigned char *nonce = allocate(NONCE_BYTES + size + PAD_BYTES + TAG_BYTES);
	unsigned char *body = nonce + NONCE_BYTES;
	size_t padded;

	randombytes_buf(nonce, NONCE_BYTES);
	memcpy(body, data, size);
	sodium_pad(&padded, body, size, PAD_BYTES, size + PAD_BYTES);
	crypto_aead_xchacha20poly1305_ietf_encrypt(body, NULL, body, padded, (const void *)kind,
						   strlen(kind), NULL, nonce, key);
	return (struct bytes){ nonce, NONCE_BYTES + padded + TAG_BYTES };
}

struct bytes unseal(const unsigned char *key, const char *kind, const void *data, size_t size)
{
	const unsigned char *nonce = data;
	unsigned char *plain;
	size_t length;

	if (size < NONCE_BYTES + TAG_BYTES || size > SEALED_MAX)
		return (struct bytes){ };
	length = size - NONCE_BYTES - TAG_BYTES;
	plain = allocate(length);
	if (crypto_aead_xchacha20poly1305_ietf_decrypt(plain, NULL, NULL, nonce + NONCE_BYTES,
						       size - NONCE_BYTES, (const void *)kind,
						       strlen(kind), nonce, key) ||
	    sodium_unpad(&length, plain, length, PAD_BYTES)) {
		free(plain);
		return (struct bytes){ };
	}
	return (struct bytes){ plain, length };
}

/* The message as text, its closing zero byte, and @tail. */
static struct bytes flatten(json_t *message, const void *tail, size_t tail_size)
{
	char *dumped = json_dumps(message, JSON_COMPACT);
	const char *text = dumped ?: "";
	struct bytes flat = bytes_join(text, strlen(text) + 1, tail, tail_size);

	free(dumped);
	json_decref(message);
	return flat;
}

struct bytes seal_report(const struct pair *pair, const char *kind, json_t *message,
			 const struct bytes *file)
{
	struct bytes flat, sealed;

	if (file)
		flat = flatten(message, file->data, file->size);
	else
		flat = flatten(message, NULL, 0);
	sealed = seal(pair->key, kind, flat.data, flat.size);
	free(flat.data);
	return sealed;
}

json_t *unseal_report(const struct pair *pair, const char *kind, const void *data, size_t size,
		      struct bytes *file)
{
	struct bytes plain = unseal(pair->key, kind, data, size);
	json_t *message = NULL;
	size_t length;

	if (!plain.data)
		return NULL;
	length = strnlen((char *)plain.data, plain.size);
	if (length < plain.size)
		message = json_loadb((char *)plain.data, length, 0, NULL);
	if (message && file)
		*file = bytes_join(plain.data + length + 1, plain.size - length - 1, NULL, 0);
	free(plain.data);
	return message;
}

/* What the source signs: the message, its kind and whom it is for. */
static struct bytes order_to_sign(const struct pair *pair, const char *kind, const void *flat,
				  size_t size)
{
	char label[80];

	snprintf(label, sizeof(label), "order %s %s", kind, pair->alias);
	return bytes_join(label, strlen(label) + 1, flat, size);
}

struct bytes seal_order(const struct keys *keys, const struct pair *pair, const char *kind,
			json_t *message)
{
	unsigned char signature[crypto_sign_BYTES];
	struct bytes flat = flatten(message, NULL, 0);
	struct bytes covered = order_to_sign(pair, kind, flat.data, flat.size);
	struct bytes plain, sealed;

	crypto_sign_detached(signature, NULL, covered.data, covered.size, keys->sign);
	plain = bytes_join(signature, sizeof(signature), flat.data, flat.size);
	sealed = seal(pair->key, kind, plain.data, plain.size);
	free(plain.data);
	free(covered.data);
	free(flat.data);
	return sealed;
}

json_t *unseal_order(const struct keys *keys, const struct pair *pair, const char *kind,
		     const void *data, size_t size)
{
	struct bytes plain = unseal(pair->key, kind, data, size);
	json_t *message = NULL;

	if (plain.size > crypto_sign_BYTES) {
		const char *flat = (char *)plain.data + crypto_sign_BYTES;
		size_t flat_size = plain.size - crypto_sign_BYTES;
		struct bytes covered = order_to_sign(pair, kind, flat, flat_size);

		if (!crypto_sign_verify_detached(plain.data, covered.data, covered.size,
						 keys->verify))
			message = json_loadb(flat, flat_size - 1, 0, NULL);
		free(covered.data);
	}
	free(plain.data);
	return message;
}
