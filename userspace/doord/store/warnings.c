// SPDX-License-Identifier: GPL-2.0-only
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "doord/store/clash.h"

struct search {
	struct db *db;
	const struct setup *setup;
	void (*fn)(const struct warning *warning, void *context);
	void *context;
	char doors_told[LIST_SIZE];
};

__attribute__((format(printf, 4, 5)))
static void warn(struct search *search, const char *kind, const char *name, const char *format, ...)
{
	char message[DETAIL_SIZE];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(message, sizeof(message), format, arguments);
	va_end(arguments);
	search->fn(&(struct warning){ kind, name, message }, search->context);
}

static void check_schedule(struct search *search, const char *door, const char *schedule)
{
	if (db_number(search->db, "SELECT 1 FROM schedules WHERE name = ?", "t", schedule))
		return;
	warn(search, "unknown-schedule", schedule, "the unlock-schedule of door %s is %s, but there "
	     "is no schedule of that name, so it never unlocks the door", door, schedule);
}

static void check_door(struct search *search, const char *door)
{
	char spelling[DOOR_NAME_SIZE];
	struct problem unused;

	if (!strcmp(door, "*") || list_has(search->doors_told, door))
		return;
	if (!door_spelling(search->db, search->setup, door, spelling, &unused))
		return;
	/* A list's worth of warnings is enough. */
	if (!list_add(search->doors_told, door))
		return;
	warn(search, "unknown-door", door, "people or groups have a door called %s, but the config "
	     "has none; if it was renamed, give them the new name", door);
}

static void check_doors(struct search *search)
{
	sqlite3_stmt *row = db_query(search->db, "SELECT doors FROM groups"
				     " UNION SELECT doors FROM people", "");

	while (db_row(search->db, row)) {
		const char *doors = db_text(row, 0);
		char item[ITEM_SIZE];

		while (list_next(&doors, item)) {
			door_entry_split(item);
			check_door(search, item);
		}
	}
}

static void check_visitor_doors(struct search *search)
{
	const char *doors = search->setup->visitors.doors;
	char door[ITEM_SIZE], spelling[DOOR_NAME_SIZE];
	struct problem unused;

	while (list_next(&doors, door))
		if (door_spelling(search->db, search->setup, door, spelling, &unused))
			warn(search, "unknown-door", door,
			     "visitor-doors names a door called %s, but the config has none", door);
}

static void check_common_pins(struct search *search)
{
	if (!search->setup->pin_doors ||
	    !db_number(search->db, "SELECT 1 FROM people WHERE pin IS NOT NULL GROUP BY pin"
		       " HAVING count(*) > ?", "i", (int64_t)PIN_SHARERS_MAX))
		return;
	warn(search, "common-pin", NULL, "more than %d people have the same PIN, so it opens no door "
	     "without a card", PIN_SHARERS_MAX);
}

void warnings_each(struct db *db, const struct setup *setup,
		   void (*fn)(const struct warning *warning, void *context), void *context)
{
	struct search search = { .db = db, .setup = setup, .fn = fn, .context = context };
	struct problem clash;

	for (int i = 0; i < setup->door_count; i++)
		if (setup->unlock_schedule[i][0])
			check_schedule(&search, setup->door[i], setup->unlock_schedule[i]);
	/* A follower's list names the other controllers' doors, which it does not know. */
	if (replica_mode(db) != REPLICA_FOLLOWER) {
		check_doors(&search);
		check_visitor_doors(&search);
	}
	check_common_pins(&search);
	if (clashes_refuse_any(db, setup, &clash) && !db->error)
		warn(&search, "pin-clash", NULL, "%s", clash.message);
}
