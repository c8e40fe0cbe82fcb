/* SPDX-License-Identifier: GPL-2.0-only */
/* The config file: see Documentation/site/config.md. */
#ifndef DOORD_CONFIG_H
#define DOORD_CONFIG_H

#include <stdio.h>

#include "doord/store/setup.h"
#include "lib/problem.h"

#define PEERS_MAX	32

/* Each may do all that those before it may, except that sync may not do what a manager may. */
enum role { ROLE_NONE, ROLE_VIEWER, ROLE_OPERATOR, ROLE_MANAGER, ROLE_SYNC, ROLE_ADMIN };

struct peer_config {
	char user[DOOR_NAME_SIZE];	/* a name or a uid */
	enum role role;
};

struct config {
	int duress_digit;		/* -1 for none */
	bool require_clock_sync;
	int log_max_events, log_max_days;
	char heartbeat[DEVICE_SIZE];
	struct card_style card_style;
	struct visitor_limits visitors;
	struct peer_config peer[PEERS_MAX];
	int peer_count, door_count;
	struct door_config door[DOORS_MAX];
};

extern const char *const mode_names[], *const role_names[], *const type_names[];

/* These return a config to free(), or NULL with "PATH:LINE: cause" as the problem. */
struct config *config_load(const char *path, struct problem *problem);
struct config *config_read(FILE *file, const char *path, struct problem *problem);

/* Ignores case. */
const struct door_config *config_door(const struct config *config, const char *name);
void setup_from_config(struct setup *setup, const struct config *config);

#endif
