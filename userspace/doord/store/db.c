// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <limits.h>
#include <stdarg.h>
#include <string.h>
#include <unistd.h>

#include "doord/core/rules.h"
#include "doord/store/db.h"
#include "lib/text.h"

/* SQLite's own list of a connection's statements serves as the cache. NULL gives the first. */
static sqlite3_stmt *next_cached(struct db *db, sqlite3_stmt *statement)
{
	if (!db->sqlite)
		return NULL;
	return sqlite3_next_stmt(db->sqlite, statement);
}

/* The errno behind an I/O error. After a failed commit, only the write-ahead log has kept it. */
static int system_error(struct db *db)
{
	int error = sqlite3_system_errno(db->sqlite);
	sqlite3_file *wal = NULL;

	if (error)
		return error;
	sqlite3_file_control(db->sqlite, "main", SQLITE_FCNTL_JOURNAL_POINTER, &wal);
	if (wal && wal->pMethods)
		wal->pMethods->xFileControl(wal, SQLITE_FCNTL_LAST_ERRNO, &error);
	return error;
}

/* NULL if SQLite's own words will do. */
static const char *plain_words(int result, int cause)
{
	if (result == SQLITE_READONLY)
		return "the disk is read-only; restart doord once it can be written";
	if (cause == EROFS)
		return "the disk has turned read-only";
	if (result == SQLITE_INTERRUPT)
		return "doord is stopping, so nothing was changed";
	return NULL;
}

static void note(struct db *db, int result)
{
	int cause = 0;

	if (db->error || result == SQLITE_OK || result == SQLITE_ROW || result == SQLITE_DONE)
		return;
	db->error = result;
	if (result == SQLITE_IOERR)
		cause = system_error(db);
	if (result == SQLITE_CANTOPEN)
		cause = sqlite3_system_errno(db->sqlite);
	text_copy(db->message, plain_words(result, cause) ?: sqlite3_errmsg(db->sqlite),
		  sizeof(db->message));
	if (cause && cause != EROFS)
		text_append(db->message, sizeof(db->message), " (%s)", strerror(cause));
}

void db_fail(struct db *db, int error)
{
	db->error = error;
	text_copy(db->message, sqlite3_errstr(error), sizeof(db->message));
}

static void configure(struct db *db)
{
	/* Connections that open and close side by side lock each other out for a moment. */
	if (db->sqlite)
		sqlite3_busy_timeout(db->sqlite, 1000);
	if (!db->error)
		note(db, functions_add(db->sqlite));
	db_script(db, "PRAGMA synchronous = FULL; PRAGMA temp_store = MEMORY;"
		  "PRAGMA trusted_schema = OFF; PRAGMA secure_delete = FAST;" DB_CACHE_SMALL);
}

void db_open(struct db *db, const char *path, const struct key_set *keys)
{
	*db = (struct db){ .keys = keys };
	/*
	 * "unix-excl" keeps other processes out, and so has the write-ahead log's index
	 * in memory. As a mapped file, which readers write to, it could make a door
	 * wait for the disk.
	 */
	note(db, sqlite3_open_v2(path, &db->sqlite, SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX,
				 "unix-excl"));
	configure(db);
}

/* To sqlite3_free(), or NULL if memory has run out. */
static char *path_to_uri(const char *path, const char *options)
{
	sqlite3_str *uri = sqlite3_str_new(NULL);

	sqlite3_str_appendall(uri, "file:");
	for (; *path; path++)
		sqlite3_str_appendf(uri, "%%%02x", (unsigned char)*path);
	sqlite3_str_appendall(uri, options);
	return sqlite3_str_finish(uri);
}

void db_open_read_only(struct db *db, const char *path, const struct key_set *keys)
{
	const int flags = SQLITE_OPEN_READONLY | SQLITE_OPEN_URI | SQLITE_OPEN_NOMUTEX;
	char wal[PATH_MAX] = "";
	char *uri;

	*db = (struct db){ .keys = keys };
	/* "immutable" stops SQLite from making a write-ahead log, but also from reading one. */
	text_append(wal, sizeof(wal), "%s" DB_WAL, path);
	uri = path_to_uri(path, access(wal, F_OK) ? "?immutable=1" : "");
	if (!uri) {
		db_fail(db, SQLITE_NOMEM);
		return;
	}
	note(db, sqlite3_open_v2(uri, &db->sqlite, flags, "unix-none"));
	sqlite3_free(uri);
	/* This keeps the log's index in memory. With "unix-none" it locks nobody out. */
	db_script(db, "PRAGMA locking_mode = EXCLUSIVE");
	configure(db);
}

void db_close(struct db *db)
{
	while (next_cached(db, NULL))
		sqlite3_finalize(next_cached(db, NULL));
	sqlite3_close(db->sqlite);
	db->sqlite = NULL;
}

void db_rewind(struct db *db)
{
	sqlite3_stmt *statement;

	for (statement = next_cached(db, NULL); statement; statement = next_cached(db, statement))
		sqlite3_reset(statement);
}

