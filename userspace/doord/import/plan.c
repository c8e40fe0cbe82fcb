// SPDX-License-Identifier: GPL-2.0-only
#include <stdlib.h>
#include <string.h>

#include "doord/import/plan.h"
#include "doord/store/clash.h"
#include "doord/store/person.h"
#include "lib/text.h"

void plan_start(struct plan *plan, struct import_job *job)
{
	*plan = (struct plan){ .job = job, .claims_end = &plan->claims };
	plan->last_old_id = people_last_id(job->db);
	plan->last_id = plan->last_old_id;
	if (job->options.sync)
		plan->members = people_count_members(job->db, job->now);
}

void plan_free(struct plan *plan)
{
	while (plan->claims) {
		struct claim *claim = plan->claims;

		plan->claims = claim->next;
		free(claim);
	}
	for (size_t id = 0; id < plan->size; id++)
		free(plan->entry[id].before);
	free(plan->entry);
	free(plan->spare.before);
}

struct plan_entry *plan_entry(struct plan *plan, int64_t id)
{
	struct plan_entry *larger = NULL;
	size_t size = (size_t)id * 2 + 1024;

	if (id > 0 && (uint64_t)id < plan->size)
		return &plan->entry[id];
	if (id > 0 && id < INT32_MAX / 2)
		larger = reallocarray(plan->entry, size, sizeof(*larger));
	if (!larger) {
		db_fail(plan->job->db, SQLITE_NOMEM);
		return &plan->spare;
	}
	memset(larger + plan->size, 0, (size - plan->size) * sizeof(*larger));
	plan->entry = larger;
	plan->size = size;
	return &larger[id];
}

void plan_touch(struct plan *plan, int64_t id)
{
	if (plan_entry(plan, id)->is_listed)
		return;
	plan_entry(plan, id)->is_listed = true;
	if (plan->last)
		plan_entry(plan, plan->last)->next = id;
	else
		plan->first = id;
	plan->last = id;
}

static void index_new_cards(struct plan *plan, const char *cards, int64_t id,
			    const struct person *old)
{
	struct db *db = plan->job->db;
	char card[ITEM_SIZE];

	while (list_next(&cards, card)) {
		struct claim *claim;

		if (person_holds(old, card) || card_index(db, card, id))
			continue;
		claim = calloc(1, sizeof(*claim));
		if (!claim) {
			db_fail(db, SQLITE_NOMEM);
			return;
		}
		claim->person = id;
		text_copy(claim->card, card, sizeof(claim->card));
		*plan->claims_end = claim;
		plan->claims_end = &claim->next;
	}
}

void plan_save(struct plan *plan, struct person *person, const struct person *old)
{
	struct import_job *job = plan->job;
	struct plan_entry *entry;
	char card[ITEM_SIZE];

	if (!old->id)
		person->id = ++plan->last_id;
	plan_touch(plan, person->id);
	entry = plan_entry(plan, person->id);
	if (old->id && !entry->is_saved) {
		entry->before = person_pack(old);
		if (!entry->before)
			db_fail(job->db, SQLITE_NOMEM);
	}
	entry->is_saved = true;
	if (clash_could_be_new(job->db, job->setup, person, old)) {
		entry->may_clash = true;
		plan->may_clash = true;
	}
	if (old->id)
		person_update(job->db, person);
	else
		person_insert(job->db, person);

	for (const char *rest = old->cards; list_next(&rest, card);)
		if (!person_holds(person, card))
			card_unindex(job->db, card, person->id);
	index_new_cards(plan, person->cards, person->id, old);
	index_new_cards(plan, person->lost_cards, person->id, old);
}

static void note_leaver(int64_t id, void *plan)
{
	struct plan_entry *entry = plan_entry(plan, id);

	entry->has_left = !entry->row;
}

void plan_suspend_leavers(struct plan *plan)
{
	struct db *db = plan->job->db;
	struct person old, person;

	people_each_listed_member(db, note_leaver, plan);
	for (size_t id = 1; id < plan->size; id++) {
		if (!plan->entry[id].has_left || !person_by_id(db, id, &old))
			continue;
		person_copy(&person, &old);
		person.suspended |= SUSPENDED_BY_SYNC;
		plan_save(plan, &person, &old);
	}
}
