/* SPDX-License-Identifier: GPL-2.0-only */
/* What the protocols' state machines have in common. Their times are in microseconds. */
#ifndef READER_EVENT_H
#define READER_EVENT_H

#include <linux/limits.h>
#include <linux/types.h>

/* The deadline of a state machine that waits for nothing but edges. */
#define READER_NEVER		S64_MAX

#define READER_PIN_DIGITS_MAX	32
/* Room for the longest value: "256:", 64 hex digits and " doubt=late". */
#define READER_VALUE_SIZE	80

enum reader_event_kind {
	READER_EVENT_CARD,
	READER_EVENT_PIN,
	READER_EVENT_KEY,
	READER_EVENT_LINK,
	READER_EVENT_ERROR,
	READER_EVENT_LOST,
	READER_EVENT_KINDS
};

static inline const char *reader_event_name(enum reader_event_kind kind)
{
	static const char *const names[READER_EVENT_KINDS] = {
		[READER_EVENT_CARD] = "card",	[READER_EVENT_PIN] = "pin",
		[READER_EVENT_KEY] = "key",	[READER_EVENT_LINK] = "link",
		[READER_EVENT_ERROR] = "error",	[READER_EVENT_LOST] = "lost",
	};

	return names[kind];
}

/**
 * struct reader_sink - where a state machine sends its events
 * @emit: may be called in any context; its value is only valid during the call
 */
struct reader_sink {
	void (*emit)(struct reader_sink *sink, enum reader_event_kind kind, const char *value);
};

#endif
