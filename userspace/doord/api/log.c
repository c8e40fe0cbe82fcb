// SPDX-License-Identifier: GPL-2.0-only
/* Calls that read and follow the audit log. */
#include <errno.h>
#include <string.h>
#include <sys/eventfd.h>
#include <sys/param.h>
#include <unistd.h>

#include "doord/api/api.h"
#include "doord/api/doors.h"
#include "doord/api/json.h"
#include "doord/store/audit.h"
#include "lib/getters.h"
#include "lib/when.h"

#define FILTERS		"type:s door:s result:s reason:s person:s person_id:i card:s by:s " \
			"controller:s since:s until:s "
#define SETTLE_MS	1000
#define STREAM_BATCH	100
#define ALIVE_MS	30000
#define HOUR_SECONDS	3600

struct filter {
	struct history_filter wanted;
	char card[CARD_SIZE];
};

struct page {
	struct setup setup;
	json_t *events;
};

static int filter_init(struct filter *filter, struct request *request)
{
	/* As seconds, so that they can become milliseconds. */
	int64_t since = INT64_MIN / 1000, until = INT64_MAX / 1000 - 1;
	const char *card = param_text(request, "card");
	struct setup setup;

	if (param_time(request, "since", 0, &since) ||
	    param_time(request, "until", WHEN_END, &until))
		return -1;
	filter->wanted = (struct history_filter){
		.type = param_text(request, "type"),
		.door = param_text(request, "door"),
		.result = param_text(request, "result"),
		.reason = param_text(request, "reason"),
		.person = param_text(request, "person"),
		.actor = param_text(request, "by"),
		.controller = param_text(request, "controller"),
		.since = since * 1000,
		.until = until * 1000 + 999,
	};
	if (card) {
		request_setup(request, &setup);
		if (card_read(&setup.card_style, card, filter->card, &request->problem))
			return -1;
		filter->wanted.card = filter->card;
	}
	return param_number(request, "person_id", 1, INT64_MAX, &filter->wanted.person_id);
}

static void list_event(int64_t id, const struct event *event, void *context)
{
	struct page *page = context;

	json_array_append_new(page->events, event_to_json(&page->setup, id, event));
}

static json_t *read_events(struct request *request, const struct filter *filter,
			   const struct history_range *range)
{
	struct page page = { .events = json_array() };

	request_setup(request, &page.setup);
	history_each(request->db, &filter->wanted, range, list_event, &page);
	return page.events;
}

/* Let the log catch up with what the doors have just done. */
static int read_settled(struct request *request)
{
	request_settle(request, SETTLE_MS);
	return request_read(request);
}

static int call_log(struct request *request)
{
	struct history_range range = { .after = -1, .before = INT64_MAX };
	struct filter filter;
	int64_t limit = 100;
	json_t *events;
	bool more;

	if (filter_init(&filter, request) ||
	    param_number(request, "after", 0, INT64_MAX, &range.after) ||
	    param_number(request, "before", 0, INT64_MAX, &range.before) ||
	    param_number(request, "limit", 1, 1000, &limit) || read_settled(request))
		return -1;
	range.oldest_first = range.after >= 0;
	range.limit = limit + 1;
	events = read_events(request, &filter, &range);
	more = (int64_t)json_array_size(events) > limit;
	if (more)
		json_array_remove(events, limit);
	reply_set(request, "events", events);
	return reply_set(request, "more", json_boolean(more));
}

static json_t *count_bucket(struct db *db, struct history_filter filter, int64_t start, int64_t end)
{
	struct history_counts counts;
	char text[WHEN_SIZE];

	filter.since = MAX(filter.since, start * 1000);
	filter.until = MIN(filter.until, end * 1000 - 1);
	counts = history_count(db, &filter);
	return json_pack("{s:s s:I s:I s:I}", "start", when_format(start, text),
			 "granted", (json_int_t)counts.granted, "denied", (json_int_t)counts.denied,
			 "alarms", (json_int_t)counts.alarms);
}

static int call_activity(struct request *request)
{
	const char *step = param_text(request, "step") ?: "hour";
	int64_t now = when_now_ms() / 1000, local = when_local(now), count = 24, end = now + 1;
	bool daily = !strcmp(step, "day");
	struct filter filter;
	json_t *buckets;

	if (!daily && strcmp(step, "hour"))
		return invalid(&request->problem, "step is hour or day");
	if (filter_init(&filter, request) || param_number(request, "count", 1, 744, &count) ||
	    read_settled(request))
		return -1;
	buckets = json_array();
	for (int64_t i = 0; i < count; i++) {
		int64_t start = now - local % HOUR_SECONDS - i * HOUR_SECONDS;

		if (daily)
			start = when_from_local((local / DAY_SECONDS - i) * DAY_SECONDS);
		json_array_insert_new(buckets, 0,
				      count_bucket(request->db, filter.wanted, start, end));
		end = start;
	}
	return reply_set(request, "buckets", buckets);
}

static int call_verify(struct request *request)
{
	struct audit_verdict verdict;

	if (read_settled(request))
		return -1;
	audit_verify(request->db, &verdict);
	reply_set(request, "intact", json_boolean(!verdict.problem[0]));
	if (verdict.problem[0])
		return reply_set(request, "problem", json_string(verdict.problem));
	reply_set(request, "events", json_integer(verdict.events));
	reply_set(request, "last_id", json_integer(verdict.last_id));
	return reply_set(request, "last_hash", json_string(verdict.last_hash));
}

