/* SPDX-License-Identifier: GPL-2.0-only */
/* What sysfs says about how a reader came to be. @name is its node in /dev. */
#ifndef DOORWIRE_READER_SYSFS_H
#define DOORWIRE_READER_SYSFS_H

#include <stdbool.h>

/* A sysfs attribute holds a page at most. */
#define READER_SETTINGS_SIZE	4096

bool reader_is_virtual(const char *name);
/* Get the line that new_device was given. False for a reader from the device tree. */
bool reader_settings(const char *name, char line[READER_SETTINGS_SIZE]);
/* For a driver that is running: whether it is part of the kernel, and not a module. */
bool reader_driver_is_built_in(const char *driver);

#endif
