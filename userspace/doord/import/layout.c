// SPDX-License-Identifier: GPL-2.0-only
#include <ctype.h>
#include <string.h>
#include <sys/param.h>

#include "doord/import/shape.h"
#include "lib/text.h"
#include "lib/when.h"

#define HEADER_ROWS_MAX	50
#define SEPARATORS	",;\t|"

/* What speaks for a separator and a header, from the weakest evidence to the strongest. */
enum evidence {
	ONLY_CELLS,		/* rows fall into cells */
	WORDS,			/* a row of words that the user may map */
	MAPPED_PEOPLE,		/* a row fits the columns that the user has given by number */
	KNOWN_IN_COMMENT,
	KNOWN_HEADINGS,
};

struct candidate {
	enum evidence evidence;
	int strength;		/* decides between two with the same evidence */
	char separator;
	size_t header;		/* or 0 */
	int width;		/* of the widest row near the top */
};

static bool is_comment(const struct sheet_row *row)
{
	return *row->cell[0] == '#' && !word_is_sheet_error(row->cell[0]);
}

static bool has_long_number(const struct sheet_row *row)
{
	for (int i = 0; i < row->filled; i++)
		for (const char *at = row->cell[i]; *at; at++)
			if (strspn(at, DIGITS) >= PIN_DIGITS_MIN)
				return true;
	return false;
}

/* How many headings we know, if the row could be the header of a list of people or cards. */
static int count_known_headings(const struct import_job *job, const struct sheet_row *row)
{
	bool names_someone = false, has_cards = false;
	int known = 0, rank;

	for (int i = 0; i < row->filled; i++) {
		enum field field = word_field(row->cell[i], &rank);
		bool mapped = header_is_mapped(job, row->cell[i]);

		if (field || mapped)
			known++;
		if (mapped || (field && field <= FIELD_MEMBER_ID))
			names_someone = true;
		if (field == FIELD_CARD)
			has_cards = true;
	}
	return names_someone || (has_cards && !has_long_number(row)) ? known : 0;
}

/* "7105409", "M7" or "uid:04a1", but not "Karte 1". */
static bool is_value(const struct import_job *job, enum field field, const char *cell)
{
	if (field == FIELD_STATUS || field == FIELD_SUSPENDED || field == FIELD_BLOCKED)
		return word_flag(cell) || (word_status(cell) && strcasecmp(cell, "active"));
	if (field == FIELD_DOORS)
		return header_door(job->setup, cell) >= 0;
	/* With the wrong separator, a cell has the next ones in it. */
	if (field < FIELD_MEMBER_ID || field == FIELD_NOTES || strpbrk(cell, ";\t"))
		return false;
	if (isdigit((unsigned char)*cell) || strchr(cell, '@'))
		return true;
	return strpbrk(cell, DIGITS) && !strchr(cell, ' ');
}

/* Whether it has a value, and not a heading, in a column that --map gives by its number. */
static bool is_mapped_person(const struct import_job *job, const struct sheet_row *row)
{
	int rank;

	for (int i = 0; i < row->filled && row->count > 1; i++)
		if (is_value(job, header_numbered_field(job, i), row->cell[i]) &&
		    !word_field(row->cell[i], &rank))
			return true;
	return false;
}

/* Its cells are shown to the user, so it must hold no PIN. */
static bool could_be_header(const struct import_job *job, const struct sheet_row *row)
{
	int texts = 0;

	for (int i = 0; i < row->count; i++) {
		if (*row->cell[i])
			texts++;
		else if (header_numbered_field(job, i))
			return false;
	}
	return texts > 1 && !has_long_number(row);
}

static bool offer(struct candidate *best, enum evidence evidence, int strength)
{
	if (evidence < best->evidence || (evidence == best->evidence && strength <= best->strength))
		return false;
	best->evidence = evidence;
	best->strength = strength;
	return true;
}

static struct candidate try_separator(const struct import_job *job, struct sheet *sheet,
				      char separator)
{
	struct candidate best = { .separator = separator };
	const struct sheet_row *row = &sheet->row;
	struct problem unused;

	sheet_rewind(sheet, separator);
	while (sheet_next(sheet, &unused) > 0 && row->number <= HEADER_ROWS_MAX) {
		/* Headings that we know count most; others still show the right separator. */
		int strength = 2 * count_known_headings(job, row) + (row->filled > 1);
		bool is_known = strength > 1;

		/* A "#" alone is the heading of the rows' numbers. */
		if (is_comment(row) && row->cell[0][1]) {
			if (is_known && best.width < 2 && offer(&best, KNOWN_IN_COMMENT, strength))
				best.header = row->number;
			continue;
		}
		best.width = MAX(best.width, row->count);
		offer(&best, ONLY_CELLS, best.width);
		if (is_mapped_person(job, row)) {
			offer(&best, MAPPED_PEOPLE, row->count);
			continue;
		}
		if (is_known && offer(&best, KNOWN_HEADINGS, strength))
			best.header = row->number;
		if (could_be_header(job, row) && offer(&best, WORDS, row->count))
			best.header = row->number;
	}
	return best;
}

