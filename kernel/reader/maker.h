/* SPDX-License-Identifier: GPL-2.0-only */
/* Makes a driver's devices from lines of text, where no device tree does. */
#ifndef READER_MAKER_H
#define READER_MAKER_H

#include <linux/idr.h>
#include <linux/mutex.h>
#include <linux/property.h>

#include "reader/parameters.h"

#define READER_MADE_MAX	64

struct reader_maker {
	const char *name;	/* of the driver, and so of its devices */
	const struct reader_parameters *parameters;
	struct mutex lock;	/* the rest */
	struct idr devices;
	unsigned int readers;	/* a bus counts as its pads */
};

void reader_maker_init(struct reader_maker *maker, const char *name,
		       const struct reader_parameters *parameters);
void reader_maker_destroy(struct reader_maker *maker);
int reader_maker_add(struct reader_maker *maker, const char *line, size_t size, bool may_wait);
int reader_maker_delete(struct reader_maker *maker, const char *name);
void reader_maker_note_probe(struct device *dev, int result);

/**
 * reader_is_virtual() - tell whether a device has no wires
 * @dev: the device that is being probed
 *
 * Return: true if new_device made it so. A device tree cannot.
 */
static inline bool reader_is_virtual(struct device *dev)
{
	return is_software_node(dev_fwnode(dev)) && device_property_present(dev, "virtual");
}

#endif
