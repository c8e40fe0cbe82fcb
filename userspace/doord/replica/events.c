// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>
#include <sys/param.h>

#include "doord/replica/events.h"
#include "doord/replica/pages.h"
#include "doord/store/person.h"
#include "lib/text.h"
#include "lib/when.h"

#define VOLUMES_TOLD	8
#define BATCH_EVENTS	500
#define BATCH_BYTES	(128 << 10)
#define EVENT_TEXT_SIZE	4096
#define AHEAD_MAX_MS	(DAY_SECONDS * 1000LL)
#define TIME_MAX_MS	253402214400000LL	/* the end of the year 9999 */

enum { RECORD_EVENT = 'e', RECORD_PASSAGE = 'a' };

/* Each is a row of the table meta, whose value is the id of the last event before it. */
#define VOLUMES		" FROM meta WHERE name GLOB 'sync_log:*'"
#define VOLUME_NAME	"substr(name, length('sync_log:') + 1)"

/* The volume that this process writes to. Only the store's writer uses it. */
static char own_volume[REPLICA_ID_SIZE];

static void forget_old_passages(struct db *db)
{
	db_run(db, "DELETE FROM sync_passages WHERE event <= (SELECT start FROM"
	       " (SELECT DISTINCT (SELECT max(value)" VOLUMES " AND value < event) AS start"
	       " FROM sync_passages) ORDER BY start DESC LIMIT 1 OFFSET ?)", "i",
	       (int64_t)VOLUMES_WITH_PASSAGES - 2);
}

void volume_begin(struct db *db, int64_t after)
{
	db_string(db, own_volume, sizeof(own_volume), "SELECT lower(hex(randomblob(8)))", "");
	db_run(db, "DELETE" VOLUMES " AND value >= ?", "i", after);
	db_run(db, "INSERT INTO meta VALUES('sync_log:' || ?, ?)", "ti", own_volume, after);
	forget_old_passages(db);
}

bool volume_load(struct db *db, const char *name, struct volume *volume)
{
	sqlite3_stmt *row = db_query(db, "SELECT " VOLUME_NAME ", value" VOLUMES " AND value >="
				     " (SELECT min(value)" VOLUMES " AND ?1 IN ('', " VOLUME_NAME "))"
				     " ORDER BY value LIMIT 2", "t", name);

	*volume = (struct volume){ .last = INT64_MAX };
	if (!db_row(db, row))
		return false;
	text_copy(volume->name, db_text(row, 0), sizeof(volume->name));
	volume->after = sqlite3_column_int64(row, 1);
	if (db_row(db, row)) {
		text_copy(volume->next, db_text(row, 0), sizeof(volume->next));
		volume->last = sqlite3_column_int64(row, 1);
	}
	sqlite3_reset(row);
	return true;
}

void volumes_latest(struct db *db, char names[LIST_SIZE])
{
	sqlite3_stmt *row = db_query(db, "SELECT " VOLUME_NAME VOLUMES " ORDER BY value DESC LIMIT ?",
				     "i", (int64_t)VOLUMES_TOLD);

	names[0] = '\0';
	while (db_row(db, row))
		list_add(names, db_text(row, 0));
}

void volumes_forget(struct db *db)
{
	db_script(db, "DELETE" VOLUMES "; DELETE FROM sync_passages");
}

/* A controller that has left its site goes on with volumes, since it may join again. */
static void begin_own_volume(struct db *db)
{
	char latest[REPLICA_ID_SIZE];

	/* A follower from before there were volumes has one log, whose name the source knows. */
	db_run(db, "UPDATE meta SET name = 'sync_log:' || value, value = (SELECT value FROM meta"
	       " WHERE name = 'sync_since') WHERE name = 'sync_log' AND value <> ''", "");
	if (db_string(db, latest, sizeof(latest), "SELECT " VOLUME_NAME VOLUMES
		      " ORDER BY value DESC", "") && strcmp(latest, own_volume))
		volume_begin(db, db_number(db, "SELECT last_id FROM seal", ""));
}

