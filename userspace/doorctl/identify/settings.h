/* SPDX-License-Identifier: GPL-2.0-only */
/* A reader's settings: those that it has, and those that it needs for what was found. */
#ifndef IDENTIFY_SETTINGS_H
#define IDENTIFY_SETTINGS_H

#include "doorctl/identify/analysis.h"
#include "doorctl/identify/parameters.h"
#include "lib/reader_netlink.h"

struct settings {
	bool from_new_device;		/* and not from the device tree */
	struct parameters parameters;
};

/* Exits if they cannot be read. */
void settings_read(const struct reader_info *reader, struct settings *settings);
bool settings_rx_is_active_low(const struct settings *settings);

/* What became of the reader's card-bits. */
enum card_bits_change {
	CARD_BITS_UNSET,
	CARD_BITS_KEPT,
	CARD_BITS_EXTENDED,	/* by the length of the card */
	CARD_BITS_TOO_MANY,	/* for the parameters, and so left out */
};

/* These change what the findings call for, and keep the rest. */
enum card_bits_change settings_correct_wiegand(struct settings *settings,
					       const struct findings *findings);
void settings_correct_em4100(struct settings *settings, bool active_low);
void settings_correct_scramblepad(struct settings *settings, bool rx_active_low);

#endif
