/* SPDX-License-Identifier: GPL-2.0-only */
/* What the checks on people and groups need from the config: a copy, for any thread. */
#ifndef DOORD_SETUP_H
#define DOORD_SETUP_H

#include "doord/core/settings.h"
#include "doord/store/list.h"
#include "lib/card_style.h"

/* What a receptionist may give. 0 and "" mean no limit. */
struct visitor_limits {
	int max_days;
	char doors[LIST_SIZE];
};

struct setup {
	int door_count, duress_digit;
	/* A bit for each door that a card alone opens, and for each that a PIN alone opens. */
	uint32_t card_doors, pin_doors;
	char door[DOORS_MAX][DOOR_NAME_SIZE];
	char unlock_schedule[DOORS_MAX][RULE_NAME_SIZE];
	struct card_style card_style;
	struct visitor_limits visitors;
};

#endif