/* It travels with the next event, which is written in the same transaction. */
static void note_passage(struct db *db, const struct mark *mark)
{
	int64_t value = mark->value;

	if (!strcmp(mark->name, MARK_USE_COUNT))
		value = db_number(db, "SELECT max(1, ? - coalesce(used, 0)) FROM people WHERE id = ?",
				  "ii", value, mark->person);
	db_run(db, "INSERT INTO sync_passages(event, person, name, value)"
	       " SELECT last_id + 1, ?, ?, ? FROM seal", "iti", mark->person, mark->name, value);
	/* Kept as long as the log, for a source that is restored from a backup. */
	db_run(db, "DELETE FROM sync_passages WHERE event < (SELECT min(id) FROM log) AND event <="
	       " (SELECT passage FROM sync_cursors WHERE database = ?)", "t", own_volume);
}

void events_prepare(struct db *db, const struct mark *marks, size_t count)
{
	enum replica_mode mode = replica_mode(db);

	if (mode != REPLICA_SOURCE)
		begin_own_volume(db);
	for (size_t i = 0; i < count && mode == REPLICA_FOLLOWER; i++)
		if (marks[i].person != MARK_SITE)
			note_passage(db, &marks[i]);
}

/* From a row of event, person, name and value. */
static void count_passage(struct db *db, sqlite3_stmt *row)
{
	int64_t person = sqlite3_column_int64(row, 1), value = sqlite3_column_int64(row, 3);
	char area[DOOR_NAME_SIZE];

	text_copy_clean(area, db_text(row, 2), sizeof(area));
	if (person <= 0 || value < 0 || value > USES_MAX)
		return;
	if (!*area)
		db_run(db, "UPDATE people SET used = min(?, coalesce(used, 0) + ?) WHERE id = ?",
		       "iii", (int64_t)USES_MAX, value, person);
	else if (!value)
		db_run(db, "DELETE FROM marks WHERE person = ? AND name = ?", "it", person, area);
	else
		db_run(db, "REPLACE INTO marks(person, name, value) SELECT id, ?2, 1 FROM people"
		       " WHERE id = ?1 AND (SELECT count(*) FROM marks WHERE person = ?1) < ?3",
		       "iti",
		       person, area, (int64_t)LIST_ITEMS_MAX);
}

struct cursor cursor_load(struct db *db, const struct origin *origin)
{
	/* Clones from before there were volumes each have a row of their own. */
	sqlite3_stmt *row = db_query(db, "SELECT controller, event, passage FROM sync_cursors WHERE"
				     " database = ? ORDER BY controller = ? DESC", "tt",
				     origin->volume, origin->controller);
	struct cursor cursor = { };

	text_copy(cursor.owner, origin->controller, sizeof(cursor.owner));
	if (db_row(db, row)) {
		text_copy(cursor.owner, db_text(row, 0), sizeof(cursor.owner));
		cursor.logged = sqlite3_column_int64(row, 1);
		cursor.counted = sqlite3_column_int64(row, 2);
	}
	sqlite3_reset(row);
	return cursor;
}

void cursor_save(struct db *db, const char *volume, const struct cursor *cursor)
{
	db_run(db, "REPLACE INTO sync_cursors VALUES(?, ?, ?, ?)", "ttii", cursor->owner, volume,
	       cursor->logged, cursor->counted);
}

void cursors_rename(struct db *db, const char *old, const char *new)
{
	db_run(db, "UPDATE OR IGNORE sync_cursors SET controller = ? WHERE controller = ?", "tt", new,
	       old);
}

void passages_replay(struct db *db, const struct replica *replica)
{
	int64_t event = 0;
	char name[REPLICA_ID_SIZE];
	struct volume volume;

	/* From each volume that has passages to the next. */
	while (db_string(db, name, sizeof(name), "SELECT " VOLUME_NAME VOLUMES " AND value < (SELECT"
			 " min(event) FROM sync_passages WHERE event > ?) ORDER BY value DESC", "i",
			 event) && volume_load(db, name, &volume)) {
		struct cursor cursor = cursor_load(db, &(struct origin){ replica->name, name });
		sqlite3_stmt *row = db_query(db, "SELECT event, person, name, value FROM sync_passages"
					     " WHERE event > ? AND event <= ? ORDER BY event, id", "ii",
					     MAX(volume.after, cursor.counted), volume.last);

		while (db_row(db, row))
			if (page_is_touched(db, page_of_person(sqlite3_column_int64(row, 1))))
				count_passage(db, row);
		event = volume.last;
	}
}

