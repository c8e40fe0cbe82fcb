// SPDX-License-Identifier: GPL-2.0-only
#include <linux/device.h>

#include "reader/attributes.h"
#include "reader/inject.h"
#include "reader/reader.h"

static struct reader *reader_of(struct device *dev)
{
	struct miscdevice *misc = dev_get_drvdata(dev);

	return container_of(misc, struct reader, misc);
}

static ssize_t label_show(struct device *dev, struct device_attribute *attribute, char *text)
{
	return sysfs_emit(text, "%s\n", reader_of(dev)->label);
}
static DEVICE_ATTR_RO(label);

static ssize_t link_show(struct device *dev, struct device_attribute *attribute, char *text)
{
	static const char *const names[] = {
		[DOORWIRE_LINK_UNKNOWN] = "unknown",
		[DOORWIRE_LINK_UP] = "up",
		[DOORWIRE_LINK_DOWN] = "down",
	};

	return sysfs_emit(text, "%s\n", names[READ_ONCE(reader_of(dev)->link)]);
}
static DEVICE_ATTR_RO(link);

static ssize_t indicators_show(struct device *dev, struct device_attribute *attribute, char *text)
{
	unsigned int lit = reader_lit_indicators(reader_of(dev));
	int size = 0;

	for (int i = 0; i < READER_INDICATORS; i++)
		if (lit & BIT(i))
			size += sysfs_emit_at(text, size, "%s%s", size ? " " : "",
					      reader_control_names[i]);
	return size + sysfs_emit_at(text, size, "\n");
}

/* The lights tell when someone is let in, and when a PIN is being typed. */
static DEVICE_ATTR_ADMIN_RO(indicators);

struct injector {
	struct reader_sink sink;
	struct reader *reader;
};

/* Each event is delivered before the next, so that a long write overruns no queue of ours. */
static void injector_emit(struct reader_sink *sink, enum reader_event_kind kind, const char *value)
{
	struct reader *reader = container_of(sink, struct injector, sink)->reader;

	reader->sink.emit(&reader->sink, kind, value);
	flush_work(&reader->deliver);
}

static ssize_t inject_store(struct device *dev, struct device_attribute *attribute,
			    const char *text, size_t size)
{
	struct injector injector = { .sink.emit = injector_emit, .reader = reader_of(dev) };
	const char *complaint = reader_inject(injector.reader->config.vocabulary,
					      (struct word){ text, size }, &injector.sink);

	if (!complaint)
		return size;
	dev_err_ratelimited(dev, "inject: %s\n", complaint);
	return -EINVAL;
}
static DEVICE_ATTR_WO(inject);

static struct attribute *reader_attributes[] = {
	&dev_attr_label.attr,
	&dev_attr_link.attr,
	&dev_attr_indicators.attr,
	&dev_attr_inject.attr,
	NULL
};

static umode_t reader_attribute_mode(struct kobject *kobj, struct attribute *attribute, int index)
{
	if (attribute == &dev_attr_inject.attr && !reader_of(kobj_to_dev(kobj))->is_virtual)
		return 0;
	return attribute->mode;
}

static const struct attribute_group reader_attribute_group = {
	.attrs = reader_attributes,
	.is_visible = reader_attribute_mode,
};

const struct attribute_group *reader_attribute_groups[] = {
	&reader_attribute_group,
	NULL
};
