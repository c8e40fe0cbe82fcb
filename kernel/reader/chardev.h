/* SPDX-License-Identifier: GPL-2.0-only */
/* A reader's character device. */
#ifndef READER_CHARDEV_H
#define READER_CHARDEV_H

#include <linux/fs.h>

#include "reader/reader.h"

extern const struct file_operations reader_file_ops;

void reader_files_wake(struct reader *reader);

/* These need reader->lock. */
void reader_files_deliver(struct reader *reader, const struct reader_event *event);
void reader_files_hang_up(struct reader *reader);

#endif
