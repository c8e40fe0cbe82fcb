// SPDX-License-Identifier: GPL-2.0-only
/* What a row makes of a stored person. It changes only what it gives. */
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "doord/import/row.h"
#include "doord/store/person.h"
#include "lib/text.h"

#define warn(row, field, ...) \
	job_warn((row)->job, (row)->number, job_label((row)->job, field), __VA_ARGS__)

bool row_renames(const struct row *row, const struct person *person)
{
	char *folded, *stored;
	bool differ;

	if (!job_has_names(row->job) || !row->said.name[0] || !strcmp(row->said.name, person->name))
		return false;
	folded = name_fold(row->said.name);
	stored = name_fold(person->name);
	differ = !folded || !stored || strcmp(folded, stored);
	free(folded);
	free(stored);
	return differ;
}

static void merge_identity(const struct row *row, struct person *person)
{
	const struct person *said = &row->said;

	/* With a cell missing, it is only part of the name. */
	if (!person->id || (row_renames(row, person) && !(row->missing & NAME_BITS)))
		text_copy(person->name, said->name, sizeof(person->name));
	if (!person->id || (!person->member_id[0] && job_has_names(row->job)))
		text_copy(person->member_id, said->member_id, sizeof(person->member_id));
	if (row_gives(row, FIELD_EMAIL))
		text_copy(person->email, said->email, sizeof(person->email));
	if (row_gives(row, FIELD_NOTES))
		text_copy(person->notes, said->notes, sizeof(person->notes));
}

static int count_cards(const char *cards, const char *other, bool in_other)
{
	char card[ITEM_SIZE];
	int count = 0;

	while (list_next(&cards, card))
		if (list_has(other, card) == in_other)
			count++;
	return count;
}

/* Each lost card that the row still lists has been replaced by hand, if at all, with the newest. */
static void keep_replacements(struct row *row, const struct person *old, struct person *person)
{
	const char *listed = row->said.cards;
	int lost = count_cards(listed, old->lost_cards, true);
	int unlisted = count_cards(old->cards, listed, false);
	char card[ITEM_SIZE], printed[LIST_SIZE];

	for (const char *rest = old->cards; list_next(&rest, card);) {
		if (list_has(listed, card) || unlisted-- > lost)
			continue;
		list_add(person->cards, card);
		warn(row, FIELD_CARD, "card %s stays, in place of the lost one",
		     cards_as_printed(&row->job->options.card_style, card, printed));
	}
}

/* With "Card 1" and "Card 2", a row that lacks the second cell keeps the second card. */
static void keep_unmentioned(const struct row *row, const struct person *old, struct person *person)
{
	const char *rest = old->cards;
	char card[ITEM_SIZE];

	for (int place = 0; place < row->present; place++)
		if (row->job->layout.column[place].field == FIELD_CARD)
			list_next(&rest, card);
	while (list_next(&rest, card))
		list_add(person->cards, card);
}

/* A file can mark a card lost, but only "doorctl found" brings one back. */
static int merge_cards(struct row *row, const struct person *old, struct person *person)
{
	const struct import_job *job = row->job;
	bool is_card_list = !job_has_names(job) && !job_has(job, FIELD_MEMBER_ID);
	const char *lost = row->all_lost ? row->said.cards : row->said.lost_cards;
	char card[ITEM_SIZE];

	/* A list of cards says nothing of its holders' other cards. */
	if (row_gives(row, FIELD_CARD) && !(is_card_list && person_holds(old, row->said.cards))) {
		text_copy(person->cards, row->said.cards, sizeof(person->cards));
		keep_replacements(row, old, person);
		if (row_lacks(row, FIELD_CARD))
			keep_unmentioned(row, old, person);
	}
	if (row->all_lost && !row_gives(row, FIELD_CARD))
		lost = old->cards;
	while (list_next(&lost, card))
		if (!list_add(person->lost_cards, card))
			return job_error(row->job, row->number, job_label(job, FIELD_LOST),
					 "there are too many lost cards for one person");
	for (lost = person->lost_cards; list_next(&lost, card);)
		if (list_remove(person->cards, card) && !job_has(job, FIELD_LOST))
			warn(row, FIELD_CARD, "this card is marked as lost, and stays so");
	return 0;
}

