/* SPDX-License-Identifier: GPL-2.0-only */
/* Looks for mistakes in the overlays, and for modules and readers that are missing. */
#ifndef DOORCTL_DOCTOR_SETUP_H
#define DOORCTL_DOCTOR_SETUP_H

#include "doorctl/doctor/findings.h"

/* @loaded has a bit for each of reader_families whose driver is loaded. */
void setup_examine(struct examination *exam, int loaded);

#endif
