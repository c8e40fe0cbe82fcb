// SPDX-License-Identifier: GPL-2.0-only
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <sys/param.h>

#include "doord/store/journal.h"
#include "lib/text.h"
#include "lib/thread.h"
#include "lib/when.h"

#define WAITING_MAX	4096	/* while the disk is slow */
#define FAILING_MAX	1000	/* while it refuses, so that new events still reach stderr */
#define RETRY_MS	1000
#define HINTED_MAX	16	/* events in a batch: a journal that is behind looks for no hints */

struct entry {
	struct entry *next;
	bool printed;
	struct event event;
	char texts[];
};

struct pending_mark {
	struct mark mark;
	bool newer;		/* than the copy that is being written */
};

struct loss {
	unsigned int granted, denied, alarms, others;
	int64_t since;
};

/* Entries are added at the end, and removed only by whoever has the store's writer. */
struct journal {
	struct store *store;
	journal_hook hook;		/* or NULL */
	int trouble_fd;
	pthread_mutex_t lock;		/* for all that follows */
	pthread_cond_t changed;
	struct entry *first, **end;
	size_t count;
	struct pending_mark *marks;
	size_t mark_count;
	int64_t max_events, prune_before;
	bool more_to_prune;
	struct loss lost;
	struct problem failure;
	int64_t last_event;
	struct watcher *watchers;
};

/* What one transaction writes. */
struct batch {
	struct entry *first, *last;
	size_t count, mark_count;
	struct mark *marks;
	int64_t max_events, prune_before, last_id;
	bool more_to_prune;
};

struct journal *journal_new(struct store *store)
{
	struct journal *journal = malloc(sizeof(*journal));
	struct db *db;

	if (!journal)
		return NULL;
	*journal = (struct journal){
		.store = store,
		.lock = PTHREAD_MUTEX_INITIALIZER,
		.changed = PTHREAD_COND_INITIALIZER,
		.end = &journal->first,
		.prune_before = INT64_MIN,
	};
	db = store_lock_writer(store);
	journal->last_event = db_number(db, "SELECT max(id) FROM log", "");
	store_release(store, db);
	return journal;
}

void journal_set_hook(struct journal *journal, journal_hook hook)
{
	journal->hook = hook;
}

void journal_hold(struct journal *journal)
{
	pthread_mutex_lock(&journal->lock);
}

void journal_let_go(struct journal *journal)
{
	pthread_mutex_unlock(&journal->lock);
}

void journal_set_limits(struct journal *journal, int64_t max_events, int64_t before)
{
	journal_hold(journal);
	journal->max_events = max_events;
	journal->prune_before = before;
	journal_let_go(journal);
}

int64_t journal_max_events(struct journal *journal)
{
	int64_t max_events;

	journal_hold(journal);
	max_events = journal->max_events;
	journal_let_go(journal);
	return max_events;
}

static void count_lost(struct loss *lost, const struct event *event)
{
	if (!lost->since || event->time < lost->since)
		lost->since = event->time;
	if (!strcmp(event->result, "granted"))
		lost->granted++;
	else if (!strcmp(event->result, "denied"))
		lost->denied++;
	else if (!strcmp(event->result, "raised"))
		lost->alarms++;
	else
		lost->others++;
}

static void describe_loss(const struct loss *lost, char *text, size_t size)
{
	char since[WHEN_SIZE];

	text_append(text, size, "lost since %s: %u granted, %u denied, %u alarms, %u other events",
		    when_format(lost->since / 1000, since), lost->granted, lost->denied,
		    lost->alarms, lost->others);
}

static void add_event(struct journal *journal, struct event event)
{
	struct entry *entry = NULL;
	size_t size = 0;
	char *at;

	event.time = when_now_ms();
	for (int i = 0; i < AUDIT_TEXTS; i++) {
		if (!event.text[i])
			event.text[i] = "";
		size += strlen(event.text[i]) + 1;
	}
	if (journal->count < WAITING_MAX)
		entry = calloc(1, sizeof(*entry) + size);
	if (!entry) {
		count_lost(&journal->lost, &event);
		return;
	}
	entry->event = event;
	at = entry->texts;
	for (int i = 0; i < AUDIT_TEXTS; i++) {
		size = strlen(event.text[i]) + 1;
		text_copy_clean(at, event.text[i], size);
		entry->event.text[i] = at;
		at += size;
	}
	*journal->end = entry;
	journal->end = &entry->next;
	journal->count++;
	pthread_cond_broadcast(&journal->changed);
}

