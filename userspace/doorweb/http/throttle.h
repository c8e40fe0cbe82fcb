/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef DOORWEB_THROTTLE_H
#define DOORWEB_THROTTLE_H

#include <netinet/in.h>

/*
 * Ask to try a password. Returns 0, and counts the try as a failure until
 * throttle_forgive(), so that parallel guesses are all counted; or
 * returns the seconds to wait.
 */
int throttle_attempt(const struct in6_addr *peer, const char *name);
void throttle_forgive(const struct in6_addr *peer, const char *name);

/* The seconds that this address must wait before it tries a token, or 0. */
int throttle_token_wait(const struct in6_addr *peer);
/* A good token does not reset the count: a viewer could then guess a manager's token. */
void throttle_token_failed(const struct in6_addr *peer);

#endif
