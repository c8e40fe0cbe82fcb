/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef DOORWEB_CLOCK_H
#define DOORWEB_CLOCK_H

#include "lib/clock.h"

/* For timeouts. Setting the date, as a board with no clock does at boot, cannot move it. */
static inline int64_t seconds_from_now(int seconds)
{
	return uptime_ms() + (int64_t)seconds * 1000;
}

#endif
