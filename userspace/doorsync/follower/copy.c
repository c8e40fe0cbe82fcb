// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>

#include "doorsync/follower/follower.h"
#include "doorsync/health.h"
#include "doorsync/spool.h"
#include "doorsync/task.h"

#define WAIT_MS		500
#define LOOK_MS		60000
/* While the source writes, pieces are ahead of the head. Only what lasts longer is a fault. */
#define SETTLE_MS	2000

struct copier {
	struct follower *follower;
	struct bucket bucket;
	struct doord doord;
	natsSubscription *heads;
	struct spool spool;
	int pages;
	struct index held;	/* what doord has, if its version is @held_version */
	int64_t held_version;
	unsigned int connection;
	int64_t looked_at, failing_since;
	struct complaint complaint;
};

/* Fails unless doord may take @head. */
static int check_head(const struct copier *copier, const json_t *state, const struct head *head,
		      struct problem *problem)
{
	bool following = !strcmp(field_text(state, "mode"), "follower");
	bool keeps_own = !following && field_flag(state, "has_list") &&
			 !copier->follower->bus->config->replace;
	bool is_same_list = !strcmp(head->list, field_text(state, "list"));

	if (!following && health_saw_leave(state))
		return fail(problem, "conflict", "this controller has left its site, and stays "
			    "alone. Stop doorsync and disable it, or restart it to join again");
	if (keeps_own && is_same_list)
		return fail(problem, "refused", "this controller has an older copy of the site's list, "
			    "so it has not joined. Start doorsync with --replace (replace = yes in its "
			    "config), which deletes the list here");
	if (keeps_own)
		return fail(problem, "refused",
			    "this controller has a list of its own, so it has not "
			    "joined. To merge it, run doorctl export here and doorctl import at %s. "
			    "Then start doorsync with --replace (replace = yes in its config), "
			    "which deletes the list here", head->source);
	if (following && !is_same_list)
		return fail(problem, "refused",
			    "two sources: ignoring the list from %s, since this "
			    "controller follows another list, from %s. If that source is gone, "
			    "make a follower the source", head->source, field_text(state, "source"));
	if (following && head_version(head) < field_number(state, "version"))
		return fail(problem, "forged",
			    "ignoring an old list on the server: this controller "
			    "has a newer version");
	return 0;
}

/* A list begins or ends a lockdown too, for a source that is away, unless it has spoken since. */
static int set_lockdown(struct copier *copier, const struct head *head, struct problem *problem)
{
	if (head_version(head) <= copier->follower->lockdown_version)
		return 0;
	return doord_do(&copier->doord, "sync.lockdown",
			json_pack("{s:b}", "on", head->lockdown != 0), problem);
}

static int hand_over(struct copier *copier, const json_t *state, const struct head *head,
		     struct problem *problem)
{
	const struct config *config = copier->follower->bus->config;
	char hex[HEAD_HEX_SIZE];
	struct head held;
	json_t *params;
	int error;

	/* Without its signature: the site may have new keys. */
	head_read_hex(field_text(state, "head"), &held);
	if (spool_fetch(&copier->spool, &copier->bucket, &copier->held, problem) ||
	    spool_pour(&copier->spool, &copier->held, copier->pages, problem))
		return -1;
	params = json_pack("{s:s s:s s:s s:I s:I s:i s:b s:s s:s s:b s:i}",
			   "controller", config->name, "source", head->source, "list", head->list,
			   "version", (json_int_t)head_version(head),
			   "base", (json_int_t)copier->held_version, "format", head_format(head),
			   "lockdown", head->lockdown != 0, "head", head_to_hex(head, hex),
			   "held_run", held.run, "replace", config->replace,
			   "alarm_after", config->alarm_after);
	error = doord_done(doord_upload(&copier->doord, "sync.apply", params, copier->pages,
					problem));
	scratch_clear(copier->pages);
	if (!error && !copier->held_version)
		say("copied the whole list from %s", head->source);
	return error;
}

