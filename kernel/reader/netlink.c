// SPDX-License-Identifier: GPL-2.0-only
/* Anyone may list the readers. What could give away a PIN needs CAP_NET_ADMIN. */
#include "reader/netlink.h"
#include "reader/wire.h"

static LIST_HEAD(reader_list);
static DEFINE_MUTEX(reader_list_lock);	/* the list, and the life of what is on it */

/* In a kernel tree, the readers of all the drivers are on one list. */
static bool is_asked(const struct reader *reader, const struct nlmsghdr *request)
{
	return reader->family->id == request->nlmsg_type;
}

/**
 * reader_put_values() - add named numbers to the description of a reader
 * @message: as &reader_config.describe got it
 * @type: %DOORWIRE_A_COUNTER or %DOORWIRE_A_TIMING
 * @keys: the names
 * @values: the numbers, which may be changing meanwhile
 * @count: of both
 *
 * Return: 0 or -EMSGSIZE.
 */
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
EXPORT_SYMBOL_IN_TREE(reader_put_values);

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

		if (!is_asked(reader, dump->nlh) || index++ < dump->args[0])
			continue;
		header = genlmsg_put(message, NETLINK_CB(dump->skb).portid, dump->nlh->nlmsg_seq,
				     reader->family, NLM_F_MULTI, DOORWIRE_CMD_GET);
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
	void *header;

	if (!message)
		return;
	header = genlmsg_put(message, 0, 0, reader->family, 0, what);
	if (!header || put_reader(message, reader, false)) {
		nlmsg_free(message);
		return;
	}
	genlmsg_end(message, header);
	genlmsg_multicast(reader->family, message, 0, 0, GFP_KERNEL);
}

void reader_netlink_add(struct reader_family *family, struct reader *reader)
{
	reader->family = &family->genl;
	mutex_lock(&reader_list_lock);
	list_add_tail(&reader->node, &reader_list);
	mutex_lock(&reader->lock);
	reader->announced = true;
	reader_netlink_announce(reader, DOORWIRE_CMD_ADDED);
	mutex_unlock(&reader->lock);
	mutex_unlock(&reader_list_lock);
}

void reader_netlink_remove(struct reader *reader)
{
	mutex_lock(&reader_list_lock);
	list_del(&reader->node);
	mutex_unlock(&reader_list_lock);
}

/* The reply gives the time and the lines' levels, and goes out ahead of any edge. */
static int trace_start(struct reader *reader, struct genl_info *info)
{
	struct sk_buff *reply = genlmsg_new(NLMSG_DEFAULT_SIZE, GFP_KERNEL);
	int error = -ENOMEM;
	void *header;

	if (!reply)
		return -ENOMEM;
	header = genlmsg_put_reply(reply, info, reader->family, 0, DOORWIRE_CMD_TRACE);
	if (header && !put_reader(reply, reader, true) &&
	    !nla_put_u64_64bit(reply, DOORWIRE_A_TIME, ktime_get_ns(), DOORWIRE_A_PAD))
		error = wire_trace_start(&reader->config.wire->trace, reader->family,
					 info->snd_portid);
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
		if (is_asked(reader, info->nlhdr) &&
		    !nla_strcmp(info->attrs[DOORWIRE_A_NAME], reader->name))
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
		wire_trace_stop(&reader->config.wire->trace, socket->portid);
	mutex_unlock(&reader_list_lock);
	return NOTIFY_OK;
}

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

int reader_family_register(struct reader_family *family, const char *name, struct module *owner)
{
	int error;

	family->genl = (struct genl_family){
		.version = DOORWIRE_GENL_VERSION,
		.module = owner,
		.parallel_ops = true,
		.ops = operations,
		.n_ops = ARRAY_SIZE(operations),
		.mcgrps = groups,
		.n_mcgrps = ARRAY_SIZE(groups),
	};
	strscpy(family->genl.name, name, sizeof(family->genl.name));
	family->socket_notifier.notifier_call = socket_closed;

	error = netlink_register_notifier(&family->socket_notifier);
	if (error)
		return error;
	error = genl_register_family(&family->genl);
	if (error)
		netlink_unregister_notifier(&family->socket_notifier);
	return error;
}

void reader_family_unregister(struct reader_family *family)
{
	genl_unregister_family(&family->genl);
	netlink_unregister_notifier(&family->socket_notifier);
}
