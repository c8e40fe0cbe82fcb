/* SPDX-License-Identifier: GPL-2.0-only */
/* What the socket's threads share. */
#ifndef DOORD_API_SERVICE_H
#define DOORD_API_SERVICE_H

#include <jansson.h>

#include "doord/api/peers.h"
#include "doord/site/mailbox.h"
#include "doord/store/journal.h"
#include "doord/store/setup.h"

struct call;
struct request;
struct restore;

/* What replica/, which lies above, adds to the socket. */
struct site_hooks {
	const struct call *const *calls;	/* tables, up to a NULL */
	/* False if the request is not for another controller's door. Else @error is its outcome. */
	bool (*relay)(struct request *request, int *error);
	void (*adapt_restore)(struct restore *restore, struct db *present, const struct event *event);
	void (*add_warnings)(struct db *db, const struct setup *setup, json_t *warnings);
};

struct service {
	const char *config_path, *socket_path;
	const struct site_hooks *hooks;
	struct store *store;
	struct journal *journal;
	struct mailbox *mailbox;	/* the site's */

	pthread_mutex_t lock;		/* for what follows, and the server's slots */
	struct setup setup;
	struct peers peers;
};

void service_configure(struct service *service, const struct config *config);
/* Look the config's users up again if the system's have changed: one may be added later. */
void service_check_users(struct service *service);
enum role service_role(struct service *service, uid_t uid);
void service_setup(struct service *service, struct setup *setup);

#endif
