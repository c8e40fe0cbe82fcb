/* SPDX-License-Identifier: GPL-2.0-only */
/* Looks at the doors of a running doord. */
#ifndef DOORCTL_DOCTOR_DOORS_H
#define DOORCTL_DOCTOR_DOORS_H

#include "doorctl/doctor/findings.h"

/* Name each door that has a virtual reader. @status is doord's reply to that call. */
void doors_examine_readers(struct examination *exam, const json_t *status);
/* Find readers that have the same label. */
void doors_examine_labels(struct examination *exam);

#endif
