/* SPDX-License-Identifier: GPL-2.0-only */
/* Short lists of cards, doors or groups, as the database keeps them: "a|b|c". */
#ifndef DOORD_LIST_H
#define DOORD_LIST_H

#include <stdbool.h>

#include "lib/problem.h"

#define LIST_ITEMS_MAX	32
#define ITEM_SIZE	100	/* DOOR@SCHEDULE is the longest */
#define LIST_SIZE	(LIST_ITEMS_MAX * ITEM_SIZE)

/* Copy the next item and move past it. False at the end. */
bool list_next(const char **list, char item[ITEM_SIZE]);
bool list_has(const char *list, const char *item);
bool list_has_any_case(const char *list, const char *item);
/* False if the list is full. An item is never there twice. */
bool list_add(char list[LIST_SIZE], const char *item);
/* @what is the items' name, for the message. */
int list_add_or_fail(char list[LIST_SIZE], const char *item, const char *what,
		     struct problem *problem);
/* Ignores case. False if it was not there. */
bool list_remove(char list[LIST_SIZE], const char *item);

/* Cut "DOOR" or "DOOR@SCHEDULE" down to its door. Returns the schedule, or NULL. */
char *door_entry_split(char *entry);
bool door_entry_matches(const char *entry_door, const char *door);

#endif
