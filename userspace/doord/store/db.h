/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * One SQLite connection, with its statements cached. The first error sticks, and
 * makes every later statement do nothing, so callers check once, at the end.
 */
#ifndef DOORD_DB_H
#define DOORD_DB_H

#include <sqlite3.h>
#include <stdbool.h>
#include <stdint.h>

#include "doord/store/key.h"

#define DB_CACHE_SMALL	"PRAGMA cache_size = -256"
#define DB_WAL		"-wal"	/* after a database's name, its write-ahead log */

struct db {
	sqlite3 *sqlite;
	const struct key_set *keys;
	int error;
	char message[160];
};

/* The file must exist, though it may be empty. On failure the error is set. */
void db_open(struct db *db, const char *path, const struct key_set *keys);
/* For a disk that cannot be written, where nothing changes the file. */
void db_open_read_only(struct db *db, const char *path, const struct key_set *keys);
void db_close(struct db *db);
void db_begin(struct db *db);
void db_begin_write(struct db *db);
/* These two do nothing outside a transaction. */
void db_commit(struct db *db);
void db_rollback(struct db *db);
/* End any statements that still have rows. */
void db_rewind(struct db *db);
/* End any statements and transaction, and forget the error. */
void db_reset(struct db *db);
/* Stop as if SQLite had given this error. */
void db_fail(struct db *db, int error);
/* 0, or -1 with the error as the problem. */
int db_check(const struct db *db, struct problem *problem);
/* Run statements that have no parameters. */
void db_script(struct db *db, const char *sql);

/*
 * @sql is one statement. @types has a letter for each parameter: t for
 * text, T for text that is NULL if empty, i for int64_t, n for one that is NULL if
 * NO_LIMIT, z for one that is NULL if 0, b for a blob and its size_t size. Text
 * and blobs must outlast the rows.
 */
sqlite3_stmt *db_query(struct db *db, const char *sql, const char *types, ...);
/* Give more parameters, from the one numbered @first on. */
void db_bind(struct db *db, sqlite3_stmt *statement, int first, const char *types, ...);
/* Step to the next row. */
bool db_row(struct db *db, sqlite3_stmt *statement);
/* Returns how many rows changed. */
int db_run(struct db *db, const char *sql, const char *types, ...);
/* The first column of the first row, or 0. */
int64_t db_number(struct db *db, const char *sql, const char *types, ...);
/* The same as text. False, and empty, if there is no row. */
bool db_string(struct db *db, char *text, size_t size, const char *sql, const char *types, ...);

/* "" for NULL. */
const char *db_text(sqlite3_stmt *statement, int column);
/* NO_LIMIT for NULL. */
int64_t db_limit(sqlite3_stmt *statement, int column);

/* name.c: when two spellings are the same name. */

/*
 * @name without what a reader would not count as a difference: case, how accents
 * are encoded, invisible characters, and the kind and number of spaces. The result
 * is stored, so this is part of the format. Returns text to free(), or NULL.
 */
char *name_fold(const char *name);

/*
 * functions.c: the functions that our SQL can call. They all ignore case.
 *
 *	fold(NAME)		see name_fold()
 *	holds(LIST, ITEM)	an ITEM of "@SCHEDULE" is any door on that schedule
 *	opens(LIST, DOOR)	on any schedule, or as "*"
 *	shares(LIST, LIST)
 */

/* Returns SQLite's result. */
int functions_add(struct sqlite3 *sqlite);

/* schema.c: the database's tables, and their versions. */

#define SCHEMA_ID_SIZE	40

/* Fill an empty file. Errors are left in @db. */
void schema_create(struct db *db);
/* Check that this is our database, undamaged and made with @db->keys; then upgrade it. */
int schema_accept(struct db *db, struct problem *problem);
/* The random id that names this series of event ids. */
void schema_database_id(struct db *db, char id[SCHEMA_ID_SIZE]);

#endif
