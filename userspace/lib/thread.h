/* SPDX-License-Identifier: GPL-2.0-only */
/* Threads that nobody joins, with a stack that suits a small board. */
#ifndef DOORD_LIB_THREAD_H
#define DOORD_LIB_THREAD_H

#include <pthread.h>
#include <stdbool.h>
#include <stdint.h>

/* Returns 0 or an errno. */
int thread_start(void *(*run)(void *), void *argument);
/* As pthread_cond_wait(). False once @deadline, a time of monotonic_ms(), has passed. */
bool thread_wait(pthread_cond_t *changed, pthread_mutex_t *lock, int64_t deadline);

#endif
