/* SPDX-License-Identifier: GPL-2.0-only */
/* The words that member lists use in headings and cells, and what each means. */
#ifndef DOORD_WORDS_H
#define DOORD_WORDS_H

#include "doord/import/job.h"

#define KEY_SIZE	128

enum answer { ANSWER_UNKNOWN, ANSWER_YES, ANSWER_NO };

/* What the words of a heading are about. A heading has the sense of each of its words. */
enum {
	SENSE_MEMBERSHIP = 1,
	SENSE_STATUS = 2,
	SENSE_BELONGS = 4,		/* "no" keeps out */
	SENSE_IS_IN = 8,		/* so does 0 */
	SENSE_IS_OUT = 16,		/* "yes" keeps out */
	SENSE_START = 32,
	SENSE_END = 64,
	SENSE_OTHER_TOPIC = 128,	/* such as a locker or a newsletter */
	SENSE_UNKNOWN = 256,
};

/* Words are compared by their letters, in lower case, and their digits. */
bool word_matches(const char *text, const char *other);
bool word_is_shared(const char *text, const char *other);

/* As --map and the export spell it. */
const char *field_name(enum field field);
/* FIELD_NONE if it is not a heading that we know. */
enum field word_field(const char *heading, int *rank);
/* Whether a heading of this rank can hardly mean anything but the field. */
bool word_is_plain(enum field field, int rank);
unsigned int word_sense(const char *heading);

enum answer word_flag(const char *cell);
/* Whether a member with this status may come in. */
enum answer word_status(const char *cell);
/* Whether it is a status that keeps out, and is hardly said of anything else. */
bool word_plainly_keeps_out(const char *cell);
/* Whether it starts with such a status, as "Cancelled (moved away)" does. */
bool word_starts_inactive(const char *cell);
bool word_is_sheet_error(const char *cell);
/* "Total" or "Exported on", with any numbers. */
bool word_is_footer_label(const char *cell);
/* "3 members" or "Page 1 of 2", but not "Jimmy Page". */
bool word_is_footer(const char *cell);

#endif
