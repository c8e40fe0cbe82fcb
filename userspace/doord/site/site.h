/* SPDX-License-Identifier: GPL-2.0-only */
/* The site as a whole. Once the event loop runs, only its thread calls these. */
#ifndef DOORD_SITE_H
#define DOORD_SITE_H

#include "doord/site/state.h"

/* Takes over @config, recalls what outlasts a restart, and opens the devices that are there. */
struct site *site_new(struct config *config, struct store *store, struct journal *journal,
		      struct problem *problem);
/* Lock every door, and take no more commands. */
void site_stop(struct site *site);
/* Ignores case. */
struct doorway *site_doorway(struct site *site, const char *name);

/* Look for missing devices, and check the clock and schedules. Call once a second. */
void site_patrol(struct site *site);
/* Bring strikes and alarms up to date. Returns when to call again. */
int64_t site_tick(struct site *site);

/* @holders is the new set of LOCKDOWN_BY_ bits. */
void site_set_lockdown(struct site *site, int64_t holders);
/* Stop using the database, and put all of the live state in the journal for the new one. */
void site_begin_restore(struct site *site);
void site_end_restore(struct site *site, bool replaced);

/* configure.c: building the site's doorways from a config, and from those that it had before. */

/*
 * Take over @config, unless there is no memory. A door keeps its state if it keeps its name or
 * its strike, and is not interrupted if its hardware is the same. Others recall theirs.
 */
bool configure_site(struct site *site, struct config *config);

/* loop.c: the event loop: readers, switches, hotplug, timers and other threads' commands. */

/* Returns when @leave_fd is readable. */
void loop_run(struct site *site, int leave_fd);

/* notify.c: the service manager. */

/* Tell the service manager, if there is one, as sd_notify(3) does. Never blocks. */
void notify(const char *state);

#endif
