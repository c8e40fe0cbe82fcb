// SPDX-License-Identifier: GPL-2.0-only
#include <endian.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "doorsync/source/claim.h"
#include "doorsync/task.h"
#include "lib/pages.h"
#include "lib/text.h"

#define CHECK_MS	2000
#define REPAIR_MS	10000

struct publisher {
	struct source *source;
	struct bucket bucket;
	struct doord doord;
	int pages;
	bool in_step;		/* the server holds @index, and doord knows what differs from it */
	struct index index;
	struct head head;	/* the last one published */
	unsigned int connection;
	int64_t checked_at, whole_at;
};

static int put_page(struct publisher *publisher, const struct page_header *page, off_t offset,
		    uint64_t salt, struct problem *problem)
{
	index_drop_page(&publisher->index, page->number);
	for (uint32_t done = 0; done < page->size; done += PIECE_BYTES) {
		struct piece piece = {
			.page = htobe32(page->number), .part = htobe32(done / PIECE_BYTES),
		};
		size_t size = page->size - done;
		struct bytes bytes;
		int error;

		if (publisher->index.count == PIECES_MAX)
			return fail(problem, "too-large",
				    "the list has more than %d pieces, which is "
				    "too long to publish", PIECES_MAX);
		if (size > PIECE_BYTES)
			size = PIECE_BYTES;
		bytes = scratch_read(publisher->pages, offset + done, size);
		error = bucket_put_piece(&publisher->bucket, &piece, salt, &bytes, problem);
		free(bytes.data);
		if (error)
			return -1;
		index_add(&publisher->index, &piece);
	}
	return 0;
}

static int put_pages(struct publisher *publisher, uint64_t salt, struct problem *problem)
{
	struct page_header page;
	off_t offset = 0;

	while (pread(publisher->pages, &page, sizeof(page), offset) == sizeof(page)) {
		offset += sizeof(page);
		if (put_page(publisher, &page, offset, salt, problem))
			return -1;
		offset += page.size;
	}
	scratch_clear(publisher->pages);
	return 0;
}

/* The head goes last: until it is there, no follower uses the new pieces. */
static int put_list(struct publisher *publisher, const json_t *read, const struct index *before,
		    uint64_t salt, struct problem *problem)
{
	struct head head = {
		.version = htobe64(field_number(read, "version")),
		.format = htobe32(field_number(read, "format")),
		.lockdown = htobe32(field_flag(read, "lockdown")),
	};

	text_copy(head.list, field_text(read, "list"), sizeof(head.list));
	text_copy(head.run, field_text(read, "run"), sizeof(head.run));
	text_copy(head.source, publisher->source->bus->config->name, sizeof(head.source));
	if (put_pages(publisher, salt, problem) ||
	    bucket_put_head(&publisher->bucket, &head, &publisher->index, problem))
		return -1;
	publisher->head = head;
	publisher->checked_at = uptime_ms();
	for (size_t i = 0; i < before->count; i++)
		if (!index_find(&publisher->index, &before->piece[i]))
			bucket_drop_piece(&publisher->bucket, &before->piece[i]);
	return 0;
}

static int publish_whole(struct publisher *publisher, struct problem *problem)
{
	struct source *source = publisher->source;
	json_t *params, *read = NULL;
	struct claim claim;
	int error;

	publisher->connection = source->bus->connections;
	error = claim_site(source, &publisher->bucket, &publisher->doord, &claim, problem);
	if (!error) {
		params = json_pack("{s:b s:I}", "all", true, "base", (json_int_t)claim.version);
		read = doord_download(&publisher->doord, "sync.read", params, publisher->pages,
				      problem);
	}
	index_free(&publisher->index);
	/* With no salt, followers that have these pages already do not fetch them again. */
	error = read ? put_list(publisher, read, &claim.index, 0, problem) : -1;
	index_free(&claim.index);
	json_decref(read);
	if (error && !strcmp(problem->code, "conflict"))
		source->active = false;
	if (error)
		return -1;
	say("published the whole list, as the source %s", source->bus->config->name);
	publisher->whole_at = uptime_ms();
	source->repair_wanted = false;
	source->active = true;
	return 0;
}

static int publish_changes(struct publisher *publisher, struct problem *problem)
{
	json_int_t version = head_version(&publisher->head);
	json_t *params = json_pack("{s:I}", "base", version);
	json_t *read = doord_download(&publisher->doord, "sync.read", params, publisher->pages,
				      problem);
	int error = 0;

	if (!read)
		return -1;
	if (field_number(read, "version") != version) {
		struct index before = index_copy(&publisher->index);

		/* A page may be as it was here, and yet differ at a follower that counted a use. */
		error = put_list(publisher, read, &before, field_number(read, "version"), problem);
		index_free(&before);
	}
	json_decref(read);
	return error;
}

/* Notice a wiped server, tampering, and another source. */
static int check_server(struct publisher *publisher, struct problem *problem)
{
	struct source *source = publisher->source;
	bool reconnected = publisher->connection != source->bus->connections;
	int64_t now = uptime_ms();
	struct index index;
	struct head stored;

	if (source->repair_wanted && now - publisher->whole_at >= REPAIR_MS)
		return fail(problem, "forged", "a follower cannot read the list on the server; "
			    "publishing it again");
	if (!reconnected && now - publisher->checked_at < CHECK_MS)
		return 0;
	publisher->checked_at = now;
	publisher->connection = source->bus->connections;
	if (bucket_get_head(&publisher->bucket, &stored, &index, problem)) {
		if (!strcmp(problem->code, "missing"))
			problem_set(problem, "missing", "the server has lost the list");
		return -1;
	}
	index_free(&index);
	if (memcmp(&stored, &publisher->head, sizeof(stored)))
		return fail(problem, "forged", "the list on the server is not the one that was "
			    "last published from here");
	return 0;
}

static int publish_step(void *context, struct problem *problem)
{
	struct publisher *publisher = context;
	int error;

	if (!bus_is_up(publisher->source->bus))
		return 0;
	if (publisher->in_step)
		error = doord_wait(&publisher->doord, CHECK_MS / 4, problem) < 0 ||
			check_server(publisher, problem) || publish_changes(publisher, problem);
	else
		error = publish_whole(publisher, problem) < 0;
	publisher->in_step = !error;
	return -error;
}

void publish_start(struct source *source)
{
	struct publisher *publisher = allocate(sizeof(*publisher));

	publisher->source = source;
	publisher->bucket.bus = source->bus;
	publisher->doord.socket = source->bus->config->socket;
	publisher->pages = scratch_open();
	claim_defend(source);
	task_start(publish_step, publisher);
}
