// SPDX-License-Identifier: GPL-2.0-only
/* A driver's life, and the two ways to give it a line: sysfs and the module parameter. */
#include <linux/moduleparam.h>

#include "reader/driver.h"

static int reader_lines_add(const char *line, const struct kernel_param *parameter)
{
	struct reader_lines *lines = parameter->arg;
	struct kernel_param one = { .name = parameter->name, .arg = &lines->line[lines->count] };
	int error;

	if (lines->count == READER_MADE_MAX)
		return -ENOSPC;
	/* This also works for a built-in driver, whose parameters come before kmalloc() does. */
	error = param_set_charp(line, &one);
	if (!error)
		lines->count++;
	return error;
}

static void reader_lines_free(void *data)
{
	struct reader_lines *lines = data;

	while (lines->count)
		param_free_charp(&lines->line[--lines->count]);
}

const struct kernel_param_ops reader_lines_ops = {
	.set = reader_lines_add,
	.free = reader_lines_free,
};
EXPORT_SYMBOL_IN_TREE(reader_lines_ops);

static ssize_t new_device_store(struct device_driver *driver, const char *line, size_t size)
{
	int error = reader_maker_add(&to_reader_driver(driver)->maker, line, size, false);

	if (error)
		return error;
	return size;
}
static DRIVER_ATTR_WO(new_device);

static ssize_t delete_device_store(struct device_driver *driver, const char *text, size_t size)
{
	char name[DOORWIRE_NAME_SIZE];
	int error;

	strscpy(name, text, sizeof(name));
	error = reader_maker_delete(&to_reader_driver(driver)->maker, strim(name));
	if (error)
		return error;
	return size;
}
static DRIVER_ATTR_WO(delete_device);

static struct attribute *reader_driver_attrs[] = {
	&driver_attr_new_device.attr,
	&driver_attr_delete_device.attr,
	NULL
};
ATTRIBUTE_GROUPS(reader_driver);

static int reader_driver_probe(struct platform_device *pdev)
{
	int error = to_reader_driver(pdev->dev.driver)->probe(pdev);

	reader_maker_note_probe(&pdev->dev, error);
	return error;
}

/* A built-in driver cannot be loaded again, so it outlives a bad line, and waits for its chip. */
static int add_lines(struct reader_driver *driver, const struct reader_lines *lines, bool built_in)
{
	const char *name = driver->platform.driver.name;

	for (unsigned int i = 0; i < lines->count; i++) {
		const char *line = lines->line[i];
		int error = reader_maker_add(&driver->maker, line, strlen(line), built_in);

		if (error && !built_in)
			return error;
	}
	if (!built_in && ida_is_empty(&driver->numbers))
		pr_info("%s: no reader yet: load the overlay, or write \"virtual\" or \"chip=LABEL\" to /sys/bus/platform/drivers/%s/new_device\n",
			name, name);
	return 0;
}

/**
 * reader_driver_register() - register a driver, its netlink family, and its first readers
 * @driver: the driver
 * @owner: its module, or NULL if it is built in
 * @register_platform: platform_driver_register(), as compiled in that module
 * @lines: each describes a reader to make
 *
 * Return: 0, or an error that has left nothing behind.
 */
int reader_driver_register(struct reader_driver *driver, struct module *owner,
			   int (*register_platform)(struct platform_driver *platform),
			   const struct reader_lines *lines)
{
	const char *name = driver->platform.driver.name;
	int error;

	ida_init(&driver->numbers);
	reader_maker_init(&driver->maker, name, driver->parameters);
	driver->platform.probe = reader_driver_probe;
	driver->platform.driver.groups = reader_driver_groups;
	/* A write to new_device returns the probe's result. */
	driver->platform.driver.probe_type = PROBE_FORCE_SYNCHRONOUS;

	error = reader_family_register(&driver->family, name, owner);
	if (error)
		return error;
	error = register_platform(&driver->platform);
	if (error) {
		reader_family_unregister(&driver->family);
		return error;
	}
	error = add_lines(driver, lines, !owner);
	if (error)
		reader_driver_unregister(driver);
	return error;
}
EXPORT_SYMBOL_IN_TREE(reader_driver_register);

/**
 * reader_driver_unregister() - remove a driver, and the devices that new_device has made
 * @driver: the driver
 */
void reader_driver_unregister(struct reader_driver *driver)
{
	/* This comes first, because it waits for the last write to new_device. */
	platform_driver_unregister(&driver->platform);
	reader_maker_destroy(&driver->maker);
	reader_family_unregister(&driver->family);
	ida_destroy(&driver->numbers);
}
EXPORT_SYMBOL_IN_TREE(reader_driver_unregister);

#ifdef READER_LIBRARY
MODULE_DESCRIPTION("Devices, netlink and input lines for the door reader drivers");
MODULE_LICENSE("GPL");
#endif