/* Say so, if the log's own limits have removed events that the source never had. */
static int64_t write_loss(struct db *db, const struct volume *volume, int64_t after, FILE *file)
{
	int64_t lost = MIN(db_number(db, "SELECT min(id) - 1 FROM log", ""), volume->last);

	if (lost <= after)
		return after;
	records_write(db, file, RECORD_EVENT,
		      db_query(db, "SELECT ?, time, 'system', NULL, NULL, NULL, 'events-lost',"
			       " NULL, NULL, NULL, NULL, 'the log was trimmed before it was sent',"
			       " NULL, NULL FROM log ORDER BY id LIMIT 1", "i", lost));
	return lost;
}

int64_t batch_write_out(struct db *db, const struct replica *replica, const struct volume *volume,
			int64_t after, FILE *file)
{
	int64_t first = MAX(after, volume->after), last = write_loss(db, volume, first, file);
	sqlite3_stmt *row = db_query(db, "SELECT id, time, type, door, reader, result, reason, person,"
				     " card, actor, user, detail, controller, iif(id > ?, person_id,"
				     " NULL) FROM log WHERE id > ? AND id <= ? ORDER BY id LIMIT ?",
				     "iiii", replica->joined_after, first, volume->last,
				     (int64_t)BATCH_EVENTS);

	while (ftello(file) < BATCH_BYTES && db_row(db, row)) {
		record_write(file, RECORD_EVENT, row);
		last = sqlite3_column_int64(row, 0);
	}
	records_write(db, file, RECORD_PASSAGE,
		      db_query(db, "SELECT event, person, name, value FROM sync_passages"
			       " WHERE event > ? AND event <= ? ORDER BY event, id", "ii", first,
			       last));
	return last;
}

/* A follower may be in a thief's hands, or have a wrong clock. */
static void make_harmless(struct event *event, char text[AUDIT_TEXTS][EVENT_TEXT_SIZE])
{
	char *detail = NULL, time[WHEN_SIZE];
	int64_t now = when_now_ms();

	for (int i = 0; i < AUDIT_TEXTS; i++) {
		text_copy_clean(text[i], event->text[i], EVENT_TEXT_SIZE);
		if (&event->text[i] == &event->detail)
			detail = text[i];
		event->text[i] = text[i];
	}
	if (!*event->type)
		event->type = "system";
	/* That reason would make the source's own log fail its check. */
	if (!strcmp(event->reason, "log-damaged"))
		event->reason = "controller-log-damaged";
	if (event->time < 0 || event->time > TIME_MAX_MS)
		event->time = 0;
	/* An event from the future would stop the log from being trimmed by age. */
	if (event->time > now + AHEAD_MAX_MS) {
		text_append(detail, EVENT_TEXT_SIZE, "%sits controller's clock said %s",
			    *detail ? "; " : "", when_format_ms(event->time, time));
		event->time = now;
	}
}

void batch_take_in(struct db *db, const struct origin *origin, int64_t after,
		   struct records records, void (*log)(const struct event *event, void *context),
		   void *context)
{
	struct cursor cursor = cursor_load(db, origin);
	char text[AUDIT_TEXTS][EVENT_TEXT_SIZE], kind;
	int64_t counted_before = cursor.counted;
	struct records values;

	if (after > cursor.logged)
		return;
	while ((kind = record_next(db, &records, &values))) {
		int64_t id = record_id(values);
		struct event event;
		sqlite3_stmt *row;

		if (kind == RECORD_EVENT && id > cursor.logged) {
			row = record_query(db, "SELECT ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?",
					   values);
			if (!db_row(db, row))
				return;
			audit_from_row(&event, row);
			make_harmless(&event, text);
			event.controller = origin->controller;
			log(&event, context);
			cursor.logged = id;
		} else if (kind == RECORD_PASSAGE && id > counted_before) {
			row = record_query(db, "SELECT ?, ?, ?, ?", values);
			if (!db_row(db, row))
				return;
			count_passage(db, row);
			/* Even if nothing changed here, the follower must get this page again. */
			if (db_number(db, "SELECT 1 FROM people WHERE id = ?", "i",
				      (int64_t)sqlite3_column_int64(row, 1)))
				pages_touch(db, page_of_person(sqlite3_column_int64(row, 1)));
			cursor.counted = id;
		}
	}
	cursor_save(db, origin->volume, &cursor);
}
