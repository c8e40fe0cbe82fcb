/* SPDX-License-Identifier: GPL-2.0-only */
/* What a cable and a busy board do to any signal, in the lab and in its host model. */
#ifndef LAB_SPOIL_H
#define LAB_SPOIL_H

#include "wave.h"

enum stall_place {
	STALL_ANYWHERE,		/* it overlaps the signal */
	STALL_AT_START,		/* it begins before the signal, and ends inside it */
	STALL_AT_END,		/* it begins inside the signal, and ends after it */
};

/* A length in this range. Short ones are as likely as long ones, on a logarithmic scale. */
double stall_length(double min_us, double max_us);
void spoil_stall_at(struct wave *wave, double start_us, double length_us);
/* Add one stall to the signal that lasts from @first_us to @last_us. Returns when it begins. */
double spoil_stall(struct wave *wave, double first_us, double last_us, double length_us,
		   enum stall_place place);
/* The first interrupt after each silence of 30 ms is this late. */
void spoil_slow_wakes(struct wave *wave, double wake_us);
/* Each edge on one of the two lines turns the other over for @dip_us. */
void spoil_couple(struct wave *wave, const unsigned int line[2], double dip_us);
/* Each low pulse ends this much later, as behind a slow opto-coupler. */
void spoil_stretch(struct wave *wave, double by_us);

#endif
