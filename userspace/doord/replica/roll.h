/* SPDX-License-Identifier: GPL-2.0-only */
/* What a source knows of its followers. */
#ifndef DOORD_ROLL_H
#define DOORD_ROLL_H

#include <jansson.h>

#include "doord/replica/replica.h"
#include "doord/store/setup.h"

/* controllers.c: what outlasts a restart. */

struct controller {
	char name[CONTROLLER_NAME_SIZE];
	bool follows;		/* it has taken some version of this list */
	bool has_twin;		/* two controllers have reported under its name */
	int64_t heard;		/* by the wall clock, in milliseconds */
	char doors[LIST_SIZE];
};

bool controller_load(struct db *db, const char *name, struct controller *controller);
/* The one after @controller by name; start with an empty name. */
bool controller_next(struct db *db, struct controller *controller);
void controller_save(struct db *db, const struct controller *controller);
/* False if there is none of that name. */
bool controller_forget(struct db *db, const char *name);
void controllers_forget_all(struct db *db);
void controllers_copy(struct db *to, struct db *from);
/* Whether any has taken this list. */
bool controllers_follow(struct db *db);
/* How many have such a door. @name is one of them. */
int controllers_with_door(struct db *db, const char *door, char name[CONTROLLER_NAME_SIZE]);

/*
 * roll.c: the latest report of each, in memory, since writing every report would wear out
 * the disk. Its lock is never held with another.
 */

/* Who has reported, compared with the last report under that name. */
enum reporter { SAME_CONTROLLER, OTHER_CONTROLLER, TWIN };

/* A report has the parameters of the call "sync.report". */
enum reporter roll_take_report(const char *name, const json_t *report);
/* NULL forgets all. */
void roll_forget(const char *name);
/* A copy of the reports, by name. Each has "heard", by the wall clock, and "has_twin". */
json_t *roll_reports(void);
/* Milliseconds since it was heard, or -1 if it has not been since doord started. */
int64_t roll_silence(const char *name);
bool roll_is_online(const char *name);
/* Wait, at most that long, until every follower that is online has @version. */
void roll_await(int64_t version, int milliseconds);

/* Whether the report is of this list, in a version that @replica has not grown out of. */
bool report_is_ahead(struct db *db, const struct replica *replica, const json_t *report);
/* Whether it is of this very list, in @version or a later one. */
bool report_confirms(struct db *db, const struct replica *replica, const json_t *report,
		     int64_t version);

/* mismatch.c: where followers are set up otherwise than their source. */

/* The clock and the settings that must agree, as fields of a report. */
json_t *settings_to_json(const struct setup *setup);
/* Add objects as the call "warnings" has them. */
void roll_add_warnings(struct db *db, const struct setup *setup, json_t *warnings);

#endif
