// SPDX-License-Identifier: GPL-2.0-only
/*
 * Print each card that any of several readers sees, and beep. Needs no doord.
 *
 *	cc -o read-cards read-cards.c
 *	./read-cards /dev/wiegand0 /dev/em4100-0
 */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#define READERS_MAX	32

/* A buffered stream would hide waiting lines from poll(), so this takes one byte at a time. */
static void read_line(int reader, const char *name, char *line, size_t size)
{
	size_t length = 0;

	do {
		if (read(reader, &line[length], 1) != 1)
			err(1, "%s", name);
	} while (line[length] != '\n' && ++length < size - 1);
	line[length] = '\0';
}

static void handle_event(int reader, const char *name)
{
	static const char beep[] = "beep 100\n";
	char line[256], card[128];

	read_line(reader, name, line, sizeof(line));
	if (sscanf(line, "card %127s", card) != 1)
		return;
	printf("%s %s\n", name, card);
	fflush(stdout);
	/* Not every reader has a beeper. */
	if (write(reader, beep, strlen(beep)) < 0 && errno != EOPNOTSUPP)
		err(1, "%s", name);
}

int main(int argc, char **argv)
{
	struct pollfd readers[READERS_MAX];
	char **names = argv + 1;
	int count = argc - 1;

	if (count < 1 || count > READERS_MAX)
		errx(2, "usage: read-cards DEVICE... (at most %d)", READERS_MAX);
	for (int i = 0; i < count; i++) {
		readers[i] = (struct pollfd){ .fd = open(names[i], O_RDWR), .events = POLLIN };
		if (readers[i].fd < 0)
			err(1, "%s", names[i]);
	}

	/* When a reader is removed, poll() wakes and the read fails with ENODEV. */
	while (poll(readers, count, -1) > 0)
		for (int i = 0; i < count; i++)
			if (readers[i].revents)
				handle_event(readers[i].fd, names[i]);
	err(1, "poll");
}
