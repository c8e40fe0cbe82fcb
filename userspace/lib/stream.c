// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <unistd.h>

#include "lib/clock.h"
#include "lib/stream.h"

#define BUFFER_FIRST	4096
#define COPY_SIZE	32768

int write_all(int fd, const void *data, size_t size)
{
	while (size) {
		ssize_t done = write(fd, data, size);

		if (done < 0 && errno == EINTR)
			continue;
		if (done < 0)
			return -errno;
		data = (const char *)data + done;
		size -= done;
	}
	return 0;
}

static int64_t deadline_after(int timeout)
{
	return timeout < 0 ? -1 : monotonic_ms() + timeout;
}

static int wait_until(int fd, short events, int64_t deadline)
{
	struct pollfd watch = { .fd = fd, .events = events };

	for (;;) {
		int64_t left = deadline - monotonic_ms();
		int ready = poll(&watch, 1, deadline < 0 ? -1 : left < 0 ? 0 : (int)left);

		if (ready >= 0)
			return ready ? 0 : -ETIMEDOUT;
		if (errno != EINTR)
			return -errno;
	}
}

static ssize_t receive(int fd, void *data, size_t size, int64_t deadline)
{
	for (;;) {
		ssize_t got = recv(fd, data, size, MSG_DONTWAIT);
		int error;

		if (got >= 0)
			return got ? got : -ECONNRESET;
		if (errno != EAGAIN && errno != EINTR)
			return -errno;
		error = wait_until(fd, POLLIN, deadline);
		if (error)
			return error;
	}
}

static void consume(struct stream *stream, size_t size)
{
	explicit_bzero(stream->buffer + stream->start, size);
	stream->start += size;
	if (stream->start == stream->end)
		stream->start = stream->end = 0;
}

/* Move what is unread to a buffer with room to spare. realloc() would leave a copy behind. */
static int make_room(struct stream *stream)
{
	size_t unread = stream->end - stream->start;
	size_t size = unread * 2 + BUFFER_FIRST;
	char *buffer = malloc(size);

	if (!buffer)
		return -ENOMEM;
	if (stream->buffer) {
		memcpy(buffer, stream->buffer + stream->start, unread);
		explicit_bzero(stream->buffer, stream->end);
		free(stream->buffer);
	}
	stream->buffer = buffer;
	stream->size = size;
	stream->start = 0;
	stream->end = unread;
	return 0;
}

int stream_wait(struct stream *stream, int timeout)
{
	if (stream->end > stream->start)
		return 0;
	return wait_until(stream->fd, POLLIN, deadline_after(timeout));
}

int stream_read_json(struct stream *stream, json_t **object, int timeout)
{
	int64_t deadline = deadline_after(timeout);
	size_t length = 0;

	*object = NULL;
	for (;;) {
		size_t unread = stream->end - stream->start;
		ssize_t got;

		while (length < unread && stream->buffer[stream->start + length] != '\n')
			length++;
		if (length > stream->line_max)
			return -EMSGSIZE;
		if (length < unread)
			break;
		if (stream->end == stream->size && make_room(stream))
			return -ENOMEM;
		got = receive(stream->fd, stream->buffer + stream->end, stream->size - stream->end,
			      deadline);
		if (got < 0)
			return got;
		stream->end += got;
	}
	*object = json_loadb(stream->buffer + stream->start, length, JSON_REJECT_DUPLICATES, NULL);
	consume(stream, length + 1);
	if (json_is_object(*object))
		return 0;
	json_decref(*object);
	*object = NULL;
	return -EBADMSG;
}

int stream_read_to_fd(struct stream *stream, int fd, uint64_t size, int timeout)
{
	size_t unread = stream->end - stream->start;
	char data[COPY_SIZE];
	int error = 0;

	if (unread > size)
		unread = size;
	if (unread) {
		error = write_all(fd, stream->buffer + stream->start, unread);
		consume(stream, unread);
		size -= unread;
	}
	while (size && !error) {
		ssize_t got = receive(stream->fd, data, size < sizeof(data) ? size : sizeof(data),
				      deadline_after(timeout));

		error = got < 0 ? got : write_all(fd, data, got);
		size -= got;
	}
	explicit_bzero(data, sizeof(data));
	return error;
}

int stream_write(struct stream *stream, const void *data, size_t size, int timeout)
{
	while (size) {
		ssize_t done = send(stream->fd, data, size, MSG_DONTWAIT | MSG_NOSIGNAL);
		int error;

		if (done >= 0) {
			data = (const char *)data + done;
			size -= done;
			continue;
		}
		if (errno != EAGAIN && errno != EINTR)
			return -errno;
		error = wait_until(stream->fd, POLLOUT, deadline_after(timeout));
		if (error)
			return error;
	}
	return 0;
}

int stream_write_json(struct stream *stream, const json_t *object, int timeout)
{
	size_t length = json_dumpb(object, NULL, 0, JSON_COMPACT);
	char *line;
	int error;

	if (!length)
		return -EINVAL;
	line = malloc(length + 1);
	if (!line)
		return -ENOMEM;
	json_dumpb(object, line, length, JSON_COMPACT);
	line[length] = '\n';
	error = stream_write(stream, line, length + 1, timeout);
	explicit_bzero(line, length);
	free(line);
	return error;
}

int stream_write_from_fd(struct stream *stream, int fd, uint64_t size, int timeout)
{
	char data[COPY_SIZE];
	int error = 0;

	while (size && !error) {
		ssize_t got = read(fd, data, size < sizeof(data) ? size : sizeof(data));

		if (got <= 0) {
			error = got ? -errno : -ENODATA;
			break;
		}
		error = stream_write(stream, data, got, timeout);
		size -= got;
	}
	explicit_bzero(data, sizeof(data));
	return error;
}

void stream_close(struct stream *stream)
{
	if (stream->buffer)
		explicit_bzero(stream->buffer, stream->end);
	free(stream->buffer);
	if (stream->fd >= 0)
		close(stream->fd);
	*stream = (struct stream){ .fd = -1 };
}

int memory_file(void)
{
	return memfd_create("doorwire", MFD_CLOEXEC);
}

FILE *memory_file_begin(void)
{
	int fd = memory_file();
	FILE *file;

	if (fd < 0)
		return NULL;
	file = fdopen(fd, "w");
	if (!file)
		close(fd);
	return file;
}

int memory_file_end(FILE *file)
{
	int fd = -1;

	if (!fflush(file) && !ferror(file))
		fd = fcntl(fileno(file), F_DUPFD_CLOEXEC, 0);
	fclose(file);
	return fd;
}
