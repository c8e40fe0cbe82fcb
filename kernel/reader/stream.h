/* SPDX-License-Identifier: GPL-2.0-only */
/* What one open file has yet to read: events, as text that can be taken in pieces of any size. */
#ifndef READER_STREAM_H
#define READER_STREAM_H

#include "reader/queue.h"

struct reader_stream {
	struct reader_queue queue;
	char line[READER_LINE_SIZE];	/* the line that is being read */
	size_t line_size, line_read;
};

/* @stream is zeroed. It gets the events from @first_seq on. */
static inline void reader_stream_open(struct reader_stream *stream, u64 first_seq)
{
	stream->queue.next_seq = first_seq;
}

/* An event from before the opening may still be on its way, and is passed over. */
static inline void reader_stream_put(struct reader_stream *stream, const struct reader_event *event)
{
	if (event->seq >= stream->queue.next_seq)
		reader_queue_put(&stream->queue, event);
}

static inline bool reader_stream_has_text(const struct reader_stream *stream)
{
	return READ_ONCE(stream->line_read) < READ_ONCE(stream->line_size) ||
	       READ_ONCE(stream->queue.count);
}

/* Copy up to @size bytes of one line, and return how many. They stay until they are consumed. */
static inline size_t reader_stream_peek(struct reader_stream *stream, char *text, size_t size)
{
	if (stream->line_read == stream->line_size) {
		stream->line_size = reader_queue_take_line(&stream->queue, stream->line);
		stream->line_read = 0;
	}
	size = min(size, stream->line_size - stream->line_read);
	memcpy(text, stream->line + stream->line_read, size);
	return size;
}

static inline void reader_stream_consume(struct reader_stream *stream, size_t size)
{
	stream->line_read += size;
	memzero_explicit(stream->line, stream->line_read);
}

/* Leave no PIN behind. A read that is under way may still consume what it has peeked at. */
static inline void reader_stream_wipe(struct reader_stream *stream)
{
	memzero_explicit(&stream->queue, sizeof(stream->queue));
	memzero_explicit(stream->line, sizeof(stream->line));
}

#endif
