/* SPDX-License-Identifier: GPL-2.0-only */
/* One reader, as its character device and netlink see it. */
#ifndef READER_READER_H
#define READER_READER_H

#include <linux/kref.h>
#include <linux/miscdevice.h>
#include <linux/mutex.h>
#include <linux/property.h>
#include <linux/spinlock.h>
#include <linux/wait.h>
#include <linux/workqueue.h>
#include <uapi/doorwire.h>

#include "reader/command.h"
#include "reader/compat.h"
#include "reader/queue.h"

struct genl_family;
struct reader;
struct reader_vocabulary;
struct sk_buff;
struct wire;

/**
 * struct reader_config - what a driver says about a reader
 * @prefix: of the device's name, which ends in a number
 * @node: holds the label
 * @wire: the lines that it listens on
 * @address: on a bus; 0 if there is none
 * @link: its state at first
 * @controls: a bit for each &enum reader_control that it has
 * @vocabulary: the events that it can give, which a virtual reader takes through sysfs
 * @set_controls: show these controls, and no others. It may sleep. %READER_PROMPT is set only
 *	in the call that asks for it. NULL if there are none
 * @describe: add counters and timing with reader_put_values(). Those that give away part
 *	of a PIN are only for a privileged caller
 * @driver_data: for the two callbacks
 */
struct reader_config {
	const char *prefix;
	struct fwnode_handle *node;
	struct wire *wire;
	unsigned int address;
	enum doorwire_link link;
	unsigned int controls;
	const struct reader_vocabulary *vocabulary;
	void (*set_controls)(struct reader *reader, unsigned int on);
	int (*describe)(struct reader *reader, struct sk_buff *message, bool privileged);
	void *driver_data;
};

struct reader {
	struct reader_config config;
	struct reader_sink sink;	/* may be called in any context */
	struct kref users;		/* the driver and each open file */
	struct list_head node;		/* in netlink's list */
	struct genl_family *family;
	struct miscdevice misc;
	bool is_virtual;
	int number;
	char name[DOORWIRE_NAME_SIZE];
	char label[DOORWIRE_LABEL_SIZE];

	raw_spinlock_t pending_lock;	/* this group */
	struct reader_queue pending;	/* on their way to process context */
	u64 next_seq;
	s64 error_second_us;		/* when the second began in which errors are counted */
	unsigned int errors;
	struct work_struct deliver;

	struct mutex lock;		/* this group */
	bool announced, removed;
	enum doorwire_link link;
	struct list_head files;
	wait_queue_head_t readable;
	unsigned int controls_on;
	bool dark;			/* no indicator shows, whatever controls_on says */
	ktime_t off_at[READER_INDICATORS];	/* 0 unless a pulse is under way */
	struct hrtimer pulse_timer;
	struct work_struct end_pulses;
};

void reader_init(struct reader *reader, const struct reader_config *config);
void reader_put(struct reader *reader);
int reader_request(struct reader *reader, const struct reader_request *request);
unsigned int reader_lit_indicators(struct reader *reader);
void reader_darken(struct reader *reader);
void reader_relight(struct reader *reader);

#endif
