// SPDX-License-Identifier: GPL-2.0-only
#include <endian.h>
#include <stdlib.h>
#include <string.h>

#include "doorsync/bucket.h"

#define HEAD_KEY		"head"
#define CLUSTER_REPLICAS	3
/* Events that wait longer are sent again, from the follower's own log. */
#define EVENTS_KEPT_NS		(7 * 86400 * 1000000000LL)

char *bucket_name(const struct bus *bus, char name[STORE_NAME_SIZE])
{
	snprintf(name, STORE_NAME_SIZE, "doorwire-%s", bus->keys->site);
	return name;
}

char *bucket_head_subject(const struct bus *bus, char subject[SUBJECT_SIZE])
{
	char name[STORE_NAME_SIZE];

	snprintf(subject, SUBJECT_SIZE, "$KV.%s." HEAD_KEY, bucket_name(bus, name));
	return subject;
}

static natsStatus create_stream(struct bus *bus, jsStreamInfo **info)
{
	char name[STORE_NAME_SIZE], subject[SUBJECT_SIZE];
	const char *events = bus_subject(bus, "events", "*", subject);
	jsStreamConfig config;
	jsErrCode code = 0;
	natsStatus status;

	status = js_GetStreamInfo(info, bus->jetstream, bucket_name(bus, name), NULL, NULL);
	if (status != NATS_NOT_FOUND)
		return status;
	jsStreamConfig_Init(&config);
	config.Name = name;
	config.Subjects = &events;
	config.SubjectsLen = 1;
	config.Retention = js_WorkQueuePolicy;
	config.MaxAge = EVENTS_KEPT_NS;
	config.Replicas = bus->config->replicas ?: CLUSTER_REPLICAS;
	status = js_AddStream(info, bus->jetstream, &config, NULL, &code);
	if (code != JSStreamReplicasNotSupportedErr || bus->config->replicas)
		return status;
	config.Replicas = 1;
	return js_AddStream(info, bus->jetstream, &config, NULL, NULL);
}

static void bucket_unbind(struct bucket *bucket)
{
	kvStore_Destroy(bucket->store);
	bucket->store = NULL;
}

static natsStatus bucket_bind(struct bucket *bucket)
{
	char name[STORE_NAME_SIZE];

	/* The server may be a new one, where reading from a missing bucket would only time out. */
	if (bucket->connection != bucket->bus->connections)
		bucket_unbind(bucket);
	if (bucket->store)
		return NATS_OK;
	bucket->connection = bucket->bus->connections;
	return js_KeyValue(&bucket->store, bucket->bus->jetstream, bucket_name(bucket->bus, name));
}

int stream_create(struct bus *bus, int *replicas, struct problem *problem)
{
	jsStreamInfo *info = NULL;
	natsStatus status = create_stream(bus, &info);

	if (status == NATS_NO_RESPONDERS)
		return fail(problem, "server", "the server has no JetStream: start it with -js");
	if (status)
		return bus_failure(problem, "cannot create the stream of events", status);
	*replicas = info->Config->Replicas;
	jsStreamInfo_Destroy(info);
	return 0;
}

int bucket_create(struct bucket *bucket, struct problem *problem)
{
	char name[STORE_NAME_SIZE];
	natsStatus status;
	kvConfig config;

	kvConfig_Init(&config);
	if (stream_create(bucket->bus, &config.Replicas, problem))
		return -1;
	config.Bucket = bucket_name(bucket->bus, name);
	config.History = 1;
	bucket_unbind(bucket);
	status = bucket_bind(bucket);
	if (status == NATS_NOT_FOUND)
		status = js_CreateKeyValue(&bucket->store, bucket->bus->jetstream, &config);
	if (status)
		return bus_failure(problem, "cannot create the list's bucket", status);
	return 0;
}

/* @entry is NULL if the server has no such key. */
static int bucket_get(struct bucket *bucket, const char *key, kvEntry **entry,
		      struct problem *problem)
{
	natsStatus status = bucket_bind(bucket);

