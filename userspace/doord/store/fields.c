// SPDX-License-Identifier: GPL-2.0-only
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "doord/store/fields.h"
#include "lib/text.h"

#define FIELD(member)	.name = #member, .offset = offsetof(struct person, member), \
			.size = sizeof(((struct person *)NULL)->member)
#define ALWAYS		false
#define OPTIONAL	true

/* The id and all other numbers come before the first text. */
#define NUMBERS_SIZE	offsetof(struct person, name)
#define SQL_SIZE	1024

/* Changes are told in this order. A new field takes the next column and export place. */
const struct person_field person_fields[] = {
	/* Field              Type         Column  Narrowing       JSON      Export */
	{ FIELD(name),        TYPE_TEXT,        1, NO_BEARING,     ALWAYS,    1 },
	{ FIELD(member_id),   TYPE_TEXT,       13, NO_BEARING,     OPTIONAL, 11 },
	{ FIELD(email),       TYPE_PRIVATE,    14, NO_BEARING,     OPTIONAL, 12 },
	{ FIELD(notes),       TYPE_PRIVATE,    15, NO_BEARING,     OPTIONAL, 14 },
	{ FIELD(cards),       TYPE_CARDS,       2, KEEP_COMMON,    ALWAYS,    2, "card" },
	{ FIELD(lost_cards),  TYPE_CARDS,      16, KEEP_LOST,      OPTIONAL, 13, "lost" },
	{ FIELD(doors),       TYPE_LIST,        3, KEEP_COMMON,    ALWAYS,    4 },
	{ FIELD(groups),      TYPE_LIST,        4, KEEP_COMMON,    ALWAYS,    5 },
	{ FIELD(pin),         TYPE_PIN,         5, KEEP_NEWER_PIN, ALWAYS,    3 },
	{ FIELD(valid_from),  TYPE_START,       8, KEEP_HIGHER,    ALWAYS,    6 },
	{ FIELD(valid_until), TYPE_END,         9, KEEP_LOWER,     ALWAYS,    7 },
	{ FIELD(uses),        TYPE_LIMIT,      10, KEEP_LOWER,     ALWAYS,    8 },
	{ FIELD(used),        TYPE_COUNT,      11, KEEP_HIGHER,    ALWAYS,    9 },
	{ FIELD(suspended),   TYPE_SUSPENSION, 12, KEEP_BOTH,      ALWAYS,   10 },
	{ FIELD(visitor),     TYPE_FLAG,       17, NO_BEARING,     OPTIONAL,  0 },
	{ }
};

static char insert_sql[SQL_SIZE], update_sql[SQL_SIZE];

static bool is_text(const struct person_field *field)
{
	return field->type <= TYPE_LAST_TEXT;
}

static bool is_limit(const struct person_field *field)
{
	return field->type >= TYPE_START && field->type <= TYPE_LIMIT;
}

static void *place_of(struct person *person, const struct person_field *field)
{
	return (char *)person + field->offset;
}

static void set_number(struct person *person, const struct person_field *field, int64_t number)
{
	memcpy(place_of(person, field), &number, sizeof(number));
}

const struct person_field *person_field_at(int export_place)
{
	for_each_person_field(field)
		if (field->export_place == export_place)
			return field;
	return NULL;
}

const char *person_text(const struct person *person, const struct person_field *field)
{
	return (const char *)person + field->offset;
}

int64_t person_number(const struct person *person, const struct person_field *field)
{
	int64_t number;

	if (field->type == TYPE_PIN)
		return person->pin.exact;
	memcpy(&number, (const char *)person + field->offset, sizeof(number));
	return number;
}

bool person_field_equal(const struct person *a, const struct person *b,
			const struct person_field *field)
{
	if (is_text(field))
		return !strcmp(person_text(a, field), person_text(b, field));
	return field->type == TYPE_FLAG || person_number(a, field) == person_number(b, field);
}

void person_init(struct person *person)
{
	memset(person, 0, NUMBERS_SIZE);
	for_each_person_field(field) {
		if (is_text(field))
			text_copy(place_of(person, field), "", field->size);
		if (is_limit(field))
			set_number(person, field, NO_LIMIT);
	}
}

/* Text by text: the arrays are large and mostly empty, and an import does this for every row. */
void person_copy(struct person *to, const struct person *from)
{
	memcpy(to, from, NUMBERS_SIZE);
	for_each_person_field(field)
		if (is_text(field))
			text_copy(place_of(to, field), person_text(from, field), field->size);
}

bool person_equal(const struct person *a, const struct person *b)
{
	for_each_person_field(field)
		if (!person_field_equal(a, b, field))
			return false;
	return true;
}

static void keep_common(char list[LIST_SIZE], const char *other)
{
	char common[LIST_SIZE] = "", item[ITEM_SIZE];

	for (const char *rest = list; list_next(&rest, item);)
		if (list_has(other, item))
			list_add(common, item);
	text_copy(list, common, LIST_SIZE);
}

