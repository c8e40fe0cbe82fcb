/* SPDX-License-Identifier: GPL-2.0-only */
/* The reader drivers' generic netlink families: listing and watching readers. */
#ifndef DOORWIRE_READER_NETLINK_H
#define DOORWIRE_READER_NETLINK_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <uapi/doorwire.h>

#define READER_FAMILY_COUNT	3
#define READER_VALUES_MAX	32

/* The kernel's device trees give an idle processor up to this long to wake. */
#define READER_SLOWEST_WAKE_US	700

extern const char *const reader_families[READER_FAMILY_COUNT];

struct reader_values {
	size_t count;
	struct {
		char key[DOORWIRE_NAME_SIZE];
		uint64_t value;
	} item[READER_VALUES_MAX];
};

struct reader_info {
	const char *driver;			/* one of reader_families */
	char name[DOORWIRE_NAME_SIZE];		/* the node in /dev */
	char label[DOORWIRE_LABEL_SIZE];	/* empty if it has none */
	enum doorwire_link link;
	unsigned int address;			/* 0 unless it is a Scramblepad */
	struct reader_values lines, counters, timing;
};

/* @what is DOORWIRE_CMD_GET for a listing, or else ADDED, REMOVED or LINK. */
typedef void (*reader_fn)(enum doorwire_cmd what, const struct reader_info *reader, void *context);

/*
 * Call @fn for each reader. Returns a negative errno, or a mask with bit N set
 * if the driver reader_families[N] is loaded.
 */
int readers_list(reader_fn fn, void *context);

/* The value under @key, or 0. */
uint64_t reader_value(const struct reader_values *values, const char *key);

const char *reader_link_name(enum doorwire_link link);

/*
 * A watch calls @fn as readers change, from reader_watch_dispatch(). It follows
 * drivers that are loaded later. When one appears, or after the kernel has
 * dropped messages, it lists readers again, so ADDED may repeat.
 */
struct reader_watch;

/* Returns NULL and sets errno on failure. */
struct reader_watch *reader_watch_open(reader_fn fn, void *context);
int reader_watch_fd(const struct reader_watch *watch);
/* Call when the descriptor is readable. Never blocks. Returns 0 or a negative errno. */
int reader_watch_dispatch(struct reader_watch *watch);
void reader_watch_close(struct reader_watch *watch);

/* For callers with a socket of their own: fill @reader from a message's attributes. */
struct nlmsghdr;
bool reader_parse(struct nlmsghdr *message, const char *driver, struct reader_info *reader);

/* The errno, negative, for one of libnl's error codes. */
int reader_errno(int libnl_error);

#endif
