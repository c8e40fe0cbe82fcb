/* SPDX-License-Identifier: GPL-2.0-only */
/* People from a member list, and back into one. */
#ifndef DOORD_IMPORT_H
#define DOORD_IMPORT_H

#include <stdio.h>

#include "doord/import/job.h"

/*
 * Call inside a transaction, which then holds the plan. Committing applies it. Roll it
 * back after a refusal, for a dry run, and if the job needs force that was not given.
 */
int import_people(struct import_job *job, const char *data, size_t size);
/* Everyone, as a CSV file that an import reads back. */
void export_people(struct db *db, FILE *file);

#endif
