/* SPDX-License-Identifier: GPL-2.0-only */
/* What doctor has found so far. */
#ifndef DOORCTL_DOCTOR_FINDINGS_H
#define DOORCTL_DOCTOR_FINDINGS_H

#include <jansson.h>
#include <stdbool.h>

struct examination {
	json_t *findings;
	const char *subject;	/* of the next findings */
	unsigned int readers;
};

/* @code never changes, so that scripts can match on it. */
void find(struct examination *exam, const char *code, const char *format, ...)
	__attribute__((format(printf, 3, 4)));
bool subject_has_finding(const struct examination *exam);

#endif
