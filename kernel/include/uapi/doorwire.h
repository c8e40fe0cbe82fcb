/* SPDX-License-Identifier: GPL-2.0-only WITH Linux-syscall-note */
/*
 * Generic netlink interface of the door reader drivers. Each module registers
 * a family under its own name, and all of them use this schema.
 */
#ifndef _UAPI_DOORWIRE_H
#define _UAPI_DOORWIRE_H

#include <linux/types.h>

#define DOORWIRE_FAMILY_SCRAMBLEPAD	"scramblepad"
#define DOORWIRE_FAMILY_WIEGAND		"wiegand"
#define DOORWIRE_FAMILY_EM4100		"em4100"
#define DOORWIRE_GENL_VERSION		1
#define DOORWIRE_MCGRP_READERS		"readers"

/* Both include the terminating NUL. */
#define DOORWIRE_NAME_SIZE		32
#define DOORWIRE_LABEL_SIZE		64

enum doorwire_cmd {
	DOORWIRE_CMD_UNSPEC,
	DOORWIRE_CMD_GET,	/* dump: one message a reader */
	DOORWIRE_CMD_ADDED,	/* these three go to DOORWIRE_MCGRP_READERS */
	DOORWIRE_CMD_REMOVED,
	DOORWIRE_CMD_LINK,
	DOORWIRE_CMD_TRACE,	/* needs NAME and CAP_NET_ADMIN; lasts until the socket closes */
	DOORWIRE_CMD_EDGES,	/* to the tracing socket alone */
};

enum doorwire_attr {
	DOORWIRE_A_UNSPEC,
	DOORWIRE_A_PAD,
	DOORWIRE_A_NAME,	/* string: the node in /dev */
	DOORWIRE_A_LABEL,	/* string, if the reader has one */
	DOORWIRE_A_LINK,	/* u8: enum doorwire_link */
	DOORWIRE_A_ADDRESS,	/* u8: a Scramblepad's place on its bus */
	DOORWIRE_A_LINE,	/* nested, repeated: KEY and VALUE, its physical level */
	DOORWIRE_A_COUNTER,	/* nested, repeated: KEY and VALUE */
	DOORWIRE_A_TIMING,	/* nested, repeated: KEY and VALUE in microseconds */
	DOORWIRE_A_KEY,		/* string */
	DOORWIRE_A_VALUE,	/* u64 */
	DOORWIRE_A_EDGES,	/* array of struct doorwire_edge */
	DOORWIRE_A_LOST,	/* u32: edges dropped before these */
	DOORWIRE_A_TIME,	/* u64: monotonic nanoseconds at which a trace began */
	DOORWIRE_A_MAX = DOORWIRE_A_TIME
};

enum doorwire_link {
	DOORWIRE_LINK_UNKNOWN,	/* a pad that has not answered yet */
	DOORWIRE_LINK_UP,
	DOORWIRE_LINK_DOWN,
};

struct doorwire_edge {
	__u64 time_ns;		/* monotonic */
	__u32 line;		/* index into the reader's DOORWIRE_A_LINE list */
	__u32 level;		/* physical, as the interrupt handler found it */
};

#endif /* _UAPI_DOORWIRE_H */
