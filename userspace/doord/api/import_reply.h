/* SPDX-License-Identifier: GPL-2.0-only */
/* The outcome of an import as JSON. */
#ifndef DOORD_IMPORT_REPLY_H
#define DOORD_IMPORT_REPLY_H

#include <jansson.h>

#include "doord/import/job.h"

/* Arrays that fill as the import goes. */
struct import_reply {
	json_t *preview, *changes, *suspensions;
};

void import_reply_start(struct import_reply *reply);
/* Note what the job has told of one person. */
void import_reply_add(struct import_reply *reply, const struct import_job *job,
		      const struct import_change *change);
/* The fields of the reply, as far as the job got. Lets go of the arrays. */
json_t *import_reply_finish(struct import_reply *reply, const struct import_job *job);

#endif
