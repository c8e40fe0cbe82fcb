/* SPDX-License-Identifier: GPL-2.0-only */
/* Receives a reader's raw edges from its driver. These calls exit when they fail. */
#ifndef DOORCTL_TRACER_H
#define DOORCTL_TRACER_H

#include "lib/reader_netlink.h"

struct tracer {
	/* Set by the caller. The level is physical, and unchanged after a very short pulse. */
	void (*on_edge)(void *context, uint64_t time_us, unsigned int line, bool level);
	void (*on_loss)(void *context, uint32_t edges);
	void *context;

	struct reader_info reader;	/* as it was when the trace began */
	uint64_t start_ns;
	struct nl_sock *sock;
};

/* @name is a label, a device's name or a path. Exits unless that is one reader, with wires. */
void tracer_find(struct tracer *tracer, const char *name);
void tracer_start(struct tracer *tracer);
void tracer_stop(struct tracer *tracer);
int tracer_fd(const struct tracer *tracer);
/* Wait for edges, and pass them on. Returns false if nothing came. */
bool tracer_receive(struct tracer *tracer, int timeout_ms);
bool tracer_reader_is_gone(const struct tracer *tracer);
/* The time since the trace began, as its edges count it. */
uint64_t tracer_now_us(const struct tracer *tracer);

#endif
