// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>

#include "doord/replica/record.h"

#define SIZE_BYTES	4
#define NUMBER_BYTES	8

/* A value is its SQLite type, then a number, or a size and that many bytes, or nothing. */
struct value {
	int type;
	int64_t number;
	const unsigned char *bytes;
};

static struct value column_value(sqlite3_stmt *row, int column)
{
	struct value value = { .type = sqlite3_column_type(row, column) };

	if (value.type == SQLITE_TEXT || value.type == SQLITE_BLOB) {
		value.bytes = sqlite3_column_blob(row, column);
		value.number = sqlite3_column_bytes(row, column);
	} else if (value.type != SQLITE_NULL) {
		value.type = SQLITE_INTEGER;
		value.number = sqlite3_column_int64(row, column);
	}
	return value;
}

static size_t number_bytes(int type)
{
	if (type == SQLITE_NULL)
		return 0;
	return type == SQLITE_INTEGER ? NUMBER_BYTES : SIZE_BYTES;
}

static void write_number(FILE *file, uint64_t number, size_t size)
{
	while (size--)
		putc_unlocked((number >> 8 * size) & 0xff, file);
}

void record_write(FILE *file, char kind, sqlite3_stmt *row)
{
	int count = sqlite3_column_count(row);
	size_t size = 1;

	for (int i = 0; i < count; i++) {
		struct value value = column_value(row, i);

		size += 1 + number_bytes(value.type);
		if (value.bytes)
			size += value.number;
	}
	write_number(file, size, SIZE_BYTES);
	putc_unlocked(kind, file);
	for (int i = 0; i < count; i++) {
		struct value value = column_value(row, i);

		putc_unlocked(value.type, file);
		write_number(file, value.number, number_bytes(value.type));
		if (value.bytes)
			fwrite(value.bytes, 1, value.number, file);
	}
}

void records_write(struct db *db, FILE *file, char kind, sqlite3_stmt *rows)
{
	while (db_row(db, rows))
		record_write(file, kind, rows);
}

/* NULL if there are not that many. */
static const unsigned char *take_bytes(struct records *from, uint64_t size)
{
	if (size > (uint64_t)(from->end - from->at))
		return NULL;
	from->at += size;
	return from->at - size;
}

static bool take_number(struct records *from, size_t size, int64_t *number)
{
	const unsigned char *bytes = take_bytes(from, size);
	uint64_t sum = 0;

	for (size_t i = 0; bytes && i < size; i++)
		sum = sum << 8 | bytes[i];
	*number = sum;
	return bytes;
}

static bool take_value(struct records *from, struct value *value)
{
	const unsigned char *type = take_bytes(from, 1);

	if (!type)
		return false;
	*value = (struct value){ .type = *type };
	if (!take_number(from, number_bytes(*type), &value->number))
		return false;
	if (*type == SQLITE_NULL || *type == SQLITE_INTEGER)
		return true;
	value->bytes = take_bytes(from, value->number);
	return value->bytes && (*type == SQLITE_TEXT || *type == SQLITE_BLOB);
}

char record_next(struct db *db, struct records *records, struct records *values)
{
	const unsigned char *record = NULL;
	int64_t size;

	if (db->error || records->at == records->end)
		return 0;
	if (take_number(records, SIZE_BYTES, &size) && size)
		record = take_bytes(records, size);
	if (!record || !*record) {
		db_fail(db, SQLITE_MISMATCH);
		return 0;
	}
	*values = (struct records){ record + 1, record + size };
	return *record;
}

static int bind_value(sqlite3_stmt *statement, int index, const struct value *value)
{
	switch (value->type) {
	case SQLITE_INTEGER:
		return sqlite3_bind_int64(statement, index, value->number);
	case SQLITE_TEXT:
		return sqlite3_bind_text(statement, index, (const char *)value->bytes,
					 value->number, SQLITE_STATIC);
	case SQLITE_BLOB:
		return sqlite3_bind_blob(statement, index, value->bytes, value->number,
					 SQLITE_STATIC);
	default:
		return sqlite3_bind_null(statement, index);
	}
}

sqlite3_stmt *record_query(struct db *db, const char *sql, struct records values)
{
	sqlite3_stmt *statement = db_query(db, sql, "");
	struct value value;

	for (int i = 1; !db->error && i <= sqlite3_bind_parameter_count(statement); i++)
		if (!take_value(&values, &value) || bind_value(statement, i, &value))
			db_fail(db, SQLITE_MISMATCH);
	if (!db->error && values.at != values.end)
		db_fail(db, SQLITE_MISMATCH);
	return statement;
}

bool record_equals(struct records values, sqlite3_stmt *row)
{
	for (int i = 0; i < sqlite3_column_count(row); i++) {
		struct value ours = column_value(row, i), theirs;

		if (!take_value(&values, &theirs) || ours.type != theirs.type ||
		    ours.number != theirs.number)
			return false;
		if (ours.bytes && theirs.bytes && memcmp(ours.bytes, theirs.bytes, ours.number))
			return false;
	}
	return values.at == values.end;
}

int64_t record_id(struct records values)
{
	struct value value;

	if (!take_value(&values, &value) || value.type != SQLITE_INTEGER)
		return 0;
	return value.number;
}
