// SPDX-License-Identifier: GPL-2.0-only
#include <endian.h>
#include <string.h>

#include "doord/store/pin.h"
#include "lib/text.h"

/* Steps other than the digits 0 to 9. Part of the stored format. */
#define STEP_MASK	10
#define STEP_ZEROS	16	/* plus their count */

static const char difference_sql[] = "SELECT value FROM meta WHERE name = 'pin_key'";

struct pin_key pin_key(struct db *db)
{
	sqlite3_stmt *row = db_query(db, difference_sql, "");
	struct pin_key key;

	memcpy(key.bytes, db->keys->pin, sizeof(key.bytes));
	/* Only its difference from our own is stored, so the database alone reveals neither. */
	while (db_row(db, row)) {
		const unsigned char *difference = sqlite3_column_blob(row, 0);

		if (sqlite3_column_bytes(row, 0) != sizeof(key.bytes))
			db_fail(db, SQLITE_CORRUPT);
		for (size_t i = 0; !db->error && i < sizeof(key.bytes); i++)
			key.bytes[i] ^= difference[i];
	}
	return key;
}

static int64_t step(const struct pin_key *key, int64_t before, unsigned int symbol)
{
	uint64_t input[2] = { htole64(before), htole64(symbol) }, output;

	crypto_shorthash((unsigned char *)&output, (unsigned char *)input, sizeof(input),
			 key->bytes);
	explicit_bzero(input, sizeof(input));
	return (int64_t)le64toh(output);
}

int pin_validate(const char *digits, struct problem *problem)
{
	size_t count = strlen(digits);

	if (strspn(digits, DIGITS) != count || count < PIN_DIGITS_MIN || count > PIN_DIGITS_MAX)
		return invalid(problem, "a PIN has %d to %d digits, and nothing else",
			       PIN_DIGITS_MIN, PIN_DIGITS_MAX);
	if (strspn(digits, "0") == count)
		return invalid(problem, "a PIN cannot be all zeros");
	return 0;
}

static struct pin_hash hash_digits(const struct pin_key *key, const char *digits, size_t count)
{
	struct pin_hash hash = { };
	size_t zeros = 0;

	while (zeros < count && digits[zeros] == '0')
		zeros++;
	for (size_t i = zeros; i < count; i++) {
		hash.stem = hash.number;
		hash.number = step(key, hash.number, digits[i] - '0');
	}
	if (hash.number) {
		hash.exact = step(key, hash.number, STEP_ZEROS + zeros);
		hash.stem ^= step(key, hash.number, STEP_MASK);
	}
	return hash;
}

struct pin_hash pin_hash(struct db *db, const char *digits)
{
	struct pin_key key = pin_key(db);

	return hash_digits(&key, digits, strlen(digits));
}

struct pin_entry pin_enter(struct db *db, const char *digits, bool zeros_lost, int duress_digit)
{
	struct pin_entry entry = { .zeros_lost = zeros_lost };
	struct pin_key key = pin_key(db);
	size_t count = strlen(digits);

	if (!count || strspn(digits, DIGITS) != count)
		return entry;
	entry.plain = hash_digits(&key, digits, count);
	if (digits[count - 1] - '0' == duress_digit)
		entry.duress = hash_digits(&key, digits, count - 1);
	return entry;
}

static bool same(const struct pin_hash *typed, const struct pin_hash *stored, bool zeros_lost)
{
	return typed->number && typed->number == stored->number &&
	       (zeros_lost || typed->exact == stored->exact);
}

enum pin_match pin_compare(const struct pin_entry *entry, const struct pin_hash *stored)
{
	if (same(&entry->plain, stored, entry->zeros_lost))
		return PIN_RIGHT;
	if (same(&entry->duress, stored, entry->zeros_lost))
		return PIN_DURESS;
	return PIN_WRONG;
}

int64_t pin_duress_number(struct db *db, int64_t number, int duress_digit)
{
	struct pin_key key = pin_key(db);

	return step(&key, number, duress_digit);
}

int64_t pin_duress_origin(struct db *db, const struct pin_hash *pin, int duress_digit)
{
	struct pin_key key = pin_key(db);
	int64_t stem = pin->stem ^ step(&key, pin->number, STEP_MASK);

	if (step(&key, stem, duress_digit) != pin->number)
		return 0;
	return stem;
}

static unsigned int count_zeros(const struct pin_key *key, const struct pin_hash *pin)
{
	unsigned int zeros = 0;

	while (zeros < PIN_DIGITS_MAX && step(key, pin->number, STEP_ZEROS + zeros) != pin->exact)
		zeros++;
	return zeros;
}

struct pin_entry pin_enter_stored(struct db *db, const struct pin_hash *pin, int duress_digit)
{
	struct pin_entry entry = { .plain = *pin };
	struct pin_key key = pin_key(db);

	if (duress_digit < 0)
		return entry;
	entry.duress.number = pin_duress_origin(db, pin, duress_digit);
	entry.duress.exact = step(&key, entry.duress.number, STEP_ZEROS + count_zeros(&key, pin));
	return entry;
}
