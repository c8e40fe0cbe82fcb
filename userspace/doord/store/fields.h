/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A person's fields, and the one table that describes them. The table drives their SQL,
 * copying, comparing, JSON, the export, and what a restore withholds.
 */
#ifndef DOORD_FIELDS_H
#define DOORD_FIELDS_H

#include "doord/core/credential.h"
#include "doord/core/rules.h"
#include "doord/store/db.h"
#include "doord/store/list.h"

#define MEMBER_ID_SIZE	65
#define EMAIL_SIZE	255
#define NOTES_SIZE	1025

/* A parameter for each column of the table of people. */
#define PERSON_VALUES	"VALUES(?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)"

/* Any of these keeps a person out. */
enum {
	SUSPENDED_BY_HAND = 1,
	SUSPENDED_BY_SYNC = 2,		/* missing from a file of the whole membership */
	SUSPENDED_BY_STATUS = 4,	/* in the file, but marked as lapsed */
};

struct person {
	int64_t id;			/* 0 until saved */
	struct pin_hash pin;
	int64_t valid_from, valid_until, uses;	/* or NO_LIMIT */
	int64_t used;
	int64_t suspended;
	int64_t visitor;		/* added by a receptionist, and changed by nobody else */
	char name[PERSON_NAME_SIZE], member_id[MEMBER_ID_SIZE];
	char email[EMAIL_SIZE], notes[NOTES_SIZE];
	/* A lost card is kept apart, so that nothing done to @cards can bring it back. */
	char cards[LIST_SIZE], lost_cards[LIST_SIZE];
	char doors[LIST_SIZE], groups[LIST_SIZE];
};

enum field_type {
	/* Text */
	TYPE_TEXT,
	TYPE_PRIVATE,		/* text that the log does not get: it outlives a person */
	TYPE_LIST,
	TYPE_CARDS,
	TYPE_LAST_TEXT = TYPE_CARDS,
	/* Numbers that may be NO_LIMIT */
	TYPE_START,
	TYPE_END,
	TYPE_LIMIT,
	/* Other numbers */
	TYPE_COUNT,
	TYPE_SUSPENSION,
	TYPE_FLAG,		/* a change to it alone is no change to the person */
	/* A struct pin_hash, in three columns */
	TYPE_PIN,
};

/* How a field limits access, and so which of two values lets less through. */
enum narrowing {
	NO_BEARING,
	KEEP_COMMON,		/* the items that both lists have */
	KEEP_LOST,		/* these, and those of our cards that the other has lost */
	KEEP_NEWER_PIN,
	KEEP_HIGHER,
	KEEP_LOWER,
	KEEP_BOTH,		/* every bit */
};

struct person_field {
	const char *name;	/* in SQL and on the socket */
	size_t offset, size;
	enum field_type type;
	int column;		/* its place in "SELECT * FROM people" */
	enum narrowing narrowing;
	bool optional;		/* JSON leaves it out when it is empty */
	int export_place;	/* from 1, or 0 if it is not exported */
	const char *export_heading;	/* if that is not its name */
};

/* Ends with a field that has no name. */
extern const struct person_field person_fields[];

#define for_each_person_field(field) \
	for (const struct person_field *field = person_fields; field->name; field++)

/* NULL after the last. */
const struct person_field *person_field_at(int export_place);
const char *person_text(const struct person *person, const struct person_field *field);
/* For a PIN, a number that differs whenever the PIN does, and is 0 if there is none. */
int64_t person_number(const struct person *person, const struct person_field *field);
bool person_field_equal(const struct person *a, const struct person *b,
			const struct person_field *field);

void person_init(struct person *person);
void person_copy(struct person *to, const struct person *from);
bool person_equal(const struct person *a, const struct person *b);
/* Take from @person whatever access @newer lacks. */
void person_narrow(struct person *person, const struct person *newer);

/* A compact copy to free(), or NULL if memory has run out. */
char *person_pack(const struct person *person);
void person_unpack(struct person *person, const char *packed);

/* From a row of "SELECT * FROM people". */
void person_from_row(struct person *person, sqlite3_stmt *row);
/* Write the row of a person who has an id. False if their member ID is taken. */
bool person_insert(struct db *db, const struct person *person);
bool person_update(struct db *db, const struct person *person);

#endif
