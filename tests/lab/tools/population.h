/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A seeded population of readers and boards whose signals are all sound. The same
 * ones meet the state machines on the host, and the loaded modules in the lab.
 */
#ifndef LAB_POPULATION_H
#define LAB_POPULATION_H

#include "wave.h"

#define CREDENTIAL_SIZE	80

/* What a reader sends. */
enum family {
	FAMILY_CARDS,
	FAMILY_BURST,
	FAMILY_BURST6,
	FAMILY_BUFFERED,
	FAMILY_NUMBER,
	FAMILY_BCD,
	FAMILY_PACKED,
	FAMILY_CLOCK_DATA,
	FAMILY_EM4100,
	FAMILY_PAD,
	FAMILY_PAD_ECHO,
	FAMILIES
};

/* How a reader or its board differs from a perfect one. */
enum trait {
	TRAIT_NONE,
	TRAIT_UNEVEN,		/* every gap is up to 15% off */
	TRAIT_OUTER_GAPS,	/* the first and last gaps are, and always in the same way */
	TRAIT_BYTE_PAUSE,	/* of up to 0.4 periods */
	TRAIT_SLOW_WAKE,	/* the first interrupt is up to 0.6 periods late */
	TRAIT_LATE,		/* every interrupt is */
	TRAIT_SWAPPED,		/* each credential comes from another reader, of any of these */
	TRAIT_COMBINED,		/* uneven, a slow wake and late interrupts, all at once */
	TRAITS
};

struct specimen {
	enum family family;
	double period_us, width_us;
	double uneven, first_gap, last_gap, pause;	/* as fractions of the period */
	double wake_us, late_min_us, late_max_us;
	unsigned int lengths[3];			/* of its frames */
	double setup_us;				/* clock-and-data */
	double skew_us;					/* EM4100 */
	unsigned int delay_us, echo_us, clock_percent;	/* a Scramblepad */
};

struct tally {
	long read, sent, never_read;	/* the last counts readers */
	long wrong;
};

struct survey {
	enum family family;
	long readers;		/* of each trait. Each presents a few credentials */
	bool is_baseline;	/* which has no target */
	void (*install)(const struct specimen *specimen);	/* optional: a new reader */
	/* Present one credential, and count the right and wrong ones that come. */
	void (*present)(const struct specimen *specimen, int *right, int *wrong);
};

extern const char *const family_names[FAMILIES], *const trait_names[TRAITS];

bool family_has_trait(enum family family, enum trait trait);
struct tally survey_run(const struct survey *survey, enum trait trait);
bool tally_is_good(const struct tally *tally, enum family family, enum trait trait);
/* A table of the share that is read. A row returns false if it misses a target. */
void survey_print_heading(void);
bool survey_print_row(const struct survey *survey);

/* Make the signal of a random credential, for all but a Scramblepad. */
void specimen_signal(const struct specimen *specimen, const unsigned int line[2],
		     struct wave *wave, char credential[CREDENTIAL_SIZE]);
/* A random card or PIN for a Scramblepad, and its nibbles up to the address. */
void pad_credential(char nibbles[CREDENTIAL_SIZE], char credential[CREDENTIAL_SIZE]);

#endif
