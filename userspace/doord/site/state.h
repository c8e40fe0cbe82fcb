/* SPDX-License-Identifier: GPL-2.0-only */
/* The live state of the site. The event loop's thread alone reads or changes it. */
#ifndef DOORD_SITE_STATE_H
#define DOORD_SITE_STATE_H

#include "doord/core/state.h"
#include "doord/devices/inputs.h"
#include "doord/devices/reader.h"
#include "doord/site/alarms.h"
#include "doord/site/clock.h"
#include "doord/site/config.h"
#include "doord/site/mailbox.h"
#include "doord/store/journal.h"

/* Someone who waits for a card. The eventfd becomes readable when it has come. */
struct enrolment {
	int fd;
	char card[CARD_SIZE];
	/* The latest doubtful cards, each of which is enrolled if it comes again. */
	char doubtful[SIGHTINGS_MAX][CARD_SIZE];
	unsigned int doubtful_reads;
};

/* A door and its devices. */
struct doorway {
	struct door door;
	struct reader_device reader[DOOR_READERS_MAX];
	struct inputs inputs;
	struct enrolment *enrolment;	/* or NULL */
};

struct site {
	struct store *store;
	struct journal *journal;
	struct mailbox mailbox;		/* the one part that other threads use */
	struct config *config;
	struct doorway *doorways;	/* one for each door in the config */
	int64_t lockdown;		/* LOCKDOWN_BY_ bits */
	bool restoring;			/* the database's files are being replaced */
	bool store_failed;
	struct clock clock;
	struct site_alarm *alarms;
	struct reader_watch *hotplug;	/* or NULL */
	struct census census;
};

#define for_each_doorway(doorway, site)                                                       \
	for (doorway = (site)->doorways; doorway < (site)->doorways + (site)->config->door_count; \
	     doorway++)

#endif
