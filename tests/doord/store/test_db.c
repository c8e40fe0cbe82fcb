// SPDX-License-Identifier: GPL-2.0-only
#include <stdio.h>

#include "doord/store/db.h"
#include "doord/store/person.h"
#include "lib/check.h"

TEST(a_connection_takes_any_number_of_statements)
{
	struct key_set keys = { };
	char sql[32];
	struct db db;

	db_open(&db, ":memory:", &keys);
	for (int i = 0; i < 600; i++) {
		snprintf(sql, sizeof(sql), "SELECT %d", i % 300);
		assert_int_equal(db_number(&db, sql, ""), i % 300);
	}
	assert_ptr_equal(db_query(&db, sql, ""), db_query(&db, "SELECT 299", ""));
	assert_int_equal(db.error, 0);
	db_close(&db);
}

static bool same_name(const char *a, const char *b)
{
	char *first = name_fold(a), *second = name_fold(b);
	bool same = !strcmp(first, second);

	free(first);
	free(second);
	return same;
}

TEST(spellings_that_look_alike_are_one_name)
{
	assert_true(same_name("Zo\u00eb Li", "Zoe\u0308 Li"));
	assert_true(same_name("Zo\u00eb Li", "ZO\u00cb\u00a0LI"));
	assert_true(same_name("Sam Roy", " sam  ROY "));
	assert_true(same_name("Sam Roy", "Sam \u00a0R\u00adoy\u200b"));
	assert_true(same_name("Sam Roy", "\uff33\uff41\uff4d\u3000Roy"));
	assert_true(same_name("O'Neil", "O\u2019Neil"));
	assert_true(same_name("STRASSE", "Stra\u00dfe"));
	assert_true(same_name("\u039d\u038a\u039a\u039f\u03a3", "\u039d\u03af\u03ba\u03bf\u03c2"));
}

TEST(other_letters_are_other_names)
{
	assert_false(same_name("Zo\u00eb", "Zoe"));
	assert_false(same_name("Sam Roy", "SamRoy"));
	assert_false(same_name("Ada", "\u0410da"));
	assert_false(same_name("a\xff", "b\xff"));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_connection_takes_any_number_of_statements),
		cmocka_unit_test(spellings_that_look_alike_are_one_name),
		cmocka_unit_test(other_letters_are_other_names),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
