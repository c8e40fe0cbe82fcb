// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>

#include "doord/store/lookup.h"
#include "doord/store/person.h"
#include "lib/text.h"
#include "lib/when.h"

/* A span that has run for longer than this is taken to have no start. */
#define SPAN_MAX_SECONDS	(8 * DAY_SECONDS)

bool lookup_begin(struct lookup *lookup, struct store *store, struct journal *journal)
{
	*lookup = (struct lookup){ .store = store, .journal = journal, .db = store_doors(store) };
	if (!lookup->db)
		return false;
	/* Before the first read, which is when SQLite fixes its view. */
	journal_hold(journal);
	return true;
}

bool lookup_end(struct lookup *lookup)
{
	journal_let_go(lookup->journal);
	return store_doors_done(lookup->store);
}

void lookup_mark(struct lookup *lookup, struct mark *mark)
{
	const struct mark *pending = journal_pending_mark(lookup->journal, mark->person,
							  mark->name);
	sqlite3_stmt *row;

	if (pending) {
		*mark = *pending;
		return;
	}
	row = db_query(lookup->db, "SELECT value, detail FROM marks WHERE person = ? AND name = ?",
		       "it", mark->person, mark->name);
	if (!db_row(lookup->db, row))
		return;
	if (sqlite3_column_type(row, 0) != SQLITE_INTEGER)
		db_fail(lookup->db, SQLITE_MISMATCH);
	mark->value = sqlite3_column_int64(row, 0);
	text_copy(mark->detail, db_text(row, 1), sizeof(mark->detail));
}

static void add_schedule(struct db *db, const char *schedule, struct week *week)
{
	sqlite3_stmt *row = db_query(db, "SELECT days, from_minute, to_minute FROM spans"
				     " WHERE schedule = ?", "t", schedule);

	while (db_row(db, row))
		week_add(week, sqlite3_column_int(row, 0), sqlite3_column_int(row, 1),
			 sqlite3_column_int(row, 2));
}

static void add_holidays(struct db *db, struct moment *moment)
{
	static const char sql[] = "SELECT 1 FROM holidays WHERE ? BETWEEN first_day AND last_day";
	int64_t day = moment->local / DAY_SECONDS;

	moment->holiday = db_number(db, sql, "i", day);
	moment->after_holiday = db_number(db, sql, "i", day - 1);
}

void lookup_span(struct lookup *lookup, const char *schedule, int64_t since,
		 struct unlock_span *span)
{
	struct moment moment = { .local = span->now - span->now % 60 };
	struct week week = { };

	add_schedule(lookup->db, schedule, &week);
	add_holidays(lookup->db, &moment);
	span->running = week_covers(&week, &moment);
	span->start = LONG_AGO;
	while (span->running && moment.local > since) {
		bool at_midnight = moment.local % DAY_SECONDS == 0;

		moment.local -= 60;
		if (at_midnight)
			add_holidays(lookup->db, &moment);
		if (!week_covers(&week, &moment)) {
			span->start = moment.local + 60;
			return;
		}
		if (moment.local < span->now - SPAN_MAX_SECONDS)
			return;
	}
}

static void add_doors(struct db *db, const char *doors, const char *door, struct holder *holder)
{
	char item[ITEM_SIZE];

	while (!holder->always && list_next(&doors, item)) {
		const char *schedule = door_entry_split(item);

		if (!door_entry_matches(item, door))
			continue;
		if (schedule)
			add_schedule(db, schedule, &holder->week);
		holder->scheduled |= schedule != NULL;
		holder->always = !schedule;
	}
}

static void fill_holder(struct lookup *lookup, const struct door_config *door,
			const struct person *person, struct holder *holder)
{
	const struct mark *used = journal_pending_mark(lookup->journal, person->id, MARK_USE_COUNT);
	struct mark inside = { .person = person->id };
	char group[ITEM_SIZE], doors[LIST_SIZE];
	const char *groups = person->groups;
	struct db *db = lookup->db;

	*holder = (struct holder){
		.id = person->id,
		.has_pin = person->pin.number,
		.suspended = person->suspended,
		.valid_from = person->valid_from,
		.valid_until = person->valid_until,
		.uses = person->uses,
		.used = person->used,
	};
	text_copy(holder->name, person->name, sizeof(holder->name));
	add_doors(db, person->doors, door->name, holder);
	while (!holder->always && list_next(&groups, group))
		if (group_doors(db, group, doors))
			add_doors(db, doors, door->name, holder);

	if (used)
		holder->used = used->value;
	text_copy(inside.name, door->area, sizeof(inside.name));
	lookup_mark(lookup, &inside);
	holder->inside = inside.value;
}