	*entry = NULL;
	if (!status)
		status = kvStore_Get(entry, bucket->store, key);
	if (!status || status == NATS_NOT_FOUND)
		return 0;
	bus_failure(problem, "cannot read the list from the server", status);
	bucket_unbind(bucket);
	return -1;
}

int bucket_get_head(struct bucket *bucket, struct head *head, struct index *index,
		    struct problem *problem)
{
	kvEntry *entry;
	int error;

	if (bucket_get(bucket, HEAD_KEY, &entry, problem))
		return -1;
	bucket->revision = 0;
	if (!entry)
		return fail(problem, "missing", "the server has no list for this key: either the "
			    "source has not reached it yet, or this is the wrong key");
	bucket->revision = kvEntry_Revision(entry);
	error = head_unseal(bucket->bus->keys, kvEntry_Value(entry), kvEntry_ValueLen(entry), head,
			    index, problem);
	kvEntry_Destroy(entry);
	return error;
}

int bucket_put_head(struct bucket *bucket, struct head *head, const struct index *index,
		    struct problem *problem)
{
	struct bytes sealed = head_seal(bucket->bus->keys, head, index);
	natsStatus status = bucket_bind(bucket);

	if (!status && bucket->revision)
		status = kvStore_Update(&bucket->revision, bucket->store, HEAD_KEY, sealed.data,
					sealed.size, bucket->revision);
	else if (!status)
		status = kvStore_Create(&bucket->revision, bucket->store, HEAD_KEY, sealed.data,
					sealed.size);
	free(sealed.data);
	if (status)
		return bus_failure(problem, "cannot store the list on the server", status);
	return 0;
}

static char *piece_key(const struct bucket *bucket, const struct piece *piece, char key[ALIAS_SIZE])
{
	char place[32];

	snprintf(place, sizeof(place), "%u %u", piece_page(piece), be32toh(piece->part));
	keys_alias(bucket->bus->keys, "piece", place, key);
	return key;
}

int bucket_put_piece(struct bucket *bucket, struct piece *piece, uint64_t salt,
		     const struct bytes *bytes, struct problem *problem)
{
	struct bytes plain = bytes_join(&salt, sizeof(salt), bytes->data, bytes->size);
	struct bytes sealed = seal(bucket->bus->keys->list, "piece", plain.data, plain.size);
	natsStatus status = bucket_bind(bucket);
	char key[ALIAS_SIZE];

	crypto_generichash(piece->hash, sizeof(piece->hash), plain.data, plain.size, NULL, 0);
	if (!status)
		status = kvStore_Put(NULL, bucket->store, piece_key(bucket, piece, key),
				     sealed.data, sealed.size);
	free(sealed.data);
	free(plain.data);
	if (status)
		return bus_failure(problem, "cannot store the list on the server", status);
	return 0;
}

int bucket_get_piece(struct bucket *bucket, const struct piece *piece, struct bytes *bytes,
		     struct problem *problem)
{
	unsigned char hash[PIECE_HASH];
	char key[ALIAS_SIZE];
	struct bytes plain;
	kvEntry *entry;

	if (bucket_get(bucket, piece_key(bucket, piece, key), &entry, problem))
		return -1;
	if (!entry)
		return fail(problem, "piece", "a part of the list is missing from the server");
	plain = unseal(bucket->bus->keys->list, "piece", kvEntry_Value(entry),
		       kvEntry_ValueLen(entry));
	kvEntry_Destroy(entry);
	crypto_generichash(hash, sizeof(hash), plain.data, plain.size, NULL, 0);
	if (plain.size < sizeof(uint64_t) || memcmp(hash, piece->hash, sizeof(hash))) {
		free(plain.data);
		return fail(problem, "piece",
			    "a part of the list on the server is altered, or old: "
			    "it is not what the source signed");
	}
	*bytes = bytes_join(plain.data + sizeof(uint64_t), plain.size - sizeof(uint64_t), NULL, 0);
	free(plain.data);
	return 0;
}

void bucket_drop_piece(struct bucket *bucket, const struct piece *piece)
{
	char key[ALIAS_SIZE];

	/* A piece that stays behind is in no index, and so does no harm. */
	if (bucket->store)
		kvStore_Delete(bucket->store, piece_key(bucket, piece, key));
}
