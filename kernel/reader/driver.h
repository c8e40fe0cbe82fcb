/* SPDX-License-Identifier: GPL-2.0-only */
/* What a module calls to make its driver known. */
#ifndef READER_DRIVER_H
#define READER_DRIVER_H

#include <linux/idr.h>
#include <linux/module.h>
#include <linux/platform_device.h>

#include "reader/maker.h"
#include "reader/netlink.h"

/**
 * struct reader_driver - a platform driver whose devices are readers
 * @platform: the driver fills this in, but for its probe
 * @probe: binds a device, from a device tree or from new_device alike
 * @parameters: what new_device takes
 */
struct reader_driver {
	struct platform_driver platform;
	int (*probe)(struct platform_device *pdev);
	const struct reader_parameters *parameters;
	/* private: */
	struct reader_family family;
	struct ida numbers;		/* of its readers */
	struct reader_maker maker;
};

/* The values of the module parameter new_device. */
struct reader_lines {
	unsigned int count;
	char *line[READER_MADE_MAX];
};

extern const struct kernel_param_ops reader_lines_ops;

int reader_driver_register(struct reader_driver *driver, struct module *owner,
			   int (*register_platform)(struct platform_driver *platform),
			   const struct reader_lines *lines);
void reader_driver_unregister(struct reader_driver *driver);

static inline struct reader_driver *to_reader_driver(const struct device_driver *driver)
{
	return container_of(driver, struct reader_driver, platform.driver);
}

/* Inline, because platform_driver_register() names the module that it is compiled in. */
static inline int reader_register_platform(struct platform_driver *platform)
{
	return platform_driver_register(platform);
}

#define reader_module_register(driver) \
	reader_driver_register(driver, THIS_MODULE, reader_register_platform, &new_device_lines)

/**
 * module_reader_driver() - give a module its init, its exit and the parameter new_device
 * @driver: its struct reader_driver
 */
#define module_reader_driver(driver)							\
	static struct reader_lines new_device_lines;					\
	module_param_cb(new_device, &reader_lines_ops, &new_device_lines, 0);		\
	MODULE_PARM_DESC(new_device,							\
			 "\"virtual\", or chip=LABEL and the overlay's parameters; may repeat");\
	module_driver(driver, reader_module_register, reader_driver_unregister)

#endif
