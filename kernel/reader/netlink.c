// SPDX-License-Identifier: GPL-2.0-only
/* This module's generic netlink family. Only the trace carries anything secret. */
#include <linux/module.h>
#include <net/genetlink.h>

#include "reader/reader.h"
#include "reader/wire.h"

static struct genl_family family;

int reader_put_values(struct sk_buff *message, enum doorwire_attr type, const char *const *keys,
		      const u32 *values, size_t count)
{
	for (size_t i = 0; i < count; i++) {
		struct nlattr *nest = nla_nest_start(message, type);

		if (!nest || nla_put_string(message, DOORWIRE_A_KEY, keys[i]) ||
		    nla_put_u64_64bit(message, DOORWIRE_A_VALUE, READ_ONCE(values[i]),
				      DOORWIRE_A_PAD))
			return -EMSGSIZE;
		nla_nest_end(message, nest);
	}
	return 0;
}

/* Polling the levels, or the count of interrupts, would show a PIN going by. */
static int put_wire(struct sk_buff *message, const struct wire *wire, bool privileged)
{
	static const char *const keys[] = { "storms", "interrupts" };
	const u32 counters[] = { READ_ONCE(wire->storms), READ_ONCE(wire->interrupts) };
	u32 levels[WIRE_LINES_MAX];

	for (unsigned int i = 0; i < wire->line_count; i++)
		levels[i] = wire_level(wire, i);
	return reader_put_values(message, DOORWIRE_A_LINE, wire->config->lines, levels,
				 privileged ? wire->line_count : 0) ?:
	       reader_put_values(message, DOORWIRE_A_COUNTER, keys, counters, privileged ? 2 : 1);
}

static int put_reader(struct sk_buff *message, struct reader *reader, bool privileged)
{
	if (nla_put_string(message, DOORWIRE_A_NAME, reader->name) ||
	    (reader->label[0] && nla_put_string(message, DOORWIRE_A_LABEL, reader->label)) ||
	    nla_put_u8(message, DOORWIRE_A_LINK, READ_ONCE(reader->link)) ||
	    (reader->config.address &&
	     nla_put_u8(message, DOORWIRE_A_ADDRESS, reader->config.address)))
		return -EMSGSIZE;
	return reader->config.describe(reader, message, privileged) ?:
	       put_wire(message, reader->config.wire, privileged);
}

static int readers_dump(struct sk_buff *message, struct netlink_callback *dump)
{
	bool privileged = netlink_capable(dump->skb, CAP_NET_ADMIN);
	struct reader *reader;
	long index = 0;

	mutex_lock(&reader_list_lock);
	list_for_each_entry(reader, &reader_list, node) {
		void *header;

		if (index++ < dump->args[0])
			continue;
		header = genlmsg_put(message, NETLINK_CB(dump->skb).portid, dump->nlh->nlmsg_seq,
				     &family, NLM_F_MULTI, DOORWIRE_CMD_GET);
		if (!header || put_reader(message, reader, privileged)) {
			genlmsg_cancel(message, header);
			break;
		}
		genlmsg_end(message, header);
		dump->args[0] = index;
	}
	mutex_unlock(&reader_list_lock);
	return message->len;
}

void reader_netlink_announce(struct reader *reader, enum doorwire_cmd what)
{
	struct sk_buff *message = genlmsg_new(NLMSG_DEFAULT_SIZE, GFP_KERNEL);
	void *header = message ? genlmsg_put(message, 0, 0, &family, 0, what) : NULL;

	if (!header || put_reader(message, reader, false)) {
		nlmsg_free(message);
		return;
	}
	genlmsg_end(message, header);
	genlmsg_multicast(&family, message, 0, 0, GFP_KERNEL);
}

