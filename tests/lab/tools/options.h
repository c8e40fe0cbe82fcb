/* SPDX-License-Identifier: GPL-2.0-only */
/* The NAME=NUMBER options of the lab's tools. */
#ifndef LAB_OPTIONS_H
#define LAB_OPTIONS_H

#include "wave.h"

/* The tail of argv. */
extern char **options;

double option(const char *name, double otherwise);
/* The pin of d0, d1, data or rx; -1 for any other name. */
int line_of(const char *name);
struct wiegand_style wiegand_options(void);

#endif
