/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef DOORWEB_ROUTES_H
#define DOORWEB_ROUTES_H

#include "request.h"

enum {
	ROUTE_POST = 1 << 0,
	ROUTE_PUBLIC = 1 << 1,		/* needs no login */
	ROUTE_UPLOAD = 1 << 2,		/* takes a file */
	ROUTE_BACKGROUND = 1 << 3,	/* the page's own polling, which renews no session */
	ROUTE_OFFLINE = 1 << 4,		/* shows nothing of doord's, and works without it */
};

struct route {
	const char *path;
	void (*serve)(struct request *req);
	int flags;
};

const struct route *route_find(const char *path, bool post);

#endif