static bool is_too_common(struct db *db, const struct pin_entry *pin)
{
	return db_number(db, "SELECT 1 FROM people WHERE pin IN (?, ?) LIMIT 1 OFFSET ?", "zzi",
			 pin->plain.number, pin->duress.number, (int64_t)PIN_SHARERS_MAX);
}

/* A PIN may be shared by people who have no PIN door in common: this door's people come first. */
static void find_by_pin(struct lookup *lookup, const struct door_config *door,
			const struct pin_entry *pin, struct question *question)
{
	struct db *db = lookup->db;
	sqlite3_stmt *row = db_query(db, "SELECT * FROM people WHERE pin IN (?, ?)", "zz",
				     pin->plain.number, pin->duress.number);
	int here = 0, elsewhere = 0;

	while (here < 2 && db_row(db, row)) {
		struct person person;
		struct holder holder;
		enum pin_match match;

		person_from_row(&person, row);
		match = pin_compare(pin, &person.pin);
		if (match == PIN_WRONG)
			continue;
		fill_holder(lookup, door, &person, &holder);
		if (holder.always || holder.scheduled)
			here++;
		else if (here || elsewhere++)
			continue;
		question->holder = holder;
		question->pin = match;
	}
	question->ambiguous = here > 1;
	if (here > 1 || (!here && elsewhere > 1)) {
		question->holder = (struct holder){ };
		question->pin = PIN_WRONG;
	}
}

static void find_by_card(struct lookup *lookup, const struct door_config *door,
			 const struct credential *credential, struct question *question)
{
	struct person person;

	if (!person_by_card(lookup->db, credential->card, &person))
		return;
	question->card_lost = list_has(person.lost_cards, credential->card);
	if (!question->card_lost && !list_has(person.cards, credential->card))
		return;
	fill_holder(lookup, door, &person, &question->holder);
	if (credential->has_pin)
		question->pin = pin_compare(&credential->pin, &person.pin);
}

void lookup_credential(struct lookup *lookup, const struct door_config *door,
		       const struct credential *credential, struct question *question)
{
	question->has_card = credential->card[0];
	question->pin = credential->has_pin ? PIN_WRONG : PIN_NOT_GIVEN;
	if (question->has_card)
		find_by_card(lookup, door, credential, question);
	else if (is_too_common(lookup->db, &credential->pin))
		question->ambiguous = true;
	else
		find_by_pin(lookup, door, &credential->pin, question);
	if (question->holder.scheduled)
		add_holidays(lookup->db, &question->moment);
}

/* Whether the door could not tell who is there, if the person gave only their PIN. */
static bool is_pin_ambiguous(struct lookup *lookup, const struct door_config *door,
			     const struct person *person, int duress_digit)
{
	struct credential typed = {
		.has_pin = true,
		.pin = pin_enter_stored(lookup->db, &person->pin, duress_digit),
	};
	struct question question = { };

	lookup_credential(lookup, door, &typed, &question);
	return question.ambiguous;
}

void lookup_person(struct lookup *lookup, const struct door_config *door, int64_t id,
		   int duress_digit, struct question *question)
{
	const struct holder *holder = &question->holder;
	struct person person;
	bool by_pin_alone;

	if (!person_by_id(lookup->db, id, &person))
		return;
	fill_holder(lookup, door, &person, &question->holder);
	add_holidays(lookup->db, &question->moment);
	question->pin = holder->has_pin ? PIN_RIGHT : PIN_NOT_GIVEN;
	by_pin_alone = question->mode == MODE_PIN ||
		       (question->mode == MODE_ANY && !person.cards[0] && holder->has_pin);
	if (!by_pin_alone) {
		question->card_lost = !person.cards[0] && person.lost_cards[0];
		question->has_card = person.cards[0] || question->card_lost;
	} else if (holder->has_pin && (holder->always || holder->scheduled)) {
		question->ambiguous = is_pin_ambiguous(lookup, door, &person, duress_digit);
	}
}
