/* SPDX-License-Identifier: GPL-2.0-only */
/* The link layer of a Scramblepad bus: sending frames, polling and acknowledging. */
#ifndef SCRAMBLEPAD_LINK_H
#define SCRAMBLEPAD_LINK_H

#include "scramblepad/reply.h"

#define SCRAMBLEPAD_PADS_MAX		16

/* The control byte of a poll */
#define SCRAMBLEPAD_YELLOW_RIGHT	0x80
#define SCRAMBLEPAD_YELLOW_LEFT		0x40
#define SCRAMBLEPAD_GREEN		0x20
#define SCRAMBLEPAD_RED			0x10
#define SCRAMBLEPAD_BEEPER		0x08
#define SCRAMBLEPAD_SILENT		0x02
#define SCRAMBLEPAD_IN_ORDER		0x01

enum scramblepad_counter {
	SCRAMBLEPAD_POLLS,
	SCRAMBLEPAD_REPLIES,
	SCRAMBLEPAD_CARDS,
	SCRAMBLEPAD_PINS,
	SCRAMBLEPAD_INFOS,
	SCRAMBLEPAD_RESENDS,
	SCRAMBLEPAD_UNKNOWN_REPLIES,
	SCRAMBLEPAD_ERRORS,
	SCRAMBLEPAD_WRONG_ADDRESS,
	SCRAMBLEPAD_STUCK,
	SCRAMBLEPAD_STRAY_EDGES,
	SCRAMBLEPAD_ECHO_EDGES,
	SCRAMBLEPAD_SPOILT,
	SCRAMBLEPAD_COUNTERS
};

enum scramblepad_timing {
	SCRAMBLEPAD_ZERO,
	SCRAMBLEPAD_ONE,
	SCRAMBLEPAD_REPLY_DELAY,
	SCRAMBLEPAD_TX_LATE,
	SCRAMBLEPAD_TIMINGS
};

struct scramblepad_pad {
	/* Set by the owner */
	struct reader_sink *sink;
	unsigned int address;

	enum { SCRAMBLEPAD_UNHEARD, SCRAMBLEPAD_ONLINE, SCRAMBLEPAD_OFFLINE } presence;
	u8 control, sent;
	u8 unshown;			/* indicators that no poll has carried yet */
	bool lit;			/* it may be showing an indicator */
	bool prompt;
	enum scramblepad_reply_kind line_fault;	/* reported, and still there */
	s64 poll_at_us, enable_at_us, heard_us;
	char answer[READER_VALUE_SIZE];	/* the event that the last poll made, if any */

	u32 counters[SCRAMBLEPAD_COUNTERS];
	u32 timing[SCRAMBLEPAD_TIMINGS];
};

enum scramblepad_state {
	SCRAMBLEPAD_STOPPED,
	SCRAMBLEPAD_IDLE,
	SCRAMBLEPAD_SENDING,
	SCRAMBLEPAD_LISTENING,
	SCRAMBLEPAD_RESTING,	/* the silence between frames */
};

struct scramblepad_link {
	/* Set by the owner */
	u32 poll_interval_ms, enable_interval_ms, offline_timeout_ms;
	u32 reply_window_us, reply_gap_us;
	unsigned int pad_count;
	struct scramblepad_pad pads[SCRAMBLEPAD_PADS_MAX];

	/* For the owner to act on after every call */
	bool tx;
	s64 deadline_us;

	enum scramblepad_state state;
	struct scramblepad_pad *pad;	/* whose turn it is */
	unsigned int next_urgent;
	bool was_urgent;
	bool winding_down;		/* only the polls that turn indicators off are left */
	u8 command;			/* the control byte of the frame in hand */
	u16 frame;
	unsigned int edges_sent, repeats, tries;
	bool spoilt, wants_reply;
	s64 frame_end_us;

	bool rx_active, rx_deaf;
	s64 rx_edge_us;
	s64 rx_busy_us;			/* when a pad may last have spoken out of turn */
	s64 echo_end_us;		/* until when RX may still show our last frame */
	s64 echo_width_us;		/* the widest pulse on RX while we sent it */
	s64 reply_start_us;
	struct scramblepad_reply reply;
};

void scramblepad_link_defaults(struct scramblepad_link *link);
void scramblepad_link_listen(struct scramblepad_link *link, bool active, s64 now_us);
void scramblepad_link_deafen(struct scramblepad_link *link);
void scramblepad_link_wind_down(struct scramblepad_link *link, s64 now_us);
bool scramblepad_link_may_stop(const struct scramblepad_link *link);
void scramblepad_link_stop(struct scramblepad_link *link);
void scramblepad_link_timer(struct scramblepad_link *link, s64 now_us);
void scramblepad_link_edge(struct scramblepad_link *link, bool active, s64 now_us);
void scramblepad_link_command(struct scramblepad_link *link, struct scramblepad_pad *pad,
			      u8 control, bool prompt, s64 now_us);

#endif
