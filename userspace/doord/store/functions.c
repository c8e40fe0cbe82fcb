// SPDX-License-Identifier: GPL-2.0-only
#include <stdlib.h>
#include <string.h>

#include "doord/store/db.h"
#include "doord/store/list.h"
#include "lib/text.h"

static const char *text_of(sqlite3_value *value)
{
	return (const char *)sqlite3_value_text(value) ?: "";
}

static void sql_fold(sqlite3_context *context, int count, sqlite3_value **values)
{
	char *folded = name_fold(text_of(values[0]));

	(void)count;
	if (folded)
		sqlite3_result_text(context, folded, -1, free);
	else
		sqlite3_result_error_nomem(context);
}

static bool holds(char *item, const char *wanted)
{
	if (*wanted == '@')
		item = strchrnul(item, '@');
	return !strcasecmp(item, wanted);
}

static bool opens(char *item, const char *door)
{
	door_entry_split(item);
	return door_entry_matches(item, door);
}

static bool shares(char *item, const char *list)
{
	return list_has_any_case(list, item);
}

static const struct list_test {
	const char *name;
	bool (*passes)(char *item, const char *argument);
} list_tests[] = {
	{ "holds", holds },
	{ "opens", opens },
	{ "shares", shares },
};

static void sql_any_item(sqlite3_context *context, int count, sqlite3_value **values)
{
	const struct list_test *test = sqlite3_user_data(context);
	const char *list = text_of(values[0]);
	char item[ITEM_SIZE];
	bool found = false;

	(void)count;
	while (!found && list_next(&list, item))
		found = test->passes(item, text_of(values[1]));
	sqlite3_result_int(context, found);
}

int functions_add(struct sqlite3 *sqlite)
{
	int flags = SQLITE_UTF8 | SQLITE_DETERMINISTIC;
	int result = sqlite3_create_function(sqlite, "fold", 1, flags, NULL, sql_fold, NULL, NULL);

	for (size_t i = 0; !result && i < ARRAY_SIZE(list_tests); i++)
		result = sqlite3_create_function(sqlite, list_tests[i].name, 2, flags,
						 (void *)&list_tests[i], sql_any_item, NULL, NULL);
	return result;
}
