// SPDX-License-Identifier: GPL-2.0-only
/*
 * Holds the lab's clock back to real time, for when a person takes part.
 *
 *	pace tick FILE			in the guest: add a byte to FILE at every tick
 *	pace hold FILE COMMAND...	on the host: stop COMMAND while FILE is ahead
 */
#include <err.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/inotify.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#define TICK_US	20000

static long long now_us(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1000000LL + now.tv_nsec / 1000;
}

static int tick(int file)
{
	for (long long due = now_us(); write(file, ".", 1) == 1; due += TICK_US) {
		long long early = due - now_us();

		if (early > 0)
			usleep(early);
	}
	return 1;
}

static int hold(int file, const char *path, char **command)
{
	struct pollfd changes = { inotify_init1(IN_CLOEXEC | IN_NONBLOCK), POLLIN, 0 };
	long long start = now_us();
	char events[4096];
	struct stat ticks;
	pid_t guest;
	int status;

	if (inotify_add_watch(changes.fd, path, IN_MODIFY) < 0)
		err(1, "%s", path);
	guest = fork();
	if (guest < 0)
		err(1, "fork");
	if (!guest) {
		prctl(PR_SET_PDEATHSIG, SIGKILL);
		execvp(command[0], command);
		err(1, "%s", command[0]);
	}
	while (!waitpid(guest, &status, WNOHANG)) {
		long long ahead;

		if (poll(&changes, 1, 100) <= 0 || read(changes.fd, events, sizeof(events)) <= 0 ||
		    fstat(file, &ticks))
			continue;
		ahead = ticks.st_size * TICK_US - (now_us() - start);
		if (ahead <= 0) {
			/* Time that the guest lost is not made up by racing later. */
			start -= ahead;
			continue;
		}
		kill(guest, SIGSTOP);
		usleep(ahead);
		kill(guest, SIGCONT);
	}
	return WIFEXITED(status) ? WEXITSTATUS(status) : 1;
}

int main(int argc, char **argv)
{
	int file;

	if (argc < 3 || (strcmp(argv[1], "tick") && argc < 4))
		errx(2, "usage: pace tick FILE | pace hold FILE COMMAND...");
	file = open(argv[2], O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0600);
	if (file < 0)
		err(1, "%s", argv[2]);
	return strcmp(argv[1], "tick") ? hold(file, argv[2], argv + 3) : tick(file);
}
