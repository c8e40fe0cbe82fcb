/* SPDX-License-Identifier: GPL-2.0-only */
/* The connection to the NATS server, which all tasks share, and the site's subjects on it. */
#ifndef DOORSYNC_BUS_H
#define DOORSYNC_BUS_H

#include <nats/nats.h>
#include <stdatomic.h>

#include "doorsync/seal.h"
#include "doorsync/config.h"

#define SUBJECT_SIZE	96
#define REQUEST_MS	2000
#define WAIT_LONG_MS	60000
/* The longest time between two reports of a follower. */
#define REPORT_MS	5000
/* How long a follower's ticket is good for: a command that takes longer does nothing. */
#define TICKET_MS	2000

struct bus {
	const struct config *config;
	const struct keys *keys;
	natsOptions *options;
	natsConnection *connection;
	jsCtx *jetstream;
	atomic_uint connections;	/* changes when one ends or begins */
};

/* Check the settings, without connecting. */
int bus_prepare(struct bus *bus, const struct config *config, const struct keys *keys,
		struct problem *problem);
/* Returns once connected. From then on the library reconnects by itself. */
void bus_connect(struct bus *bus);
/* False, after a short pause, while the server is away. */
bool bus_is_up(struct bus *bus);
/* Set the problem from the library's last error, and return -1. */
int bus_failure(struct problem *problem, const char *what, natsStatus status);

/* doorwire.SITE.KIND.ALIAS */
char *bus_subject(const struct bus *bus, const char *kind, const char *alias,
		  char subject[SUBJECT_SIZE]);

/* Subscribe, unless that is done. Past a few megabytes, waiting messages are dropped. */
int bus_listen(struct bus *bus, const char *subject, natsSubscription **subscription,
	       struct problem *problem);
/* The next message, or NULL after that long. */
natsMsg *bus_next(natsSubscription *subscription, int milliseconds);
/* The same, dropping all but the last of those that wait. */
natsMsg *bus_newest(natsSubscription *subscription, int milliseconds);
/* These two free @sealed. Asking gives the answer, or NULL. */
natsMsg *bus_ask(struct bus *bus, const char *kind, const char *alias, struct bytes sealed,
		 int milliseconds);
void bus_answer(struct bus *bus, natsMsg *question, struct bytes sealed);
/* Ask all followers to report now. It says nothing else, so it needs no seal. */
void bus_call_roll(struct bus *bus);

/* unseal_order() and unseal_report(), for a message that may be NULL. */
json_t *bus_order(const struct bus *bus, const struct pair *pair, const char *kind,
		  natsMsg *message);
json_t *bus_report(const struct pair *pair, const char *kind, natsMsg *message, struct bytes *file);
/* At the source: a report whose "name" is that of the follower whose key sealed it, or NULL. */
json_t *bus_from_follower(const struct bus *bus, const char *kind, natsMsg *message,
			  struct pair *pair, struct bytes *file, struct problem *problem);

#endif
