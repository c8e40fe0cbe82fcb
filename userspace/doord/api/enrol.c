// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "doord/api/doors.h"
#include "doord/site/state.h"
#include "lib/clock.h"
#include "lib/text.h"

struct waiter {
	struct request *request;
	const char *door;
	struct enrolment enrolment;	/* the event loop's, from begin() until end() */
};

static int begin(struct site *site, void *argument)
{
	struct waiter *waiter = argument;
	struct doorway *doorway = doors_find(site, waiter->request, waiter->door);

	if (!doorway)
		return -1;
	if (doorway->enrolment)
		return fail(&waiter->request->problem, "busy", "someone else is enrolling at %s",
			    doorway->door.config->name);
	doorway->enrolment = &waiter->enrolment;
	return 0;
}

static int end(struct site *site, void *argument)
{
	struct waiter *waiter = argument;
	struct doorway *doorway;

	for_each_doorway(doorway, site) {
		if (doorway->enrolment == &waiter->enrolment)
			doorway->enrolment = NULL;
	}
	return 0;
}

static int time_out(const struct waiter *waiter, int seconds)
{
	struct problem *problem = &waiter->request->problem;

	if (waiter->enrolment.doubtful_reads)
		return fail(problem, "timeout", "a card at %s may have been misread, and was not "
			    "presented again in %d s: try again, and present it twice",
			    waiter->door, seconds);
	return fail(problem, "timeout", "no card was presented at %s in %d s, "
		    "other than cards that people already have", waiter->door, seconds);
}

static int await_card(struct waiter *waiter, int64_t seconds)
{
	int64_t deadline = monotonic_ms() + seconds * 1000;
	struct request *request = waiter->request;
	int woken = 0;

	if (request_post(request, begin, waiter, 0))
		return -1;
	while (!woken && monotonic_ms() < deadline)
		woken = request_wait(request, waiter->enrolment.fd, deadline - monotonic_ms());
	if (request_post(request, end, waiter, POST_PATIENT))
		return -1;
	if (woken < 0 || !waiter->enrolment.card[0])
		return time_out(waiter, (int)seconds);
	return 0;
}

int enrol_wait(struct request *request, const char *door, int64_t seconds, char card[CARD_SIZE])
{
	struct waiter waiter = {
		.request = request,
		.door = door,
		.enrolment.fd = eventfd(0, EFD_NONBLOCK | EFD_CLOEXEC),
	};
	int error;

	if (waiter.enrolment.fd < 0)
		return fail(&request->problem, "busy", "%s", strerror(errno));
	error = await_card(&waiter, seconds);
	close(waiter.enrolment.fd);
	text_copy(card, waiter.enrolment.card, CARD_SIZE);
	return error;
}
