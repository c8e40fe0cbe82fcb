// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>
#include <sys/param.h>

#include "doord/store/clash.h"

struct search {
	struct db *db;
	const struct setup *setup;
	uint64_t doors;			/* those to look at */
	clash_fn fn;
	void *context;
	bool stopped;
	/* For the PIN in hand: the doors where it means someone, and who. */
	uint64_t taken;
	int64_t holder[DOORS_MAX + 1];
};

struct finding {
	struct db *db;
	const char *group;		/* if not NULL, one of the two must be in it */
	struct problem *problem;
	bool found;
};

/* We do not know how other controllers' doors are set, so they count too. */
static uint64_t all_pin_doors(struct db *db, const struct setup *setup)
{
	if (doors_elsewhere(db))
		return setup->pin_doors | DOOR_ELSEWHERE;
	return setup->pin_doors;
}

static const char *first_door(const struct setup *setup, uint64_t doors)
{
	if (doors == DOOR_ELSEWHERE)
		return "(on another controller)";
	return setup->door[__builtin_ctzll(doors)];
}

static void take_doors(struct search *search, int64_t person, uint64_t doors)
{
	for (int i = 0; i <= DOORS_MAX; i++)
		if (doors & ~search->taken & 1ULL << i)
			search->holder[i] = person;
	search->taken |= doors;
}

/* Report @person with each holder of one of @doors. */
static void report(struct search *search, int64_t person, uint64_t doors)
{
	while (doors && !search->stopped) {
		int64_t other = search->holder[__builtin_ctzll(doors)];

		search->stopped = !search->fn(MAX(person, other), MIN(person, other),
					      first_door(search->setup, doors), search->context);
		for (int i = 0; i <= DOORS_MAX; i++)
			if (search->holder[i] == other)
				doors &= ~(1ULL << i);
	}
}

/* Go through the people whose PIN has this number. With @take, they become holders. */
static void compare_people(struct search *search, int64_t number, bool take)
{
	struct db *db = search->db;
	sqlite3_stmt *row = db_query(db, "SELECT id, doors, groups FROM people WHERE pin = ?", "i",
				     number);

	while (db_row(db, row)) {
		uint64_t doors = doors_of(db, search->setup, db_text(row, 1), db_text(row, 2));
		int64_t person = sqlite3_column_int64(row, 0);

		report(search, person, doors & search->taken);
		if (take)
			take_doors(search, person, doors & search->doors);
	}
}

/* The number of this PIN's duress form, if someone has that as their PIN. Otherwise 0. */
static int64_t duress_form_in_use(struct db *db, const struct setup *setup, int64_t number)
{
	if (setup->duress_digit < 0)
		return 0;
	return db_number(db, "SELECT pin FROM people WHERE pin = ?", "i",
			 pin_duress_number(db, number, setup->duress_digit));
}

/* It walks the index of PINs, and so needs no more memory for more people. */
static void find_at(struct db *db, const struct setup *setup, uint64_t doors, clash_fn fn,
		    void *context)
{
	static const char sql[] = "SELECT pin, count(*) FROM people WHERE pin IS NOT NULL"
		" GROUP BY pin";
	struct search search = {
		.db = db, .setup = setup, .doors = doors, .fn = fn, .context = context,
	};
	sqlite3_stmt *row = db_query(db, sql, "");

	while (doors && !search.stopped && db_row(db, row)) {
		int64_t number = sqlite3_column_int64(row, 0);
		int64_t longer = duress_form_in_use(db, setup, number);

		if (!longer && sqlite3_column_int64(row, 1) == 1)
			continue;
		search.taken = 0;
		compare_people(&search, number, true);
		if (longer)
			compare_people(&search, longer, false);
	}
	sqlite3_reset(row);
}

void clashes_find(struct db *db, const struct setup *setup, clash_fn fn, void *context)
{
	find_at(db, setup, all_pin_doors(db, setup), fn, context);
}

