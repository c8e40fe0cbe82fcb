// SPDX-License-Identifier: GPL-2.0-only
#include <stdlib.h>
#include <string.h>

#include "doorsync/bucket.h"
#include "doorsync/doord.h"
#include "doorsync/source/source.h"
#include "doorsync/task.h"

#define FETCH_COUNT	4
#define FETCH_MS	1000
#define CHECK_MS	3000
#define IDLE_MS		100
#define ACK_WAIT_NS	5000000000LL

struct collector {
	struct source *source;
	struct doord doord;
	natsSubscription *events;
	int64_t checked_at;
	int batch;
	struct complaint complaint;
};

static void unsubscribe(struct collector *collector)
{
	natsSubscription_Destroy(collector->events);
	collector->events = NULL;
}

/* After a power cut the server may lack it, or the stream. Fetching would only time out. */
static bool consumer_is_there(struct collector *collector)
{
	jsConsumerInfo *info = NULL;
	natsStatus status;

	if (uptime_ms() - collector->checked_at < CHECK_MS)
		return true;
	collector->checked_at = uptime_ms();
	status = natsSubscription_GetConsumerInfo(&info, collector->events, NULL, NULL);
	jsConsumerInfo_Destroy(info);
	return !status;
}

static int subscribe(struct collector *collector, struct problem *problem)
{
	struct bus *bus = collector->source->bus;
	char name[STORE_NAME_SIZE], subject[SUBJECT_SIZE];
	jsSubOptions options;
	natsStatus status;
	int replicas;

	if (collector->events && !consumer_is_there(collector))
		unsubscribe(collector);
	if (collector->events)
		return 0;
	if (stream_create(bus, &replicas, problem))
		return -1;
	jsSubOptions_Init(&options);
	options.Stream = bucket_name(bus, name);
	options.Config.AckWait = ACK_WAIT_NS;
	status = js_PullSubscribe(&collector->events, bus->jetstream,
				  bus_subject(bus, "events", "*", subject), "source", NULL,
				  &options,
				  NULL);
	if (status)
		return bus_failure(problem, "cannot read the stream of events", status);
	return 0;
}

/* doord takes a batch only if it follows on from the last, and skips what it has. */
static int take_batch(struct collector *collector, natsMsg *message, struct problem *problem)
{
	struct bytes file = { };
	json_t *batch, *params;
	struct pair pair;
	int error;

	batch = bus_from_follower(collector->source->bus, "events", message, &pair, &file, problem);
	error = batch ? 0 : -1;
	scratch_clear(collector->batch);
	if (!error)
		error = scratch_add(collector->batch, file.data, file.size, problem);
	if (!error) {
		params = json_pack("{s:s s:s s:I}", "controller", field_text(batch, "name"),
				   "log", field_text(batch, "log"),
				   "after", (json_int_t)field_number(batch, "after"));
		error = doord_done(doord_upload(&collector->doord, "sync.ingest", params,
						collector->batch, problem));
	}
	free(file.data);
	json_decref(batch);
	return error;
}

static int collect_step(void *context, struct problem *problem)
{
	struct collector *collector = context;
	struct source *source = collector->source;
	natsMsgList list = { };
	natsStatus status;

	if (!source->active || !bus_is_up(source->bus)) {
		pause_ms(IDLE_MS);
		return 0;
	}
	if (subscribe(collector, problem))
		return -1;
	status = natsSubscription_Fetch(&list, collector->events, FETCH_COUNT, FETCH_MS, NULL);
	source->drained = list.Count < FETCH_COUNT;
	if (status && status != NATS_TIMEOUT) {
		bus_failure(problem, "cannot read the stream of events", status);
		unsubscribe(collector);
		return -1;
	}
	for (int i = 0; i < list.Count; i++) {
		if (take_batch(collector, list.Msgs[i], problem))
			complain(&collector->complaint, problem);
		/* Even one that failed: its follower sends again whatever has not been logged. */
		natsMsg_Ack(list.Msgs[i], NULL);
	}
	natsMsgList_Destroy(&list);
	return 0;
}

void collect_start(struct source *source)
{
	struct collector *collector = allocate(sizeof(*collector));

	collector->source = source;
	collector->doord.socket = source->bus->config->socket;
	collector->batch = scratch_open();
	task_start(collect_step, collector);
}
