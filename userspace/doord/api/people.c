// SPDX-License-Identifier: GPL-2.0-only
/* Calls that add, change, find and remove people and their cards. */
#include <inttypes.h>
#include <string.h>

#include "doord/api/calls.h"
#include "doord/api/doors.h"
#include "doord/api/edit.h"
#include "doord/api/json.h"
#include "doord/store/person.h"
#include "lib/when.h"

#define WHO			"name:s id:i member_id:s "
#define EXPIRING_DAYS_MAX	36500

struct listing {
	struct db *db;
	struct setup setup;
	json_t *people;
};

/* With an id or a name, a member ID may be the person's new one, so it need not match. */
static int find_person(struct request *request, struct person *person)
{
	const char *member_id = param_text(request, "member_id");
	const char *name = param_text(request, "name");
	struct problem *problem = &request->problem;
	struct db *db = request->db;
	int64_t id = 0;

	if (param_number(request, "id", 1, INT64_MAX, &id))
		return -1;
	if ((id && name) || (!id && !name && !member_id))
		return invalid(problem, "give either name or id, or else member_id");
	if (id) {
		if (person_by_id(db, id, person))
			return 0;
		return fail(problem, "not-found", "nobody has id %" PRId64, id);
	}
	if (member_id && person_by_member_id(db, member_id, person) &&
	    (!name || person_is_called(db, person, name)))
		return 0;
	if (name)
		return person_find(db, name, person, problem);
	return fail(problem, "not-found", "nobody has member ID %s", member_id);
}

static int start_change(struct edit *edit, struct request *request)
{
	const char *expected = param_text(request, "if_revision");
	char revision[REVISION_SIZE];

	edit_init(edit, request);
	if (find_person(request, &edit->old))
		return -1;
	person_copy(&edit->new, &edit->old);
	person_revision(request->db, &edit->old, revision);
	if (expected && strcmp(expected, revision))
		return fail(&request->problem, "conflict", "%s has been changed in the meantime",
			    edit->old.name);
	return 0;
}

/* For calls where a member ID only says who is meant. */
static int start_with_match(struct edit *edit, struct request *request)
{
	const char *member_id = param_text(request, "member_id");

	if (start_change(edit, request))
		return -1;
	if (member_id && strcasecmp(member_id, edit->old.member_id))
		return fail(&request->problem, "not-found", "%s does not have member ID %s",
			    edit->old.name, member_id);
	return 0;
}

static int start_adding(struct edit *edit, struct request *request)
{
	edit_init(edit, request);
	if (person_set_name(&edit->new, param_text(request, "name"), &request->problem))
		return -1;
	return edit_fields(edit);
}

static int call_add(struct request *request)
{
	struct edit edit;

	if (start_adding(&edit, request))
		return -1;
	return edit_save(&edit);
}

static int call_set(struct request *request)
{
	struct edit edit;

	if (json_array_size(json_object_get(request->params, "inside")))
		return invalid(&request->problem, "inside can only be emptied");
	if (start_change(&edit, request) || edit_fields(&edit))
		return -1;
	return edit_save(&edit);
}

static int call_get(struct request *request)
{
	struct edit edit;

	if (start_with_match(&edit, request))
		return -1;
	return edit_reply(&edit, &edit.old);
}

static int call_remove(struct request *request)
{
	struct edit edit;

	if (start_with_match(&edit, request) || roles_check_change(request, &edit.old, &edit.new))
		return -1;
	person_delete(request->db, &edit.old);
	edit_log(&edit, NULL);
	return 0;
}

static int mark_card(struct request *request, bool lost)
{
	const char *text = param_text(request, "card");
	char card[CARD_SIZE];
	struct edit edit;

	edit_init(&edit, request);
	if (card_read(&edit.setup.card_style, text, card, &request->problem))
		return -1;
	if (!person_by_card(request->db, card, &edit.old))
		return fail(&request->problem, "not-found", "nobody has card %s", text);
	person_copy(&edit.new, &edit.old);
	if (person_set_lost(&edit.new, card, lost, &request->problem))
		return -1;
	return edit_save(&edit);
}

static int call_lost(struct request *request)
{
	return mark_card(request, true);
}

static int call_found(struct request *request)
{
	return mark_card(request, false);
}

static int start_enrolling(struct edit *edit, struct request *request)
{
	int error = start_with_match(edit, request);
	bool may_create = param_flag(request, "create") && param_given(request, "name");

	if (error && may_create && !strcmp(request->problem.code, "not-found"))
		error = start_adding(edit, request);
	if (error)
		return -1;
	return roles_check_change(request, &edit->old, &edit->new);
}

static void warn_of_phone(struct edit *edit, const char *card)
{
	struct problem warning;

	/* Where cards have a facility code, they are not UIDs. */
	if (edit->setup.card_style.numbers > 1 || !card_may_be_phone(card))
		return;
	problem_set(&warning, "invalid", "%s may be " CARD_OF_A_PHONE ". Try it at the door", card);
	warning_to_json(edit->request->reply, &warning);
}

