// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>

#include "doord/api/roles.h"
#include "lib/text.h"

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
	return 0;
}
