// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <netlink/genl/ctrl.h>
#include <netlink/genl/genl.h>
#include <stdlib.h>
#include <string.h>

#include "lib/reader_netlink.h"

const char *const reader_families[READER_FAMILY_COUNT] = {
	DOORWIRE_FAMILY_SCRAMBLEPAD, DOORWIRE_FAMILY_WIEGAND, DOORWIRE_FAMILY_EM4100,
};

struct listing {
	const char *driver;
	enum doorwire_cmd what;
	reader_fn fn;
	void *context;
};

struct reader_watch {
	struct nl_sock *events;
	int family_id[READER_FAMILY_COUNT];	/* negative while the driver is not loaded */
	bool drivers_changed;
	reader_fn fn;
	void *context;
};

int reader_errno(int libnl_error)
{
	switch (abs(libnl_error)) {
	case NLE_NOMEM:
		return -ENOMEM;
	case NLE_PERM:
	case NLE_NOACCESS:
		return -EPERM;
	case NLE_BUSY:
		return -EBUSY;
	case NLE_NODEV:
	case NLE_OBJ_NOTFOUND:
		return -ENODEV;
	case NLE_AF_NOSUPPORT:
	case NLE_PROTO_MISMATCH:
		return -EPROTONOSUPPORT;
	default:
		return -EIO;
	}
}

uint64_t reader_value(const struct reader_values *values, const char *key)
{
	for (size_t i = 0; i < values->count; i++)
		if (!strcmp(values->item[i].key, key))
			return values->item[i].value;
	return 0;
}

const char *reader_link_name(enum doorwire_link link)
{
	if (link == DOORWIRE_LINK_UP)
		return "up";
	return link == DOORWIRE_LINK_DOWN ? "down" : "unknown";
}

static void value_parse(struct nlattr *nest, struct reader_values *values)
{
	struct nlattr *key = nla_find(nla_data(nest), nla_len(nest), DOORWIRE_A_KEY);
	struct nlattr *value = nla_find(nla_data(nest), nla_len(nest), DOORWIRE_A_VALUE);

	if (!key || !value || values->count == READER_VALUES_MAX)
		return;
	nla_strlcpy(values->item[values->count].key, key, DOORWIRE_NAME_SIZE);
	values->item[values->count++].value = nla_get_u64(value);
}

bool reader_parse(struct nlmsghdr *message, const char *driver, struct reader_info *reader)
{
	struct nlattr *attr;
	int left;

	*reader = (struct reader_info){ .driver = driver };
	nlmsg_for_each_attr(attr, message, GENL_HDRLEN, left) {
		switch (nla_type(attr)) {
		case DOORWIRE_A_NAME:
			nla_strlcpy(reader->name, attr, sizeof(reader->name));
			break;
		case DOORWIRE_A_LABEL:
			nla_strlcpy(reader->label, attr, sizeof(reader->label));
			break;
		case DOORWIRE_A_LINK:
			reader->link = nla_get_u8(attr);
			break;
		case DOORWIRE_A_ADDRESS:
			reader->address = nla_get_u8(attr);
			break;
		case DOORWIRE_A_LINE:
			value_parse(attr, &reader->lines);
			break;
		case DOORWIRE_A_COUNTER:
			value_parse(attr, &reader->counters);
			break;
		case DOORWIRE_A_TIMING:
			value_parse(attr, &reader->timing);
			break;
		}
	}
	return reader->name[0];
}

static int socket_open(struct nl_sock **sock)
{
	int error;

	*sock = nl_socket_alloc();
	if (!*sock)
		return -ENOMEM;
	error = genl_connect(*sock);
	if (!error)
		return 0;
	nl_socket_free(*sock);
	*sock = NULL;
	return reader_errno(error);
}

static int listing_message(struct nl_msg *message, void *data)
{
	const struct listing *listing = data;
	struct reader_info reader;

	if (reader_parse(nlmsg_hdr(message), listing->driver, &reader))
		listing->fn(listing->what, &reader, listing->context);
	return NL_OK;
}

static int family_list(struct nl_sock *sock, int family_id, struct listing *listing)
{
	int error;

	nl_socket_modify_cb(sock, NL_CB_VALID, NL_CB_CUSTOM, listing_message, listing);
	error = genl_send_simple(sock, family_id, DOORWIRE_CMD_GET, DOORWIRE_GENL_VERSION,
				 NLM_F_DUMP);
	if (error >= 0)
		error = nl_recvmsgs_default(sock);
	nl_socket_modify_cb(sock, NL_CB_VALID, NL_CB_DEFAULT, NULL, NULL);
	/* The driver may have been unloaded since its family was looked up. */
	return error >= 0 || error == -NLE_OBJ_NOTFOUND ? 0 : reader_errno(error);
}

