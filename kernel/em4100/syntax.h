/* SPDX-License-Identifier: GPL-2.0-only */
/* What new_device and inject take. */
#ifndef EM4100_SYNTAX_H
#define EM4100_SYNTAX_H

#include "reader/inject.h"
#include "reader/parameters.h"

extern const struct reader_parameters em4100_parameters;
extern const struct reader_vocabulary em4100_vocabulary;

#endif
