// SPDX-License-Identifier: GPL-2.0-only
/* The cards in a cell, in the ways that other systems and spreadsheets write them. */
#include <string.h>

#include "doord/import/row.h"
#include "lib/text.h"

#define USUAL_FORMAT	"h10301"
#define NUMBER_DIGITS	5

static bool is_number(const char *text)
{
	return *text && !text[strspn(text, DIGITS)];
}

static bool is_own_facility(const struct card_style *style, const char *text, size_t length)
{
	const char *own;

	if (!style->fixed)
		return false;
	own = strrchr(style->text, ':') + 1;
	while (length > 1 && *text == '0') {
		text++;
		length--;
	}
	return strlen(own) == length && !strncmp(own, text, length);
}

/* Whether "12,345" can only be a facility code and a number: not two cards, nor thousands. */
static bool is_printed_pair(const struct card_style *style, const char *text)
{
	size_t first = strspn(text, DIGITS);
	const char *second = text + first + strspn(text + first, ", ");

	if (style->numbers < 2 || !strchr(text, ',') || !is_number(second) || strlen(second) == 3)
		return false;
	if (!style->fixed || is_own_facility(style, text, first))
		return true;
	return first < strlen(second) && (int)strlen(second) == style->digits;
}

/*
 * UHPPOTE's controllers write 99,01234 as 9901234. Other systems write the 24 bits as one
 * number, so this holds only for their shape of file, or if it gives the known facility code.
 */
static bool is_joined_pair(const struct import_job *job, const char *number)
{
	const struct card_style *style = &job->options.card_style;
	size_t length = strlen(number);

	if (strncmp(style->text, USUAL_FORMAT, strlen(USUAL_FORMAT)) || length <= NUMBER_DIGITS)
		return false;
	if (!job_has_names(job) && job_has(job, FIELD_ONE_DOOR))
		return true;
	/* With the facility code 1, the two ways overlap. */
	return *number != '1' && is_own_facility(style, number, length - NUMBER_DIGITS);
}

static int read_card(struct row *row, const char *text, char cards[LIST_SIZE])
{
	const struct card_style *style = &row->job->options.card_style;
	const char *digits = text + strspn(text, "0");
	char pair[2 * CARD_SIZE], card[CARD_SIZE];
	bool is_bare = !strchr(text, ':');
	struct problem problem;

	if (is_bare && !style->text[0]) {
		row_error(row, "a card needs its format, as in h10301:99:1234");
		return job_advise(row->job, "card_format", "; for printed numbers, give "
				  "--card-format, such as h10301:99");
	}
	if (is_number(text) && *row->facility) {
		snprintf(pair, sizeof(pair), "%s,%s", row->facility, text);
		text = pair;
	} else if (is_number(text) && is_joined_pair(row->job, digits)) {
		int length = strlen(digits) - NUMBER_DIGITS;

		snprintf(pair, sizeof(pair), "%.*s,%s", length, digits, digits + length);
		text = pair;
	}
	if (card_read(style, text, card, &problem)) {
		row_error(row, "%s", problem.message);
		if (!is_bare)
			return -1;
		return job_advise(row->job, "card_format", "; is --card-format %s right for this "
				  "file?", style->text);
	}
	if (card_doubt(style, text, &problem))
		row_warn(row, "%s", problem.message);
	if (!list_add(cards, card))
		return row_error(row, "there are too many cards for one person");
	return 0;
}

/* Commas and spaces part cards only where each is written with its format. */
static int read_piece(struct row *row, char *piece, char cards[LIST_SIZE])
{
	const struct card_style *style = &row->job->options.card_style;

	if (!strpbrk(piece, DIGITS ":") && (style->numbers || piece[strspn(piece, "abcdefABCDEF")]))
		return row_error(row, "this is not a card number: leave the cell empty to keep "
				 "the person's cards, or write none to remove them");
	if (!strpbrk(piece, ", ") || is_printed_pair(style, piece))
		return read_card(row, piece, cards);
	while (piece) {
		const char *word = strsep(&piece, ", ");

		if (!*word)
			continue;
		if (!strchr(word, ':') && style->text[0])
			return row_error(row, "a comma or a space makes this number unclear: write "
					 "one card as 1234 or 99,01234, and put | between two");
		if (read_card(row, word, cards))
			return -1;
	}
	return 0;
}

int row_read_cards(struct row *row, char *cell, char cards[LIST_SIZE])
{
	while (cell) {
		char *piece = text_trim(strsep(&cell, ";|\n"));

		/* Some systems write 0 for no card. */
		if (piece[strspn(piece, "0")] && read_piece(row, piece, cards))
			return -1;
	}
	return 0;
}
