/* SPDX-License-Identifier: GPL-2.0-only */
/* What it takes to build on every kernel from 6.1 on. */
#ifndef READER_COMPAT_H
#define READER_COMPAT_H

#include <linux/hrtimer.h>
#include <linux/version.h>

#if KERNEL_VERSION(6, 13, 0) > LINUX_VERSION_CODE
/* A macro as well, because some vendor kernels have the function already. */
#define hrtimer_setup compat_hrtimer_setup

static inline void hrtimer_setup(struct hrtimer *timer,
				 enum hrtimer_restart (*function)(struct hrtimer *),
				 clockid_t clock, enum hrtimer_mode mode)
{
	hrtimer_init(timer, clock, mode);
	timer->function = function;
}
#endif

#endif
