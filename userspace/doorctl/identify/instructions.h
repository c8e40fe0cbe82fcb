/* SPDX-License-Identifier: GPL-2.0-only */
/* Tells the user how to give a reader its settings, in the way that the reader was made. */
#ifndef IDENTIFY_INSTRUCTIONS_H
#define IDENTIFY_INSTRUCTIONS_H

#include "doorctl/identify/settings.h"

void instructions_print(const struct reader_info *reader, const struct settings *settings);

#endif
