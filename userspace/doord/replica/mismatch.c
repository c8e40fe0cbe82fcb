// SPDX-License-Identifier: GPL-2.0-only
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "doord/replica/roll.h"
#include "lib/getters.h"
#include "lib/text.h"
#include "lib/when.h"

/* A report takes seconds at most, and schedules go by the minute. */
#define CLOCKS_APART_MS	60000
/* 2026-01-15 and 2026-07-15: two zones that agree in one season may differ in the other. */
#define WINTER		1768435200
#define SUMMER		1784073600

json_t *settings_to_json(const struct setup *setup)
{
	json_t *zone = json_sprintf("%lld %lld", (long long)when_local(WINTER) - WINTER,
				    (long long)when_local(SUMMER) - SUMMER);

	return json_pack("{s:I s:o s:i}", "clock", (json_int_t)when_now_ms(), "zone", zone,
			 "duress_digit", setup->duress_digit);
}

static void warn(json_t *warnings, const char *kind, const char *controller, json_t *message)
{
	json_array_append_new(warnings, json_pack("{s:s s:s s:o}", "warning", kind,
						  "name", controller, "message", message));
}

static bool differs(const json_t *own, const json_t *report, const char *setting)
{
	const json_t *theirs = json_object_get(report, setting);

	/* A follower of an earlier release does not say. */
	return theirs && !json_equal(theirs, json_object_get(own, setting));
}

static void compare_settings(const json_t *own, const char *name, const json_t *report,
			     json_t *warnings)
{
	long long ahead = field_number(report, "clock") - field_number(report, "heard");

	if (field_number(report, "clock") > 0 && llabs(ahead) > CLOCKS_APART_MS)
		warn(warnings, "clock-differs", name,
		     json_sprintf("the clock of the controller %s is %lld minutes %s the source's",
				  name, (llabs(ahead) + 30000) / 60000,
				  ahead > 0 ? "ahead of" : "behind"));
	if (differs(own, report, "zone"))
		warn(warnings, "zone-differs", name,
		     json_sprintf("the controller %s has another time zone than the source, so "
				  "schedules run at other hours there", name));
	if (differs(own, report, "duress_digit"))
		warn(warnings, "duress-differs", name,
		     json_sprintf("the controller %s has another duress-digit than the source, so "
				  "a duress PIN may raise no alarm there", name));
}

static void compare_doors(struct db *db, const struct setup *setup,
			  const struct controller *controller, json_t *warnings)
{
	char door[ITEM_SIZE], other[CONTROLLER_NAME_SIZE];

	for (const char *rest = controller->doors; list_next(&rest, door);)
		if (doors_of_list(setup, door) != DOOR_ELSEWHERE ||
		    controllers_with_door(db, door, other) > 1)
			warn(warnings, "shared-door-name", controller->name,
			     json_sprintf("the controller %s and another both have a door called %s, "
					  "so whoever may open one may open both", controller->name,
					  door));
}

void roll_add_warnings(struct db *db, const struct setup *setup, json_t *warnings)
{
	json_t *own = settings_to_json(setup), *reports = roll_reports();
	struct controller controller = { };

	while (controller_next(db, &controller)) {
		compare_settings(own, controller.name, json_object_get(reports, controller.name),
				 warnings);
		compare_doors(db, setup, &controller, warnings);
	}
	json_decref(reports);
	json_decref(own);
}
