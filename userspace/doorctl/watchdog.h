/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A call can take minutes: an import on an SD card, or one that waits behind it.
 * So doorctl does not time its calls. It waits while doord answers on a second connection.
 */
#ifndef DOORCTL_WATCHDOG_H
#define DOORCTL_WATCHDOG_H

#include "lib/client.h"

/*
 * Check that doord answers: a stopped doord would run the command when it continues.
 * Returns NULL if so, and otherwise the reply to show. From then on, @client's connection
 * is shut down if doord stops answering.
 */
json_t *watchdog_start(struct client *client, const char *socket);

#endif
