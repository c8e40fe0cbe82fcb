/* SPDX-License-Identifier: GPL-2.0-only */
/* Where the config and the database do not fit each other. Each doubt keeps someone out. */
#ifndef DOORD_STORE_DOUBTS_H
#define DOORD_STORE_DOUBTS_H

#include "doord/store/db.h"
#include "doord/store/setup.h"

struct doubt {
	const char *kind, *name;
	const char *message;
};

/* Reads every person. */
void doubts_each(struct db *db, const struct setup *setup,
		 void (*fn)(const struct doubt *doubt, void *context), void *context);

#endif
