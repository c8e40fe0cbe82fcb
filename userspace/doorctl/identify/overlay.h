/* SPDX-License-Identifier: GPL-2.0-only */
/* Writes a reader's line for config.txt, keeping what its present device-tree node says. */
#ifndef IDENTIFY_OVERLAY_H
#define IDENTIFY_OVERLAY_H

#include "doorctl/identify/analysis.h"
#include "lib/reader_netlink.h"

/* Whether the reader's node says that this line, as in NAME-gpios, is active when low. */
bool overlay_is_active_low(const struct reader_info *reader, const char *line);

/* What became of the reader's card-bits in the printed line. */
enum card_bits_change {
	CARD_BITS_UNSET,
	CARD_BITS_KEPT,
	CARD_BITS_EXTENDED,	/* by the length of the card */
	CARD_BITS_TOO_MANY,	/* for the overlay's parameters, and so left out */
};

/* These print to standard output. They exit if the node cannot be read. */
enum card_bits_change overlay_print_wiegand(const struct reader_info *reader,
					    const struct findings *findings);
void overlay_print_em4100(const struct reader_info *reader, bool active_low);
void overlay_print_scramblepad(const struct reader_info *reader, bool rx_active_low);

#endif
