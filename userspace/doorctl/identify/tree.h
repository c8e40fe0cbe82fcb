/* SPDX-License-Identifier: GPL-2.0-only */
/* Works back from a reader's device-tree node to the overlay parameters that would make it. */
#ifndef IDENTIFY_TREE_H
#define IDENTIFY_TREE_H

#include "doorctl/identify/parameters.h"
#include "lib/reader_netlink.h"

/* Exits if the node cannot be read. */
void tree_read(const struct reader_info *reader, struct parameters *parameters);

#endif
