// SPDX-License-Identifier: GPL-2.0-only
#include <inttypes.h>
#include <string.h>

#include "doord/store/person.h"
#include "lib/text.h"

static int set_line(char *field, size_t size, const char *text, const char *what,
		    struct problem *problem)
{
	char copy[EMAIL_SIZE];

	if (strlen(text) >= size)
		return invalid(problem, "%s has at most %zu bytes", what, size - 1);
	if (!text_is_clean(text))
		return invalid(problem, "%s cannot hold control characters or line breaks", what);
	text_copy(copy, text, sizeof(copy));
	text_copy(field, text_trim(copy), size);
	return 0;
}

int person_set_name(struct person *person, const char *name, struct problem *problem)
{
	if (set_line(person->name, sizeof(person->name), name, "a name", problem))
		return -1;
	if (!person->name[0])
		return invalid(problem, "the name is empty");
	return 0;
}

int person_set_member_id(struct person *person, const char *text, struct problem *problem)
{
	return set_line(person->member_id, MEMBER_ID_SIZE, text, "a member ID", problem);
}

int person_set_email(struct person *person, const char *text, struct problem *problem)
{
	return set_line(person->email, EMAIL_SIZE, text, "an email address", problem);
}

int person_set_notes(struct person *person, const char *text, struct problem *problem)
{
	char notes[NOTES_SIZE] = "", flat[NOTES_SIZE] = "";
	size_t length = 0;

	for (; *text; text++) {
		if (text[0] == '\r' && text[1] == '\n')
			continue;
		if (length == NOTES_SIZE - 1)
			return invalid(problem, "notes have at most %d bytes", NOTES_SIZE - 1);
		notes[length] = *text == '\r' ? '\n' : *text;
		flat[length++] = strchr("\t\r\n", *text) ? ' ' : *text;
	}
	if (!text_is_clean(flat))
		return invalid(problem, "notes cannot hold control characters");
	text_copy(person->notes, text_trim(notes), NOTES_SIZE);
	return 0;
}

int person_set_pin(struct db *db, struct person *person, const char *pin, struct problem *problem)
{
	if (pin_validate(pin, problem))
		return -1;
	person->pin = pin_hash(db, pin);
	return 0;
}

int person_add_card(struct person *person, const char *spelling, struct problem *problem)
{
	char card[CARD_SIZE];

	if (card_parse(spelling, card, problem))
		return -1;
	if (list_has(person->lost_cards, card))
		return 0;
	return list_add_or_fail(person->cards, card, "cards", problem);
}

int person_set_lost(struct person *person, const char *card, bool lost, struct problem *problem)
{
	if (lost) {
		list_remove(person->cards, card);
		return list_add_or_fail(person->lost_cards, card, "lost cards", problem);
	}
	list_remove(person->lost_cards, card);
	return list_add_or_fail(person->cards, card, "cards", problem);
}

int person_add_group(struct db *db, struct person *person, const char *name,
		     struct problem *problem)
{
	char group[RULE_NAME_SIZE];

	if (!group_name(db, name, group))
		return fail(problem, "not-found", "there is no group called %s", name);
	return list_add_or_fail(person->groups, group, "groups", problem);
}

int person_check_dates(const struct person *person, struct problem *problem)
{
	if (person->valid_until != NO_LIMIT && person->valid_until < person->valid_from)
		return invalid(problem, "valid_until is before valid_from");
	return 0;
}

bool person_holds(const struct person *person, const char *card)
{
	return list_has(person->cards, card) || list_has(person->lost_cards, card);
}

char *cards_as_printed(const struct card_style *style, const char *cards, char printed[LIST_SIZE])
{
	char card[ITEM_SIZE], number[CARD_SIZE];

	printed[0] = '\0';
	while (list_next(&cards, card)) {
		if (printed[0])
			text_append(printed, LIST_SIZE, "|");
		text_append(printed, LIST_SIZE, "%s",
			    card_printed(style, card, number) ? number : card);
	}
	return printed;
}

static bool load(struct db *db, sqlite3_stmt *row, struct person *person)
{
	if (!db_row(db, row))
		return false;
	person_from_row(person, row);
	sqlite3_reset(row);
	return true;
}

bool person_by_id(struct db *db, int64_t id, struct person *person)
{
	return load(db, db_query(db, "SELECT * FROM people WHERE id = ?", "i", id), person);
}

bool person_by_member_id(struct db *db, const char *member_id, struct person *person)
{
	static const char sql[] = "SELECT * FROM people WHERE member_id = ?";

	return load(db, db_query(db, sql, "t", member_id), person);
}

static int64_t card_owner(struct db *db, const char *card)
{
	return db_number(db, "SELECT person FROM cards WHERE card = ?", "t", card);
}

bool person_by_card(struct db *db, const char *card, struct person *person)
{
	return person_by_id(db, card_owner(db, card), person);
}

int people_named(struct db *db, const char *name, struct person *person)
{
	/* The very same bytes are closer than those that differ only in ASCII case. */
	static const char sql[] = "SELECT id, (name = ?1 COLLATE BINARY) + (name = ?1) FROM people"
		" WHERE folded = fold(?1)";
	sqlite3_stmt *row = db_query(db, sql, "t", name);
	int closest = -1, count = 0;
	int64_t id = 0;

	while (db_row(db, row)) {
		int closeness = sqlite3_column_int(row, 1);

		if (closeness == closest)
			count = 2;
		if (closeness > closest) {
			closest = closeness;
			id = sqlite3_column_int64(row, 0);
			count = 1;
		}
	}
	if (count == 1 && !person_by_id(db, id, person))
		return 0;
	return count;
}

