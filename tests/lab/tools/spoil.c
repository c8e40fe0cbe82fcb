// SPDX-License-Identifier: GPL-2.0-only
#include <math.h>

#include "spoil.h"

#define IDLE_US	30000

double stall_length(double min_us, double max_us)
{
	return min_us * pow(max_us / min_us, dice_between(0, 1));
}

void spoil_stall_at(struct wave *wave, double start_us, double length_us)
{
	wave_edge(wave, start_us, LAB_LINE_STALL, false);
	for (size_t i = 0; i < wave->count; i++)
		if (wave->edges[i].line == LAB_LINE_STALL && !wave->edges[i].level)
			wave->edges[i].level = length_us;
}

double spoil_stall(struct wave *wave, double first_us, double last_us, double length_us,
		   enum stall_place place)
{
	double reach_us = fmin(length_us, last_us - first_us);
	double start_us;

	if (place == STALL_AT_START)
		start_us = first_us + dice_between(0, reach_us) - length_us;
	else if (place == STALL_AT_END)
		start_us = last_us - dice_between(0, reach_us);
	else
		start_us = dice_between(first_us - length_us, last_us);

	/* Nothing happens before the wave begins, so that part of the stall can be left out. */
	length_us += fmin(start_us, 0);
	start_us = fmax(start_us, 0);
	spoil_stall_at(wave, start_us, length_us);
	return start_us;
}

/* Empty @wave, and return the edges that it had. They last until the next call. */
static const struct wave *take_edges(struct wave *wave)
{
	static struct wave taken;
	struct wave spare = taken;

	taken = *wave;
	*wave = spare;
	wave->count = 0;
	wave->end_us = taken.end_us;
	return &taken;
}

void spoil_couple(struct wave *wave, const unsigned int line[2], double dip_us)
{
	const struct wave *clean = take_edges(wave);

	for (size_t i = 0; i < clean->count; i++) {
		const struct lab_edge *edge = &clean->edges[i];
		double time_us = edge->time_ns / 1e3;

		wave_edge(wave, time_us, edge->line, edge->level);
		wave_glitch(wave, time_us, line[edge->line == line[0]], dip_us);
	}
}

void spoil_stretch(struct wave *wave, double by_us)
{
	const struct wave *clean = take_edges(wave);

	for (size_t i = 0; i < clean->count; i++) {
		const struct lab_edge *edge = &clean->edges[i];

		wave_edge(wave, edge->time_ns / 1e3 + edge->level * by_us, edge->line, edge->level);
	}
}

void spoil_slow_wakes(struct wave *wave, double wake_us)
{
	const struct wave *clean = take_edges(wave);
	double idle_us = 0;

	for (size_t i = 0; i < clean->count; i++) {
		const struct lab_edge *edge = &clean->edges[i];
		double time_us = edge->time_ns / 1e3;

		/* A recording begins with each line's level, which is no edge if it is high. */
		if (time_us >= idle_us && (time_us || !edge->level)) {
			spoil_stall_at(wave, time_us, wake_us);
			idle_us = INFINITY;
		}
		wave_edge(wave, time_us, edge->line, edge->level);
		if (idle_us)
			idle_us = time_us + IDLE_US;
	}
}
