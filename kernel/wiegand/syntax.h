/* SPDX-License-Identifier: GPL-2.0-only */
/* What new_device and inject take. */
#ifndef WIEGAND_SYNTAX_H
#define WIEGAND_SYNTAX_H

#include "reader/inject.h"
#include "reader/parameters.h"

extern const struct reader_parameters wiegand_parameters;
extern const struct reader_vocabulary wiegand_vocabulary, wiegand_clocked_vocabulary;

#endif