int reader_netlink_send_edges(u32 port, const struct doorwire_edge *edges, size_t count, u32 lost)
{
	size_t size = count * sizeof(*edges);
	struct sk_buff *message = genlmsg_new(nla_total_size(size) + nla_total_size(sizeof(lost)),
					      GFP_KERNEL);
	void *header = message ? genlmsg_put(message, port, 0, &family, 0, DOORWIRE_CMD_EDGES) :
				 NULL;

	if (!header || nla_put_u32(message, DOORWIRE_A_LOST, lost) ||
	    nla_put(message, DOORWIRE_A_EDGES, size, edges)) {
		nlmsg_free(message);
		return -ENOMEM;
	}
	genlmsg_end(message, header);
	return genlmsg_unicast(&init_net, message, port);
}

/* The reply gives the time and the lines' levels, and goes out ahead of any edge. */
static int trace_start(struct reader *reader, struct genl_info *info)
{
	struct sk_buff *reply = genlmsg_new(NLMSG_DEFAULT_SIZE, GFP_KERNEL);
	int error = -ENOMEM;
	void *header;

	if (!reply)
		return -ENOMEM;
	header = genlmsg_put_reply(reply, info, &family, 0, DOORWIRE_CMD_TRACE);
	if (header && !put_reader(reply, reader, true) &&
	    !nla_put_u64_64bit(reply, DOORWIRE_A_TIME, ktime_get_ns(), DOORWIRE_A_PAD))
		error = wire_trace_start(reader->config.wire, info->snd_portid);
	if (error) {
		nlmsg_free(reply);
		return error;
	}
	genlmsg_end(reply, header);
	return genlmsg_reply(reply, info);
}

static int trace_request(struct sk_buff *request, struct genl_info *info)
{
	struct reader *reader;
	int error = -ENODEV;

	if (GENL_REQ_ATTR_CHECK(info, DOORWIRE_A_NAME))
		return -EINVAL;
	mutex_lock(&reader_list_lock);
	list_for_each_entry(reader, &reader_list, node)
		if (!nla_strcmp(info->attrs[DOORWIRE_A_NAME], reader->name))
			error = trace_start(reader, info);
	mutex_unlock(&reader_list_lock);
	return error;
}

/* Any user can bind a port that has been freed, so a trace ends with its socket. */
static int socket_closed(struct notifier_block *block, unsigned long event, void *data)
{
	const struct netlink_notify *socket = data;
	struct reader *reader;

	if (event != NETLINK_URELEASE || socket->protocol != NETLINK_GENERIC || !socket->portid ||
	    !net_eq(socket->net, &init_net))
		return NOTIFY_DONE;
	mutex_lock(&reader_list_lock);
	list_for_each_entry(reader, &reader_list, node)
		wire_trace_stop(reader->config.wire, socket->portid);
	mutex_unlock(&reader_list_lock);
	return NOTIFY_OK;
}

static struct notifier_block socket_notifier = { .notifier_call = socket_closed };

static const struct nla_policy trace_policy[] = {
	[DOORWIRE_A_NAME] = { .type = NLA_NUL_STRING, .len = DOORWIRE_NAME_SIZE - 1 },
};

static const struct genl_ops operations[] = {
	{
		.cmd = DOORWIRE_CMD_GET,
		.dumpit = readers_dump,
	}, {
		.cmd = DOORWIRE_CMD_TRACE,
		.doit = trace_request,
		.policy = trace_policy,
		.maxattr = ARRAY_SIZE(trace_policy) - 1,
		.flags = GENL_ADMIN_PERM,
	},
};

static const struct genl_multicast_group groups[] = {
	{ .name = DOORWIRE_MCGRP_READERS },
};

static struct genl_family family __ro_after_init = {
	.name = KBUILD_MODNAME,
	.version = DOORWIRE_GENL_VERSION,
	.module = THIS_MODULE,
	.parallel_ops = true,
	.ops = operations,
	.n_ops = ARRAY_SIZE(operations),
	.mcgrps = groups,
	.n_mcgrps = ARRAY_SIZE(groups),
};

int reader_netlink_register(void)
{
	int error = netlink_register_notifier(&socket_notifier);

	if (error)
		return error;
	error = genl_register_family(&family);
	if (error)
		netlink_unregister_notifier(&socket_notifier);
	return error;
}

void reader_netlink_unregister(void)
{
	genl_unregister_family(&family);
	netlink_unregister_notifier(&socket_notifier);
}
