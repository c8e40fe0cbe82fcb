// SPDX-License-Identifier: GPL-2.0-only
/* Sends a wire's raw edges to one netlink socket. They spell out PINs, so no copy is left. */
#include <linux/slab.h>

#include "reader/reader.h"
#include "reader/wire.h"

#define TRACE_EDGES	2048
#define MESSAGE_EDGES	32
#define BATCH_MS	20

/* Serialises starting and stopping. */
static DEFINE_MUTEX(trace_lock);

void wire_trace_edge(struct wire *wire, unsigned int line, ktime_t now)
{
	struct wire_trace *trace = &wire->trace;
	struct doorwire_edge edge = { .time_ns = ktime_to_ns(now), .line = line };

	if (!trace->port)
		return;
	if (kfifo_is_empty(&trace->edges))
		hrtimer_start(&trace->batch_timer, ms_to_ktime(BATCH_MS), HRTIMER_MODE_REL_HARD);
	edge.level = wire_level(wire, line);
	if (!kfifo_put(&trace->edges, edge))
		trace->lost++;
}

static enum hrtimer_restart trace_batch_timer(struct hrtimer *timer)
{
	queue_work(system_highpri_wq, &container_of(timer, struct wire_trace, batch_timer)->send);
	return HRTIMER_NORESTART;
}

static void trace_send(struct work_struct *work)
{
	struct wire *wire = container_of(work, struct wire, trace.send);
	struct wire_trace *trace = &wire->trace;
	struct doorwire_edge edges[MESSAGE_EDGES];
	u32 port, lost, unsent = 0;
	unsigned int count;

	for (;;) {
		raw_spin_lock_irq(&wire->lock);
		port = trace->port;
		count = port ? kfifo_out(&trace->edges, edges, MESSAGE_EDGES) : 0;
		lost = trace->lost + unsent;
		trace->lost = count ? 0 : lost;
		raw_spin_unlock_irq(&wire->lock);
		if (!count)
			break;
		unsent = reader_netlink_send_edges(port, edges, count, lost) ? lost + count : 0;
	}
	memzero_explicit(edges, sizeof(edges));
}

void wire_trace_init(struct wire *wire)
{
	INIT_WORK(&wire->trace.send, trace_send);
	hrtimer_setup(&wire->trace.batch_timer, trace_batch_timer, CLOCK_MONOTONIC,
		      HRTIMER_MODE_REL_HARD);
}

int wire_trace_start(struct wire *wire, u32 port)
{
	struct wire_trace *trace = &wire->trace;
	int error;

	mutex_lock(&trace_lock);
	error = trace->port ? -EBUSY : kfifo_alloc(&trace->edges, TRACE_EDGES, GFP_KERNEL);
	if (!error) {
		raw_spin_lock_irq(&wire->lock);
		trace->port = port;
		trace->lost = 0;
		raw_spin_unlock_irq(&wire->lock);
	}
	mutex_unlock(&trace_lock);
	return error;
}

/* Stop the trace if it goes to @only_port, or whatever its port if that is 0. */
void wire_trace_stop(struct wire *wire, u32 only_port)
{
	struct wire_trace *trace = &wire->trace;

	mutex_lock(&trace_lock);
	if (trace->port && (!only_port || trace->port == only_port)) {
		raw_spin_lock_irq(&wire->lock);
		trace->port = 0;
		raw_spin_unlock_irq(&wire->lock);
		hrtimer_cancel(&trace->batch_timer);
		cancel_work_sync(&trace->send);
		memzero_explicit(trace->edges.kfifo.data,
				 TRACE_EDGES * sizeof(struct doorwire_edge));
		kfifo_free(&trace->edges);
	}
	mutex_unlock(&trace_lock);
}
