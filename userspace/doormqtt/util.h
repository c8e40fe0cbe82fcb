/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef DOORMQTT_UTIL_H
#define DOORMQTT_UTIL_H

#include <stdbool.h>
#include <stdint.h>

#include "lib/clock.h"
#include "lib/getters.h"

#define PRINTF_LIKE(format_at) __attribute__((format(printf, format_at, (format_at) + 1)))
#define NEVER INT64_MAX

/* The last complaint about one thing, so that a retry loop does not fill the journal. */
struct complaint {
	char text[512];
};

PRINTF_LIKE(1) void say(const char *format, ...);
PRINTF_LIKE(2) void complain(struct complaint *last, const char *format, ...);

/* Out of memory, these two end the program: the next start resends what was left. */
void *must(void *pointer);
PRINTF_LIKE(1) char *text(const char *format, ...);

bool member_is(const json_t *object, const char *key, const char *value);

static inline int64_t earlier(int64_t a, int64_t b)
{
	return a < b ? a : b;
}

#endif
