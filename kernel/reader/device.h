/* SPDX-License-Identifier: GPL-2.0-only */
/* What a driver's probe calls to make its readers known. */
#ifndef READER_DEVICE_H
#define READER_DEVICE_H

#include "reader/driver.h"
#include "reader/reader.h"

struct reader *devm_reader_alloc(struct device *dev, const struct reader_config *config);
int devm_reader_register(struct device *dev, struct reader *reader);
int reader_property(struct device *dev, const char *name, u32 min, u32 max, u32 *value);

#endif
