/* SPDX-License-Identifier: GPL-2.0-only */
/* Deciding what each column means, from its heading and from the user's options. */
#ifndef DOORD_HEADER_H
#define DOORD_HEADER_H

#include "doord/import/words.h"

/* Fill in the job's columns. @row is the header, if the layout says that there is one. */
int header_read(struct import_job *job, const struct sheet_row *row);
/* The field that --map gives to the column at @place by its number. */
enum field header_numbered_field(const struct import_job *job, int place);
bool header_is_mapped(const struct import_job *job, const char *heading);
/* What --map WORD=active or WORD=inactive says of a status. */
enum answer header_mapped_status(const struct import_job *job, const char *cell);
/* The place in the setup of the door that "front" or "Front Door" names, or -1. */
int header_door(const struct setup *setup, const char *heading);

#endif
