// SPDX-License-Identifier: GPL-2.0-only
#include "doord/replica/roll.h"
#include "lib/text.h"

/* In the column "version". Which version a follower holds is known only from its report. */
#define FOLLOWS		1
#define HAS_TWIN	(-1)

#define SELECT_CONTROLLER	"SELECT name, version, heard, (SELECT group_concat(door, '|')" \
				" FROM controller_doors WHERE controller = name) FROM controllers"

static bool load(struct db *db, sqlite3_stmt *row, struct controller *controller)
{
	if (!db_row(db, row))
		return false;
	text_copy(controller->name, db_text(row, 0), sizeof(controller->name));
	controller->follows = sqlite3_column_int64(row, 1);
	controller->has_twin = sqlite3_column_int64(row, 1) == HAS_TWIN;
	controller->heard = sqlite3_column_int64(row, 2);
	text_copy(controller->doors, db_text(row, 3), sizeof(controller->doors));
	sqlite3_reset(row);
	return true;
}

bool controller_load(struct db *db, const char *name, struct controller *controller)
{
	return load(db, db_query(db, SELECT_CONTROLLER " WHERE name = ?", "t", name), controller);
}

bool controller_next(struct db *db, struct controller *controller)
{
	char after[CONTROLLER_NAME_SIZE];

	text_copy(after, controller->name, sizeof(after));
	return load(db, db_query(db, SELECT_CONTROLLER " WHERE name > ? ORDER BY name", "t", after),
		    controller);
}

void controller_save(struct db *db, const struct controller *controller)
{
	int64_t standing = controller->follows ? FOLLOWS : 0;
	char door[ITEM_SIZE];

	if (controller->has_twin)
		standing = HAS_TWIN;
	controller_forget(db, controller->name);
	db_run(db, "INSERT INTO controllers VALUES(?, ?, ?)", "tii", controller->name, standing,
	       controller->heard);
	for (const char *rest = controller->doors; list_next(&rest, door);)
		db_run(db, "INSERT OR IGNORE INTO controller_doors VALUES(?, ?)", "tt", door,
		       controller->name);
}

bool controller_forget(struct db *db, const char *name)
{
	db_run(db, "DELETE FROM controller_doors WHERE controller = ?", "t", name);
	return db_run(db, "DELETE FROM controllers WHERE name = ?", "t", name);
}

void controllers_forget_all(struct db *db)
{
	db_script(db, "DELETE FROM controllers; DELETE FROM controller_doors");
}

void controllers_copy(struct db *to, struct db *from)
{
	struct controller controller = { };

	controllers_forget_all(to);
	while (controller_next(from, &controller))
		controller_save(to, &controller);
}

bool controllers_follow(struct db *db)
{
	return db_number(db, "SELECT 1 FROM controllers WHERE version <> 0", "");
}

int controllers_with_door(struct db *db, const char *door, char name[CONTROLLER_NAME_SIZE])
{
	db_string(db, name, CONTROLLER_NAME_SIZE,
		  "SELECT controller FROM controller_doors WHERE door = ?", "t", door);
	return db_number(db, "SELECT count(*) FROM controller_doors WHERE door = ?", "t", door);
}
