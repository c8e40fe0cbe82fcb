// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>

#include "doord/import/sheet.h"
#include "lib/text.h"

/* The text holds no zero byte, so that stands for its end. */
static char peek(const struct sheet *sheet)
{
	if (sheet->at == sheet->end)
		return '\0';
	return *sheet->at;
}

static bool take(struct sheet *sheet, char wanted)
{
	if (peek(sheet) != wanted)
		return false;
	sheet->at++;
	return true;
}

static bool at_cell_end(const struct sheet *sheet)
{
	char next = peek(sheet);

	return !next || next == sheet->separator || next == '\n' || next == '\r';
}

static void skip_spaces(struct sheet *sheet)
{
	while (!at_cell_end(sheet) && (peek(sheet) == ' ' || peek(sheet) == '\t'))
		sheet->at++;
}

static void put(struct sheet *sheet, char byte)
{
	if (sheet->used < SHEET_ROW_SIZE)
		sheet->cells[sheet->used++] = byte;
}

/* False if the closing quote never comes. */
static bool read_quoted(struct sheet *sheet)
{
	while (peek(sheet)) {
		char byte = *sheet->at++;

		if (byte == '"' && !take(sheet, '"'))
			return true;
		if (byte == '\r') {
			take(sheet, '\n');
			byte = '\n';
		}
		put(sheet, byte);
	}
	return false;
}

static int read_cell(struct sheet *sheet, struct problem *problem)
{
	struct sheet_row *row = &sheet->row;
	char *cell = sheet->cells + sheet->used, *rest;
	bool quoted;

	skip_spaces(sheet);
	quoted = take(sheet, '"');
	if (quoted && !read_quoted(sheet))
		return invalid(problem, "row %zu has a quote that is never closed, in column %d",
			       row->number, row->count + 1);
	rest = sheet->cells + sheet->used;
	while (!at_cell_end(sheet))
		put(sheet, *sheet->at++);
	put(sheet, '\0');
	if (sheet->used == SHEET_ROW_SIZE)
		return invalid(problem, "row %zu is over %d KiB; is a quote not closed?",
			       row->number, SHEET_ROW_SIZE >> 10);

	if (quoted && rest[strspn(rest, " \t")] && strchr(cell, '\n') && !row->runaway)
		row->runaway = row->count + 1;
	cell = text_trim(cell);
	row->is_open = !quoted && !peek(sheet);
	if (row->count >= SHEET_COLUMNS_MAX) {
		if (*cell)
			return invalid(problem, "row %zu is over %d columns", row->number,
				       SHEET_COLUMNS_MAX);
		return 0;
	}
	row->quoted[row->count] = quoted;
	row->cell[row->count++] = cell;
	if (*cell)
		row->filled = row->count;
	return 0;
}

static int read_row(struct sheet *sheet, struct problem *problem)
{
	struct sheet_row *row = &sheet->row;

	row->number++;
	row->count = 0;
	row->filled = 0;
	row->runaway = 0;
	sheet->used = 0;
	do {
		if (read_cell(sheet, problem))
			return -1;
	} while (take(sheet, sheet->separator));
	take(sheet, '\r');
	take(sheet, '\n');
	return 0;
}

int sheet_next(struct sheet *sheet, struct problem *problem)
{
	while (peek(sheet)) {
		if (read_row(sheet, problem))
			return -1;
		if (sheet->row.filled)
			return 1;
	}
	return 0;
}

void sheet_rewind(struct sheet *sheet, char separator)
{
	sheet->at = sheet->start;
	sheet->separator = separator;
	sheet->row.number = 0;
}

static int count_separators(const struct sheet *sheet, const char *from, const char *to)
{
	int count = 0;

	for (; from < to; from++)
		if (*from == sheet->separator)
			count++;
	return count;
}

/* Its first line then has the rest of a row, and its last line the start of one. */
bool sheet_cell_holds_rows(const struct sheet *sheet, int place)
{
	const char *cell = sheet->row.cell[place];
	const char *first_end = strchr(cell, '\n'), *last = strrchr(cell, '\n');

	return first_end &&
	       count_separators(sheet, cell, first_end) == sheet->row.count - 1 - place &&
	       count_separators(sheet, last, last + strlen(last)) == place;
}
