// SPDX-License-Identifier: GPL-2.0-only
#include <stdlib.h>
#include <string.h>

#include "doord/store/rules.h"
#include "lib/text.h"

struct tally {
	char group[RULE_NAME_SIZE];
	int64_t members;
};

int setup_door(const struct setup *setup, const char *name)
{
	for (int i = 0; i < setup->door_count; i++)
		if (!strcasecmp(setup->door[i], name))
			return i;
	return -1;
}

int door_spelling(struct db *db, const struct setup *setup, const char *name,
		  char door[DOOR_NAME_SIZE], struct problem *problem)
{
	int own = setup_door(setup, name);

	if (own >= 0) {
		text_copy(door, setup->door[own], DOOR_NAME_SIZE);
		return 0;
	}
	if (db_string(db, door, DOOR_NAME_SIZE, "SELECT door FROM controller_doors WHERE door = ?",
		      "t", name))
		return 0;
	return fail(problem, "not-found", "the config has no door called %s", name);
}

bool doors_elsewhere(struct db *db)
{
	return db_number(db, "SELECT 1 FROM controller_doors", "");
}

enum replica_mode replica_mode(struct db *db)
{
	return db_number(db, "SELECT value FROM meta WHERE name = 'sync_mode'", "");
}

int rules_check_changeable(struct db *db, struct problem *problem)
{
	char source[CONTROLLER_NAME_SIZE];

	if (replica_mode(db) != REPLICA_FOLLOWER)
		return 0;
	db_string(db, source, sizeof(source), "SELECT value FROM meta WHERE name = 'sync_source'",
		  "");
	return fail(problem, "refused", "this controller follows the source %s: change people and "
		    "rules there", source);
}

uint64_t doors_of_list(const struct setup *setup, const char *list)
{
	char item[ITEM_SIZE];
	uint64_t doors = 0;

	while (list_next(&list, item)) {
		int own;

		door_entry_split(item);
		if (!strcmp(item, "*"))
			return UINT64_MAX;
		own = setup_door(setup, item);
		doors |= own < 0 ? DOOR_ELSEWHERE : 1ULL << own;
	}
	return doors;
}

uint64_t doors_of(struct db *db, const struct setup *setup, const char *own, const char *groups)
{
	uint64_t doors = doors_of_list(setup, own);
	char group[ITEM_SIZE], list[LIST_SIZE];

	while (list_next(&groups, group))
		if (group_doors(db, group, list))
			doors |= doors_of_list(setup, list);
	return doors;
}

int door_entry_add(struct db *db, const struct setup *setup, char list[LIST_SIZE],
		   const char *entry, const char *old, struct problem *problem)
{
	char copy[2 * ITEM_SIZE], item[ITEM_SIZE] = "*", schedule[RULE_NAME_SIZE];
	const char *door;
	char *wanted;

	if (list_has(old, entry))
		return list_add_or_fail(list, entry, "doors", problem);
	text_copy(copy, entry, sizeof(copy));
	wanted = door_entry_split(copy);
	door = text_trim(copy);
	if (strcmp(door, "*") && door_spelling(db, setup, door, item, problem))
		return -1;
	if (wanted) {
		wanted = text_trim(wanted);
		if (!db_string(db, schedule, sizeof(schedule),
			       "SELECT name FROM schedules WHERE name = ?", "t", wanted))
			return fail(problem, "not-found", "there is no schedule called %s", wanted);
		text_append(item, sizeof(item), "@%s", schedule);
	}
	return list_add_or_fail(list, item, "doors", problem);
}

/* @sql finds the name of one who uses it. */
static int refuse_in_use(struct db *db, const char *sql, const char *name, struct problem *problem)
{
	char user[PERSON_NAME_SIZE];

	if (db_string(db, user, sizeof(user), sql, "t", name))
		return fail(problem, "conflict", "%s is still used by %s", name, user);
	return 0;
}

static int delete_named(struct db *db, const char *sql, const char *what, const char *name,
			struct problem *problem)
{
	if (!db_run(db, sql, "t", name))
		return fail(problem, "not-found", "there is no %s called %s", what, name);
	return 0;
}

bool group_name(struct db *db, const char *name, char spelling[RULE_NAME_SIZE])
{
	return db_string(db, spelling, RULE_NAME_SIZE, "SELECT name FROM groups WHERE name = ?",
			 "t", name);
}

bool group_doors(struct db *db, const char *group, char doors[LIST_SIZE])
{
	return db_string(db, doors, LIST_SIZE, "SELECT doors FROM groups WHERE name = ?", "t",
			 group);
}

void group_save(struct db *db, const char *name, const char *doors)
{
	/* It keeps its first spelling, which is the one in people's lists. */
	db_run(db, "INSERT INTO groups VALUES(?1, ?2) ON CONFLICT(name) DO UPDATE SET doors = ?2",
	       "tT", name, doors);
}

