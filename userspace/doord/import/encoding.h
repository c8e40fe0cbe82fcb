/* SPDX-License-Identifier: GPL-2.0-only */
/* Turning a file's bytes into UTF-8. */
#ifndef DOORD_ENCODING_H
#define DOORD_ENCODING_H

#include "doord/import/job.h"

#define ENCODING_HINT	"name its encoding with --encoding, such as windows-1250, shift-jis or gbk"

struct decoded {
	const char *text;	/* UTF-8 without a byte order mark or a zero byte */
	size_t size;
	char *copy;		/* for wipe_free(), also after a failure */
};

/* A byte order mark overrules the encoding in the job's options. */
int encoding_decode(struct import_job *job, const char *data, size_t size, struct decoded *decoded);
/* Whether @name looks like text of another code page that was read as Windows-1252. */
bool encoding_is_garbled(const char *name);

#endif
