// SPDX-License-Identifier: GPL-2.0-only
/* A reader's life: its registration, and the way of its events. */
#include <linux/ctype.h>
#include <linux/idr.h>
#include <linux/slab.h>

#include "reader/attributes.h"
#include "reader/chardev.h"
#include "reader/device.h"

/* A faulty wire must not push cards out of the queues, or fill a log. */
#define ERRORS_A_SECOND_MAX	20

static bool reader_error_allowed(struct reader *reader, s64 now_us)
{
	if (now_us - reader->error_second_us >= USEC_PER_SEC) {
		reader->error_second_us = now_us;
		reader->errors = 0;
	}
	return ++reader->errors <= ERRORS_A_SECOND_MAX;
}

static void reader_emit(struct reader_sink *sink, enum reader_event_kind kind, const char *value)
{
	struct reader *reader = container_of(sink, struct reader, sink);
	struct reader_event event = { .kind = kind, .time_us = ktime_to_us(ktime_get()) };
	unsigned long flags;

	strscpy(event.value, value, sizeof(event.value));
	raw_spin_lock_irqsave(&reader->pending_lock, flags);
	if (kind != READER_EVENT_ERROR || reader_error_allowed(reader, event.time_us)) {
		event.seq = reader->next_seq++;
		reader_queue_put(&reader->pending, &event);
	}
	raw_spin_unlock_irqrestore(&reader->pending_lock, flags);
	memzero_explicit(&event, sizeof(event));
	/* On PREEMPT_RT a hard interrupt may queue work, but may not wake a reader. */
	queue_work(system_highpri_wq, &reader->deliver);
}

static bool reader_take_pending(struct reader *reader, struct reader_event *event)
{
	bool taken;

	raw_spin_lock_irq(&reader->pending_lock);
	taken = reader_queue_take(&reader->pending, event);
	raw_spin_unlock_irq(&reader->pending_lock);
	return taken;
}

static void reader_deliver(struct work_struct *work)
{
	struct reader *reader = container_of(work, struct reader, deliver);
	struct reader_event event;

	mutex_lock(&reader->lock);
	while (reader_take_pending(reader, &event)) {
		reader_files_deliver(reader, &event);
		if (event.kind != READER_EVENT_LINK)
			continue;
		reader->link = strcmp(event.value, "up") ? DOORWIRE_LINK_DOWN : DOORWIRE_LINK_UP;
		if (reader->announced && !reader->removed)
			reader_netlink_announce(reader, DOORWIRE_CMD_LINK);
	}
	mutex_unlock(&reader->lock);
	memzero_explicit(&event, sizeof(event));
	reader_files_wake(reader);
}

static void reader_release(void *data)
{
	struct reader *reader = data;

	cancel_work_sync(&reader->deliver);
	memzero_explicit(&reader->pending, sizeof(reader->pending));
	reader_put(reader);
}

/* A label becomes a file name in /dev/reader, and a word in logs. */
static bool label_is_valid(const char *label)
{
	if (!*label || *label == '.' || strlen(label) >= DOORWIRE_LABEL_SIZE)
		return false;
	for (; *label; label++)
		if (*label == '/' || (isascii(*label) && iscntrl(*label)))
			return false;
	return true;
}

/**
 * devm_reader_alloc() - make a reader, whose sink takes events from now on
 * @dev: the device that is being probed
 * @config: is copied
 *
 * Allocate the reader before starting what emits its events, and register it
 * afterwards: devres then undoes the three in a safe order.
 *
 * Return: the reader, or an ERR_PTR() whose cause has been logged.
 */
struct reader *devm_reader_alloc(struct device *dev, const struct reader_config *config)
{
	const char *label = "";
	struct reader *reader;
	int error;

	if (fwnode_property_present(config->node, "label") &&
	    (fwnode_property_read_string(config->node, "label", &label) || !label_is_valid(label)))
		return ERR_PTR(dev_err_probe(dev, -EINVAL,
					     "label must be a file name of 1 to %d bytes\n",
					     DOORWIRE_LABEL_SIZE - 1));

	reader = kzalloc(sizeof(*reader), GFP_KERNEL);
	if (!reader)
		return ERR_PTR(-ENOMEM);
	reader_init(reader, config);
	strscpy(reader->label, label, sizeof(reader->label));
	reader->is_virtual = reader_is_virtual(dev);
	if (reader->is_virtual)
		reader->link = DOORWIRE_LINK_UP;
	reader->sink.emit = reader_emit;
	INIT_WORK(&reader->deliver, reader_deliver);

	error = devm_add_action_or_reset(dev, reader_release, reader);
	return error ? ERR_PTR(error) : reader;
}
EXPORT_SYMBOL_IN_TREE(devm_reader_alloc);

static void reader_unregister(void *data)
{
	struct reader *reader = data;
	struct reader_driver *driver = to_reader_driver(reader->misc.parent->driver);

	reader_netlink_remove(reader);
	misc_deregister(&reader->misc);

	mutex_lock(&reader->lock);
	reader->removed = true;
	reader_files_hang_up(reader);
	reader_netlink_announce(reader, DOORWIRE_CMD_REMOVED);
	mutex_unlock(&reader->lock);

	reader_darken(reader);
	ida_free(&driver->numbers, reader->number);
}

/**
 * devm_reader_register() - give a reader its character device, and announce it
 * @dev: the device that is being probed, by a &struct reader_driver
 * @reader: from devm_reader_alloc()
 *
 * When @dev goes, open files get ENODEV and the indicators go off.
 *
 * Return: 0 or an error.
 */
int devm_reader_register(struct device *dev, struct reader *reader)
{
	struct reader_driver *driver = to_reader_driver(dev->driver);
	int error;

	reader->number = ida_alloc(&driver->numbers, GFP_KERNEL);
	if (reader->number < 0)
		return reader->number;
	snprintf(reader->name, sizeof(reader->name), "%s%d", reader->config.prefix, reader->number);
	reader->misc = (struct miscdevice){
		.minor = MISC_DYNAMIC_MINOR,
		.name = reader->name,
		.fops = &reader_file_ops,
		.parent = dev,
		.groups = reader_attribute_groups,
		.mode = 0600,
	};
	error = misc_register(&reader->misc);
	if (error) {
		ida_free(&driver->numbers, reader->number);
		return dev_err_probe(dev, error, "cannot register %s\n", reader->name);
	}

	reader_netlink_add(&driver->family, reader);
	return devm_add_action_or_reset(dev, reader_unregister, reader);
}
EXPORT_SYMBOL_IN_TREE(devm_reader_register);

/**
 * reader_property() - read an optional number
 * @dev: the device that is being probed
 * @name: of the property
 * @min: the least that it may be
 * @max: the most
 * @value: keeps its default if the property is absent
 *
 * Return: 0, or -EINVAL after logging the range.
 */
int reader_property(struct device *dev, const char *name, u32 min, u32 max, u32 *value)
{
	if (!device_property_present(dev, name))
		return 0;
	if (device_property_count_u32(dev, name) != 1 ||
	    device_property_read_u32(dev, name, value) || *value < min || *value > max)
		return dev_err_probe(dev, -EINVAL, "%s must be a number from %u to %u\n",
				     name, min, max);
	return 0;
}
EXPORT_SYMBOL_IN_TREE(reader_property);