static void keep_lost(char list[LIST_SIZE], const char *our_cards, const char *lost)
{
	char card[ITEM_SIZE];

	while (list_next(&lost, card))
		if (list_has(our_cards, card))
			list_add(list, card);
}

static int64_t narrower_number(enum narrowing narrowing, int64_t ours, int64_t other)
{
	if (narrowing == KEEP_BOTH)
		return ours | other;
	/* NO_LIMIT is below every number. */
	if (narrowing == KEEP_HIGHER || ours == NO_LIMIT || other == NO_LIMIT)
		return MAX(ours, other);
	return MIN(ours, other);
}

void person_narrow(struct person *person, const struct person *newer)
{
	char our_cards[LIST_SIZE];

	text_copy(our_cards, person->cards, sizeof(our_cards));
	for_each_person_field(field) {
		switch (field->narrowing) {
		case NO_BEARING:
			break;
		case KEEP_COMMON:
			keep_common(place_of(person, field), person_text(newer, field));
			break;
		case KEEP_LOST:
			keep_lost(place_of(person, field), our_cards, person_text(newer, field));
			break;
		case KEEP_NEWER_PIN:
			if (person->pin.number)
				person->pin = newer->pin;
			break;
		default:
			set_number(person, field, narrower_number(field->narrowing,
								  person_number(person, field),
								  person_number(newer, field)));
		}
	}
}

char *person_pack(const struct person *person)
{
	size_t size = NUMBERS_SIZE;
	char *packed, *end;

	for_each_person_field(field)
		if (is_text(field))
			size += strlen(person_text(person, field)) + 1;
	packed = malloc(size);
	if (!packed)
		return NULL;
	end = mempcpy(packed, person, NUMBERS_SIZE);
	for_each_person_field(field)
		if (is_text(field))
			end = stpcpy(end, person_text(person, field)) + 1;
	return packed;
}

void person_unpack(struct person *person, const char *packed)
{
	memcpy(person, packed, NUMBERS_SIZE);
	packed += NUMBERS_SIZE;
	for_each_person_field(field) {
		if (!is_text(field))
			continue;
		text_copy(place_of(person, field), packed, field->size);
		packed += strlen(packed) + 1;
	}
}

void person_from_row(struct person *person, sqlite3_stmt *row)
{
	person->id = sqlite3_column_int64(row, 0);
	for_each_person_field(field) {
		int column = field->column;

		if (is_text(field)) {
			text_copy(place_of(person, field), db_text(row, column), field->size);
		} else if (is_limit(field)) {
			set_number(person, field, db_limit(row, column));
		} else if (field->type == TYPE_PIN) {
			person->pin.number = sqlite3_column_int64(row, column);
			person->pin.exact = sqlite3_column_int64(row, column + 1);
			person->pin.stem = sqlite3_column_int64(row, column + 2);
		} else {
			set_number(person, field, sqlite3_column_int64(row, column));
		}
	}
}

/* A field's parameter has the number of its column, counted from 1. The id is ?1, the name ?2. */
static void make_sql(void)
{
	char names[SQL_SIZE] = "folded", values[SQL_SIZE] = "fold(?2)";

	for_each_person_field(field) {
		text_append(names, SQL_SIZE, ", %s", field->name);
		text_append(values, SQL_SIZE, ", ?%d", field->column + 1);
		if (field->type != TYPE_PIN)
			continue;
		text_append(names, SQL_SIZE, ", pin_exact, pin_stem");
		text_append(values, SQL_SIZE, ", ?%d, ?%d", field->column + 2, field->column + 3);
	}
	text_append(insert_sql, SQL_SIZE, "INSERT OR IGNORE INTO people(id, %s) VALUES(?1, %s)",
		    names, values);
	text_append(update_sql, SQL_SIZE, "UPDATE OR IGNORE people SET (%s) = (%s) WHERE id = ?1",
		    names, values);
}

static bool write_row(struct db *db, const char *sql, const struct person *person)
{
	static pthread_once_t once = PTHREAD_ONCE_INIT;
	const struct pin_hash *pin = &person->pin;
	sqlite3_stmt *statement;

	pthread_once(&once, make_sql);
	statement = db_query(db, sql, "i", person->id);
	for_each_person_field(field) {
		int first = field->column + 1;

		if (is_text(field))
			db_bind(db, statement, first, "T", person_text(person, field));
		else if (is_limit(field))
			db_bind(db, statement, first, "n", person_number(person, field));
		else if (field->type == TYPE_PIN)
			db_bind(db, statement, first, "zzz", pin->number, pin->exact, pin->stem);
		else
			db_bind(db, statement, first, "z", person_number(person, field));
	}
	db_row(db, statement);
	return !db->error && sqlite3_changes(db->sqlite);
}

bool person_insert(struct db *db, const struct person *person)
{
	return write_row(db, insert_sql, person);
}

bool person_update(struct db *db, const struct person *person)
{
	return write_row(db, update_sql, person);
}
