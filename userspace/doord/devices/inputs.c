// SPDX-License-Identifier: GPL-2.0-only
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <linux/input.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "doord/devices/inputs.h"
#include "lib/clock.h"

#define LONG_BITS	(8 * sizeof(long))

static bool has_name(const char *event, const char *name)
{
	char path[PATH_MAX], found[256];
	ssize_t length;
	int fd;

	snprintf(path, sizeof(path), "/sys/class/input/%s/device/name", event);
	fd = open(path, O_RDONLY | O_CLOEXEC);
	if (fd < 0)
		return false;
	length = read(fd, found, sizeof(found));
	close(fd);
	return length == (ssize_t)strlen(name) + 1 && !memcmp(found, name, length - 1);
}

static bool find_device(const char *name, char path[PATH_MAX])
{
	DIR *folder = opendir("/sys/class/input");
	bool found = false;

	while (folder && !found) {
		struct dirent *entry = readdir(folder);

		if (!entry)
			break;
		found = !strncmp(entry->d_name, "event", 5) && has_name(entry->d_name, name);
		snprintf(path, PATH_MAX, "/dev/input/%s", entry->d_name);
	}
	if (folder)
		closedir(folder);
	return found;
}

static void ask_keys(int fd, unsigned long request, bool *keys)
{
	unsigned long bits[KEY_CNT / LONG_BITS] = { };

	ioctl(fd, request, bits);
	for (unsigned int i = 0, code = BTN_TRIGGER_HAPPY1; i < SWITCH_COUNT; i++, code++)
		keys[i] = bits[code / LONG_BITS] >> code % LONG_BITS & 1;
}

/* False if it is not an input device, and so has no clock to choose. */
static bool use_monotonic_clock(int fd)
{
	int clock = CLOCK_MONOTONIC, version;
	struct input_event event;

	if (ioctl(fd, EVIOCGVERSION, &version))
		return false;
	/*
	 * Opening it has queued the switches' state. If that is still there when the clock is
	 * chosen, the kernel gives the next event the present time, however late that event comes.
	 */
	while (read(fd, &event, sizeof(event)) > 0)
		;
	return !ioctl(fd, EVIOCSCLOCKID, &clock);
}

bool inputs_open(struct inputs *inputs, const char *name)
{
	char path[PATH_MAX];
	struct stat status;

	if (!strchr(name, '/')) {
		if (!find_device(name, path))
			return false;
		name = path;
	}
	if (stat(name, &status) || S_ISREG(status.st_mode))
		return false;
	/* A FIFO is also opened for writing, or it would hang up as each writer leaves. */
	inputs->fd = open(name, (S_ISFIFO(status.st_mode) ? O_RDWR : O_RDONLY) | O_NONBLOCK |
			  O_CLOEXEC);
	if (inputs->fd < 0)
		return false;
	inputs->switches.present = true;
	inputs->overrun = false;
	inputs->is_evdev = use_monotonic_clock(inputs->fd);
	ask_keys(inputs->fd, EVIOCGBIT(EV_KEY, KEY_CNT / 8), inputs->switches.wired);
	ask_keys(inputs->fd, EVIOCGKEY(KEY_CNT / 8), inputs->switches.pressed);
	return true;
}

void inputs_close(struct inputs *inputs)
{
	if (inputs->fd >= 0)
		close(inputs->fd);
	inputs->fd = -1;
	inputs->switches.present = false;
}

bool inputs_read(struct inputs *inputs, struct switch_change *change)
{
	struct input_event event;
	ssize_t length = read(inputs->fd, &event, sizeof(event));
	unsigned int input;

	if (length != sizeof(event)) {
		if (length >= 0 || errno != EAGAIN)
			inputs_close(inputs);
		return false;
	}
	*change = (struct switch_change){ .time = monotonic_ms(), .pushed = SWITCH_COUNT };
	if (inputs->is_evdev)
		change->time = event.input_event_sec * 1000LL + event.input_event_usec / 1000;
	if (event.type == EV_SYN) {
		/* After an overrun, ask how things stand. The packet that follows still counts. */
		if (inputs->overrun && event.code == SYN_REPORT)
			ask_keys(inputs->fd, EVIOCGKEY(KEY_CNT / 8), inputs->switches.pressed);
		inputs->overrun = event.code == SYN_DROPPED;
	}
	input = event.code - BTN_TRIGGER_HAPPY1;
	if (event.type != EV_KEY || input >= SWITCH_COUNT)
		return true;
	if (event.value == 1)
		change->pushed = input;
	inputs->switches.wired[input] = true;
	inputs->switches.pressed[input] = event.value;
	return true;
}
