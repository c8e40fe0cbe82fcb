/* SPDX-License-Identifier: GPL-2.0-only */
/* What new_device and inject take. */
#ifndef SCRAMBLEPAD_SYNTAX_H
#define SCRAMBLEPAD_SYNTAX_H

#include "reader/inject.h"
#include "reader/parameters.h"

extern const struct reader_parameters scramblepad_parameters;
extern const struct reader_vocabulary scramblepad_vocabulary;

#endif
