/* SPDX-License-Identifier: GPL-2.0-only */
/* A reader's input lines: their interrupts, a guard against storms, and the edge trace. */
#ifndef READER_WIRE_H
#define READER_WIRE_H

#include <linux/gpio/consumer.h>
#include <linux/spinlock.h>
#include <linux/workqueue.h>

#include "reader/compat.h"
#include "reader/trace.h"

#define WIRE_LINES_MAX	2
#define WIRE_LIMITS_MAX	2

enum wire_news_kind {
	WIRE_EDGE,	/* an interrupt on a line, which may have changed more than once */
	WIRE_LISTENING,	/* edges are reported from now on */
	WIRE_STORM,	/* too many interrupts: they are off for a while */
	WIRE_STOPPED,	/* for suspend, shutdown or removal */
	WIRE_DEADLINE,	/* from a worker alone: its timer ran, and edges came before it did */
};

struct wire_news {
	s64 time_us;
	u8 kind;
	u8 line;	/* of an edge */
	u8 active;	/* a bit a line: as each was last read */
};

struct wire;

/* More edges than this in one window are a storm. Unused if zero. */
struct wire_limit {
	unsigned int edges, window_us;
};

/**
 * struct wire_config - what a driver says about its input lines
 * @lines: their names, as in NAME-gpios
 * @storm: the rates of edges that no reader of this kind reaches
 * @storm_rest_us: how long a storm turns the interrupts off
 * @tell: gets all news, with the wire's lock held and interrupts off, even on PREEMPT_RT
 */
struct wire_config {
	const char *lines[WIRE_LINES_MAX];
	struct wire_limit storm[WIRE_LIMITS_MAX];
	unsigned int storm_rest_us;
	void (*tell)(struct wire *wire, const struct wire_news *news);
};

struct wire_line {
	struct wire *wire;
	struct gpio_desc *gpio;
	int irq;
	bool active_low;
};

struct wire_window {
	s64 end_us;
	unsigned int edges;
};

struct wire {
	const struct wire_config *config;
	struct wire_line lines[WIRE_LINES_MAX];
	unsigned int line_count;
	struct hrtimer rest_timer;
	struct work_struct end_rest;
	struct wire_trace trace;

	raw_spinlock_t lock;	/* the rest, and whatever config->tell() works on */
	bool running;
	bool masked;		/* each interrupt has been disabled, and is to be enabled again */
	bool listening;		/* config->tell() has had WIRE_LISTENING since then */
	u8 active;
	struct wire_window windows[WIRE_LIMITS_MAX];
	u32 interrupts, storms;
};

int devm_wire_init(struct device *dev, struct wire *wire, const struct wire_config *config);
struct gpio_desc *devm_wire_gpio(struct device *dev, const char *name, enum gpiod_flags flags);
void wire_start(struct wire *wire);
void wire_stop(struct wire *wire);
bool wire_level(const struct wire *wire, unsigned int line);

#endif
