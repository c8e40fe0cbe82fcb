/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef TEST_RECORDER_H
#define TEST_RECORDER_H

#include <kunit/test.h>
#include <linux/prandom.h>

#include "reader/event.h"

/* A sink that writes its events down, as "pin 12;error cut;". */
struct recorder {
	struct reader_sink sink;
	char text[2048];
	struct rnd_state random;
};

static inline void recorder_emit(struct reader_sink *sink, enum reader_event_kind kind,
				 const char *value)
{
	struct recorder *recorder = container_of(sink, struct recorder, sink);
	size_t used = strlen(recorder->text);

	snprintf(recorder->text + used, sizeof(recorder->text) - used, "%s %s;",
		 reader_event_name(kind), value);
}

static inline void recorder_init(struct recorder *recorder)
{
	recorder->sink.emit = recorder_emit;
	prandom_seed_state(&recorder->random, 2780);
}

/* From 0 to @limit - 1, the same in every run. */
static inline u32 recorder_random(struct recorder *recorder, u32 limit)
{
	return prandom_u32_state(&recorder->random) % limit;
}

/* Exactly this has been recorded since the last look. */
#define EXPECT_HEARD(test, from, expected) do {			\
	struct recorder *heard = (from);				\
									\
	KUNIT_EXPECT_STREQ(test, (char *)heard->text, expected);	\
	heard->text[0] = '\0';						\
} while (0)

#endif
