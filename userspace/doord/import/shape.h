/* SPDX-License-Identifier: GPL-2.0-only */
/* Making out a file: its encoding, where its people are, and what each column means. */
#ifndef DOORD_IMPORT_SHAPE_H
#define DOORD_IMPORT_SHAPE_H

#include "doord/import/job.h"
#include "doord/import/words.h"

/* encoding.c: turning a file's bytes into UTF-8. */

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

/* layout.c: finding the header and the rows of people among titles, comments and totals. */

/* Fill in the job's layout, and leave @sheet before the first row under the header. */
int layout_find(struct import_job *job, struct sheet *sheet);
/* Why @row is about nobody, or NULL if it is about someone. */
const char *layout_reason_to_skip(const struct import_job *job, const struct sheet_row *row);

/* header.c: deciding what each column means, from its heading and from the user's options. */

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