static bool name_both(int64_t id, int64_t other_id, const char *door, void *context)
{
	struct finding *finding = context;
	const char *group = finding->group;
	struct person person, other;

	if (!person_by_id(finding->db, id, &person) || !person_by_id(finding->db, other_id, &other))
		return false;
	if (group && !list_has(person.groups, group) && !list_has(other.groups, group))
		return true;
	finding->found = true;
	problem_set(finding->problem, "conflict", "the PINs of %s and %s could be confused at "
		    "door %s, where a PIN alone opens: change one", other.name, person.name, door);
	return false;
}

static int refuse_at(const struct setup *setup, uint64_t doors, struct finding *finding)
{
	find_at(finding->db, setup, doors, name_both, finding);
	if (finding->found)
		return -1;
	return db_check(finding->db, finding->problem);
}

int clashes_refuse_any(struct db *db, const struct setup *setup, struct problem *problem)
{
	struct finding finding = { .db = db, .problem = problem };

	return refuse_at(setup, setup->pin_doors, &finding);
}

int clashes_refuse_new(struct db *db, const struct setup *setup, const struct setup *old_setup,
		       struct problem *problem)
{
	struct finding finding = { .db = db, .problem = problem };
	uint64_t doors = setup->pin_doors;

	/* A new duress digit can bring a clash to any door. */
	if (setup->duress_digit < 0 || setup->duress_digit == old_setup->duress_digit)
		for (int i = 0; i < old_setup->door_count; i++)
			if (old_setup->pin_doors & 1U << i)
				doors &= ~doors_of_list(setup, old_setup->door[i]);
	return refuse_at(setup, doors, &finding);
}

int clashes_refuse_group(struct db *db, const struct setup *setup, const char *group,
			 const char *old_doors, struct problem *problem)
{
	char spelling[RULE_NAME_SIZE];
	struct finding finding = { .db = db, .group = spelling, .problem = problem };
	uint64_t gained = doors_of(db, setup, "", group) & ~doors_of_list(setup, old_doors);

	group_name(db, group, spelling);
	return refuse_at(setup, gained & all_pin_doors(db, setup), &finding);
}

/* The doors where this PIN opens alone, and did not before. */
static uint64_t doors_gained(struct db *db, const struct setup *setup, const struct person *person,
			     const struct person *old)
{
	uint64_t doors;

	if (!person->pin.number)
		return 0;
	doors = all_pin_doors(db, setup);
	if (doors)
		doors &= doors_of(db, setup, person->doors, person->groups);
	if (doors && person->pin.number == old->pin.number)
		doors &= ~doors_of(db, setup, old->doors, old->groups);
	return doors;
}

bool clash_could_be_new(struct db *db, const struct setup *setup, const struct person *person,
			const struct person *old)
{
	return doors_gained(db, setup, person, old);
}

int clash_problem(const char *door, struct problem *problem)
{
	return fail(problem, "conflict", "choose another PIN: at door %s, where a PIN alone opens, "
		    "this one could be confused with someone else's", door);
}

int clashes_refuse(struct db *db, const struct setup *setup, const struct person *person,
		   const struct person *old, struct problem *problem)
{
	uint64_t doors = doors_gained(db, setup, person, old);
	int64_t longer = 0, shorter = 0;
	sqlite3_stmt *row;

	if (!doors)
		return 0;
	if (setup->duress_digit >= 0) {
		longer = pin_duress_number(db, person->pin.number, setup->duress_digit);
		shorter = pin_duress_origin(db, &person->pin, setup->duress_digit);
	}
	row = db_query(db, "SELECT doors, groups FROM people WHERE pin IN (?, ?, ?) AND id != ?",
		       "izzi", person->pin.number, longer, shorter, person->id);
	while (db_row(db, row)) {
		uint64_t shared = doors & doors_of(db, setup, db_text(row, 0), db_text(row, 1));

		if (shared)
			return clash_problem(first_door(setup, shared), problem);
	}
	return 0;
}
