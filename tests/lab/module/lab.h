/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef LAB_H
#define LAB_H

#include <linux/debugfs.h>
#include <linux/hrtimer.h>
#include <linux/seq_file.h>

#include "edge.h"
#include "reader/compat.h"

/* A debugfs file that takes a command with each write, and reports when read. */
struct lab_file {
	int (*command)(char *text);
	void (*report)(struct seq_file *out);
};

void lab_file_create(const char *name, const struct lab_file *file);
extern struct dentry *lab_folder;

int chip_init(void);
void chip_drive(unsigned int line, bool level);
void chip_stall(u32 length_us);
bool chip_line_ignored(unsigned int line);
int chip_gpio_number(unsigned int line);

void player_init(void);
void players_catch_up(void);

void pads_init(void);
void pads_see_output(unsigned int line, bool level, ktime_t now);

void doors_init(void);
void overlays_init(void);
int host_files_init(void);

#endif
