// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "doord/devices/led.h"
#include "doord/site/config.h"
#include "doord/site/doorway.h"
#include "doord/site/site.h"
#include "doord/store/rules.h"
#include "lib/when.h"

#define HEARTBEAT_MS	100

/* False if the database is there, but cannot say. */
static bool recall(struct site *site, struct mark *mark)
{
	struct lookup lookup;

	if (!ask_begin(site, &lookup))
		return true;
	lookup_mark(&lookup, mark);
	return lookup_end(&lookup);
}

static void recall_time(struct site *site)
{
	struct lookup lookup;

	if (!ask_begin(site, &lookup))
		return;
	clock_recall(&site->clock, &lookup);
	lookup_end(&lookup);
}

static void save_lockdown(struct site *site)
{
	struct mark mark = { .name = MARK_LOCKDOWN, .value = site->lockdown };

	journal_mark(site->journal, &mark);
}

/* False too if the database cannot say. */
static bool follows_no_source(struct site *site)
{
	struct lookup lookup;
	bool follows;

	if (!ask_begin(site, &lookup))
		return false;
	follows = replica_mode(lookup.db) == REPLICA_FOLLOWER;
	return lookup_end(&lookup) && !follows;
}

/* A new or restored database may know no source. Then nobody could end the source's lockdown. */
static void inherit_lockdown(struct site *site)
{
	if (!(site->lockdown & LOCKDOWN_BY_SOURCE) || !follows_no_source(site))
		return;
	site->lockdown &= ~LOCKDOWN_BY_SOURCE;
	site->lockdown |= LOCKDOWN_BY_MANAGER;
	save_lockdown(site);
}

static void assume_lockdown(struct site *site, int64_t holders, const char *why)
{
	site->lockdown |= holders;
	journal_event(site->journal, &(struct event){
		.type = "system", .reason = "lockdown-assumed", .detail = why,
	});
}

static void recall_lockdown(struct site *site)
{
	const int64_t known = LOCKDOWN_BY_MANAGER | LOCKDOWN_BY_OPERATOR | LOCKDOWN_BY_SOURCE;
	struct mark mark = { .name = MARK_LOCKDOWN };
	int64_t only_in_files;

	if (!recall(site, &mark) || mark.value & ~known) {
		assume_lockdown(site, LOCKDOWN_BY_MANAGER,
				"the database cannot say whether there was a lockdown");
		return;
	}
	site->lockdown = mark.value;
	only_in_files = store_lockdown(site->store) & ~mark.value;
	if (only_in_files)
		assume_lockdown(site, only_in_files, "there was a lockdown when doord last ran");
	/* So that the database and the files agree. */
	if (site->lockdown)
		save_lockdown(site);
}

struct site *site_new(struct config *config, struct store *store, struct journal *journal,
		      struct problem *problem)
{
	struct site *site = calloc(1, sizeof(*site));

	if (site) {
		site->store = store;
		site->journal = journal;
		recall_lockdown(site);
		inherit_lockdown(site);
		recall_time(site);
	}
	if (!site || mailbox_init(&site->mailbox) || !configure_site(site, config)) {
		problem_set(problem, "unavailable", "cannot start: %s", strerror(errno));
		free(site);
		return NULL;
	}
	site->hotplug = reader_watch_open(listen_to_drivers, site);
	if (!site->hotplug)
		fprintf(stderr, "doord: no netlink (%s): readers are found only by path\n",
			strerror(errno));
	readers_list(listen_to_drivers, site);
	alarms_set(&site->alarms, journal, "state-in-ram", "", store_ram_warning(store));
	site_patrol(site);
	return site;
}

static void step_all(struct site *site, enum input_kind kind, const char *why)
{
	struct doorway *doorway;

	for_each_doorway(doorway, site)
		doorway_step(site, doorway, &(struct input){ .kind = kind, .why = why });
}

void site_stop(struct site *site)
{
	mailbox_close(&site->mailbox);
	step_all(site, INPUT_STOP, "doord has stopped");
	clock_save(&site->clock, site->journal);
}

struct doorway *site_doorway(struct site *site, const char *name)
{
	const struct door_config *config = config_door(site->config, name);

	return config ? &site->doorways[config - site->config->door] : NULL;
}

static void check_clock(struct site *site)
{
	const struct config *config = site->config;
	struct moment moment = clock_read(&site->clock, config->require_clock_sync);
	int64_t oldest = moment.time - (int64_t)config->log_max_days * DAY_SECONDS;
	/* The age of an event from before a leap is known only from the time since the leap. */
	bool by_age = config->log_max_days && moment.trusted && oldest >= site->clock.leapt_to;

	journal_set_limits(site->journal, config->log_max_events, by_age ? oldest * 1000 : INT64_MIN);
	clock_save_if_due(&site->clock, site->journal);
}

static void check_strike(struct site *site, struct doorway *doorway)
{
	struct input input = { .kind = INPUT_STRIKE_CHECK };

	if (!doorway->door.lock.strike_fault)
		input.why = led_trouble(led_prepare(doorway->door.config->strike));
	doorway_step(site, doorway, &input);
}

void site_patrol(struct site *site)
{
	struct doorway *doorway;

	check_clock(site);
	for_each_doorway(doorway, site) {
		/* First, or the other steps could renew the lease of a span that has ended. */
		ask_about_schedule(site, doorway);
		check_strike(site, doorway);
		listen_find_devices(site, doorway);
	}
	if (site->config->heartbeat[0])
		led_pulse(site->config->heartbeat, HEARTBEAT_MS);
}

static void watch_store(struct site *site)
{
	const char *trouble = store_trouble(site->store);
	char log_trouble[DETAIL_SIZE];
	bool log_failing = journal_trouble(site->journal, log_trouble, sizeof(log_trouble));
	struct doorway *doorway;

	/* The alarm says that doors stay locked, and so they do. */
	if (trouble && !site->store_failed) {
		for_each_doorway(doorway, site)
			ask_about_schedule(site, doorway);
		step_all(site, INPUT_END_UNLOCK, "the database is damaged");
	}
	site->store_failed = trouble;
	alarms_set(&site->alarms, site->journal, "database", "", trouble);
	alarms_set(&site->alarms, site->journal, "log-failing", "",
		   log_failing ? log_trouble : NULL);
}

int64_t site_tick(struct site *site)
{
	const struct input tick = { .kind = INPUT_TICK };
	struct doorway *doorway;
	int64_t next = NEVER;

	alarms_set(&site->alarms, site->journal, "clock-wrong", "", site->clock.doubt);
	watch_store(site);
	for_each_doorway(doorway, site) {
		struct outcome outcome = doorway_step(site, doorway, &tick);

		next = MIN(next, outcome.next);
	}
	return next;
}

void site_set_lockdown(struct site *site, int64_t holders)
{
	bool lifts_some = site->lockdown & ~holders;

	site->lockdown = holders;
	save_lockdown(site);
	if (holders && !lifts_some)
		step_all(site, INPUT_END_UNLOCK, "lockdown");
	else
		step_all(site, INPUT_TICK, NULL);
}

void site_begin_restore(struct site *site)
{
	struct doorway *doorway;
	struct door blank;

	site->restoring = true;
	save_lockdown(site);
	for_each_doorway(doorway, site) {
		door_init(&blank, doorway->door.config, 0);
		memory_save(site->journal, &blank, &doorway->door);
	}
}

void site_end_restore(struct site *site, bool replaced)
{
	site->restoring = false;
	if (replaced) {
		journal_forget_people(site->journal);
		inherit_lockdown(site);
		recall_time(site);
	}
	site_patrol(site);
}
