// SPDX-License-Identifier: GPL-2.0-only
/*
 * A wall clock that can be set, for LD_PRELOAD. The file $CLOCK_FILE holds how many seconds
 * it is ahead. As with the real one, a wait that is under way ends by the new time.
 */
#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdlib.h>
#include <sys/syscall.h>
#include <sys/time.h>
#include <unistd.h>

static long seconds_ahead(void)
{
	int fd = open(getenv("CLOCK_FILE") ?: "", O_RDONLY | O_CLOEXEC);
	char text[24] = "";

	if (fd >= 0 && read(fd, text, sizeof(text) - 1) < 0)
		abort();
	close(fd);
	return strtol(text, NULL, 10);
}

int clock_gettime(clockid_t clock, struct timespec *time)
{
	int result = syscall(SYS_clock_gettime, clock, time);

	if (clock == CLOCK_REALTIME)
		time->tv_sec += seconds_ahead();
	return result;
}

int gettimeofday(struct timeval *restrict time, void *restrict zone)
{
	int result = syscall(SYS_gettimeofday, time, zone);

	time->tv_sec += seconds_ahead();
	return result;
}

int pthread_cond_timedwait(pthread_cond_t *restrict condition, pthread_mutex_t *restrict mutex,
			   const struct timespec *restrict deadline)
{
	struct timespec real = *deadline;
	long ahead;
	int result;

	do {
		ahead = seconds_ahead();
		real.tv_sec = deadline->tv_sec - ahead;
		result = pthread_cond_clockwait(condition, mutex, CLOCK_REALTIME, &real);
	} while (result == ETIMEDOUT && ahead != seconds_ahead());
	return result;
}
