// SPDX-License-Identifier: GPL-2.0-only
/* Checks the system calls on /dev/wiegand0 that a shell cannot make. It removes the overlay. */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "control.h"

#define CHECK(condition) check(condition, #condition, __LINE__)

static void check(bool holds, const char *condition, int line)
{
	if (!holds)
		err(1, "line %d: %s", line, condition);
}

static int readiness(int fd)
{
	struct pollfd file = { fd, POLLIN | POLLOUT, 0 };

	poll(&file, 1, 0);
	return file.revents;
}

static void send_card(void)
{
	static struct wave wave;

	wave_clear(&wave);
	wave_wiegand(&wave, "0000000000000001",
		     &(struct wiegand_style){ .line = { 17, 27 }, .width_us = 400, .period_us = 20000 });
	wave.end_us += 200000;
	lab_play(&wave, 0);
}

static void wake(int signal_number)
{
	(void)signal_number;
}

int main(void)
{
	void *forbidden = mmap(NULL, 4096, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
	int quick = open("/dev/wiegand0", O_RDWR | O_NONBLOCK), status;
	int slow = open("/dev/wiegand0", O_RDONLY);
	char text[256] = "";

	CHECK(quick >= 0 && slow >= 0);
	CHECK(lseek(quick, 0, SEEK_CUR) < 0 && errno == ESPIPE);
	CHECK(read(quick, text, 1) < 0 && errno == EAGAIN);
	CHECK(read(slow, text, 0) == 0);
	CHECK(readiness(quick) == POLLOUT);

	sigaction(SIGALRM, &(struct sigaction){ .sa_handler = wake }, NULL);
	alarm(1);
	CHECK(read(slow, text, 1) < 0 && errno == EINTR);

	send_card();
	CHECK(readiness(quick) == (POLLIN | POLLOUT));
	CHECK(read(quick, forbidden, 8) < 0 && errno == EFAULT);
	CHECK(write(quick, forbidden, 8) < 0 && errno == EFAULT);
	CHECK(read(quick, text, 3) == 3 && readiness(quick) & POLLIN);
	CHECK(read(quick, text + 3, 200) > 0 && !strncmp(text, "card 16:0001 seq=1 time=", 24));
	CHECK(readiness(quick) == POLLOUT);
	CHECK(read(slow, text, sizeof(text)) > 24);

	if (!fork())
		_exit(read(slow, text, 1) < 0 && errno == ENODEV ? 0 : 1);
	sleep(1);
	CHECK(!lab_try("overlays", "remove wiegand"));
	CHECK(wait(&status) > 0 && status == 0);
	CHECK(readiness(quick) & POLLHUP);
	CHECK(read(quick, text, 1) < 0 && errno == ENODEV);
	CHECK(write(quick, "red on\n", 7) < 0 && errno == ENODEV);
	return 0;
}