static int call_enrol(struct request *request)
{
	const char *door = param_text(request, "door");
	char card[CARD_SIZE];
	int64_t seconds = 60;
	struct edit edit;

	/* Find fault with the request now, not after someone has walked to the door. */
	if (param_number(request, "timeout", 1, 600, &seconds) || request_read(request) ||
	    request_end(request, start_enrolling(&edit, request)))
		return -1;
	if (enrol_wait(request, door, seconds, card))
		return -1;
	if (request_write(request) || start_enrolling(&edit, request) ||
	    person_add_card(&edit.new, card, &request->problem))
		return -1;
	if (!edit.old.id && edit_add_door(&edit, door))
		return -1;
	warn_of_phone(&edit, card);
	reply_set(request, "card", json_string(card));
	reply_set(request, "printed", printed_to_json(&edit.setup, card));
	return edit_save(&edit);
}

static int read_query(struct request *request, struct people_query *query)
{
	int64_t now = when_now_ms() / 1000, today = when_local(now) / DAY_SECONDS, days = -1;

	*query = (struct people_query){
		.text = param_text(request, "search"),
		.group = param_text(request, "group"),
		.door = param_text(request, "door"),
		.suspended = param_flag(request, "suspended"),
		.not_suspended = json_is_false(json_object_get(request->params, "suspended")),
		.after = param_text(request, "after"),
		.after_id = INT64_MAX,
		.limit = 100,
	};
	if (param_number(request, "limit", 1, 1000, &query->limit) ||
	    param_number(request, "after_id", 0, INT64_MAX, &query->after_id) ||
	    param_number(request, "expiring", 0, EXPIRING_DAYS_MAX, &days))
		return -1;
	if (query->text && strlen(query->text) >= EMAIL_SIZE)
		return invalid(&request->problem, "search is longer than any name");
	if (param_flag(request, "expired"))
		query->ends_before = now;
	else if (days >= 0)
		query->ends_from = now;
	if (days >= 0)
		query->ends_before = when_from_local((today + days + 1) * DAY_SECONDS);
	return 0;
}

static void list_person(const struct person *person, void *context)
{
	struct listing *listing = context;

	json_array_append_new(listing->people, person_to_json(listing->db, &listing->setup, person));
}

static int call_list(struct request *request)
{
	char card[CARD_SIZE], door[DOOR_NAME_SIZE], group[RULE_NAME_SIZE];
	struct listing listing = { .db = request->db };
	struct people_query query;
	struct problem warning;
	int64_t total;
	bool more;

	if (read_query(request, &query))
		return -1;
	request_setup(request, &listing.setup);
	if (query.text && !card_read(&listing.setup.card_style, query.text, card, &warning))
		query.card = card;
	/* Not an error: this is how to find who still has a door that has gone. */
	if (query.door && strcmp(query.door, "*") &&
	    door_spelling(request->db, &listing.setup, query.door, door, &warning))
		warning_to_json(request->reply, &warning);
	if (query.group && !group_name(request->db, query.group, group)) {
		problem_set(&warning, "not-found", "there is no group called %s", query.group);
		warning_to_json(request->reply, &warning);
	}

	listing.people = json_array();
	more = people_each(request->db, &query, list_person, &listing);
	total = json_array_size(listing.people);
	reply_set(request, "people", listing.people);
	reply_set(request, "more", json_boolean(more));
	if (query.after)
		return 0;
	if (more)
		total = people_count(request->db, &query);
	return reply_set(request, "total", json_integer(total));
}

static int call_decode(struct request *request)
{
	const char *text = param_text(request, "card");
	struct problem warning;
	char card[CARD_SIZE];
	struct setup setup;

	request_setup(request, &setup);
	if (card_read(&setup.card_style, text, card, &request->problem))
		return -1;
	reply_merge(request, card_decode(card));
	if (card_doubt(&setup.card_style, text, &warning))
		warning_to_json(request->reply, &warning);
	return reply_set(request, "printed", printed_to_json(&setup, card));
}

const struct call people_calls[] = {
	{ "person.add", call_add, ROLE_MANAGER, AS_RECEPTIONIST, AT_SOURCE, DB_WRITE,
	  "name!s " EDIT_FIELDS },
	{ "person.set", call_set, ROLE_MANAGER, AS_RECEPTIONIST, AT_SOURCE, DB_WRITE,
	  "name:s id:i " EDIT_FIELDS "new_name:s inside:a if_revision:s "
	  "add_cards:a remove_cards:a add_doors:a remove_doors:a add_groups:a remove_groups:a" },
	{ "person.get", call_get, ROLE_MANAGER, AS_VIEWER, ANYWHERE, DB_READ, WHO },
	{ "person.remove", call_remove, ROLE_MANAGER, AS_RECEPTIONIST, AT_SOURCE, DB_WRITE,
	  WHO "if_revision:s" },
	{ "person.list", call_list, ROLE_MANAGER, AS_VIEWER, ANYWHERE, DB_READ,
	  "search:s group:s door:s suspended:b expired:b expiring:i after:s after_id:i limit:i" },
	{ "card.lost", call_lost, ROLE_MANAGER, AS_RECEPTIONIST, AT_SOURCE, DB_WRITE, "card!s" },
	{ "card.found", call_found, ROLE_MANAGER, AS_RECEPTIONIST, AT_SOURCE, DB_WRITE, "card!s" },
	{ "enrol", call_enrol, ROLE_MANAGER, AS_RECEPTIONIST, AT_SOURCE | OWN_DOORS, DB_NONE,
	  WHO "door!s timeout:i create:b" },
	{ "decode", call_decode, ROLE_VIEWER, AS_VIEWER, ANYWHERE, DB_NONE, "card!s" },
	{ }
};
