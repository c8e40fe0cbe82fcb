/* SPDX-License-Identifier: GPL-2.0-only */
/* A reader's files in sysfs. */
#ifndef READER_ATTRIBUTES_H
#define READER_ATTRIBUTES_H

#include <linux/sysfs.h>

extern const struct attribute_group *reader_attribute_groups[];

#endif
