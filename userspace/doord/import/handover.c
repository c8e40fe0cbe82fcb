// SPDX-License-Identifier: GPL-2.0-only
/*
 * A card or a PIN passes to someone else only where the file gives it to them, and its
 * holder has left, lapsed or expired. The holder's own row may still list it afterwards.
 */
#include "doord/import/plan.h"
#include "doord/store/clash.h"

struct pin_search {
	struct plan *plan;
	bool has_losers, has_conflicts;
	bool is_last_round;
};

/* What a banned person has stays with them, so that it opens no door. */
static bool has_gone(const struct import_job *job, const struct person *person)
{
	return !job_finds_current(job, person) && !(person->suspended & SUSPENDED_BY_HAND);
}

static void take_card(struct plan *plan, const struct person *old, const char *card)
{
	struct person person;

	person_copy(&person, old);
	list_remove(person.cards, card);
	list_remove(person.lost_cards, card);
	plan_save(plan, &person, old);
}

static void settle_claim(struct plan *plan, const struct claim *claim)
{
	size_t row = plan_entry(plan, claim->person)->row;
	struct import_job *job = plan->job;
	const char *label = job_label(job, FIELD_CARD);
	struct person claimant, holder;
	struct problem problem;
	bool is_current;

	if (card_index(job->db, claim->card, claim->person) ||
	    !person_by_id(job->db, claim->person, &claimant) ||
	    !person_by_card(job->db, claim->card, &holder))
		return;
	is_current = job_finds_current(job, &claimant);
	if (is_current && has_gone(job, &holder) && !list_has(holder.lost_cards, claim->card)) {
		take_card(plan, &holder, claim->card);
		card_index(job->db, claim->card, claim->person);
		return;
	}
	card_refuse(job->db, &job->options.card_style, claim->card, &problem);
	if (is_current) {
		job_error(job, row, label, "%s", problem.message);
		return;
	}
	job_warn(job, row, label, "%s, so %s does not get it", problem.message, claimant.name);
	take_card(plan, &claimant, claim->card);
}

/* Whether @person gives way to @other, whose PIN a keypad could confuse with theirs. */
static bool yields_pin(struct plan *plan, const struct person *person, const struct person *other)
{
	struct plan_entry own = *plan_entry(plan, person->id);
	struct plan_entry others = *plan_entry(plan, other->id);
	const struct import_job *job = plan->job;

	if (own.may_clash && own.row_gives_pin && !job_finds_current(job, person))
		return true;
	return has_gone(job, person) && others.row_gives_pin && job_finds_current(job, other);
}

static bool settle_clash(int64_t id, int64_t other_id, const char *door, void *context)
{
	struct pin_search *search = context;
	struct plan *plan = search->plan;
	struct import_job *job = plan->job;
	int64_t newcomer = plan_entry(plan, id)->may_clash ? id : other_id;
	struct person person, other;
	struct problem problem;

	/* A clash that was there before must not stop a list that takes access away. */
	if (!plan_entry(plan, newcomer)->may_clash || plan_entry(plan, other_id)->loses_pin ||
	    !person_by_id(job->db, id, &person) || !person_by_id(job->db, other_id, &other))
		return true;
	if (yields_pin(plan, &person, &other)) {
		plan_entry(plan, id)->loses_pin = true;
		search->has_losers = true;
	} else if (yields_pin(plan, &other, &person)) {
		plan_entry(plan, other_id)->loses_pin = true;
		search->has_losers = true;
	} else if (search->is_last_round) {
		clash_problem(door, &problem);
		job_error(job, plan_entry(plan, newcomer)->row, job_label(job, FIELD_PIN), "%s",
			  problem.message);
	} else {
		search->has_conflicts = true;
	}
	return true;
}

static void take_pins(struct plan *plan)
{
	struct import_job *job = plan->job;
	struct person old, person;

	for (size_t id = 1; id < plan->size; id++) {
		if (!plan->entry[id].loses_pin || !person_by_id(job->db, id, &old))
			continue;
		plan->entry[id].loses_pin = false;
		if (plan->entry[id].row_gives_pin)
			job_warn(job, plan->entry[id].row, job_label(job, FIELD_PIN), "%s may not "
				 "come in, and does not get this PIN: it is in use", old.name);
		person_copy(&person, &old);
		person.pin = (struct pin_hash){ };
		plan_save(plan, &person, &old);
	}
}

/* The search walks the index of PINs, so they change only between its rounds. */
static void settle_pins(struct plan *plan)
{
	struct import_job *job = plan->job;
	struct pin_search search;

	do {
		search = (struct pin_search){ .plan = plan };
		clashes_find(job->db, job->setup, settle_clash, &search);
		take_pins(plan);
	} while (search.has_losers && !job->db->error);
	search.is_last_round = true;
	if (search.has_conflicts)
		clashes_find(job->db, job->setup, settle_clash, &search);
}

void plan_hand_over(struct plan *plan)
{
	for (const struct claim *claim = plan->claims; claim; claim = claim->next)
		settle_claim(plan, claim);
	if (plan->may_clash)
		settle_pins(plan);
}
