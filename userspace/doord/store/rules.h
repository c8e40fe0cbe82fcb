/* SPDX-License-Identifier: GPL-2.0-only */
/* Groups, schedules and holidays in the database. Their names ignore ASCII case. */
#ifndef DOORD_STORE_RULES_H
#define DOORD_STORE_RULES_H

#include "doord/store/db.h"
#include "doord/store/list.h"
#include "doord/store/setup.h"
#include "lib/span.h"

#define CONTROLLER_NAME_SIZE	33

/* This controller's place in a site. These are stored: never renumber. */
enum replica_mode { REPLICA_ALONE, REPLICA_SOURCE, REPLICA_FOLLOWER };

struct group {
	const char *name, *doors;
	int64_t members;
};

struct schedule {
	const char *name;
	int count;
	struct span span[LIST_ITEMS_MAX];
};

struct holiday {
	const char *name;
	int64_t first_day, last_day;	/* since 1970 */
};

/* Add "DOOR" or "DOOR@SCHEDULE". One that is in @old is taken even if its door has gone. */
int door_entry_add(struct db *db, const struct setup *setup, char list[LIST_SIZE],
		   const char *entry, const char *old, struct problem *problem);
/* The place of a door of this controller, or -1. Ignores case. */
int setup_door(const struct setup *setup, const char *name);
/* Find a door of this controller or of another, and spell its name as that does. */
int door_spelling(struct db *db, const struct setup *setup, const char *name,
		  char door[DOOR_NAME_SIZE], struct problem *problem);
bool doors_elsewhere(struct db *db);
enum replica_mode replica_mode(struct db *db);
/* Fail if this is a follower, whose people and rules only its source may change. */
int rules_check_changeable(struct db *db, struct problem *problem);

/* Sets of doors have a bit for each of ours. Other controllers' doors all share the next. */
#define DOOR_ELSEWHERE	(1ULL << DOORS_MAX)

/* The doors in a list of entries, on whatever schedule. */
uint64_t doors_of_list(const struct setup *setup, const char *list);
/* The same for a person's @own list, together with the lists of their @groups. */
uint64_t doors_of(struct db *db, const struct setup *setup, const char *own, const char *groups);

bool group_name(struct db *db, const char *name, char spelling[RULE_NAME_SIZE]);
bool group_doors(struct db *db, const char *group, char doors[LIST_SIZE]);

/* Saving creates or replaces. Deleting refuses what is in use. */
void group_save(struct db *db, const char *name, const char *doors);
int group_delete(struct db *db, const char *name, struct problem *problem);
void schedule_save(struct db *db, const struct schedule *schedule);
int schedule_delete(struct db *db, const char *name, struct problem *problem);
void holiday_save(struct db *db, const struct holiday *holiday);
int holiday_delete(struct db *db, const char *name, struct problem *problem);

/* Counting the members reads every person. */
void groups_each(struct db *db, bool count_members,
		 void (*fn)(const struct group *group, void *context), void *context);
void schedules_each(struct db *db, void (*fn)(const struct schedule *schedule, void *context),
		    void *context);
void holidays_each(struct db *db, void (*fn)(const struct holiday *holiday, void *context),
		   void *context);

#endif
