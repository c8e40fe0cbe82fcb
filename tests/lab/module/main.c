// SPDX-License-Identifier: GPL-2.0-only
/* The lab's hardware. It stays loaded until the guest powers off. */
#include <linux/module.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "lab.h"

struct dentry *lab_folder;

static int lab_file_show(struct seq_file *out, void *unused)
{
	const struct lab_file *file = out->private;

	file->report(out);
	return 0;
}

static int lab_file_open(struct inode *inode, struct file *file)
{
	return single_open(file, lab_file_show, inode->i_private);
}

static ssize_t lab_file_write(struct file *file, const char __user *from, size_t size, loff_t *pos)
{
	const struct lab_file *lab_file = file_inode(file)->i_private;
	char *text = memdup_user_nul(from, size);
	int error;

	if (IS_ERR(text))
		return PTR_ERR(text);
	error = lab_file->command(strim(text));
	kfree(text);
	return error ?: size;
}

static const struct file_operations lab_file_ops = {
	.open = lab_file_open,
	.read = seq_read,
	.write = lab_file_write,
	.release = single_release,
};

void lab_file_create(const char *name, const struct lab_file *file)
{
	debugfs_create_file(name, 0600, lab_folder, (void *)file, &lab_file_ops);
}

static int __init lab_init(void)
{
	lab_folder = debugfs_create_dir("lab", NULL);
	player_init();
	pads_init();
	doors_init();
	overlays_init();
	return host_files_init() ?: chip_init();
}
module_init(lab_init);

MODULE_DESCRIPTION("Simulated hardware for testing door readers");
MODULE_LICENSE("GPL");