int person_find(struct db *db, const char *name, struct person *person, struct problem *problem)
{
	int count = people_named(db, name, person);

	if (!count)
		return fail(problem, "not-found", "nobody is called %s", name);
	if (count > 1)
		return fail(problem, "conflict", "more than one person is called %s: choose one by "
			    "member ID or by id", name);
	return 0;
}

bool person_is_called(struct db *db, const struct person *person, const char *name)
{
	return db_number(db, "SELECT fold(?) = fold(?)", "tt", person->name, name);
}

int64_t people_last_id(struct db *db)
{
	return db_number(db, "SELECT value FROM meta WHERE name = 'last_person'", "");
}

void people_save_last_id(struct db *db, int64_t id)
{
	db_run(db, "UPDATE meta SET value = ? WHERE name = 'last_person'", "i", id);
}

/* Only a change of name or member ID is looked at, so twins that are already stored both stay. */
static bool name_is_taken(struct db *db, const struct person *person, const struct person *old)
{
	if (person->member_id[0])
		return false;
	if (!strcmp(person->name, old->name) && !old->member_id[0])
		return false;
	return db_number(db, "SELECT 1 FROM people WHERE folded = fold(?) AND id != ?", "ti",
			 person->name, person->id);
}

static int write_person(struct db *db, const struct person *person, const struct person *old,
			struct problem *problem)
{
	struct person other;
	bool written;

	if (name_is_taken(db, person, old))
		return fail(problem, "conflict", "someone is already called %s; a second person "
			    "with that name needs a member ID", person->name);
	if (old->id)
		written = person_update(db, person);
	else
		written = person_insert(db, person);
	if (written)
		return 0;
	if (person_by_member_id(db, person->member_id, &other))
		return fail(problem, "conflict", "member ID %s belongs to %s", other.member_id,
			    other.name);
	return fail(problem, "unavailable", "cannot store the person with id %" PRId64, person->id);
}

void card_unindex(struct db *db, const char *card, int64_t person)
{
	db_run(db, "DELETE FROM cards WHERE card = ? AND person = ?", "ti", card, person);
}

static void cards_unindex(struct db *db, const char *cards, int64_t person, const char *except)
{
	char card[ITEM_SIZE];

	while (list_next(&cards, card))
		if (!list_has(except, card))
			card_unindex(db, card, person);
}

bool card_index(struct db *db, const char *card, int64_t person)
{
	if (db_run(db, "INSERT OR IGNORE INTO cards VALUES(?, ?)", "ti", card, person))
		return true;
	return card_owner(db, card) == person;
}

int card_refuse(struct db *db, const struct card_style *style, const char *card,
		struct problem *problem)
{
	char printed[LIST_SIZE];
	struct person owner;

	if (!person_by_card(db, card, &owner))
		person_init(&owner);
	cards_as_printed(style, card, printed);
	if (list_has(owner.lost_cards, card))
		return fail(problem, "conflict", "card %s belongs to %s, and is marked as lost",
			    printed, owner.name);
	return fail(problem, "conflict", "card %s belongs to %s", printed, owner.name);
}

static void list_all_cards(const struct person *person, char cards[2 * LIST_SIZE])
{
	text_copy(cards, person->cards, LIST_SIZE);
	if (person->lost_cards[0])
		text_append(cards, 2 * LIST_SIZE, "%s%s", cards[0] ? "|" : "", person->lost_cards);
}

int person_index_cards(struct db *db, const struct card_style *style, const struct person *person,
		       const struct person *old, struct problem *problem)
{
	char cards[2 * LIST_SIZE], old_cards[2 * LIST_SIZE], card[ITEM_SIZE];

	list_all_cards(person, cards);
	list_all_cards(old, old_cards);
	cards_unindex(db, old_cards, person->id, cards);
	for (const char *rest = cards; list_next(&rest, card);)
		if (!list_has(old_cards, card) && !card_index(db, card, person->id))
			return card_refuse(db, style, card, problem);
	return 0;
}

int person_save(struct db *db, const struct card_style *style, struct person *person,
		const struct person *old, struct problem *problem)
{
	if (!old->id) {
		person->id = people_last_id(db) + 1;
		people_save_last_id(db, person->id);
	}
	if (write_person(db, person, old, problem))
		return -1;
	return person_index_cards(db, style, person, old, problem);
}

void person_delete(struct db *db, const struct person *person)
{
	cards_unindex(db, person->cards, person->id, "");
	cards_unindex(db, person->lost_cards, person->id, "");
	person_forgive(db, person->id);
	db_run(db, "DELETE FROM people WHERE id = ?", "i", person->id);
}

void person_forgive(struct db *db, int64_t id)
{
	db_run(db, "DELETE FROM marks WHERE person = ?", "i", id);
}

void person_areas(struct db *db, int64_t id, char areas[LIST_SIZE])
{
	db_string(db, areas, LIST_SIZE,
		  "SELECT group_concat(name, '|') FROM marks WHERE person = ?", "i", id);
}