void db_begin(struct db *db)
{
	db_run(db, "BEGIN", "");
}

void db_begin_write(struct db *db)
{
	db_run(db, "BEGIN IMMEDIATE", "");
}

static void end_transaction(struct db *db, const char *sql)
{
	db_rewind(db);
	if (db->sqlite && !sqlite3_get_autocommit(db->sqlite))
		db_run(db, sql, "");
}

void db_commit(struct db *db)
{
	end_transaction(db, "COMMIT");
}

void db_rollback(struct db *db)
{
	end_transaction(db, "ROLLBACK");
}

void db_reset(struct db *db)
{
	db->error = SQLITE_OK;
	db_rollback(db);
}

int db_check(const struct db *db, struct problem *problem)
{
	if (db->error)
		return fail(problem, "unavailable", "database error: %s", db->message);
	return 0;
}

void db_script(struct db *db, const char *sql)
{
	if (!db->error)
		note(db, sqlite3_exec(db->sqlite, sql, NULL, NULL, NULL));
}

static sqlite3_stmt *prepare(struct db *db, const char *sql)
{
	sqlite3_stmt *statement;

	for (statement = next_cached(db, NULL); statement; statement = next_cached(db, statement)) {
		if (!strcmp(sqlite3_sql(statement), sql)) {
			sqlite3_reset(statement);
			return statement;
		}
	}
	note(db, sqlite3_prepare_v3(db->sqlite, sql, -1, SQLITE_PREPARE_PERSISTENT, &statement,
				    NULL));
	return statement;
}

static int bind(sqlite3_stmt *statement, int index, char type, va_list *arguments)
{
	const char *data;
	int64_t number;

	if (type == 'i' || type == 'n' || type == 'z') {
		number = va_arg(*arguments, int64_t);
		if ((type == 'n' && number == NO_LIMIT) || (type == 'z' && !number))
			return sqlite3_bind_null(statement, index);
		return sqlite3_bind_int64(statement, index, number);
	}
	data = va_arg(*arguments, const char *);
	if (type == 'b')
		return sqlite3_bind_blob(statement, index, data, va_arg(*arguments, size_t),
					 SQLITE_STATIC);
	if (type == 'T' && data && !*data)
		data = NULL;
	return sqlite3_bind_text(statement, index, data, -1, SQLITE_STATIC);
}

static sqlite3_stmt *start(struct db *db, const char *sql, const char *types, va_list *arguments)
{
	sqlite3_stmt *statement;

	if (db->error)
		return NULL;
	statement = prepare(db, sql);
	for (int i = 0; statement && types[i]; i++)
		note(db, bind(statement, i + 1, types[i], arguments));
	return statement;
}

sqlite3_stmt *db_query(struct db *db, const char *sql, const char *types, ...)
{
	sqlite3_stmt *statement;
	va_list arguments;

	va_start(arguments, types);
	statement = start(db, sql, types, &arguments);
	va_end(arguments);
	return statement;
}

void db_bind(struct db *db, sqlite3_stmt *statement, int first, const char *types, ...)
{
	va_list arguments;

	va_start(arguments, types);
	for (int i = 0; statement && types[i]; i++)
		note(db, bind(statement, first + i, types[i], &arguments));
	va_end(arguments);
}

bool db_row(struct db *db, sqlite3_stmt *statement)
{
	int result;

	if (db->error)
		return false;
	result = sqlite3_step(statement);
	note(db, result);
	return result == SQLITE_ROW;
}

int db_run(struct db *db, const char *sql, const char *types, ...)
{
	va_list arguments;

	va_start(arguments, types);
	db_row(db, start(db, sql, types, &arguments));
	va_end(arguments);
	return db->error ? 0 : sqlite3_changes(db->sqlite);
}

int64_t db_number(struct db *db, const char *sql, const char *types, ...)
{
	sqlite3_stmt *statement;
	int64_t number = 0;
	va_list arguments;

	va_start(arguments, types);
	statement = start(db, sql, types, &arguments);
	va_end(arguments);
	if (db_row(db, statement))
		number = sqlite3_column_int64(statement, 0);
	sqlite3_reset(statement);
	return number;
}

bool db_string(struct db *db, char *text, size_t size, const char *sql, const char *types, ...)
{
	sqlite3_stmt *statement;
	va_list arguments;
	bool found;

	va_start(arguments, types);
	statement = start(db, sql, types, &arguments);
	va_end(arguments);
	found = db_row(db, statement);
	text_copy(text, found ? db_text(statement, 0) : "", size);
	sqlite3_reset(statement);
	return found;
}

const char *db_text(sqlite3_stmt *statement, int column)
{
	return (const char *)sqlite3_column_text(statement, column) ?: "";
}

int64_t db_limit(sqlite3_stmt *statement, int column)
{
	if (sqlite3_column_type(statement, column) == SQLITE_NULL)
		return NO_LIMIT;
	return sqlite3_column_int64(statement, column);
}
