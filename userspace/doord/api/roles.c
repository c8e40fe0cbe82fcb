// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>

#include "doord/api/calls.h"
#include "lib/text.h"
#include "lib/when.h"

static const char *const account_roles[] = {
	[AS_VIEWER] = "viewer", [AS_RECEPTIONIST] = "receptionist", [AS_MANAGER] = "manager",
};

static int find_role(const char *name)
{
	for (size_t role = 0; name && role < ARRAY_SIZE(account_roles); role++)
		if (!strcmp(account_roles[role], name))
			return role;
	return -1;
}

int roles_check_name(const char *name, struct problem *problem)
{
	if (find_role(name) < 0)
		return invalid(problem, "a role is viewer, receptionist or manager");
	return 0;
}

int roles_check_call(struct request *request, const struct call *call)
{
	const char *name = param_text(request, "as_role");

	if (!name)
		return 0;
	if (roles_check_name(name, &request->problem))
		return -1;
	if (find_role(name) < (int)call->account_role)
		return fail(&request->problem, "forbidden", "a %s may not use %s", name,
			    call->name);
	return 0;
}

static int check_doors(const char *doors, const struct visitor_limits *limits,
		       struct problem *problem)
{
	char door[ITEM_SIZE];

	while (list_next(&doors, door)) {
		door_entry_split(door);
		if (!list_has_any_case(limits->doors, door))
			return fail(problem, "forbidden", "a receptionist may not give door %s: "
				    "it is not among the config's visitor-doors", door);
	}
	return 0;
}

static int check_limits(struct request *request, const struct person *visitor)
{
	int64_t today = when_local(when_now_ms() / 1000) / DAY_SECONDS;
	struct problem *problem = &request->problem;
	char group[ITEM_SIZE], doors[LIST_SIZE];
	const char *groups = visitor->groups;
	const struct visitor_limits *limits;
	struct setup setup;

	request_setup(request, &setup);
	limits = &setup.visitors;
	if (limits->max_days &&
	    when_local(visitor->valid_until) / DAY_SECONDS > today + limits->max_days)
		return fail(problem, "forbidden", "a receptionist may let a visitor in for at most "
			    "%d days after today", limits->max_days);
	if (!limits->doors[0])
		return 0;
	while (list_next(&groups, group))
		if (group_doors(request->db, group, doors) && check_doors(doors, limits, problem))
			return -1;
	return check_doors(visitor->doors, limits, problem);
}

/* Taking access away is always allowed, also from a visitor who is past the limits. */
static bool gives_more(const struct person *old, const struct person *new)
{
	struct person narrowed;

	if (!old->id)
		return true;
	person_copy(&narrowed, new);
	person_narrow(&narrowed, old);
	return !person_equal(&narrowed, new);
}

int roles_check_change(struct request *request, const struct person *old, struct person *new)
{
	struct problem *problem = &request->problem;

	if (find_role(param_text(request, "as_role")) != AS_RECEPTIONIST) {
		/* So that a receptionist cannot undo what a manager has decided. */
		new->visitor = false;
		return 0;
	}
	if (old->id && (!old->visitor || old->member_id[0]))
		return fail(problem, "forbidden", "a receptionist may change only visitors, and %s "
			    "was added or changed by a manager", old->name);
	if (new->valid_until == NO_LIMIT)
		return fail(problem, "forbidden", "a receptionist must give a visitor an end date");
	/* An import would take them for that member, and give their card the member's dates. */
	if (new->member_id[0])
		return fail(problem, "forbidden", "a receptionist may not give a member ID");
	new->visitor = true;
	if (gives_more(old, new))
		return check_limits(request, new);
	return 0;
}
