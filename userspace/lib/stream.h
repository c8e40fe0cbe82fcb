/* SPDX-License-Identifier: GPL-2.0-only */
/* Lines and raw bytes over a socket, with timeouts: both ends of the socket API use it. */
#ifndef DOORWIRE_STREAM_H
#define DOORWIRE_STREAM_H

#include <jansson.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct stream {
	int fd;
	size_t line_max;
	char *buffer;		/* wiped as it is used up: requests hold PINs and passwords */
	size_t size, start, end;
};

/*
 * These return 0 or a negative errno: -ETIMEDOUT, -ECONNRESET at the end of the
 * stream, -EMSGSIZE for a line past line_max, -EBADMSG for one that is not a
 * JSON object. A timeout is in milliseconds, and -1 waits for ever. It covers a
 * whole line that is read, and otherwise each wait for progress.
 */
int stream_read_json(struct stream *stream, json_t **object, int timeout);
int stream_read_to_fd(struct stream *stream, int fd, uint64_t size, int timeout);
int stream_write(struct stream *stream, const void *data, size_t size, int timeout);
int stream_write_json(struct stream *stream, const json_t *object, int timeout);
int stream_write_from_fd(struct stream *stream, int fd, uint64_t size, int timeout);
/* Wait until there is something to read. */
int stream_wait(struct stream *stream, int timeout);
void stream_close(struct stream *stream);

/* write() all of @data to a blocking descriptor. */
int write_all(int fd, const void *data, size_t size);

#endif
