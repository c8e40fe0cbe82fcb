// SPDX-License-Identifier: GPL-2.0-only
#include <stdlib.h>
#include <string.h>

#include "doorsync/follower/follower.h"
#include "doorsync/task.h"

/* The next report comes this soon while events are under way, or if the last had no answer. */
#define SOON_MS		1000
/* A door that keeps changing is reported no more often than this. */
#define GAP_MS		100
/* How many batches may be on their way before the source has logged the first. */
#define BATCHES_AHEAD	64

struct reporter {
	struct follower *follower;
	struct doord doord;
	int batch;
	unsigned int connection;
	int64_t reported_at, due;
	bool events_waiting;
	struct answer last;	/* the last accepted answer; events go out only after the first */
	int64_t sent;		/* the last event given to the stream */
	int64_t sent_before;	/* the same, at the time of that answer */
	int batches;		/* since the source last made progress */
};

/* The source asks for a report at once, as when a lockdown begins. */
struct roll_call {
	struct follower *follower;
	struct doord doord;
	natsSubscription *calls;
};

/* The follower's own log is the real queue. Start again from it if the stream lost something. */
static void follow_answer(struct reporter *reporter, const struct answer *answer)
{
	const struct answer *last = &reporter->last;
	bool first = !last->accepted || strcmp(last->volume, answer->volume);
	bool went_back = answer->last_event < last->last_event;
	bool stalled = answer->drained && answer->last_event == last->last_event &&
		       answer->last_event < reporter->sent_before;

	if (went_back && !first)
		follower_set_volume(reporter->follower, "");
	if (first || went_back || stalled || answer->last_event > reporter->sent) {
		reporter->sent = answer->last_event;
		reporter->events_waiting = true;
	}
	if (first || stalled || answer->last_event != last->last_event) {
		reporter->batches = 0;
		/* The volume may be finished now. */
		reporter->events_waiting = true;
	}
	reporter->last = *answer;
	reporter->sent_before = reporter->sent;
}

static void due_within(struct reporter *reporter, int milliseconds)
{
	if (reporter->due > reporter->reported_at + milliseconds)
		reporter->due = reporter->reported_at + milliseconds;
}

static int report(struct reporter *reporter, struct problem *problem)
{
	struct follower *follower = reporter->follower;
	struct answer answer;

	if (follower_report(follower, &reporter->doord, &answer, problem))
		return -1;
	reporter->reported_at = uptime_ms();
	reporter->due = reporter->reported_at + follower->interval_ms;
	if (answer.accepted && *answer.volume)
		follow_answer(reporter, &answer);
	if (!answer.accepted || reporter->sent > answer.last_event)
		due_within(reporter, SOON_MS);
	return 0;
}

static int publish_batch(struct reporter *reporter, size_t size, struct problem *problem)
{
	struct bus *bus = reporter->follower->bus;
	struct bytes file = scratch_read(reporter->batch, 0, size);
	json_t *batch = json_pack("{s:s s:s s:I}", "name", bus->config->name,
				  "log", reporter->last.volume, "after", (json_int_t)reporter->sent);
	struct bytes sealed = seal_report(&bus->keys->own, "events", batch, &file);
	char subject[SUBJECT_SIZE];
	natsStatus status;

	bus_subject(bus, "events", bus->keys->own.alias, subject);
	status = js_Publish(NULL, bus->jetstream, subject, sealed.data, sealed.size, NULL, NULL);
	free(sealed.data);
	free(file.data);
	if (status)
		return bus_failure(problem, "events wait here, as the server does not take them",
				   status);
	return 0;
}

static int send_batch(struct reporter *reporter, struct problem *problem)
{
	json_t *params = json_pack("{s:s s:I}", "log", reporter->last.volume,
				   "after", (json_int_t)reporter->sent);
	json_t *reply = doord_download(&reporter->doord, "sync.outbox", params, reporter->batch,
				       problem);
	int64_t last = field_number(reply, "last"), size = field_number(reply, "size");
	bool more = field_flag(reply, "more");
	bool is_logged = !size && reporter->sent == reporter->last.last_event;

	if (field_flag(reply, "gone") || (is_logged && *field_text(reply, "next"))) {
		follower_set_volume(reporter->follower, field_text(reply, "next"));
		reporter->last.accepted = false;
		due_within(reporter, field_flag(reply, "gone") ? SOON_MS : 0);
	}
	if (doord_done(reply))
		return -1;
	if (size) {
		if (publish_batch(reporter, size, problem))
			return -1;
		reporter->sent = last;
		reporter->batches += more;
		due_within(reporter, SOON_MS);
	}
	reporter->events_waiting = more;
	return 0;
}

static bool can_send(const struct reporter *reporter)
{
	return reporter->events_waiting && reporter->last.accepted &&
	       reporter->batches < BATCHES_AHEAD;
}

static int report_step(void *context, struct problem *problem)
{
	struct reporter *reporter = context;
	struct bus *bus = reporter->follower->bus;
	int64_t wait = reporter->due - uptime_ms();
	int news;

	if (!bus_is_up(bus))
		return 0;
	if (reporter->connection != bus->connections) {
		reporter->connection = bus->connections;
		reporter->due = 0;
		return 0;
	}
	if (wait > SOON_MS)
		wait = SOON_MS;
	if (wait < 0 || can_send(reporter))
		wait = 0;
	news = doord_wait(&reporter->doord, wait, problem);
	if (news < 0)
		return -1;
	if (news & NEWS_EVENT)
		reporter->events_waiting = true;
	if (news & NEWS_STATE || (news && !reporter->last.accepted))
		due_within(reporter, GAP_MS);
	if (uptime_ms() >= reporter->due && report(reporter, problem))
		return -1;
	return can_send(reporter) ? send_batch(reporter, problem) : 0;
}

static int roll_call_step(void *context, struct problem *problem)
{
	struct roll_call *roll_call = context;
	struct bus *bus = roll_call->follower->bus;
	char subject[SUBJECT_SIZE];
	struct answer unused;
	natsMsg *message;

	if (bus_listen(bus, bus_subject(bus, "roll", "all", subject), &roll_call->calls, problem))
		return -1;
	message = bus_newest(roll_call->calls, WAIT_LONG_MS);
	if (!message)
		return 0;
	natsMsg_Destroy(message);
	if (follower_report(roll_call->follower, &roll_call->doord, &unused, problem))
		return -1;
	pause_ms(GAP_MS);
	return 0;
}

void report_start(struct follower *follower)
{
	struct roll_call *roll_call = allocate(sizeof(*roll_call));
	struct reporter *reporter = allocate(sizeof(*reporter));

	reporter->follower = follower;
	reporter->doord.socket = follower->bus->config->socket;
	reporter->batch = scratch_open();
	task_start(report_step, reporter);
	roll_call->follower = follower;
	roll_call->doord.socket = follower->bus->config->socket;
	task_start(roll_call_step, roll_call);
}
