/* SPDX-License-Identifier: GPL-2.0-only */
/* The alarms that belong to no door. */
#ifndef DOORD_SITE_ALARMS_H
#define DOORD_SITE_ALARMS_H

#include "doord/core/settings.h"
#include "doord/store/journal.h"

struct site_alarm {
	struct site_alarm *next;
	char name[DOOR_NAME_SIZE], subject[DEVICE_SIZE];
	char detail[DETAIL_SIZE];
	int64_t since;			/* by the wall clock */
};

/*
 * Raise the alarm @name about @subject, which may be "", or with no @detail clear it.
 * Logs a change, and otherwise only updates the detail.
 */
void alarms_set(struct site_alarm **alarms, struct journal *journal, const char *name,
		const char *subject, const char *detail);

#endif