/* Go to the row numbered @number, telling of the comments above it if @job is given. */
static void go_to(struct sheet *sheet, size_t number, struct import_job *job)
{
	struct problem unused;

	sheet_rewind(sheet, sheet->separator);
	while (sheet->row.number < number && sheet_next(sheet, &unused) > 0)
		if (job && sheet->row.number < number && is_comment(&sheet->row))
			job_skip(job, sheet->row.number, "it starts with #");
}

/* A bit for each order that a date of this row shows. */
static unsigned int date_orders(const struct layout *layout, const struct sheet_row *row)
{
	unsigned int orders = 0;

	for (enum field field = FIELD_VALID_FROM; field <= FIELD_VALID_UNTIL; field++) {
		int place = layout->place[field];
		enum when_order order = WHEN_ANY_ORDER;

		if (place >= 0 && place < row->filled)
			order = when_order_of(row->cell[place]);
		if (order == WHEN_SHOWS_DMY)
			orders |= WHEN_DMY;
		if (order == WHEN_SHOWS_MDY)
			orders |= WHEN_MDY;
	}
	return orders;
}

static void survey_rows(struct import_job *job, struct sheet *sheet)
{
	const struct sheet_row *row = &sheet->row;
	struct layout *layout = &job->layout;
	size_t hash_numbers = 0, plain_rows = 0;
	unsigned int orders = 0;
	struct problem unused;

	while (sheet_next(sheet, &unused) > 0) {
		if (row->count == layout->count)
			layout->rows_fit_header = true;
		if (row->filled < 2)
			continue;
		if (*row->cell[0] == '#' && isdigit((unsigned char)row->cell[0][1]))
			hash_numbers++;
		if (!is_comment(row))
			plain_rows++;
		orders |= date_orders(layout, row);
	}
	layout->rows_start_with_hash = hash_numbers > 1 && !plain_rows;
	layout->date_order = job->options.date_order;
	if (!layout->date_order && orders != (WHEN_DMY | WHEN_MDY))
		layout->date_order = orders;
}

int layout_find(struct import_job *job, struct sheet *sheet)
{
	struct candidate best = { .strength = -1 };
	struct layout *layout = &job->layout;

	for (const char *separator = SEPARATORS; *separator; separator++) {
		struct candidate candidate = try_separator(job, sheet, *separator);

		if (offer(&best, candidate.evidence, candidate.strength))
			best = candidate;
	}
	sheet->separator = best.separator;
	go_to(sheet, best.header, job);
	layout->header = best.header;
	layout->count = best.header ? sheet->row.count : best.width;
	layout->named = best.header ? sheet->row.filled : best.width;
	if (best.header && sheet->row.runaway)
		return job_refuse(job, "row %zu has a quote that is not closed where its cell "
				  "ends, in column %d", best.header, sheet->row.runaway);
	if (header_read(job, &sheet->row))
		return -1;
	survey_rows(job, sheet);
	go_to(sheet, best.header, NULL);
	return 0;
}

static bool cells_hold_only(const struct sheet_row *row, int first, const char *bytes)
{
	for (int i = first; i < row->filled; i++)
		if (row->cell[i][strspn(row->cell[i], bytes)])
			return false;
	return true;
}

static bool repeats_header(const struct layout *layout, const struct sheet_row *row)
{
	if (row->filled != layout->named)
		return false;
	for (int i = 0; i < row->filled; i++)
		if (strncmp(row->cell[i], layout->column[i].heading, HEADING_SIZE - 1))
			return false;
	return true;
}

static bool is_footer(const struct layout *layout, const struct sheet_row *row, int first)
{
	enum field field = layout->column[first].field;

	if (row->filled == 1 && word_is_footer(row->cell[0]))
		return true;
	if (!word_is_footer_label(row->cell[first]))
		return false;
	/* Elsewhere it could be a kind of membership, and in an export it is someone's name. */
	if (field && field <= FIELD_MEMBER_ID && !row->quoted[first])
		return true;
	return cells_hold_only(row, first + 1, DIGITS ".,'-/: ");
}

static bool is_id_with_hash(const struct import_job *job, const char *cell)
{
	struct person unused;

	if (job->layout.place[FIELD_MEMBER_ID] != 0 || !isdigit((unsigned char)cell[1]))
		return false;
	return job->layout.rows_start_with_hash || person_by_member_id(job->db, cell, &unused);
}

const char *layout_reason_to_skip(const struct import_job *job, const struct sheet_row *row)
{
	const struct layout *layout = &job->layout;
	const char *start = row->cell[0];
	int first = 0;

	while (!*row->cell[first])
		first++;
	if (is_comment(row) && !is_id_with_hash(job, start))
		return "it starts with #";
	if (row->filled == 1 && (!strncmp(start, "```", 3) || !strcmp(start, "~~~")))
		return "it is a code fence";
	if (cells_hold_only(row, first, "-=_:+ ") || !strcmp(row->cell[first], "\x1a"))
		return "it holds only a line or a mark";
	if (is_footer(layout, row, first))
		return "it is a total or a footer";
	if (repeats_header(layout, row))
		return "it repeats the header";
	return NULL;
}
