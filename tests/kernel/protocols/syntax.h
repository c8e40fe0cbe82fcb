/* SPDX-License-Identifier: GPL-2.0-only */
/* What each driver's new_device takes. */
#ifndef TESTS_SYNTAX_H
#define TESTS_SYNTAX_H

#include "shim.h"

#include "em4100/syntax.h"
#include "scramblepad/syntax.h"
#include "wiegand/syntax.h"

#define DRIVERS	3

static const struct {
	const char *name;
	const struct reader_parameters *parameters;
} drivers[DRIVERS] = {
	{ "scramblepad", &scramblepad_parameters },
	{ "wiegand", &wiegand_parameters },
	{ "em4100", &em4100_parameters },
};

#endif
