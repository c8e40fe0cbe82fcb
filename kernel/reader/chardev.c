// SPDX-License-Identifier: GPL-2.0-only
/* The text device. An open file holds its reader, and so outlives the hardware safely. */
#include <linux/fs.h>
#include <linux/module.h>
#include <linux/poll.h>
#include <linux/slab.h>
#include <linux/uaccess.h>

#include "reader/chardev.h"
#include "reader/stream.h"

struct reader_file {
	struct reader *reader;
	struct mutex read_lock;		/* one read at a time, as it lets go of reader->lock */
	/* The rest is under reader->lock. */
	struct list_head node;		/* in reader->files, if it was opened for reading */
	struct reader_stream stream;
};

void reader_files_deliver(struct reader *reader, const struct reader_event *event)
{
	struct reader_file *file;

	list_for_each_entry(file, &reader->files, node)
		reader_stream_put(&file->stream, event);
}

/*
 * Call this without reader->lock. A real-time task runs as soon as it is woken. If it then
 * found the lock taken, it would wait until the holder won the processor back from others.
 */
void reader_files_wake(struct reader *reader)
{
	lockdep_assert_not_held(&reader->lock);

	wake_up_interruptible_poll(&reader->readable, EPOLLIN | EPOLLRDNORM);
}

void reader_files_hang_up(struct reader *reader)
{
	struct reader_file *file, *next;

	list_for_each_entry_safe(file, next, &reader->files, node) {
		list_del_init(&file->node);
		reader_stream_wipe(&file->stream);
	}
	wake_up_interruptible_all(&reader->readable);
}

static int reader_open(struct inode *inode, struct file *filp)
{
	/* misc_open() holds off misc_deregister(), so the reader is still there. */
	struct reader *reader = container_of(filp->private_data, struct reader, misc);
	struct reader_file *file = kzalloc(sizeof(*file), GFP_KERNEL_ACCOUNT);

	if (!file)
		return -ENOMEM;
	kref_get(&reader->users);
	file->reader = reader;
	mutex_init(&file->read_lock);
	INIT_LIST_HEAD(&file->node);
	filp->private_data = file;

	if (filp->f_mode & FMODE_READ) {
		mutex_lock(&reader->lock);
		raw_spin_lock_irq(&reader->pending_lock);
		reader_stream_open(&file->stream, reader->next_seq);
		raw_spin_unlock_irq(&reader->pending_lock);
		list_add(&file->node, &reader->files);
		mutex_unlock(&reader->lock);
	}
	/* Shells read a byte at a time from what cannot seek, and so lose no line. */
	return stream_open(inode, filp);
}

static int reader_close(struct inode *inode, struct file *filp)
{
	struct reader_file *file = filp->private_data;

	mutex_lock(&file->reader->lock);
	list_del(&file->node);
	mutex_unlock(&file->reader->lock);
	reader_put(file->reader);
	kfree_sensitive(file);
	return 0;
}

/* Copy up to @size bytes of the present line. A page fault here holds up no other file. */
static ssize_t file_copy_text(struct reader_file *file, char __user *to, size_t size)
{
	struct reader *reader = file->reader;
	char text[READER_LINE_SIZE];
	bool failed;

	mutex_lock(&reader->lock);
	if (reader->removed) {
		mutex_unlock(&reader->lock);
		return -ENODEV;
	}
	size = reader_stream_peek(&file->stream, text, size);
	mutex_unlock(&reader->lock);

	failed = copy_to_user(to, text, size);
	memzero_explicit(text, sizeof(text));
	if (failed)
		return -EFAULT;

	mutex_lock(&reader->lock);
	reader_stream_consume(&file->stream, size);
	mutex_unlock(&reader->lock);
	return size;
}

static ssize_t reader_read(struct file *filp, char __user *to, size_t size, loff_t *unused)
{
	struct reader_file *file = filp->private_data;
	struct reader *reader = file->reader;

	while (size) {
		ssize_t copied, total = 0;

		if (mutex_lock_interruptible(&file->read_lock))
			return -ERESTARTSYS;
		do {
			copied = file_copy_text(file, to + total, size - total);
			total += max_t(ssize_t, copied, 0);
		} while (copied > 0 && total < size);
		mutex_unlock(&file->read_lock);

		if (total || copied)
			return total ?: copied;
		if (filp->f_flags & O_NONBLOCK)
			return -EAGAIN;
		if (wait_event_interruptible(reader->readable,
					     reader_stream_has_text(&file->stream) ||
					     READ_ONCE(reader->removed)))
			return -ERESTARTSYS;
	}
	return 0;
}

static ssize_t reader_write(struct file *filp, const char __user *from, size_t size, loff_t *unused)
{
	struct reader *reader = ((struct reader_file *)filp->private_data)->reader;
	struct reader_request request;
	char text[READER_WRITE_MAX];
	int error;

	if (copy_from_user(text, from, min(size, sizeof(text))))
		return -EFAULT;
	error = reader_command_parse(text, size, &request);

	mutex_lock(&reader->lock);
	if (reader->removed)
		error = -ENODEV;
	else if (!error)
		error = reader_request(reader, &request);
	mutex_unlock(&reader->lock);
	if (error)
		return error;
	return size;
}

static __poll_t reader_poll(struct file *filp, poll_table *wait)
{
	struct reader_file *file = filp->private_data;
	struct reader *reader = file->reader;
	__poll_t ready = EPOLLOUT | EPOLLWRNORM;

	poll_wait(filp, &reader->readable, wait);
	mutex_lock(&reader->lock);
	if (reader->removed)
		ready = EPOLLHUP | EPOLLERR;
	else if (reader_stream_has_text(&file->stream))
		ready |= EPOLLIN | EPOLLRDNORM;
	mutex_unlock(&reader->lock);
	return ready;
}

const struct file_operations reader_file_ops = {
	.owner = THIS_MODULE,
	.open = reader_open,
	.release = reader_close,
	.read = reader_read,
	.write = reader_write,
	.poll = reader_poll,
};
