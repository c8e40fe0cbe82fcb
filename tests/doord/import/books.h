/* SPDX-License-Identifier: GPL-2.0-only */
/* A club's books, and the ways in which spreadsheets write them to a file. */
#ifndef TESTS_BOOKS_H
#define TESTS_BOOKS_H

#include <time.h>

#include "lib/check.h"

#pragma GCC diagnostic ignored "-Wformat-nonliteral"

#define HUMANS_MAX	1000

/* Cards and PINs are numbers, and 0 is none. */
struct human {
	char name[40];
	int member_id;			/* 0 for a visitor */
	int listed_card, listed_pin;	/* as the books have them */
	int64_t last_day;		/* its midnight */
	bool has_left, lapsed;

	/* What the books do not know. */
	int card, pin;
	bool banned;
	int64_t stored_id;
	int changed_on;
};

enum { ID, NAME, CARD, PIN, EXPIRY, STATUS, HOURS, COLUMNS };

struct style {
	int order[COLUMNS];
	const char *separator, *line_end, *date;
	bool quotes_all, trailing_separator, drops_empty_cells, comments_leavers, blank_status;
};

static struct human humans[HUMANS_MAX];
static int human_count;

static inline int pick(int count)
{
	return (random_bits() >> 8) % count;
}

static inline void format_cell(const struct style *style, const struct human *human, int column,
			       char cell[64])
{
	static const char *const headings[COLUMNS] = {
		"Member ID", "Name", "Card", "PIN", "Expiry date", "Status", "Volunteer hours",
	};
	time_t last_day = human ? human->last_day : 0;

	*cell = '\0';
	if (!human)
		text_copy(cell, headings[column], 64);
	else if (column == ID)
		snprintf(cell, 64, "%d", human->member_id);
	else if (column == NAME)
		text_copy(cell, human->name, 64);
	else if (column == CARD && human->listed_card)
		snprintf(cell, 64, pick(2) ? "%d" : "%05d", human->listed_card);
	else if (column == PIN && human->listed_pin)
		snprintf(cell, 64, "%d", human->listed_pin);
	else if (column == STATUS && !style->blank_status)
		text_copy(cell, human->lapsed ? "Lapsed" : pick(9) ? "Active" : "Pending - Renewal",
			  64);
	else if (column == HOURS && pick(2))
		snprintf(cell, 64, "%d", pick(20));
	else if (column == EXPIRY)
		strftime(cell, 64, style->date, gmtime(&last_day));
}

/* Without a @human, it is the header. */
static inline void write_row(FILE *file, const struct style *style, const struct human *human)
{
	if (human && human->has_left)
		fputc('#', file);
	for (int i = 0; i < COLUMNS; i++) {
		char cell[64];

		format_cell(style, human, style->order[i], cell);
		if (i == COLUMNS - 1 && !*cell && style->drops_empty_cells)
			break;
		if (i)
			fputs(style->separator, file);
		if (style->quotes_all || strstr(cell, style->separator))
			fprintf(file, "\"%s\"", cell);
		else
			fputs(cell, file);
	}
	if (human && style->trailing_separator)
		fputs(style->separator, file);
}

static inline struct style pick_style(void)
{
	static const char *const dates[] = { "%Y-%m-%d", "%d.%m.%Y", "%m/%d/%Y 0:00", "%d-%b-%Y" };
	static const char *const separators[] = { ",", ";", "\t" };
	struct style style = {
		.order = { [HOURS] = HOURS },
		.separator = separators[pick(3)], .line_end = pick(2) ? "\n" : "\r\n",
		.date = dates[pick(4)], .quotes_all = !pick(3), .trailing_separator = !pick(5),
		.drops_empty_cells = !pick(3), .comments_leavers = !pick(4),
	};

	for (int column = 0; column < HOURS; column++) {
		int place = pick(column + 1);

		style.order[column] = style.order[place];
		style.order[place] = column;
	}
	return style;
}

/* Returns text to free(). */
static inline char *write_books(const struct style *style)
{
	size_t size;
	char *text;
	FILE *file = open_memstream(&text, &size);

	if (!pick(3))
		fputs("\ufeff", file);
	if (!pick(4))
		fprintf(file, "Members of the club%s%s", style->line_end, style->line_end);
	write_row(file, style, NULL);
	for (int i = 0; i < human_count; i++) {
		if (!humans[i].member_id || (humans[i].has_left && !style->comments_leavers))
			continue;
		fputs(style->line_end, file);
		write_row(file, style, &humans[i]);
	}
	if (!pick(4))
		fprintf(file, "%sExported on 1 May 2027 by the office", style->line_end);
	if (pick(2))
		fputs(style->line_end, file);
	fclose(file);
	return text;
}

#endif