void journal_event(struct journal *journal, const struct event *event)
{
	journal_hold(journal);
	add_event(journal, *event);
	journal_let_go(journal);
}

static struct pending_mark *find_mark(struct journal *journal, int64_t person, const char *name)
{
	for (size_t i = 0; i < journal->mark_count; i++) {
		const struct mark *mark = &journal->marks[i].mark;

		if (mark->person == person && !strcmp(mark->name, name))
			return &journal->marks[i];
	}
	return NULL;
}

void journal_mark(struct journal *journal, const struct mark *mark)
{
	struct pending_mark *pending;

	journal_hold(journal);
	pending = find_mark(journal, mark->person, mark->name);
	if (!pending) {
		journal->marks = reallocarray(journal->marks, journal->mark_count + 1,
					      sizeof(*pending));
		/* To go on would be to forget a use or a lockout. */
		if (!journal->marks)
			abort();
		pending = &journal->marks[journal->mark_count++];
	}
	*pending = (struct pending_mark){ .mark = *mark, .newer = true };
	pthread_cond_broadcast(&journal->changed);
	journal_let_go(journal);
}

const struct mark *journal_pending_mark(struct journal *journal, int64_t person, const char *name)
{
	const struct pending_mark *pending = find_mark(journal, person, name);

	return pending ? &pending->mark : NULL;
}

bool journal_trouble(struct journal *journal, char *text, size_t size)
{
	char since[WHEN_SIZE];
	bool trouble;

	*text = '\0';
	journal_hold(journal);
	trouble = journal->failure.code || journal->lost.since;
	if (trouble && journal->first)
		text_append(text, size, "%zu events since %s are only in memory; ", journal->count,
			    when_format(journal->first->event.time / 1000, since));
	if (journal->lost.since) {
		describe_loss(&journal->lost, text, size);
		text_append(text, size, "; ");
	}
	if (journal->failure.code)
		text_append(text, size, "%s", journal->failure.message);
	else if (trouble)
		text_append(text, size, "the disk is too slow");
	journal_let_go(journal);
	return trouble;
}

static bool has_work(const struct journal *journal)
{
	return journal->count || journal->mark_count || journal->more_to_prune;
}

static void batch_take(struct journal *journal, struct batch *batch)
{
	*batch = (struct batch){
		.first = journal->first,
		.count = journal->count,
		.mark_count = journal->mark_count,
		.marks = reallocarray(NULL, journal->mark_count + 1, sizeof(*batch->marks)),
		.max_events = journal->max_events,
		.prune_before = journal->prune_before,
	};
	if (!batch->marks)
		abort();
	for (struct entry *entry = journal->first; entry; entry = entry->next)
		batch->last = entry;
	for (size_t i = 0; i < batch->mark_count; i++) {
		journal->marks[i].newer = false;
		batch->marks[i] = journal->marks[i].mark;
	}
}

/* The last entry's link may be changing, so it is never read. */
static struct entry *batch_next(const struct batch *batch, const struct entry *entry)
{
	return entry == batch->last ? NULL : entry->next;
}

static void write_mark(struct db *db, const struct mark *mark)
{
	if (mark->person && !strcmp(mark->name, MARK_USE_COUNT))
		db_run(db, "UPDATE people SET used = ? WHERE id = ?", "ii", mark->value,
		       mark->person);
	else if (!mark->value)
		db_run(db, "DELETE FROM marks WHERE person = ? AND name = ?", "it", mark->person,
		       mark->name);
	else
		db_run(db, "REPLACE INTO marks(person, name, value, detail) SELECT ?1, ?2, ?3, ?4"
		       " WHERE ?1 = 0 OR EXISTS(SELECT 1 FROM people WHERE id = ?1)", "itiT",
		       mark->person, mark->name, mark->value, mark->detail);
}

