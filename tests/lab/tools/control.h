/* SPDX-License-Identifier: GPL-2.0-only */
/* How a program in the guest reaches the lab's hardware. */
#ifndef LAB_CONTROL_H
#define LAB_CONTROL_H

#include <stdio.h>

#include "wave.h"

/* Play the wave to its end, 1 + @repeats times. Returns the monotonic time of its start in ns. */
uint64_t lab_play(struct wave *wave, unsigned int repeats);
/* Send a command to one of the lab's files. Returns 0 or an errno. */
int lab_try(const char *file, const char *format, ...) __attribute__((format(printf, 2, 3)));
FILE *lab_report(const char *file);
/* A figure from the chip's report: levels, irqs, irq-ns, now-ns or idle-us. */
uint64_t lab_figure(const char *name);

#endif
