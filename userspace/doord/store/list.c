// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>
#include <sys/param.h>

#include "doord/store/list.h"
#include "lib/text.h"

bool list_next(const char **list, char item[ITEM_SIZE])
{
	size_t length = strchrnul(*list, '|') - *list;

	if (!length)
		return false;
	text_copy(item, *list, MIN(length + 1, ITEM_SIZE));
	*list += length;
	if (**list)
		++*list;
	return true;
}

bool list_has(const char *list, const char *item)
{
	size_t length = strlen(item);

	while (*list) {
		const char *end = strchrnul(list, '|');

		if ((size_t)(end - list) == length && !memcmp(list, item, length))
			return true;
		list = *end ? end + 1 : end;
	}
	return false;
}

bool list_has_any_case(const char *list, const char *item)
{
	char other[ITEM_SIZE];

	while (list_next(&list, other))
		if (!strcasecmp(other, item))
			return true;
	return false;
}

bool list_add(char list[LIST_SIZE], const char *item)
{
	size_t length = strlen(list), count = 1;

	if (list_has(list, item))
		return true;
	for (size_t i = 0; i < length; i++)
		count += list[i] == '|';
	if (count == LIST_ITEMS_MAX || length + ITEM_SIZE >= LIST_SIZE)
		return false;
	if (length)
		list[length++] = '|';
	text_copy(list + length, item, ITEM_SIZE);
	return true;
}

int list_add_or_fail(char list[LIST_SIZE], const char *item, const char *what,
		     struct problem *problem)
{
	if (!list_add(list, item))
		return invalid(problem, "there is room for %d %s", LIST_ITEMS_MAX, what);
	return 0;
}

bool list_remove(char list[LIST_SIZE], const char *item)
{
	char old[LIST_SIZE], other[ITEM_SIZE];
	const char *at = old;
	bool found = false;

	text_copy(old, list, sizeof(old));
	*list = '\0';
	while (list_next(&at, other)) {
		if (strcasecmp(other, item))
			list_add(list, other);
		else
			found = true;
	}
	return found;
}

char *door_entry_split(char *entry)
{
	char *schedule = strchr(entry, '@');

	if (schedule)
		*schedule++ = '\0';
	return schedule;
}

bool door_entry_matches(const char *entry_door, const char *door)
{
	return !strcmp(entry_door, "*") || !strcasecmp(entry_door, door);
}
