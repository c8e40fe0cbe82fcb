// SPDX-License-Identifier: GPL-2.0-only
/*
 * Takes all three drivers' readers away and brings them back, while their wires
 * are busy and threads are blocked on them. It needs NAME.dtbo in its folder.
 *
 *	churn unbind|overlay|unload ROUNDS
 */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "control.h"

#define DRIVERS		3
#define TX_LINE		23

static struct driver {
	const char *name, *device, *node;
	int fd;
	pthread_t reader, writer;
} drivers[DRIVERS] = {
	{ .name = "scramblepad", .device = "scramblepad@17", .node = "/dev/scramblepad0" },
	{ .name = "wiegand", .device = "wiegand@11", .node = "/dev/wiegand0" },
	{ .name = "em4100", .device = "em4100@19", .node = "/dev/em4100-0" },
};

static void *play_for_ever(void *wave)
{
	lab_play(wave, UINT_MAX);
	return NULL;
}

static void *read_until_gone(void *data)
{
	const struct driver *driver = data;
	char text[7];

	while (read(driver->fd, text, sizeof(text)) > 0)
		;
	if (errno != ENODEV)
		err(1, "reading %s", driver->node);
	return NULL;
}

static void *write_until_gone(void *data)
{
	const struct driver *driver = data;

	while (write(driver->fd, "beep 5\n", 7) > 0 || errno == EOPNOTSUPP)
		usleep(7000);
	if (errno != ENODEV)
		err(1, "writing %s", driver->node);
	return NULL;
}

static void binding_set(const struct driver *driver, bool present)
{
	char path[PATH_MAX];
	int fd;

	snprintf(path, sizeof(path), "/sys/bus/platform/drivers/%s/%s", driver->name,
		 present ? "bind" : "unbind");
	fd = open(path, O_WRONLY);
	if (write(fd, driver->device, strlen(driver->device)) < 0)
		err(1, "%s", path);
	close(fd);
}

static void overlay_set(const struct driver *driver, bool present)
{
	errno = present ? lab_try("overlays", "apply %s %s.dtbo", driver->name, driver->name) :
			  lab_try("overlays", "remove %s", driver->name);
	if (errno)
		err(1, "the overlay %s", driver->name);
}

static void module_set(const struct driver *driver, bool present)
{
	char path[PATH_MAX];
	int fd;

	snprintf(path, sizeof(path), "%s/%s.ko", getenv("LAB_MODULES"), driver->name);
	fd = open(path, O_RDONLY);
	if (present ? syscall(SYS_finit_module, fd, "", 0) :
		      syscall(SYS_delete_module, driver->name, O_NONBLOCK))
		err(1, "%s", path);
	close(fd);
}

static void take_away(struct driver *driver, void (*set)(const struct driver *, bool))
{
	driver->fd = open(driver->node, O_RDWR);
	if (driver->fd < 0)
		err(1, "%s", driver->node);
	pthread_create(&driver->reader, NULL, read_until_gone, driver);
	pthread_create(&driver->writer, NULL, write_until_gone, driver);
	usleep(1000 + dice(30000));

	/* An open file holds its module, so only an unbinding can wake these threads first. */
	if (set == module_set) {
		if (!syscall(SYS_delete_module, driver->name, O_NONBLOCK))
			errx(1, "%s was unloaded under its open file", driver->name);
		binding_set(driver, false);
		binding_set(driver, true);
	} else {
		set(driver, false);
	}
	pthread_join(driver->reader, NULL);
	pthread_join(driver->writer, NULL);
	close(driver->fd);
	if (set == module_set) {
		usleep(1000 + dice(30000));
		set(driver, false);
	}
	if (!access(driver->node, F_OK))
		errx(1, "%s is still there", driver->node);
}

static void start_traffic(void)
{
	static struct wave frames, tags;
	pthread_t thread;
	char bits[65];

	em4100_spell(bits, 0x8201050d36);
	wave_wiegand(&frames, bits, &(struct wiegand_style){
		.line = { 17, 27 }, .width_us = 400, .period_us = 4000 });
	frames.end_us += 20000;
	wave_manchester(&tags, "1010", &(struct em4100_style){ 25, 700, 0 });
	pthread_create(&thread, NULL, play_for_ever, &frames);
	pthread_create(&thread, NULL, play_for_ever, &tags);
}

int main(int argc, char **argv)
{
	void (*set)(const struct driver *driver, bool present);

	if (argc != 3)
		errx(2, "usage: churn unbind|overlay|unload ROUNDS");
	set = !strcmp(argv[1], "unbind") ? binding_set :
	      !strcmp(argv[1], "overlay") ? overlay_set : module_set;
	start_traffic();
	for (int round = atoi(argv[2]); round > 0; round--)
		for (int i = 0; i < DRIVERS; i++) {
			lab_try("pads", "1 say 1234D");
			take_away(&drivers[i], set);
			if (!i && lab_figure("levels") >> TX_LINE & 1)
				errx(1, "TX was left active");
			set(&drivers[i], true);
		}
	return 0;
}
