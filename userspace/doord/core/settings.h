/* SPDX-License-Identifier: GPL-2.0-only */
/* What the config file says of a door: see Documentation/site/config.md. */
#ifndef DOORD_SETTINGS_H
#define DOORD_SETTINGS_H

#include "doord/core/rules.h"

#define DOORS_MAX		32
#define DOOR_READERS_MAX	8
#define DOOR_NAME_SIZE		33
#define RULE_NAME_SIZE		65	/* of a group, schedule or holiday */
#define DEVICE_SIZE		160

enum door_type { TYPE_DOOR, TYPE_GARAGE, TYPE_TOGGLE };

struct reader_config {
	char name[DEVICE_SIZE];		/* a path or a label */
	bool exit;
};

struct door_config {
	char name[DOOR_NAME_SIZE];
	int line;
	struct reader_config reader[DOOR_READERS_MAX];
	int reader_count;
	char strike[DEVICE_SIZE], inputs[DEVICE_SIZE];
	char area[DOOR_NAME_SIZE], unlock_schedule[RULE_NAME_SIZE];
	int type, mode, exit_mode;
	int unlock_ms, pin_timeout_seconds;
	int held_open_seconds, two_person_seconds;
	bool forced_alarm, relock_on_open, two_person, anti_passback;
	int repeat_ms, exit_max_seconds, toggle_max_seconds, travel_seconds;
	bool exit_unlocks, unlock_first_in;
	int lockout_after, lockout_seconds, lockout_max_seconds;
};

#endif
