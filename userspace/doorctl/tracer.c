// SPDX-License-Identifier: GPL-2.0-only
#include <err.h>
#include <errno.h>
#include <netlink/genl/ctrl.h>
#include <netlink/genl/genl.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "doorctl/tracer.h"
#include "lib/reader_sysfs.h"

struct search {
	const char *wanted;
	unsigned int matches;
	struct reader_info found;
};

static void reader_match(enum doorwire_cmd what, const struct reader_info *reader, void *context)
{
	struct search *search = context;

	(void)what;
	if (strcmp(search->wanted, reader->name) && strcmp(search->wanted, reader->label))
		return;
	search->found = *reader;
	search->matches++;
}

static unsigned int readers_matching(struct search *search)
{
	int result = readers_list(reader_match, search);

	if (result < 0)
		errx(1, "cannot list the readers: %s", strerror(-result));
	return search->matches;
}

void tracer_find(struct tracer *tracer, const char *name)
{
	char *device = strchr(name, '/') ? realpath(name, NULL) : NULL;
	struct search search = { .wanted = device ? basename(device) : name };

	if (readers_matching(&search) != 1)
		errx(1, "%s reader is called %s; see \"doorctl readers\"",
		     search.matches ? "more than one" : "no", name);
	if (reader_is_virtual(search.found.name))
		errx(1, "%s is a virtual reader, so it has no wires and no signal to look at", name);
	tracer->reader = search.found;
	free(device);
}

bool tracer_reader_is_gone(const struct tracer *tracer)
{
	struct search search = { .wanted = tracer->reader.name };

	return !readers_matching(&search);
}

uint64_t tracer_now_us(const struct tracer *tracer)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return (now.tv_sec * 1000000000ULL + now.tv_nsec - tracer->start_ns) / 1000;
}

static void take_edges(struct tracer *tracer, struct nlattr *edges)
{
	struct doorwire_edge edge;

	for (size_t at = 0; at + sizeof(edge) <= (size_t)nla_len(edges); at += sizeof(edge)) {
		/* Netlink aligns to only four bytes. */
		memcpy(&edge, (char *)nla_data(edges) + at, sizeof(edge));
		if (edge.line < tracer->reader.lines.count && edge.time_ns >= tracer->start_ns)
			tracer->on_edge(tracer->context, (edge.time_ns - tracer->start_ns) / 1000,
					edge.line, edge.level);
	}
	/* The edges can hold PINs, and libnl does not wipe its buffers. */
	explicit_bzero(nla_data(edges), nla_len(edges));
}

static int take_message(struct nl_msg *message, void *context)
{
	struct nlmsghdr *header = nlmsg_hdr(message);
	struct nlattr *attrs[DOORWIRE_A_MAX + 1];
	struct tracer *tracer = context;

	if (genlmsg_parse(header, 0, attrs, DOORWIRE_A_MAX, NULL))
		return NL_SKIP;
	if (attrs[DOORWIRE_A_TIME] && reader_parse(header, tracer->reader.driver, &tracer->reader))
		tracer->start_ns = nla_get_u64(attrs[DOORWIRE_A_TIME]);
	if (!tracer->start_ns)
		return NL_OK;

	if (attrs[DOORWIRE_A_LOST] && nla_get_u32(attrs[DOORWIRE_A_LOST]))
		tracer->on_loss(tracer->context, nla_get_u32(attrs[DOORWIRE_A_LOST]));
	if (attrs[DOORWIRE_A_EDGES])
		take_edges(tracer, attrs[DOORWIRE_A_EDGES]);
	return NL_OK;
}

void tracer_start(struct tracer *tracer)
{
	struct nl_sock *sock = nl_socket_alloc();
	struct nl_msg *request = nlmsg_alloc();
	int family, error;

	if (!sock || !request || genl_connect(sock))
		errx(1, "cannot open a netlink socket");
	tracer->sock = sock;
	family = genl_ctrl_resolve(sock, tracer->reader.driver);
	nl_socket_set_buffer_size(sock, 1 << 20, 0);
	nl_socket_disable_seq_check(sock);
	nl_socket_disable_auto_ack(sock);
	nl_socket_modify_cb(sock, NL_CB_VALID, NL_CB_CUSTOM, take_message, tracer);
	genlmsg_put(request, NL_AUTO_PORT, NL_AUTO_SEQ, family, 0, 0, DOORWIRE_CMD_TRACE,
		    DOORWIRE_GENL_VERSION);
	nla_put_string(request, DOORWIRE_A_NAME, tracer->reader.name);
	error = family < 0 ? family : nl_send_auto(sock, request);
	nlmsg_free(request);
	while (error >= 0 && !tracer->start_ns)
		error = nl_recvmsgs_default(sock);

	if (error >= 0)
		return;
	if (reader_errno(error) == -EPERM)
		errx(1, "a trace shows PINs, so it needs CAP_NET_ADMIN: use sudo");
	if (reader_errno(error) == -EBUSY)
		errx(1, "%s is being traced already", tracer->reader.name);
	errx(1, "cannot trace %s: %s", tracer->reader.name, nl_geterror(error));
}

void tracer_stop(struct tracer *tracer)
{
	nl_socket_free(tracer->sock);
	tracer->sock = NULL;
}

int tracer_fd(const struct tracer *tracer)
{
	return nl_socket_get_fd(tracer->sock);
}

bool tracer_receive(struct tracer *tracer, int timeout_ms)
{
	struct pollfd input = { tracer_fd(tracer), POLLIN, 0 };

	if (poll(&input, 1, timeout_ms) <= 0)
		return false;
	/* After an overrun, the next message says how much was lost. */
	nl_recvmsgs_default(tracer->sock);
	return true;
}
