/* SPDX-License-Identifier: GPL-2.0-only */
/* One span of a weekly schedule, as text ("mon-fri 08:00-18:00") and as the socket's JSON. */
#ifndef DOORWIRE_SPAN_H
#define DOORWIRE_SPAN_H

#include <jansson.h>

#include "lib/problem.h"

#define SPAN_TEXT_SIZE	48

struct span {
	unsigned int days;	/* bit 0 is Monday, 6 is Sunday and 7 a holiday */
	int from, to;		/* minutes after midnight */
};

int span_parse(struct span *span, const char *text, struct problem *problem);
char *span_format(const struct span *span, char text[SPAN_TEXT_SIZE]);
int span_from_json(struct span *span, const json_t *object, struct problem *problem);
json_t *span_to_json(const struct span *span);

#endif
