// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>

#include "doord/store/clash.h"
#include "lib/text.h"

struct search {
	struct db *db;
	const struct setup *setup;
	void (*fn)(const struct warning *warning, void *context);
	void *context;
	char doors_told[LIST_SIZE];
};

static void check_schedule(struct search *search, const char *door, const char *schedule)
{
	char message[256] = "";

	if (db_number(search->db, "SELECT 1 FROM schedules WHERE name = ?", "t", schedule))
		return;
	text_append(message, sizeof(message), "the unlock-schedule of door %s is %s, but there is "
		    "no schedule of that name, so it never unlocks the door", door, schedule);
	search->fn(&(struct warning){ "unknown-schedule", schedule, message }, search->context);
}

static void check_door(struct search *search, const char *door)
{
	char spelling[DOOR_NAME_SIZE], message[256] = "";
	struct problem unused;

	if (!strcmp(door, "*") || list_has(search->doors_told, door))
		return;
	if (!door_spelling(search->db, search->setup, door, spelling, &unused))
		return;
	/* A list's worth of warnings is enough. */
	if (!list_add(search->doors_told, door))
		return;
	text_append(message, sizeof(message), "people or groups have a door called %s, but the "
		    "config has none; if it was renamed, give them the new name", door);
	search->fn(&(struct warning){ "unknown-door", door, message }, search->context);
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

static void check_common_pins(struct search *search)
{
	char message[256] = "";

	if (!search->setup->pin_doors ||
	    !db_number(search->db, "SELECT 1 FROM people WHERE pin IS NOT NULL GROUP BY pin"
		       " HAVING count(*) > ?", "i", (int64_t)PIN_SHARERS_MAX))
		return;
	text_append(message, sizeof(message), "more than %d people have the same PIN, so it opens "
		    "no door without a card", PIN_SHARERS_MAX);
	search->fn(&(struct warning){ "common-pin", NULL, message }, search->context);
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
	if (replica_mode(db) != REPLICA_FOLLOWER)
		check_doors(&search);
	check_common_pins(&search);
	if (clashes_refuse_any(db, setup, &clash) && !db->error)
		fn(&(struct warning){ "pin-clash", NULL, clash.message }, context);
}
