// SPDX-License-Identifier: GPL-2.0-only
#include <math.h>

#include "board.h"

#define HANDLER_US	1.0

static char expected[READER_VALUE_SIZE];
static unsigned int right, doubted, wrong;

static void judge_event(struct reader_sink *sink, enum reader_event_kind kind, const char *value)
{
	size_t length = strcspn(value, " ");

	(void)sink;
	if (kind == READER_EVENT_LINK || kind == READER_EVENT_ERROR)
		return;
	if (length == strlen(expected) && !strncmp(value, expected, length))
		right++;
	else if (strstr(value, " doubt=late"))
		doubted++;
	else
		wrong++;
}

struct reader_sink judge = { judge_event };

void judge_expect(const char *value)
{
	snprintf(expected, sizeof(expected), "%s", value);
	right = 0;
	doubted = 0;
	wrong = 0;
}

enum outcome judge_verdict(void)
{
	if (wrong || right > 1)
		return WRONG;
	if (doubted)
		return DOUBTED;
	return right ? RIGHT : REFUSED;
}

struct run {
	const struct board *board;
	const struct lab_edge *next, *end;
	bool level[2], latched[2];
	s64 start_us;
	double now_us, deadline_us;	/* from the start */
	double serve_us;		/* when the latched pins get their interrupt */
};

static double latency(const struct run *run)
{
	return dice_between(run->board->late_min_us, run->board->late_max_us);
}

static double next_edge_us(const struct run *run)
{
	return run->next < run->end ? run->next->time_ns / 1e3 : INFINITY;
}

static void take_edge(struct run *run)
{
	const struct lab_edge *edge = run->next++;

	if (edge->line == LAB_LINE_STALL) {
		run->now_us += edge->level;
		run->serve_us = INFINITY;
		return;
	}
	run->latched[edge->line] |= run->level[edge->line] != edge->level;
	run->level[edge->line] = edge->level;
}

/* Take the edges up to now. Inside a handler, a stall has to wait for its end. */
static void catch_up(struct run *run, bool in_handler)
{
	while (next_edge_us(run) <= run->now_us) {
		if (in_handler && run->next->line == LAB_LINE_STALL)
			break;
		take_edge(run);
	}
	if (!in_handler && isinf(run->serve_us) && (run->latched[0] || run->latched[1]))
		run->serve_us = run->now_us + latency(run);
}

static void run_timer(struct run *run)
{
	if (run->board->timer)
		run->deadline_us = run->board->timer(run->start_us + (s64)run->now_us) -
				   run->start_us;
}

static void serve_pins(struct run *run)
{
	const bool pending[2] = { run->latched[0], run->latched[1] };

	for (unsigned int line = 0; line < 2; line++) {
		if (!pending[line])
			continue;
		/* The latch is cleared a moment before the level is read. */
		run->latched[line] = false;
		run->now_us += HANDLER_US;
		catch_up(run, true);
		run->board->interrupt(line, run->level[line], run->start_us + (s64)run->now_us);
	}
	run->serve_us = INFINITY;
	run_timer(run);
}

void board_play(const struct board *board, const struct wave *wave, s64 start_us)
{
	struct run run = {
		.board = board,
		.next = wave->edges,
		.end = wave->edges + wave->count,
		.level = { true, true },
		.start_us = start_us,
		.deadline_us = INFINITY,
		.serve_us = INFINITY,
	};
	double stop_us;

	run_timer(&run);
	while (run.next < run.end || !isinf(run.serve_us)) {
		run.now_us = fmax(run.now_us,
				  fmin(next_edge_us(&run), fmin(run.serve_us, run.deadline_us)));
		catch_up(&run, false);
		if (run.deadline_us < run.now_us && !isinf(run.serve_us) && dice(2))
			run.deadline_us = run.serve_us;
		if (run.serve_us <= run.now_us)
			serve_pins(&run);
		else if (run.deadline_us <= run.now_us)
			run_timer(&run);
		catch_up(&run, false);
	}

	stop_us = run.now_us + board->linger_us;
	while (run.deadline_us <= stop_us) {
		run.now_us = fmax(run.now_us, run.deadline_us);
		run_timer(&run);
	}
}
