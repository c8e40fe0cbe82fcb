// SPDX-License-Identifier: GPL-2.0-only
#include "doord/api/json.h"
#include "lib/text.h"
#include "lib/when.h"

json_t *list_to_json(const char *list)
{
	json_t *array = json_array();
	char item[ITEM_SIZE];

	while (list_next(&list, item))
		json_array_append_new(array, json_string(item));
	return array;
}

static json_t *time_to_json(int64_t time)
{
	char text[WHEN_SIZE];

	if (time == NO_LIMIT)
		return json_null();
	return json_string(when_format(time, text));
}

json_t *printed_to_json(const struct setup *setup, const char *card)
{
	char printed[CARD_SIZE];

	if (!card_printed(&setup->card_style, card, printed))
		return NULL;
	return json_string(printed);
}

/* Jansson adds nothing for a NULL value. */
static void add_printed(json_t *printed, const struct setup *setup, const char *cards)
{
	char card[ITEM_SIZE];

	while (list_next(&cards, card))
		json_object_set_new(printed, card, printed_to_json(setup, card));
}

static json_t *suspension_to_json(int64_t suspended)
{
	static const char *const causes[] = { "hand", "sync", "status" };
	json_t *array = json_array();

	for (size_t bit = 0; bit < ARRAY_SIZE(causes); bit++)
		if (suspended & 1U << bit)
			json_array_append_new(array, json_string(causes[bit]));
	return array;
}

static void add_unless_empty(json_t *object, const char *key, json_t *value)
{
	if (json_is_true(value) || json_string_length(value) || json_array_size(value) ||
	    json_object_size(value))
		json_object_set(object, key, value);
	json_decref(value);
}

static json_t *field_to_json(const struct person *person, const struct person_field *field)
{
	int64_t number;

	if (field->type == TYPE_LIST || field->type == TYPE_CARDS)
		return list_to_json(person_text(person, field));
	if (field->type <= TYPE_LAST_TEXT)
		return json_string(person_text(person, field));
	number = person_number(person, field);
	if (field->type == TYPE_START || field->type == TYPE_END)
		return time_to_json(number);
	if (field->type == TYPE_LIMIT || field->type == TYPE_COUNT)
		return number == NO_LIMIT ? json_null() : json_integer(number);
	return json_boolean(number);
}

json_t *person_to_json(struct db *db, const struct setup *setup, const struct person *person)
{
	json_t *object = json_pack("{s:I}", "id", (json_int_t)person->id);
	json_t *printed = json_object();
	char areas[LIST_SIZE];

	/* Scripts have seen the keys in the order of the export. */
	for (int place = 1; person_field_at(place); place++) {
		const struct person_field *field = person_field_at(place);
		const char *key = field->type == TYPE_PIN ? "has_pin" : field->name;

		if (!field->optional)
			json_object_set_new(object, key, field_to_json(person, field));
	}
	person_areas(db, person->id, areas);
	json_object_set_new(object, "inside", list_to_json(areas));
	for_each_person_field(field) {
		if (field->optional)
			add_unless_empty(object, field->name, field_to_json(person, field));
		if (field->type == TYPE_CARDS)
			add_printed(printed, setup, person_text(person, field));
	}
	add_unless_empty(object, "printed", printed);
	add_unless_empty(object, "suspended_by", suspension_to_json(person->suspended));
	return object;
}

json_t *event_to_json(const struct setup *setup, int64_t id, const struct event *event)
{
	static const char *const names[AUDIT_TEXTS] = {
		"type", "door", "reader", "result", "reason", "person", "card", "actor", "user",
		"detail", "controller",
	};
	json_t *object, *person_id = json_null();
	char time[WHEN_SIZE];

	object = json_pack("{s:I s:s}", "id", (json_int_t)id,
			   "time", when_format_ms(event->time, time));
	for (int i = 0; i < AUDIT_TEXTS; i++) {
		json_object_set_new(object, names[i], json_null());
		if (event->text[i][0])
			json_object_set_new(object, names[i], json_string(event->text[i]));
	}
	if (event->person_id)
		person_id = json_integer(event->person_id);
	json_object_set_new(object, "person_id", person_id);
	json_object_set_new(object, "printed", printed_to_json(setup, event->card) ?: json_null());
	return object;
}

void warning_to_json(json_t *reply, const struct problem *warning)
{
	char text[sizeof(warning->message)];

	if (!json_object_get(reply, "warnings"))
		json_object_set_new(reply, "warnings", json_array());
	text_copy_clean(text, warning->message, sizeof(text));
	json_array_append_new(json_object_get(reply, "warnings"), json_string(text));
}
