/* SPDX-License-Identifier: GPL-2.0-only */
/* Finding the header and the rows of people among a file's titles, comments and totals. */
#ifndef DOORD_LAYOUT_H
#define DOORD_LAYOUT_H

#include "doord/import/job.h"

/* Fill in the job's layout, and leave @sheet before the first row under the header. */
int layout_find(struct import_job *job, struct sheet *sheet);
/* Why @row is about nobody, or NULL if it is about someone. */
const char *layout_reason_to_skip(const struct import_job *job, const struct sheet_row *row);

#endif
