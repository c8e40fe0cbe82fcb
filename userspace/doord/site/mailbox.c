// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <sys/eventfd.h>
#include <time.h>

#include "doord/site/mailbox.h"
#include "lib/clock.h"
#include "lib/thread.h"

#define PATIENCE_MS	10000

/* On its sender's stack. */
struct letter {
	struct letter *next;
	site_fn fn;
	void *argument;
	unsigned int flags;
	enum { WAITING, RUNNING, DONE } state;
	int result;
};

int mailbox_init(struct mailbox *mailbox)
{
	*mailbox = (struct mailbox){
		.fd = eventfd(0, EFD_NONBLOCK | EFD_CLOEXEC),
		.lock = PTHREAD_MUTEX_INITIALIZER,
		.answered = PTHREAD_COND_INITIALIZER,
	};
	return mailbox->fd < 0 ? -errno : 0;
}

/* With NULL, the end of the list. */
static struct letter **link_to(struct mailbox *mailbox, const struct letter *letter)
{
	struct letter **link = &mailbox->first;

	while (*link != letter)
		link = &(*link)->next;
	return link;
}

static void await_turn(struct mailbox *mailbox, const struct letter *letter)
{
	int64_t deadline = monotonic_ms() + PATIENCE_MS;

	while (letter->state == WAITING && !mailbox->closed) {
		if (letter->flags & POST_PATIENT)
			pthread_cond_wait(&mailbox->answered, &mailbox->lock);
		else if (!thread_wait(&mailbox->answered, &mailbox->lock, deadline))
			return;
	}
}

bool mailbox_post(struct mailbox *mailbox, site_fn fn, void *argument, unsigned int flags,
		  int *result)
{
	struct letter letter = { .fn = fn, .argument = argument, .flags = flags };

	pthread_mutex_lock(&mailbox->lock);
	*link_to(mailbox, NULL) = &letter;
	eventfd_write(mailbox->fd, 1);
	await_turn(mailbox, &letter);
	while (letter.state == RUNNING)
		pthread_cond_wait(&mailbox->answered, &mailbox->lock);
	if (letter.state == WAITING)
		*link_to(mailbox, &letter) = letter.next;
	pthread_mutex_unlock(&mailbox->lock);
	*result = letter.result;
	return letter.state == DONE;
}

static struct letter *take_letter(struct mailbox *mailbox)
{
	struct letter *letter;
	eventfd_t count;

	pthread_mutex_lock(&mailbox->lock);
	letter = mailbox->first;
	if (letter) {
		mailbox->first = letter->next;
		letter->state = RUNNING;
	}
	if (!mailbox->first)
		eventfd_read(mailbox->fd, &count);
	pthread_mutex_unlock(&mailbox->lock);
	return letter;
}

bool mailbox_serve(struct mailbox *mailbox, struct site *site)
{
	struct letter *letter = take_letter(mailbox);
	bool looked_only;

	if (!letter)
		return true;
	looked_only = letter->flags & POST_LOOKS_ONLY;
	letter->result = letter->fn(site, letter->argument);

	pthread_mutex_lock(&mailbox->lock);
	letter->state = DONE;
	pthread_cond_broadcast(&mailbox->answered);
	pthread_mutex_unlock(&mailbox->lock);
	return !looked_only;
}

void mailbox_close(struct mailbox *mailbox)
{
	pthread_mutex_lock(&mailbox->lock);
	mailbox->closed = true;
	pthread_cond_broadcast(&mailbox->answered);
	pthread_mutex_unlock(&mailbox->lock);
}
