/* SPDX-License-Identifier: GPL-2.0-only */
/* A reader's parameters, in order, with the names and values that its overlay takes. */
#ifndef IDENTIFY_PARAMETERS_H
#define IDENTIFY_PARAMETERS_H

#include <stdbool.h>
#include <stddef.h>
#include <uapi/doorwire.h>

/* A bus of 16 pads has the most: two for each pad, and a dozen more. */
#define PARAMETERS_MAX		64
/* Enough for NAME=VALUE, where the longest value is a label. */
#define PARAMETER_SIZE		(2 * DOORWIRE_LABEL_SIZE)

struct parameters {
	size_t count;
	char item[PARAMETERS_MAX][PARAMETER_SIZE];	/* NAME=VALUE, or NAME alone */
};

/* Append one. It takes the place of an earlier one of the same name. */
void parameters_add(struct parameters *parameters, const char *format, ...)
	__attribute__((format(printf, 2, 3)));
/* Append those of a line that has commas between them. This cuts @line up. */
void parameters_parse(struct parameters *parameters, char *line);
void parameters_remove(struct parameters *parameters, const char *name);

/* NULL if there is none of this name. A name alone has the value "on". */
const char *parameters_value(const struct parameters *parameters, const char *name);
/* These give @usual if there is none of this name. */
bool parameters_flag(const struct parameters *parameters, const char *name, bool usual);
unsigned int parameters_number(const struct parameters *parameters, const char *name,
			       unsigned int usual);

#endif
