// SPDX-License-Identifier: GPL-2.0-only
#include "lib/thread.h"

#define THREAD_STACK	(512 << 10)

int thread_start(void *(*run)(void *), void *argument)
{
	pthread_attr_t attributes;
	pthread_t thread;
	int error;

	pthread_attr_init(&attributes);
	pthread_attr_setdetachstate(&attributes, PTHREAD_CREATE_DETACHED);
	pthread_attr_setstacksize(&attributes, THREAD_STACK);
	error = pthread_create(&thread, &attributes, run, argument);
	pthread_attr_destroy(&attributes);
	return error;
}

bool thread_wait(pthread_cond_t *changed, pthread_mutex_t *lock, int64_t deadline)
{
	struct timespec until = { .tv_sec = deadline / 1000, .tv_nsec = deadline % 1000 * 1000000 };

	return !pthread_cond_clockwait(changed, lock, CLOCK_MONOTONIC, &until);
}
