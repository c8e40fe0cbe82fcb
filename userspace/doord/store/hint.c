// SPDX-License-Identifier: GPL-2.0-only
/* What a card that nobody has may be. A hint is only for the log: it opens nothing. */
#include <string.h>

#include "doord/store/audit.h"
#include "doord/store/person.h"
#include "lib/text.h"

/* Among more cards than this, the search is slow, and three bytes often match by chance. */
#define SEARCHED_CARDS_MAX	20000

static bool tell_misread(struct db *db, const char *card, const char *how, char *hint, size_t size)
{
	struct person person;

	if (!person_by_card(db, card, &person))
		return false;
	text_append(hint, size, "this is a card of %s %s", person.name, how);
	return true;
}

static bool tell_same_tag(struct db *db, const char *card, char *hint, size_t size)
{
	struct card_bytes shown, known;
	struct person person;
	sqlite3_stmt *row;

	if (!card_get_bytes(card, &shown) ||
	    db_number(db, "SELECT 1 FROM cards LIMIT 1 OFFSET ?", "i", (int64_t)SEARCHED_CARDS_MAX))
		return false;
	row = db_query(db, "SELECT card FROM cards", "");
	while (db_row(db, row)) {
		const char *other = db_text(row, 0);

		if (!card_get_bytes(other, &known) || !card_bytes_overlap(&shown, &known))
			continue;
		if (!person_by_card(db, other, &person))
			continue;
		text_append(hint, size, "this is probably %s's card %s, as another kind of reader "
			    "sends it", person.name, other);
		return true;
	}
	return false;
}

void hint_at_card(struct db *db, const char *card, char *hint, size_t size)
{
	static const char inverted[] = "with every bit inverted: are D0 and D1 swapped?";
	static const char reversed[] = "with its bytes reversed: check the reader's byte order";
	char other[CARD_SIZE];

	*hint = '\0';
	if (card_invert(card, other) && tell_misread(db, other, inverted, hint, size))
		return;
	if (card_reverse(card, other) && tell_misread(db, other, reversed, hint, size))
		return;
	if (tell_same_tag(db, card, hint, size))
		return;
	if (card_may_be_phone(card))
		text_copy(hint, "this may be " CARD_OF_A_PHONE, size);
}
