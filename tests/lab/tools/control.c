// SPDX-License-Identifier: GPL-2.0-only
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "control.h"

static int lab_open(const char *file, int mode)
{
	char path[64];
	int fd;

	snprintf(path, sizeof(path), "/sys/kernel/debug/lab/%s", file);
	fd = open(path, mode);
	if (fd < 0)
		err(1, "%s (this program runs inside the lab)", path);
	return fd;
}

uint64_t lab_play(struct wave *wave, unsigned int repeats)
{
	double last_us = wave->count ? wave->edges[wave->count - 1].time_ns / 1e3 + 0.01 : 0;
	int fd = lab_open("play", O_WRONLY);
	off_t start;

	wave_edge(wave, wave->end_us > last_us ? wave->end_us : last_us, LAB_LINE_END, 0);
	wave->edges[wave->count - 1].level = repeats;
	if (write(fd, wave->edges, wave->count * sizeof(*wave->edges)) < 0)
		err(1, "playing %zu edges (the limit is %d)", wave->count, LAB_EDGES_MAX);
	wave->count--;
	start = lseek(fd, 0, SEEK_CUR);
	close(fd);
	return start;
}

int lab_try(const char *file, const char *format, ...)
{
	int fd = lab_open(file, O_WRONLY), error;
	va_list arguments;
	char *command;

	va_start(arguments, format);
	if (vasprintf(&command, format, arguments) < 0)
		err(1, "command");
	va_end(arguments);
	error = write(fd, command, strlen(command)) < 0 ? errno : 0;
	free(command);
	close(fd);
	return error;
}

FILE *lab_report(const char *file)
{
	return fdopen(lab_open(file, O_RDONLY), "r");
}

uint64_t lab_figure(const char *name)
{
	FILE *report = lab_report("chip");
	unsigned long long value;
	char key[16];

	while (fscanf(report, "%15s %llu", key, &value) == 2)
		if (!strcmp(key, name)) {
			fclose(report);
			return value;
		}
	errx(1, "the chip reports no %s", name);
}
