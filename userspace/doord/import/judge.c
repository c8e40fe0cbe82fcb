// SPDX-License-Identifier: GPL-2.0-only
/* The effect of a plan: who changes, who gains and loses access, and whether it needs force. */
#include "doord/import/plan.h"

/* With --sync, harm to more than this many people, and more than this share, needs force. */
#define UNFORCED_PEOPLE	5
#define UNFORCED_SHARE	10

struct tally {
	uint64_t all_doors;
	size_t shut_out, unlimited, doorless;
};

/* The doors that @person can open, at some hour of the week. */
static uint64_t open_doors(const struct import_job *job, const struct tally *tally,
			   const struct person *person)
{
	const struct setup *setup = job->setup;
	uint64_t usable = 0;

	if (!job_finds_current(job, person) || person->valid_from > job->now)
		return 0;
	if (person->uses != NO_LIMIT && person->used >= person->uses)
		return 0;
	if (person->cards[0])
		usable |= setup->card_doors | DOOR_ELSEWHERE;
	if (person->pin.number)
		usable |= setup->pin_doors | DOOR_ELSEWHERE;
	if (person->cards[0] && person->pin.number)
		usable = UINT64_MAX;
	return usable & tally->all_doors & doors_of(job->db, setup, person->doors, person->groups);
}

/* A wrong card format gives everyone new cards, which shuts them out just as well. */
static bool is_shut_out(const struct import_job *job, const struct import_change *change)
{
	const struct person *old = change->old, *new = change->new;

	if (!old->id || !job_finds_current(job, old))
		return false;
	if (change->loses_access || !job_finds_current(job, new))
		return true;
	return old->cards[0] && !cards_overlap(old->cards, new->cards);
}

static enum import_action action_of(const struct import_change *change)
{
	if (!change->old->id)
		return IMPORT_ADD;
	if (change->new->suspended & ~change->old->suspended & SUSPENDED_BY_SYNC)
		return IMPORT_SUSPEND;
	return person_equal(change->old, change->new) ? IMPORT_UNCHANGED : IMPORT_UPDATE;
}

static void judge_change(struct import_job *job, struct tally *tally, struct import_change *change)
{
	const struct person *old = change->old, *new = change->new;
	uint64_t before = open_doors(job, tally, old), after = open_doors(job, tally, new);

	change->action = action_of(change);
	change->gains_access = after & ~before;
	change->loses_access = before & ~after;
	if (change->action == IMPORT_ADD)
		job->added++;
	if (change->action == IMPORT_ADD && !new->doors[0] && !new->groups[0])
		tally->doorless++;
	if (change->action == IMPORT_UPDATE && change->row)
		job->updated++;
	if (change->action == IMPORT_SUSPEND)
		job->suspended++;
	if (old->suspended && !new->suspended)
		job->resumed++;
	if (change->gains_access)
		job->gain_access++;
	if (change->loses_access)
		job->lose_access++;
	if (is_shut_out(job, change))
		tally->shut_out++;
	if (old->valid_until != NO_LIMIT && new->valid_until == NO_LIMIT)
		tally->unlimited++;
}

static bool is_many(const struct plan *plan, size_t people)
{
	return plan->job->options.sync && people > UNFORCED_PEOPLE &&
	       people * UNFORCED_SHARE > plan->members;
}

/* Force overrides every reason, so the user must hear of them all. */
static void add_reason(struct import_job *job, const char *before, size_t number, const char *after)
{
	struct problem *reasons = &job->needs_force;

	problem_set(reasons, "conflict", "%s%s%s%zu%s", reasons->message,
		    reasons->code ? ", and " : "", before, number, after);
}

static void find_need_for_force(struct plan *plan, const struct tally *tally)
{
	static const char share[] = " people, over a tenth of the members";
	struct import_job *job = plan->job;

	if (is_many(plan, tally->shut_out))
		add_reason(job, tally->shut_out == job->suspended ? "this would suspend " :
			   "this would shut out ", tally->shut_out, share);
	if (is_many(plan, tally->unlimited))
		add_reason(job, "this would take the expiry date from ", tally->unlimited, share);
	if (plan->reused_ids)
		add_reason(job, "the member ID of someone who has left has another name in row ",
			   plan->first_reused_row, plan->reused_ids > 1 ? " and in others" : "");
}

void plan_judge(struct plan *plan)
{
	struct import_job *job = plan->job;
	struct tally tally = { .all_doors = (1ULL << job->setup->door_count) - 1 };
	struct person old, new;
	size_t rows = 0;

	if (doors_elsewhere(job->db))
		tally.all_doors |= DOOR_ELSEWHERE;
	for (int64_t id = plan->first; id && !job->db->error; id = plan_entry(plan, id)->next) {
		const struct plan_entry *entry = plan_entry(plan, id);
		struct import_change change = { .row = entry->row, .old = &old, .new = &new };

		if (entry->row)
			rows++;
		if ((!entry->is_saved && rows > PREVIEW_ROWS) || !person_by_id(job->db, id, &new))
			continue;
		if (entry->before)
			person_unpack(&old, entry->before);
		else if (id > plan->last_old_id)
			person_init(&old);
		else
			person_copy(&old, &new);
		judge_change(job, &tally, &change);
		job->tell(&change, job->context);
	}
	job->unchanged = rows - job->added - job->updated;
	find_need_for_force(plan, &tally);
	if (tally.doorless && tally.doorless == job->added) {
		job_warn(job, 0, "", "the new people get no door: the file can name doors or groups");
		job_advise(job, "door", ", or you can give --door or --group");
	}
}
