// SPDX-License-Identifier: GPL-2.0-only
/* Which stored person a row is about. A wrong match would give it their cards and PIN. */
#include <string.h>

#include "doord/import/plan.h"
#include "doord/store/person.h"

/* How well a stored person fits a row. Having no member ID counts for more than spelling. */
enum { FIT_FOLDED = 1, FIT_EXACT = 2, FIT_NO_ID = 4, FIT_VISITOR = 8 };

struct search {
	struct plan *plan;
	const struct row *row;
	struct person *found;
	int fit, equals;
	uint32_t guessed_row;		/* gave its member ID to a namesake, on the name alone */
	bool has_namesake;		/* who has had no row so far */
};

bool cards_overlap(const char *cards, const char *others)
{
	char card[ITEM_SIZE];

	while (list_next(&cards, card))
		if (list_has(others, card))
			return true;
	return false;
}

static bool shares_card(const struct row *row, const struct person *person)
{
	return cards_overlap(row->said.cards, person->cards);
}

static bool keeps_end(const struct row *row, const struct person *person)
{
	return !row_gives(row, FIELD_VALID_UNTIL) || row->said.valid_until == person->valid_until;
}

/* The name is not enough. Only an export has a count of uses, and it has visitors too. */
static bool is_this_visitor(const struct row *row, const struct person *visitor)
{
	if (row->said.member_id[0])
		return false;
	return shares_card(row, visitor) || (row_gives(row, FIELD_USED) && keeps_end(row, visitor));
}

/* Whether the row is about someone else, though @person has its name. */
static bool is_other_person(struct plan *plan, const struct row *row, const struct person *person)
{
	bool row_has_id = row->said.member_id[0], has_id = person->member_id[0];

	if (person->visitor)
		return !is_this_visitor(row, person);
	if (row_has_id == has_id || !job_has(row->job, FIELD_MEMBER_ID))
		return row_has_id;
	/* Just one of the two has a member ID. */
	if (plan_entry(plan, person->id)->row)
		return true;
	/* A ban must not be shaken off. */
	if (person->suspended & SUSPENDED_BY_HAND)
		return false;
	if (person->suspended & SUSPENDED_BY_SYNC)
		return true;
	/* A guest whom a manager added long ago must not be given a member's dates. */
	return row_has_id && job_finds_expired(row->job, person) && !keeps_end(row, person) &&
	       !shares_card(row, person);
}

static void weigh_namesake(const struct person *person, void *context)
{
	struct search *search = context;
	const struct plan_entry *entry = plan_entry(search->plan, person->id);
	const struct row *row = search->row;
	int fit = FIT_FOLDED;

	if (entry->by_name_alone)
		search->guessed_row = entry->row;
	if (!entry->row)
		search->has_namesake = true;
	if (is_other_person(search->plan, row, person))
		return;
	if (!strcmp(person->name, row->said.name))
		fit = FIT_EXACT;
	if (job_has(row->job, FIELD_MEMBER_ID) && !person->member_id[0])
		fit += FIT_NO_ID;
	if (person->visitor)
		fit += FIT_VISITOR;
	if (fit == search->fit)
		search->equals++;
	if (fit > search->fit) {
		search->fit = fit;
		search->equals = 1;
		person_copy(search->found, person);
	}
}

static int match_by_name(struct plan *plan, const struct row *row, struct person *found)
{
	struct search search = { .plan = plan, .row = row, .found = found };
	struct import_job *job = plan->job;
	const char *label = job_label(job, FIELD_NAME);

	people_each_named(job->db, row->said.name, weigh_namesake, &search);
	if (search.equals > 1) {
		job_error(job, row->number, label, "several people have this name: tell them apart "
			  "with a column of member IDs, and give each their ID");
		return job_advise(job, "map", " (--map HEADING=member_id)");
	}
	if (!found->id && search.guessed_row) {
		job_error(job, row->number, label, "row %u has this name too, and either could be "
			  "the person who is already stored: first give that person their ID",
			  search.guessed_row);
		return job_advise(job, NULL, ", with doorctl set NAME --member-id ID");
	}
	if (!found->id && search.has_namesake)
		job_warn(job, row->number, label, "this adds a new person, though someone with this "
			 "name is stored under another member ID, or as a visitor or a leaver");
	if (!found->id || !plan_entry(plan, found->id)->row)
		return 0;
	job_error(job, row->number, label, "row %u has the same name: if they are two people, each "
		  "needs a member ID", plan_entry(plan, found->id)->row);
	return job_advise(job, "map", " (--map HEADING=member_id)");
}

/* A club may keep its leavers in the list as lapsed. Those may also have married meanwhile. */
static bool reuses_id(const struct row *row, const struct person *person)
{
	if (!person->id || !row_renames(row, person))
		return false;
	if (person->suspended & SUSPENDED_BY_SYNC)
		return true;
	if (!(person->suspended & SUSPENDED_BY_STATUS) && !job_finds_expired(row->job, person))
		return false;
	return !word_is_shared(row->said.name, person->name);
}

/* The leaver gives the ID up and keeps all else, so the row is about someone new. */
static void reuse_id(struct plan *plan, const struct row *row, struct person *leaver)
{
	struct person person;

	job_warn(plan->job, row->number, job_label(plan->job, FIELD_MEMBER_ID),
		 "member ID %s was that of %s, who has left. %s becomes a new person, without their "
		 "cards and PIN. If they are the same person, change the stored name first",
		 leaver->member_id, leaver->name, row->said.name);
	if (!plan->reused_ids++)
		plan->first_reused_row = row->number;
	person_copy(&person, leaver);
	person.member_id[0] = '\0';
	person.suspended |= SUSPENDED_BY_SYNC;
	plan_save(plan, &person, leaver);
	person_init(leaver);
}

/* In a list of cards, one that a visitor had is a new holder's. */
static void match_by_card(const struct row *row, struct person *found)
{
	if (person_by_card(row->job->db, row->said.cards, found) && found->visitor &&
	    job_finds_expired(row->job, found))
		person_init(found);
}

int plan_match(struct plan *plan, struct row *row, struct person *found)
{
	struct import_job *job = plan->job;
	enum field key = job_has(job, FIELD_MEMBER_ID) ? FIELD_MEMBER_ID : FIELD_CARD;
	const struct person *said = &row->said;
	uint32_t earlier;

	if (!said->member_id[0] || !person_by_member_id(job->db, said->member_id, found)) {
		if (!said->name[0])
			return 0;
		if (job_has_names(job))
			return match_by_name(plan, row, found);
		match_by_card(row, found);
	}
	earlier = found->id ? plan_entry(plan, found->id)->row : 0;
	if (earlier)
		return job_error(job, row->number, job_label(job, key), "row %u is about the same "
				 "person, who can have only one row", earlier);
	if (reuses_id(row, found))
		reuse_id(plan, row, found);
	return 0;
}