int group_delete(struct db *db, const char *name, struct problem *problem)
{
	if (refuse_in_use(db, "SELECT name FROM people WHERE holds(groups, ?)", name, problem))
		return -1;
	return delete_named(db, "DELETE FROM groups WHERE name = ?", "group", name, problem);
}

static int compare_tally(const void *group, const void *tally)
{
	return strcasecmp(group, ((const struct tally *)tally)->group);
}

/* A tally for each group, in the table's order, from one pass over the people. */
static struct tally *count_all_members(struct db *db)
{
	size_t count = db_number(db, "SELECT count(*) FROM groups", "");
	struct tally *tallies = calloc(count + 1, sizeof(*tallies));
	sqlite3_stmt *row = db_query(db, "SELECT name FROM groups ORDER BY name", "");
	char group[ITEM_SIZE];

	if (!tallies) {
		db_fail(db, SQLITE_NOMEM);
		return NULL;
	}
	for (size_t i = 0; i < count && db_row(db, row); i++)
		text_copy(tallies[i].group, db_text(row, 0), RULE_NAME_SIZE);
	row = db_query(db, "SELECT groups FROM people WHERE groups IS NOT NULL", "");
	while (db_row(db, row)) {
		for (const char *list = db_text(row, 0); list_next(&list, group);) {
			struct tally *tally;

			tally = bsearch(group, tallies, count, sizeof(*tally), compare_tally);
			if (tally)
				tally->members++;
		}
	}
	return tallies;
}

void groups_each(struct db *db, bool count_members,
		 void (*fn)(const struct group *group, void *context), void *context)
{
	struct tally *tallies = count_members ? count_all_members(db) : NULL;
	sqlite3_stmt *row = db_query(db, "SELECT name, doors FROM groups ORDER BY name", "");

	for (size_t i = 0; db_row(db, row); i++) {
		struct group group = { .name = db_text(row, 0), .doors = db_text(row, 1) };

		if (tallies)
			group.members = tallies[i].members;
		fn(&group, context);
	}
	free(tallies);
}

void schedule_save(struct db *db, const struct schedule *schedule)
{
	db_run(db, "INSERT OR IGNORE INTO schedules VALUES(?)", "t", schedule->name);
	db_run(db, "DELETE FROM spans WHERE schedule = ?", "t", schedule->name);
	for (int64_t i = 0; i < schedule->count; i++) {
		const struct span *span = &schedule->span[i];

		db_run(db, "INSERT INTO spans VALUES(?, ?, ?, ?, ?)", "tiiii", schedule->name, i,
		       (int64_t)span->days, (int64_t)span->from, (int64_t)span->to);
	}
}

int schedule_delete(struct db *db, const char *name, struct problem *problem)
{
	static const char users[] = "SELECT name FROM groups WHERE holds(doors, '@' || ?1)"
		" UNION ALL SELECT name FROM people WHERE holds(doors, '@' || ?1)";

	if (refuse_in_use(db, users, name, problem))
		return -1;
	db_run(db, "DELETE FROM spans WHERE schedule = ?", "t", name);
	return delete_named(db, "DELETE FROM schedules WHERE name = ?", "schedule", name, problem);
}

static void load_spans(struct db *db, struct schedule *schedule)
{
	sqlite3_stmt *row = db_query(db, "SELECT days, from_minute, to_minute FROM spans"
				     " WHERE schedule = ? ORDER BY position", "t", schedule->name);

	while (db_row(db, row) && schedule->count < LIST_ITEMS_MAX)
		schedule->span[schedule->count++] = (struct span){
			.days = sqlite3_column_int(row, 0),
			.from = sqlite3_column_int(row, 1),
			.to = sqlite3_column_int(row, 2),
		};
}

void schedules_each(struct db *db, void (*fn)(const struct schedule *schedule, void *context),
		    void *context)
{
	sqlite3_stmt *row = db_query(db, "SELECT name FROM schedules", "");

	while (db_row(db, row)) {
		struct schedule schedule = { .name = db_text(row, 0) };

		load_spans(db, &schedule);
		fn(&schedule, context);
	}
}

void holiday_save(struct db *db, const struct holiday *holiday)
{
	db_run(db, "REPLACE INTO holidays VALUES(?, ?, ?)", "tii", holiday->name,
	       holiday->first_day, holiday->last_day);
}

int holiday_delete(struct db *db, const char *name, struct problem *problem)
{
	return delete_named(db, "DELETE FROM holidays WHERE name = ?", "holiday", name, problem);
}

void holidays_each(struct db *db, void (*fn)(const struct holiday *holiday, void *context),
		   void *context)
{
	sqlite3_stmt *row = db_query(db, "SELECT name, first_day, last_day FROM holidays"
				     " ORDER BY first_day, name", "");

	while (db_row(db, row)) {
		struct holiday holiday = {
			.name = db_text(row, 0),
			.first_day = sqlite3_column_int64(row, 1),
			.last_day = sqlite3_column_int64(row, 2),
		};

		fn(&holiday, context);
	}
}
