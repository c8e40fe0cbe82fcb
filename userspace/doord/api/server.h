/* SPDX-License-Identifier: GPL-2.0-only */
/* Serving the socket, and reloading the config: the threads beside the event loop. */
#ifndef DOORD_API_SERVER_H
#define DOORD_API_SERVER_H

#include "doord/api/api.h"
#include "doord/api/service.h"

/* server.c: each client gets a thread, so that none can hold up a door or another client. */

struct server;

/* Make the socket, which only its owner can use until service_configure(). */
struct server *server_new(struct service *service, struct problem *problem);
/* Start to answer. Returns 0 or an errno. */
int server_start(struct server *server);
void server_stop(struct server *server);

/* dispatch.c: from a request to its call, and back with the reply. */

/* Answer one request; NULL is one that was not JSON. False if the connection is over. */
bool api_serve(struct peer_session *session, json_t *params);

/* reload.c: reading the config file again, and warning of what in it does not fit the database. */

/* Functions for a thread of their own. They take the service. */
void *reload_on_signal(void *service);
void *reload_print_warnings(void *service);

#endif
