/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Splitting CSV text into rows and cells. Unlike a CSV library, this also tells how
 * each cell ended, which is all that shows a stray quote or a file that was cut.
 */
#ifndef DOORD_SHEET_H
#define DOORD_SHEET_H

#include <stdbool.h>
#include <stddef.h>

#include "lib/problem.h"

#define SHEET_COLUMNS_MAX	256
#define SHEET_ROW_SIZE		65536

struct sheet_row {
	size_t number;			/* as a spreadsheet shows it */
	int count;			/* of cells, empty ones included */
	int filled;			/* up to the last that is not empty */
	int runaway;			/* from 1: a cell whose quote seems to close in a later row */
	bool is_open;			/* the file ends in the last cell, with no closing quote */
	char *cell[SHEET_COLUMNS_MAX];	/* trimmed; the caller may cut them up */
	bool quoted[SHEET_COLUMNS_MAX];
};

/* Wipe it after use: cells hold PINs. */
struct sheet {
	const char *start, *at, *end;
	char separator;
	struct sheet_row row;
	size_t used;
	char cells[SHEET_ROW_SIZE];
};

/* Go back to before the first row. */
void sheet_rewind(struct sheet *sheet, char separator);
/* Go to the next row that is not blank. Returns 1, 0 at the end, or -1. */
int sheet_next(struct sheet *sheet, struct problem *problem);
/* Two stray quotes in one column make one cell of the rows between. Is this such a cell? */
bool sheet_cell_holds_rows(const struct sheet *sheet, int place);

#endif