/* A hint takes a search, so it is added here, where no door waits for it. */
static void write_event(struct db *db, struct seal *seal, const struct event *event, bool with_hint)
{
	char hint[DETAIL_SIZE] = "", detail[2 * DETAIL_SIZE] = "";
	struct event copy = *event;

	if (with_hint && !strcmp(event->reason, reason_name(REASON_UNKNOWN_CARD)))
		hint_at_card(db, event->card, hint, sizeof(hint));
	if (*hint) {
		text_append(detail, sizeof(detail), "%s%s%s", event->detail,
			    *event->detail ? "; " : "", hint);
		copy.detail = detail;
	}
	audit_add(db, seal, &copy);
}

/* Before the database, and even if that cannot be written. */
static void write_lockdown_files(struct store *store, const struct batch *batch)
{
	for (size_t i = 0; i < batch->mark_count; i++)
		if (!strcmp(batch->marks[i].name, MARK_LOCKDOWN))
			store_set_lockdown(store, batch->marks[i].value);
}

static int batch_write(struct db *db, journal_hook hook, struct batch *batch,
		       struct problem *problem)
{
	struct seal seal;

	db_begin_write(db);
	if (db_check(db, problem))
		return -1;
	if (hook)
		hook(db, batch->marks, batch->mark_count);
	for (size_t i = 0; i < batch->mark_count; i++)
		write_mark(db, &batch->marks[i]);
	audit_load(db, &seal);
	for (struct entry *entry = batch->first; entry; entry = batch_next(batch, entry))
		write_event(db, &seal, &entry->event, batch->count <= HINTED_MAX);
	batch->more_to_prune = audit_prune(db, &seal, batch->max_events, batch->prune_before);
	audit_save(db, &seal);
	db_commit(db);
	batch->last_id = seal.last_id;
	return db_check(db, problem);
}

/* Alarms go to stderr as well, and so does all that the log cannot take. */
static void batch_print(const struct batch *batch, bool all)
{
	for (struct entry *entry = batch->first; entry; entry = batch_next(batch, entry)) {
		const struct event *event = &entry->event;
		char line[1024] = "";

		if (entry->printed || (!all && strcmp(event->type, "alarm")))
			continue;
		entry->printed = true;
		for (int i = 0; i < AUDIT_TEXTS; i++)
			if (*event->text[i])
				text_append(line, sizeof(line), " %s", event->text[i]);
		fprintf(stderr, "doord:%s%s\n", all ? " not logged:" : "", line);
	}
}

static void drop_first(struct journal *journal)
{
	struct entry *entry = journal->first;

	journal->first = entry->next;
	if (!--journal->count)
		journal->end = &journal->first;
	free(entry);
}

static void tell_watchers(const struct journal *journal)
{
	for (struct watcher *watcher = journal->watchers; watcher; watcher = watcher->next)
		eventfd_write(watcher->fd, 1);
}

static void batch_written(struct journal *journal, const struct batch *batch)
{
	char detail[160] = "";
	size_t kept = 0;

	for (size_t i = 0; i < batch->count; i++)
		drop_first(journal);
	for (size_t i = 0; i < journal->mark_count; i++)
		if (journal->marks[i].newer)
			journal->marks[kept++] = journal->marks[i];
	journal->mark_count = kept;
	journal->more_to_prune = batch->more_to_prune;
	journal->last_event = batch->last_id;
	tell_watchers(journal);
	if (journal->failure.code)
		eventfd_write(journal->trouble_fd, 1);
	journal->failure = (struct problem){ };
	if (!journal->lost.since)
		return;
	describe_loss(&journal->lost, detail, sizeof(detail));
	journal->lost = (struct loss){ };
	add_event(journal, (struct event){
		.type = "system", .reason = "events-lost", .detail = detail,
	});
}

static void batch_failed(struct journal *journal, const struct problem *problem)
{
	while (journal->count > FAILING_MAX && journal->first->printed) {
		count_lost(&journal->lost, &journal->first->event);
		drop_first(journal);
	}
	journal->failure = *problem;
	eventfd_write(journal->trouble_fd, 1);
}

