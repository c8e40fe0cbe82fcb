// SPDX-License-Identifier: GPL-2.0-only
#include <endian.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

#include "doorsync/head.h"

#define PLACE_BYTES	offsetof(struct piece, hash)

_Static_assert(sizeof(struct head) == 176 && sizeof(struct piece) == 24, "no padding");

int64_t head_version(const struct head *head)
{
	return be64toh(head->version);
}

int head_format(const struct head *head)
{
	return be32toh(head->format);
}

static struct bytes head_to_sign(const struct head *head)
{
	return bytes_join("head", sizeof("head"), (const char *)head + sizeof(head->signature),
			  sizeof(*head) - sizeof(head->signature));
}

static bool head_is_signed(const struct keys *keys, const struct head *head)
{
	struct bytes covered = head_to_sign(head);
	int error = crypto_sign_verify_detached(head->signature, covered.data, covered.size,
						keys->verify);

	free(covered.data);
	return !error;
}

struct bytes head_seal(const struct keys *keys, struct head *head, const struct index *index)
{
	size_t index_size = index->count * sizeof(struct piece);
	struct bytes covered, plain, sealed;

	crypto_generichash(head->index_hash, sizeof(head->index_hash), (void *)index->piece,
			   index_size, NULL, 0);
	covered = head_to_sign(head);
	crypto_sign_detached(head->signature, NULL, covered.data, covered.size, keys->sign);
	plain = bytes_join(head, sizeof(*head), index->piece, index_size);
	sealed = seal(keys->list, "head", plain.data, plain.size);
	free(plain.data);
	free(covered.data);
	return sealed;
}

static int head_parse(const struct keys *keys, const struct bytes *plain, struct head *head,
		      struct index *index, struct problem *problem)
{
	unsigned char hash[sizeof(head->index_hash)];
	struct index found;

	if (plain->size < sizeof(*head))
		return fail(problem, "forged", "the list on the server was altered or forged");
	memcpy(head, plain->data, sizeof(*head));
	found.piece = (struct piece *)(plain->data + sizeof(*head));
	found.count = (plain->size - sizeof(*head)) / sizeof(struct piece);
	crypto_generichash(hash, sizeof(hash), (void *)found.piece, plain->size - sizeof(*head),
			   NULL, 0);
	if (!head_is_signed(keys, head) || memcmp(hash, head->index_hash, sizeof(hash)))
		return fail(problem, "forged",
			    "the list on the server is forged: the site key did not sign it");
	*index = index_copy(&found);
	return 0;
}

int head_unseal(const struct keys *keys, const void *data, size_t size, struct head *head,
		struct index *index, struct problem *problem)
{
	struct bytes plain;
	int error;

	if (size > SEALED_MAX)
		return fail(problem, "forged", "the list's head on the server is oversize");
	plain = unseal(keys->list, "head", data, size);
	error = head_parse(keys, &plain, head, index, problem);
	free(plain.data);
	return error;
}

char *head_to_hex(const struct head *head, char hex[HEAD_HEX_SIZE])
{
	return sodium_bin2hex(hex, HEAD_HEX_SIZE, (const void *)head, sizeof(*head));
}

bool head_read_hex(const char *hex, struct head *head)
{
	*head = (struct head){ };
	return strlen(hex) == HEAD_HEX_SIZE - 1 &&
	       !sodium_hex2bin((void *)head, sizeof(*head), hex, strlen(hex), NULL, NULL, NULL);
}

bool head_read_signed_hex(const struct keys *keys, const char *hex, struct head *head)
{
	return head_read_hex(hex, head) && head_is_signed(keys, head);
}

uint32_t piece_page(const struct piece *piece)
{
	return be32toh(piece->page);
}

/* How many pieces come before the place of @like. */
static size_t index_rank(const struct index *index, const struct piece *like)
{
	size_t low = 0, high = index->count;

	while (low < high) {
		size_t middle = (low + high) / 2;

		if (memcmp(&index->piece[middle], like, PLACE_BYTES) < 0)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

const struct piece *index_find(const struct index *index, const struct piece *like)
{
	size_t rank = index_rank(index, like);

	if (rank == index->count || memcmp(&index->piece[rank], like, PLACE_BYTES))
		return NULL;
	return &index->piece[rank];
}

bool index_holds(const struct index *index, const struct piece *piece)
{
	const struct piece *found = index_find(index, piece);

	return found && !memcmp(found->hash, piece->hash, sizeof(piece->hash));
}

void index_add(struct index *index, const struct piece *piece)
{
	size_t rank = index_rank(index, piece);
	struct piece *grown = reallocarray(index->piece, index->count + 1, sizeof(*piece));

	if (!grown)
		abort();
	memmove(grown + rank + 1, grown + rank, (index->count - rank) * sizeof(*piece));
	grown[rank] = *piece;
	index->piece = grown;
	index->count++;
}

void index_drop_page(struct index *index, uint32_t page)
{
	size_t first = index_rank(index, &(struct piece){ .page = htobe32(page) });
	size_t end = first;

	while (end < index->count && piece_page(&index->piece[end]) == page)
		end++;
	if (end == first)
		return;
	memmove(index->piece + first, index->piece + end,
		(index->count - end) * sizeof(struct piece));
	index->count -= end - first;
}

struct index index_copy(const struct index *index)
{
	struct bytes copy = bytes_join(index->piece, index->count * sizeof(struct piece), NULL, 0);

	return (struct index){ (struct piece *)copy.data, index->count };
}

void index_free(struct index *index)
{
	free(index->piece);
	*index = (struct index){ };
}
