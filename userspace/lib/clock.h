/* SPDX-License-Identifier: GPL-2.0-only */
/* The system's clocks, in milliseconds. */
#ifndef DOORWIRE_CLOCK_H
#define DOORWIRE_CLOCK_H

#include <stdint.h>
#include <time.h>

static inline int64_t read_clock_ms(clockid_t clock)
{
	struct timespec now;

	clock_gettime(clock, &now);
	return (int64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

/* Nobody can set it. The drivers stamp their events with it. */
static inline int64_t monotonic_ms(void)
{
	return read_clock_ms(CLOCK_MONOTONIC);
}

/* Nobody can set this either, and it runs on during a suspend. */
static inline int64_t uptime_ms(void)
{
	return read_clock_ms(CLOCK_BOOTTIME);
}

#endif
