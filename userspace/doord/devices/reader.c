// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "doord/devices/reader.h"
#include "lib/stream.h"
#include "lib/text.h"

void reader_init(struct reader_device *device)
{
	*device = (struct reader_device){ .fd = -1, .command_fd = -1, .open_error = -ENODEV };
}

static int open_device(struct reader_device *device, const char *name, struct census *census)
{
	const int flags = O_RDWR | O_NONBLOCK | O_NOCTTY | O_CLOEXEC;
	const struct census_entry *known;
	char path[PATH_MAX];
	struct stat status;
	int error = census_resolve(census, name, path);

	if (error)
		return error;
	if (stat(path, &status))
		return -errno;
	if (!S_ISCHR(status.st_mode) && !S_ISFIFO(status.st_mode))
		return -ENODEV;
	device->fd = open(path, flags);
	if (device->fd < 0)
		return -errno;
	device->command_fd = device->fd;
	device->link = DOORWIRE_LINK_UP;
	/* A FIFO would hand our commands straight back, so they go to a second file. */
	if (S_ISFIFO(status.st_mode)) {
		text_append(path, sizeof(path), ".commands");
		device->command_fd = open(path, flags | O_APPEND);
		return 0;
	}
	known = census_find(census, basename(path));
	if (known) {
		text_copy(device->node, known->name, sizeof(device->node));
		device->link = known->link;
	}
	return 0;
}

void reader_open(struct reader_device *device, const char *name, struct census *census)
{
	device->open_error = open_device(device, name, census);
}

void reader_close(struct reader_device *device)
{
	if (device->command_fd >= 0 && device->command_fd != device->fd)
		close(device->command_fd);
	if (device->fd >= 0)
		close(device->fd);
	explicit_bzero(device->line, sizeof(device->line));
	reader_init(device);
}

bool reader_is_outdated(const struct reader_device *device, const char *name,
			const struct census *census, enum doorwire_cmd what,
			const struct reader_info *info)
{
	char path[PATH_MAX];

	/* A removal is seen on the device itself, which may by now be a newer one. */
	if (device->fd < 0 || what == DOORWIRE_CMD_REMOVED)
		return false;
	if (!strcmp(device->node, info->name))
		return !strchr(name, '/') && strcmp(name, info->label);
	if (device->node[0] || what != DOORWIRE_CMD_ADDED)
		return false;
	/* It may have been opened by its path before it was announced. */
	return !census_resolve(census, name, path) && !strcmp(basename(path), info->name);
}

const char *reader_trouble(const struct reader_device *device)
{
	if (device->open_error == -ENOTUNIQ)
		return "several readers have this label";
	if (device->fd < 0)
		return strerror(-device->open_error);
	if (device->link != DOORWIRE_LINK_UP)
		return "it does not answer";
	return NULL;
}

size_t reader_read(struct reader_device *device, char data[READER_LINE_MAX])
{
	ssize_t length = read(device->fd, data, READER_LINE_MAX);

	if (length > 0)
		return length;
	if (!length || (errno != EAGAIN && errno != EINTR))
		reader_close(device);
	return 0;
}

bool reader_take(struct reader_device *device, char byte, struct report *report)
{
	/* A line that fills the buffer is dropped whole, never cut short. */
	bool fits = device->length < sizeof(device->line);

	if (byte == '\0')
		byte = '?';
	if (byte != '\n') {
		if (fits)
			device->line[device->length++] = byte;
		return false;
	}
	if (fits)
		report_parse(device->line, report);
	explicit_bzero(device->line, device->length);
	device->length = 0;
	return fits;
}

/* False if the reader cannot do it. */
static bool command(struct reader_device *device, const char *text)
{
	return device->command_fd >= 0 && !write_all(device->command_fd, text, strlen(text));
}

/* One command at a time: a reader may have only one of two wires. */
void reader_show(struct reader_device *device, enum show show)
{
	switch (show) {
	case SHOW_GRANTED:
		command(device, "red off\n");
		command(device, "green 1000\n");
		break;
	case SHOW_DENIED:
		command(device, "green off\n");
		command(device, "red 1000\n");
		break;
	case SHOW_PROMPT:
		if (!command(device, "prompt\n"))
			command(device, "beep 100\n");
		break;
	case SHOW_WAIT:
		command(device, "beep 100\n");
		command(device, "yellow-left 1000\n");
		break;
	case SHOW_AGAIN:
		command(device, "green off\n");
		command(device, "red 1000\n");
		command(device, "beep 1000\n");
		break;
	case SHOW_ENROLLED:
		command(device, "red off\n");
		command(device, "beep 200\n");
		break;
	}
}
