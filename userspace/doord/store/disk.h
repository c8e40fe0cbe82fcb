/* SPDX-License-Identifier: GPL-2.0-only */
/* What kind of disk an open folder is on. */
#ifndef DOORD_STORE_DISK_H
#define DOORD_STORE_DISK_H

#include <stdbool.h>

bool disk_is_read_only(int folder);
/* Such as raspi-config sets up: it shows the disk's files, and keeps changes only in RAM. */
bool disk_is_ram_overlay(int folder);

#endif