int journal_flush(struct journal *journal, struct db *db, struct problem *problem)
{
	struct batch batch;
	int error;

	journal_hold(journal);
	if (!has_work(journal)) {
		journal_let_go(journal);
		return 0;
	}
	batch_take(journal, &batch);
	journal_let_go(journal);

	write_lockdown_files(journal->store, &batch);
	error = batch_write(db, journal->hook, &batch, problem);
	batch_print(&batch, error);

	journal_hold(journal);
	if (error)
		batch_failed(journal, problem);
	else
		batch_written(journal, &batch);
	pthread_cond_broadcast(&journal->changed);
	journal_let_go(journal);
	free(batch.marks);
	return error;
}

int journal_write_now(struct journal *journal, struct problem *problem)
{
	struct db *db = store_lock_writer(journal->store);
	int error = journal_flush(journal, db, problem);

	store_release(journal->store, db);
	return error;
}

void journal_settle(struct journal *journal, int milliseconds)
{
	int64_t deadline = monotonic_ms() + milliseconds;

	journal_hold(journal);
	while ((journal->count || journal->mark_count) && !journal->failure.code)
		if (!thread_wait(&journal->changed, &journal->lock, deadline))
			break;
	journal_let_go(journal);
}

static void *write_for_ever(void *argument)
{
	struct journal *journal = argument;
	size_t seen = 0;

	for (;;) {
		int64_t retry = monotonic_ms() + RETRY_MS;
		struct problem unused;

		journal_hold(journal);
		while (!has_work(journal))
			pthread_cond_wait(&journal->changed, &journal->lock);
		/* After a failure, wait a while, unless there is something new to print. */
		while (journal->failure.code && journal->count <= seen)
			if (!thread_wait(&journal->changed, &journal->lock, retry))
				break;
		seen = MIN(journal->count, FAILING_MAX);
		journal_let_go(journal);

		journal_write_now(journal, &unused);
	}
	return NULL;
}

int journal_start(struct journal *journal, int trouble_fd)
{
	journal->trouble_fd = trouble_fd;
	return thread_start(write_for_ever, journal);
}

void journal_copy_site_marks(struct journal *journal, struct db *db)
{
	struct batch batch;

	journal_hold(journal);
	batch_take(journal, &batch);
	journal_let_go(journal);
	db_run(db, "DELETE FROM marks WHERE person = 0 AND name <> ?", "t", MARK_TIME);
	for (size_t i = 0; i < batch.mark_count; i++)
		if (batch.marks[i].person == MARK_SITE)
			write_mark(db, &batch.marks[i]);
	free(batch.marks);
}

void journal_forget_people(struct journal *journal)
{
	size_t kept = 0;

	journal_hold(journal);
	for (size_t i = 0; i < journal->mark_count; i++)
		if (journal->marks[i].mark.person == MARK_SITE)
			journal->marks[kept++] = journal->marks[i];
	journal->mark_count = kept;
	/* The names in these events still say who it was. */
	for (struct entry *entry = journal->first; entry; entry = entry->next)
		entry->event.person_id = 0;
	journal_let_go(journal);
}

int64_t journal_last_event(struct journal *journal)
{
	int64_t id;

	journal_hold(journal);
	id = journal->last_event;
	journal_let_go(journal);
	return id;
}

void journal_logged(struct journal *journal, int64_t last_event)
{
	journal_hold(journal);
	journal->last_event = last_event;
	tell_watchers(journal);
	journal_let_go(journal);
}

void journal_watch(struct journal *journal, struct watcher *watcher)
{
	journal_hold(journal);
	watcher->next = journal->watchers;
	journal->watchers = watcher;
	journal_let_go(journal);
}

void journal_unwatch(struct journal *journal, struct watcher *watcher)
{
	struct watcher **link = &journal->watchers;

	journal_hold(journal);
	while (*link != watcher)
		link = &(*link)->next;
	*link = watcher->next;
	journal_let_go(journal);
}

void journal_tell_watchers(struct journal *journal)
{
	journal_hold(journal);
	tell_watchers(journal);
	journal_let_go(journal);
}
