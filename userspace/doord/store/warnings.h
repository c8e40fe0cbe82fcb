/* SPDX-License-Identifier: GPL-2.0-only */
/* Where the config and the database do not fit each other. Each case keeps someone out. */
#ifndef DOORD_STORE_WARNINGS_H
#define DOORD_STORE_WARNINGS_H

#include "doord/store/db.h"
#include "doord/store/setup.h"

struct warning {
	const char *kind, *name;
	const char *message;
};

/* Reads every person. */
void warnings_each(struct db *db, const struct setup *setup,
		   void (*fn)(const struct warning *warning, void *context), void *context);

#endif
