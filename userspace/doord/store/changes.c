// SPDX-License-Identifier: GPL-2.0-only
#include <inttypes.h>
#include <string.h>

#include "doord/store/person.h"
#include "lib/text.h"
#include "lib/when.h"

struct line {
	const struct card_style *style;
	char *text;
	size_t size;
	bool is_new;		/* so there are no old values to tell */
};

static const char *suspension_in_words(int64_t suspended)
{
	if (suspended & SUSPENDED_BY_HAND)
		return "yes";
	if (suspended & SUSPENDED_BY_SYNC)
		return "yes, not in the member list";
	if (suspended)
		return "yes, by the member list";
	return "no";
}

static const char *in_words(const struct person *person, const struct person_field *field,
			    char room[WHEN_SIZE])
{
	int64_t number;

	if (field->type <= TYPE_LAST_TEXT)
		return person_text(person, field);
	number = person_number(person, field);
	if (field->type == TYPE_PIN)
		return number ? "set" : "";
	if (field->type == TYPE_SUSPENSION)
		return suspension_in_words(number);
	if (number == NO_LIMIT)
		return "";
	if (field->type == TYPE_START || field->type == TYPE_END)
		return when_format(number, room);
	snprintf(room, WHEN_SIZE, "%" PRId64, number);
	return room;
}

void person_changes(const struct person *old, const struct person *new, change_fn fn,
		    void *context)
{
	for_each_person_field(field) {
		char from_room[WHEN_SIZE], to_room[WHEN_SIZE];
		const char *from, *to;

		if (person_field_equal(old, new, field))
			continue;
		from = in_words(old, field, from_room);
		to = in_words(new, field, to_room);
		if (field->type == TYPE_PIN && *from && *to)
			to = "changed";
		if (strcmp(from, to))
			fn(field, from, to, context);
	}
}

static void describe(const struct person_field *field, const char *from, const char *to,
		     void *context)
{
	char label[16], old_cards[LIST_SIZE], new_cards[LIST_SIZE];
	bool is_name = field->offset == offsetof(struct person, name);
	const struct line *line = context;

	if (is_name && line->is_new)
		return;
	if (line->text[0])
		text_append(line->text, line->size, "; ");
	if (field->type == TYPE_CARDS) {
		from = cards_as_printed(line->style, from, old_cards);
		to = cards_as_printed(line->style, to, new_cards);
	}
	if (is_name) {
		text_append(line->text, line->size, "renamed from %s", from);
	} else if (field->type == TYPE_PIN) {
		text_append(line->text, line->size, "PIN %s", *to ? to : "none");
	} else if (field->type == TYPE_PRIVATE) {
		text_append(line->text, line->size, "%s %s", field->name, *to ? "set" : "none");
	} else {
		text_copy(label, field->name, sizeof(label));
		for (char *at = strchr(label, '_'); at; at = strchr(at, '_'))
			*at = ' ';
		text_append(line->text, line->size, "%s %s", label, *to ? to : "none");
		if (!line->is_new)
			text_append(line->text, line->size, " (was %s)", *from ? from : "none");
	}
}

void person_describe(const struct card_style *style, const struct person *old,
		     const struct person *new, char *text, size_t size)
{
	struct line line = { .style = style, .text = text, .size = size, .is_new = !old->id };

	text[0] = '\0';
	person_changes(old, new, describe, &line);
}

static void hash_change(const struct person_field *field, const char *from, const char *to,
			void *state)
{
	(void)from;
	if (field->type == TYPE_COUNT)
		return;
	crypto_generichash_update(state, (const unsigned char *)field->name,
				  strlen(field->name) + 1);
	crypto_generichash_update(state, (const unsigned char *)to, strlen(to) + 1);
}

void person_revision(const struct db *db, const struct person *person, char text[REVISION_SIZE])
{
	const int64_t hidden[] = { person->id, person->pin.exact, person->suspended };
	unsigned char hash[REVISION_SIZE / 2];
	crypto_generichash_state state;
	struct person nobody;

	/* With a key, so that it tells a client nothing about the PIN. */
	crypto_generichash_init(&state, db->keys->pin, sizeof(db->keys->pin), sizeof(hash));
	crypto_generichash_update(&state, (const unsigned char *)hidden, sizeof(hidden));
	person_init(&nobody);
	person_changes(&nobody, person, hash_change, &state);
	crypto_generichash_final(&state, hash, sizeof(hash));
	sodium_bin2hex(text, REVISION_SIZE, hash, sizeof(hash));
}
