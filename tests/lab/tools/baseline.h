/* SPDX-License-Identifier: GPL-2.0-only */
/* The usual Wiegand receiver, for comparison: every leading edge is a bit, and a timeout ends it. */
#ifndef LAB_BASELINE_H
#define LAB_BASELINE_H

#include <stdbool.h>
#include <stddef.h>

#define BASELINE_D0		40
#define BASELINE_D1		41
/* Just enough for the slowest reader, and short enough for frames 25 ms apart. */
#define BASELINE_TIMEOUT_MS	22

int baseline_open(bool active_high);
/* Write the next frame that has been received as a string of 0 and 1. False if there is none. */
bool baseline_frame(int lines, char *bits, size_t size);

#endif