/* Whether the row lacks the cell that would speak of the door in @entry. */
static bool is_unmentioned(const struct row *row, const char *entry)
{
	const struct import_job *job = row->job;

	for (int place = row->present; place < job->layout.named; place++) {
		const struct column *column = &job->layout.column[place];

		if (column->field == FIELD_ONE_DOOR &&
		    doors_of_list(job->setup, entry) == 1ULL << column->door)
			return true;
	}
	return false;
}

static void merge_access(const struct row *row, const struct person *old, struct person *person)
{
	const struct person *said = &row->said;
	char entry[ITEM_SIZE];

	if (row_gives(row, FIELD_DOORS)) {
		text_copy(person->doors, said->doors, sizeof(person->doors));
		for (const char *rest = old->doors; list_next(&rest, entry);)
			if (is_unmentioned(row, entry))
				list_add(person->doors, entry);
	}
	if (row_gives(row, FIELD_GROUPS))
		text_copy(person->groups, said->groups, sizeof(person->groups));
	if (row_gives(row, FIELD_PIN))
		person->pin = said->pin;
	if (row_gives(row, FIELD_VALID_FROM))
		person->valid_from = said->valid_from;
	if (row_gives(row, FIELD_VALID_UNTIL))
		person->valid_until = said->valid_until;
	if (row_gives(row, FIELD_USES))
		person->uses = said->uses;
	/* Importing an old export again must not hand uses back. */
	person->used = MAX(old->used, said->used);
}

/* Each kind of suspension is ended only by what began it, or by a plain "suspended: no". */
static void merge_suspension(struct row *row, const struct person *old, struct person *person)
{
	const struct import_job *job = row->job;
	bool has_status = job_has(job, FIELD_STATUS) || job_has(job, FIELD_BLOCKED);
	bool was_current = old->id && job_finds_current(job, old);

	if (job->options.sync)
		person->suspended &= ~SUSPENDED_BY_SYNC;
	if (has_status && !row_lacks(row, FIELD_STATUS) && !row_lacks(row, FIELD_BLOCKED))
		person->suspended &= ~SUSPENDED_BY_STATUS;
	if (row->suspended == ANSWER_NO)
		person->suspended = 0;
	if (row->lapsed)
		person->suspended |= SUSPENDED_BY_STATUS;
	/* An export says only "yes", whatever the reason was. */
	if (row->suspended == ANSWER_YES && !person->suspended)
		person->suspended = old->suspended && !has_status ? old->suspended :
								    SUSPENDED_BY_HAND;
	/* A missing status lets nobody new in. */
	if (row_lacks(row, FIELD_STATUS) && !was_current && job_finds_current(job, person))
		person->suspended = SUSPENDED_BY_STATUS;

	if (old->suspended & ~person->suspended & SUSPENDED_BY_HAND)
		warn(row, FIELD_SUSPENDED, "for %s, this ends a suspension that was made by hand",
		     person->name);
	if (person->suspended == SUSPENDED_BY_HAND && has_status && !row->suspended)
		warn(row, FIELD_STATUS, "%s was suspended by hand, and stays so", person->name);
}

int row_merge(struct row *row, const struct person *old, struct person *person)
{
	enum field last_date = job_has(row->job, FIELD_VALID_UNTIL) ? FIELD_VALID_UNTIL :
								      FIELD_VALID_FROM;
	struct problem problem;

	person_copy(person, old);
	merge_identity(row, person);
	merge_access(row, old, person);
	if (person_check_dates(person, &problem))
		return job_error(row->job, row->number, job_label(row->job, last_date), "%s",
				 problem.message);
	merge_suspension(row, old, person);
	return merge_cards(row, old, person);
}
