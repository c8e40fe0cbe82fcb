/* SPDX-License-Identifier: GPL-2.0-only */
/* A host model of the lab's GPIO chip, quick enough for millions of frames. */
#ifndef PROTOCOLS_BOARD_H
#define PROTOCOLS_BOARD_H

#include "shim.h"

#include "lab/tools/spoil.h"
#include "reader/event.h"

struct board {
	double late_min_us, late_max_us;
	/* Called as the interrupt handler would be: with the level that it finds. */
	void (*interrupt)(unsigned int line, bool level, s64 now_us);
	/*
	 * Optional. Does what is due and returns the next deadline. It is called at the start,
	 * after each interrupt and at each deadline, which a stall delays.
	 */
	s64 (*timer)(s64 now_us);
	double linger_us;	/* how long the timer goes on after the last interrupt or stall */
};

/*
 * Lines 0 and 1 start high. The wave may have stalls (spoil_stall()). After one,
 * the dice say whether the timer or the latched pins are served first.
 */
void board_play(const struct board *board, const struct wave *wave, s64 start_us);

/* DOUBTED is a wrong card with doubt=late, which is allowed only if a fault is at a frame's end. */
enum outcome { RIGHT, REFUSED, DOUBTED, WRONG, OUTCOMES };

/* A sink that compares every card, key and PIN with the one that was sent. */
extern struct reader_sink judge;
void judge_expect(const char *value);
enum outcome judge_verdict(void);

struct fault {
	const char *name;
	bool undetectable;	/* the wire carries a valid frame with another value */
	bool must_read;
	bool may_doubt;
	double read_percent;	/* the least that must be read, if not all */
	double wrong_percent;	/* the most that may be cards of another length */
};

struct protocol {
	const char *name;
	const struct fault *faults;	/* ends with an empty one */
	enum outcome (*trial)(int fault);
};

extern const struct protocol wiegand_protocol, scramblepad_protocol, em4100_protocol;
extern const struct protocol clock_data_protocol;

#endif
