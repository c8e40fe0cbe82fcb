/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Rows as bytes, for the way between controllers. A record is its size, a letter
 * that says what it is, and its values. All numbers are big-endian.
 */
#ifndef DOORD_RECORD_H
#define DOORD_RECORD_H

#include <stdio.h>

#include "doord/store/db.h"

/* Records, or one record's values, that are still to be read. */
struct records {
	const unsigned char *at, *end;
};

void record_write(FILE *file, char kind, sqlite3_stmt *row);
/* One for each row. */
void records_write(struct db *db, FILE *file, char kind, sqlite3_stmt *rows);

/* Take the next record. Returns its kind, or 0 at the end. Damage fails @db. */
char record_next(struct db *db, struct records *records, struct records *values);
/* @sql, with the values as its parameters; step it with db_row(). */
sqlite3_stmt *record_query(struct db *db, const char *sql, struct records values);
/* Whether these are the very values of @row. */
bool record_equals(struct records values, sqlite3_stmt *row);
/* The first value, if it is a number; otherwise 0. */
int64_t record_id(struct records values);

#endif