/* Bring doord to @head, whose index the spool wants. 1 if that changed something. */
static int take(struct copier *copier, const json_t *state, const struct head *head,
		struct problem *problem)
{
	char hex[HEAD_HEX_SIZE];
	bool current = !strcmp(field_text(state, "head"), head_to_hex(head, hex));

	if (check_head(copier, state, head, problem))
		return -1;
	/* Keeping people out cannot wait for pieces that may never come. */
	if (!current && head->lockdown && set_lockdown(copier, head, problem))
		return -1;
	if (field_number(state, "version") != copier->held_version || !*field_text(state, "head")) {
		index_free(&copier->held);
		copier->held_version = 0;
	}
	if (!current && hand_over(copier, state, head, problem))
		return -1;
	/* A lockdown that no list has had is ended only by the source's word. */
	if (!current && (head->lockdown || field_flag(state, "lockdown")) &&
	    set_lockdown(copier, head, problem))
		return -1;
	index_free(&copier->held);
	copier->held = index_copy(&copier->spool.wanted);
	copier->held_version = head_version(head);
	return !current;
}

/* @message is a head on its way to the bucket. Without one, ask the bucket. */
static int look(struct copier *copier, natsMsg *message, struct problem *problem)
{
	const struct bus *bus = copier->follower->bus;
	struct index index;
	struct head head;
	json_t *state;
	int result;

	if (message)
		result = head_unseal(bus->keys, natsMsg_GetData(message),
				     natsMsg_GetDataLength(message), &head, &index, problem);
	else
		result = bucket_get_head(&copier->bucket, &head, &index, problem);
	if (result)
		return -1;
	spool_want(&copier->spool, &index);
	state = doord_call(&copier->doord, "sync.state", json_object(), problem);
	if (!state)
		return -1;
	result = take(copier, state, &head, problem);
	json_decref(state);
	return result;
}

/* True if the source should be told. */
static bool note_outcome(struct copier *copier, int result, const struct problem *problem)
{
	bool stuck, lasting;

	if (result >= 0) {
		copier->failing_since = 0;
		complaint_end(&copier->complaint);
		return follower_set_trouble(copier->follower, NULL, false) || result;
	}
	if (!copier->failing_since)
		copier->failing_since = uptime_ms();
	stuck = !strcmp(problem->code, "forged") || !strcmp(problem->code, "missing");
	lasting = uptime_ms() - copier->failing_since >= SETTLE_MS;
	if (lasting || strcmp(problem->code, "piece"))
		complain(&copier->complaint, problem);
	if (!strcmp(problem->code, "piece"))
		stuck = true;
	if (stuck && !lasting)
		return false;
	return follower_set_trouble(copier->follower, problem, stuck);
}

static int64_t time_between_looks(const struct copier *copier)
{
	if (copier->failing_since)
		return retry_pause_ms(copier->failing_since);
	return copier->follower->behind ? 0 : LOOK_MS;
}

static int copy_step(void *context, struct problem *problem)
{
	struct copier *copier = context;
	struct follower *follower = copier->follower;
	struct bus *bus = follower->bus;
	char subject[SUBJECT_SIZE];
	struct answer unused;
	natsMsg *message;
	bool fresh;
	int result;

	if (bus_listen(bus, bucket_head_subject(bus, subject), &copier->heads, problem))
		return -1;
	if (!bus_is_up(bus))
		return 0;
	fresh = copier->connection != bus->connections;
	message = bus_newest(copier->heads, fresh ? 1 : WAIT_MS);
	if (!message && !fresh && uptime_ms() - copier->looked_at < time_between_looks(copier))
		return 0;
	copier->connection = bus->connections;
	copier->looked_at = uptime_ms();
	follower->behind = false;
	result = look(copier, message, problem);
	natsMsg_Destroy(message);
	if (note_outcome(copier, result, problem))
		return follower_report(follower, &copier->doord, &unused, problem);
	return 0;
}

void copy_start(struct follower *follower)
{
	struct copier *copier = allocate(sizeof(*copier));

	copier->follower = follower;
	copier->bucket.bus = follower->bus;
	copier->doord.socket = follower->bus->config->socket;
	copier->spool.fd = scratch_open();
	copier->pages = scratch_open();
	task_start(copy_step, copier);
}