int readers_list(reader_fn fn, void *context)
{
	struct nl_sock *sock;
	int error = socket_open(&sock), loaded = 0;

	for (int i = 0; !error && i < READER_FAMILY_COUNT; i++) {
		struct listing listing = { reader_families[i], DOORWIRE_CMD_GET, fn, context };
		int family_id = genl_ctrl_resolve(sock, reader_families[i]);

		if (family_id < 0)
			continue;
		loaded |= 1 << i;
		error = family_list(sock, family_id, &listing);
	}
	nl_socket_free(sock);
	return error ? error : loaded;
}

/* Join each loaded driver's group, then list it, so that no arrival falls between. */
static int watch_join(struct reader_watch *watch, bool list)
{
	struct nl_sock *sock;
	int error = socket_open(&sock);

	for (int i = 0; !error && i < READER_FAMILY_COUNT; i++) {
		struct listing listing = {
			reader_families[i], DOORWIRE_CMD_ADDED, watch->fn, watch->context
		};
		int group = genl_ctrl_resolve_grp(sock, reader_families[i], DOORWIRE_MCGRP_READERS);
		int family_id = genl_ctrl_resolve(sock, reader_families[i]);
		bool is_new = family_id != watch->family_id[i];

		/* An unloaded driver keeps its id here: its last messages may still be queued. */
		if (group < 0 || family_id < 0)
			continue;
		watch->family_id[i] = family_id;
		nl_socket_add_membership(watch->events, group);
		if (list && is_new)
			error = family_list(sock, family_id, &listing);
	}
	nl_socket_free(sock);
	return error;
}

static int watch_message(struct nl_msg *message, void *data)
{
	struct nlmsghdr *header = nlmsg_hdr(message);
	struct reader_watch *watch = data;
	struct reader_info reader;

	if (header->nlmsg_type == GENL_ID_CTRL && genlmsg_hdr(header)->cmd == CTRL_CMD_NEWFAMILY)
		watch->drivers_changed = true;
	for (int i = 0; i < READER_FAMILY_COUNT; i++)
		if (header->nlmsg_type == watch->family_id[i] &&
		    reader_parse(header, reader_families[i], &reader))
			watch->fn(genlmsg_hdr(header)->cmd, &reader, watch->context);
	return NL_OK;
}

static void watch_forget_drivers(struct reader_watch *watch)
{
	for (int i = 0; i < READER_FAMILY_COUNT; i++)
		watch->family_id[i] = -1;
}

struct reader_watch *reader_watch_open(reader_fn fn, void *context)
{
	struct reader_watch *watch = calloc(1, sizeof(*watch));
	int error;

	if (!watch)
		return NULL;
	watch->fn = fn;
	watch->context = context;
	watch_forget_drivers(watch);

	error = socket_open(&watch->events);
	if (!error) {
		nl_socket_disable_seq_check(watch->events);
		nl_socket_set_nonblocking(watch->events);
		nl_socket_set_buffer_size(watch->events, 1 << 20, 0);
		nl_socket_modify_cb(watch->events, NL_CB_VALID, NL_CB_CUSTOM, watch_message, watch);
		/* The controller's own group, which announces families, has the controller's id. */
		error = nl_socket_add_membership(watch->events, GENL_ID_CTRL);
		error = error ? reader_errno(error) : watch_join(watch, false);
	}
	if (!error)
		return watch;
	reader_watch_close(watch);
	errno = -error;
	return NULL;
}

int reader_watch_fd(const struct reader_watch *watch)
{
	return nl_socket_get_fd(watch->events);
}

int reader_watch_dispatch(struct reader_watch *watch)
{
	int error = nl_recvmsgs_default(watch->events);

	/* libnl reports a socket overrun as NLE_NOMEM. */
	if (error == -NLE_NOMEM) {
		watch_forget_drivers(watch);
		watch->drivers_changed = true;
	} else if (error < 0 && error != -NLE_AGAIN) {
		return reader_errno(error);
	}
	if (!watch->drivers_changed)
		return 0;
	watch->drivers_changed = false;
	return watch_join(watch, true);
}

void reader_watch_close(struct reader_watch *watch)
{
	if (watch)
		nl_socket_free(watch->events);
	free(watch);
}