struct subscription {
	struct request *request;
	struct filter filter;
	int64_t cursor, last_sent_at;
	json_t *state;
};

static int push(struct subscription *subscription, const char *name, json_t *value)
{
	json_t *line = json_pack("{s:O}", name, value);
	int error = stream_write_json(&subscription->request->session->stream, line,
				      CLIENT_PATIENCE_MS);

	json_decref(line);
	subscription->last_sent_at = monotonic_ms();
	return error;
}

static int push_state(struct subscription *subscription)
{
	json_t *state = status_to_json(subscription->request);
	bool same;

	if (!state)
		return -1;
	/* A new event alone is no change of state. */
	json_object_set(subscription->state, "last_event", json_object_get(state, "last_event"));
	same = json_equal(state, subscription->state);
	json_decref(subscription->state);
	subscription->state = state;
	if (same)
		return 0;
	return push(subscription, "state", state);
}

/* Send a batch, with the database let go: the client may be slow. 1 if there may be more. */
static int push_events(struct subscription *subscription)
{
	struct request *request = subscription->request;
	int64_t last = request_last_event(request);
	struct history_range range = {
		.after = subscription->cursor, .oldest_first = true, .limit = STREAM_BATCH,
	};
	json_t *events, *event;
	int error;
	size_t i;

	if (subscription->cursor >= last || request_read(request))
		return 0;
	range.before = last + 1;
	events = read_events(request, &subscription->filter, &range);
	error = request_end(request, 0);
	json_array_foreach(events, i, event) {
		if (!error)
			error = push(subscription, "event", event);
		subscription->cursor = field_number(event, "id");
	}
	json_decref(events);
	if (error)
		return -1;
	if (i == STREAM_BATCH)
		return 1;
	subscription->cursor = last;
	return 0;
}

static void stream_news(struct subscription *subscription, int news_fd)
{
	struct request *request = subscription->request;

	while (request_role(request) != ROLE_NONE) {
		int64_t wait;
		int more;

		if (param_flag(request, "state") && push_state(subscription))
			return;
		more = push_events(subscription);
		if (more < 0)
			return;
		wait = subscription->last_sent_at + ALIVE_MS - monotonic_ms();
		if (wait <= 0 && push(subscription, "alive", json_true()))
			return;
		if (request_wait(request, news_fd, more ? 0 : wait) < 0)
			return;
	}
}

static int call_subscribe(struct request *request)
{
	struct subscription subscription = {
		.request = request, .cursor = INT64_MAX, .last_sent_at = monotonic_ms(),
	};
	struct watcher watcher = { };
	int64_t last, newest;

	if (filter_init(&subscription.filter, request) ||
	    param_number(request, "after", 0, INT64_MAX, &subscription.cursor))
		return -1;
	last = request_last_event(request);
	newest = last;
	/* With no database to ask, wait for a restore, whose ids go on from the present time. */
	if (!last && request_store_damaged(request))
		newest = when_now_ms() / 1000;
	subscription.cursor = MIN(subscription.cursor, newest);
	watcher.fd = eventfd(0, EFD_NONBLOCK | EFD_CLOEXEC);
	if (watcher.fd < 0)
		return fail(&request->problem, "busy", "%s", strerror(errno));
	request->finished = true;
	reply_set(request, "last_event", json_integer(last));
	request_watch(request, &watcher);

	if (!stream_write_json(&request->session->stream, request->reply, CLIENT_PATIENCE_MS))
		stream_news(&subscription, watcher.fd);

	request_unwatch(request, &watcher);
	close(watcher.fd);
	json_decref(subscription.state);
	return 0;
}

static int call_bookmark_set(struct request *request)
{
	int64_t id = 0;

	if (param_name(request, "name", PERSON_NAME_SIZE, "") ||
	    param_number(request, "id", 0, INT64_MAX, &id))
		return -1;
	return bookmark_save(request->db, request->session->uid, param_text(request, "name"), id,
			     &request->problem);
}

static int call_bookmark_get(struct request *request)
{
	int64_t id;

	if (!bookmark_load(request->db, request->session->uid, param_text(request, "name"), &id))
		return reply_set(request, "id", json_null());
	return reply_set(request, "id", json_integer(id));
}

const struct call log_calls[] = {
	{ "log", call_log, ROLE_VIEWER, AS_VIEWER, ANYWHERE, DB_NONE,
	  FILTERS "before:i after:i limit:i" },
	{ "activity", call_activity, ROLE_VIEWER, AS_VIEWER, ANYWHERE, DB_NONE,
	  FILTERS "step:s count:i" },
	{ "log.verify", call_verify, ROLE_MANAGER, AS_VIEWER, ANYWHERE, DB_NONE, "" },
	{ "subscribe", call_subscribe, ROLE_VIEWER, AS_VIEWER, ANYWHERE, DB_NONE,
	  FILTERS "after:i state:b" },
	{ "bookmark.set", call_bookmark_set, ROLE_VIEWER, AS_NO_ACCOUNT, ANYWHERE, DB_WRITE,
	  "name!s id!i" },
	{ "bookmark.get", call_bookmark_get, ROLE_VIEWER, AS_NO_ACCOUNT, ANYWHERE, DB_READ,
	  "name!s" },
	{ }
};
