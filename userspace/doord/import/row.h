/* SPDX-License-Identifier: GPL-2.0-only */
/* What one row says, and what that makes of a person. What is wrong goes to the job's errors. */
#ifndef DOORD_ROW_H
#define DOORD_ROW_H

#include "doord/import/words.h"

struct row {
	struct import_job *job;
	struct sheet_row *cells;
	size_t number;
	int present;		/* the columns from this one on have no cell in the row */
	int place;		/* of the cell in hand */
	const char *facility;
	uint32_t given, missing;	/* a bit for each field that it gives, or lacks a cell for */
	bool all_lost, lapsed;
	enum answer suspended;
	struct person said;	/* the values of the fields that it gives */
};

#define FIELD_BIT(field)	(1U << (field))
#define NAME_BITS		(FIELD_BIT(FIELD_NAME) | FIELD_BIT(FIELD_FIRST_NAME) | \
				 FIELD_BIT(FIELD_MIDDLE_NAME) | FIELD_BIT(FIELD_LAST_NAME))

#define row_gives(row, field)	((row)->given & FIELD_BIT(field))
#define row_lacks(row, field)	((row)->missing & FIELD_BIT(field))
#define row_column(row)		(&(row)->job->layout.column[(row)->place])
/* About the cell in hand. With columns out of step any number could be a PIN, so quote none. */
#define row_error(row, ...)	job_error((row)->job, (row)->number, row_column(row)->label, \
					  __VA_ARGS__)
#define row_warn(row, ...)	job_warn((row)->job, (row)->number, row_column(row)->label, \
					 __VA_ARGS__)

/* cells.c: read the cells, which this cuts up, but for the doors. */
int row_read(struct row *row, struct import_job *job, struct sheet_row *cells);
/* Then the doors. One that is among @old_doors is taken even if it has left the config. */
int row_read_doors(struct row *row, const char *old_doors);

/* card_cell.c: add the cards of the cell in hand to @cards, in the readers' spelling. */
int row_read_cards(struct row *row, char *cell, char cards[LIST_SIZE]);

/* merge.c: @person becomes what the row makes of @old, who has no id if they are new. */
int row_merge(struct row *row, const struct person *old, struct person *person);
/* Whether the row gives another name than @person's, and not just another spelling. */
bool row_renames(const struct row *row, const struct person *person);

/* unread.c: judge the cells of the columns that nobody has given a meaning. */
void row_judge_unread(struct row *row, const struct person *person);

#endif
