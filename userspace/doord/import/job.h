/* SPDX-License-Identifier: GPL-2.0-only */
/* One import: what is asked, what the columns mean, and what came of it. */
#ifndef DOORD_JOB_H
#define DOORD_JOB_H

#include "doord/import/sheet.h"
#include "doord/store/person.h"

#define HEADING_SIZE	64
#define REMARKS_KEPT	100
#define PREVIEW_ROWS	50

#define PRINTF_LIKE(format_place) __attribute__((format(printf, format_place, format_place + 1)))

enum field {
	FIELD_NONE,
	FIELD_NAME, FIELD_FIRST_NAME, FIELD_MIDDLE_NAME, FIELD_LAST_NAME, FIELD_MEMBER_ID,
	FIELD_EMAIL, FIELD_NOTES, FIELD_CARD, FIELD_FACILITY, FIELD_LOST, FIELD_PIN, FIELD_DOORS,
	FIELD_GROUPS, FIELD_VALID_FROM, FIELD_VALID_UNTIL, FIELD_USES, FIELD_USED, FIELD_SUSPENDED,
	FIELD_STATUS,
	FIELD_BLOCKED,		/* a status, with yes and no the other way round */
	FIELD_ONE_DOOR,		/* yes or no, for the door that the heading names */
	FIELD_COUNT
};

/* How a column came by its field. */
enum how { HOW_UNKNOWN, HOW_GUESSED, HOW_GIVEN, HOW_DOUBT };

struct column {
	char heading[HEADING_SIZE];
	char label[HEADING_SIZE];	/* in remarks: the heading, or else the number */
	enum field field;
	enum how how;
	int door;		/* the place in the setup of the door that it names, or -1 */
	int rank;		/* of two headings for one field, the lower is the likelier */
	unsigned int sense;	/* what the words of its heading are about */
	bool has_warning;	/* of a kind that is given once for a column */
};

struct layout {
	size_t header;		/* its row, or 0 if the file has none */
	int count;		/* of the header's cells, with empty ones at its end */
	int named;		/* without those */
	int place[FIELD_COUNT];	/* of the first column with that field, or -1 */
	struct column column[SHEET_COLUMNS_MAX];
	/* What the rows show when they are taken together. */
	unsigned int date_order;	/* WHEN_DMY, WHEN_MDY or 0 */
	bool rows_start_with_hash;	/* all of them, with a number after it */
	bool rows_fit_header;		/* some row has as many cells as it */
};

struct remark {
	size_t row;			/* 0 for the whole file */
	char column[HEADING_SIZE];
	const char *option;		/* the parameter that settles it, or NULL */
	struct problem problem;		/* the cause, and then any advice for the command line */
	size_t cause_length;		/* or 0 if there is no advice */
};

/* All are counted, and those of the earliest rows are kept. */
struct remarks {
	size_t count, kept;
	struct remark entry[REMARKS_KEPT];
};

/* See the "import" call in Documentation/developers/socket.md. Each list ends with NULL. */
struct import_options {
	const char *encoding;		/* or NULL */
	struct card_style card_style;
	unsigned int date_order;	/* WHEN_DMY, WHEN_MDY or 0 */
	const char *const *doors, *const *groups, *const *map, *const *ignore;
	bool sync, complete;
};

enum import_action { IMPORT_UNCHANGED, IMPORT_ADD, IMPORT_UPDATE, IMPORT_SUSPEND };

/* What the import does to one person. */
struct import_change {
	size_t row;			/* 0 if they are not in the file */
	enum import_action action;
	const struct person *old, *new;
	bool gains_access, loses_access;
};

struct import_job {
	struct db *db;
	const struct setup *setup;
	struct import_options options;
	int64_t now;
	/* Hears of each person who changes, and of the first PREVIEW_ROWS rows in any case. */
	void (*tell)(const struct import_change *change, void *context);
	void *context;

	/* The rest starts as zeros. */
	const char *encoding;
	bool encoding_assumed;
	struct layout layout;
	size_t rows, added, updated, unchanged, suspended, resumed, gain_access, lose_access;
	struct problem needs_force;	/* why, if it has a code */
	struct remarks errors, warnings, skipped;
	struct remark refusal;		/* of the import as a whole */
	struct remark *latest;
};

/*
 * These return -1. A remark must not quote a cell that could be a PIN. Its words must
 * suit the browser too, so the command line's options belong in job_advise().
 */
int job_remark(struct import_job *job, struct remarks *remarks, size_t row, const char *column,
	       const char *format, ...) PRINTF_LIKE(5);
int job_refuse(struct import_job *job, const char *format, ...) PRINTF_LIKE(2);
/* Add to the latest remark or refusal. The advice starts with its own punctuation. */
int job_advise(struct import_job *job, const char *option, const char *format, ...) PRINTF_LIKE(3);

#define job_error(job, ...)	job_remark(job, &(job)->errors, __VA_ARGS__)
#define job_warn(job, ...)	job_remark(job, &(job)->warnings, __VA_ARGS__)
#define job_skip(job, row, why)	job_remark(job, &(job)->skipped, row, "", "%s", why)

bool job_has(const struct import_job *job, enum field field);
/* Whether the file names people. One that does not is a list of cards or of member IDs. */
bool job_has_names(const struct import_job *job);
/* The label of the field's column, or of the first column if it has none. */
const char *job_label(const struct import_job *job, enum field field);
bool job_finds_expired(const struct import_job *job, const struct person *person);
/* Neither suspended nor expired. */
bool job_finds_current(const struct import_job *job, const struct person *person);

#endif
