// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>

#include "doord/api/calls.h"
#include "doord/api/edit.h"
#include "doord/api/json.h"
#include "doord/store/clash.h"
#include "doord/store/person.h"
#include "lib/text.h"
#include "lib/when.h"

typedef int (*item_fn)(struct edit *edit, const char *item);

void edit_init(struct edit *edit, struct request *request)
{
	edit->request = request;
	request_setup(request, &edit->setup);
	person_init(&edit->old);
	person_init(&edit->new);
}

static int read_card(struct edit *edit, const char *text, char card[CARD_SIZE])
{
	struct problem warning;

	if (card_doubt(&edit->setup.card_style, text, &warning))
		warning_to_json(edit->request->reply, &warning);
	return card_read(&edit->setup.card_style, text, card, &edit->request->problem);
}

/* In a whole list of cards, a lost one is passed over: the list may be an old copy. */
static int list_card(struct edit *edit, const char *text)
{
	char card[CARD_SIZE];

	if (read_card(edit, text, card))
		return -1;
	return person_add_card(&edit->new, card, &edit->request->problem);
}

int edit_add_card(struct edit *edit, const char *text)
{
	struct problem *problem = &edit->request->problem;
	char card[CARD_SIZE];

	if (read_card(edit, text, card))
		return -1;
	if (list_has(edit->new.lost_cards, card))
		return fail(problem, "conflict", "card %s is marked as lost: mark it as found to "
			    "use it again", text);
	return person_add_card(&edit->new, card, problem);
}

int edit_add_door(struct edit *edit, const char *entry)
{
	return door_entry_add(edit->request->db, &edit->setup, edit->new.doors, entry,
			      edit->old.doors, &edit->request->problem);
}

static int add_group(struct edit *edit, const char *name)
{
	return person_add_group(edit->request->db, &edit->new, name, &edit->request->problem);
}

static int does_not_have(struct edit *edit, const char *item)
{
	return fail(&edit->request->problem, "not-found", "%s does not have %s", edit->old.name,
		    item);
}

static int remove_card(struct edit *edit, const char *text)
{
	char card[CARD_SIZE];

	if (card_read(&edit->setup.card_style, text, card, &edit->request->problem))
		return -1;
	if (list_remove(edit->new.cards, card) || list_remove(edit->new.lost_cards, card))
		return 0;
	return does_not_have(edit, text);
}

/* Naming a door alone takes it away on every schedule. */
static int remove_door(struct edit *edit, const char *door)
{
	bool found = list_remove(edit->new.doors, door);
	char doors[LIST_SIZE], item[ITEM_SIZE];
	size_t length = strlen(door);

	text_copy(doors, edit->new.doors, sizeof(doors));
	for (const char *rest = doors; list_next(&rest, item);)
		if (!strncasecmp(item, door, length) && item[length] == '@')
			found |= list_remove(edit->new.doors, item);
	if (!found)
		return does_not_have(edit, door);
	return 0;
}

static int remove_group(struct edit *edit, const char *name)
{
	if (!list_remove(edit->new.groups, name))
		return does_not_have(edit, name);
	return 0;
}

static int edit_lists(struct edit *edit)
{
	const struct {
		const char *param;
		item_fn take;
		char *replaced;
	} steps[] = {
		{ "cards", list_card, edit->new.cards },
		{ "remove_cards", remove_card, NULL },
		{ "add_cards", edit_add_card, NULL },
		{ "doors", edit_add_door, edit->new.doors },
		{ "remove_doors", remove_door, NULL },
		{ "add_doors", edit_add_door, NULL },
		{ "groups", add_group, edit->new.groups },
		{ "remove_groups", remove_group, NULL },
		{ "add_groups", add_group, NULL },
	};

	for (size_t step = 0; step < ARRAY_SIZE(steps); step++) {
		json_t *items = json_object_get(edit->request->params, steps[step].param), *item;
		size_t i;

		if (items && steps[step].replaced)
			steps[step].replaced[0] = '\0';
		json_array_foreach(items, i, item) {
			if (steps[step].take(edit, json_string_value(item)))
				return -1;
		}
	}
	return 0;
}

static int edit_text(struct edit *edit, const char *param,
		     int (*set)(struct person *person, const char *text, struct problem *problem))
{
	struct request *request = edit->request;

	if (!param_given(request, param))
		return 0;
	return set(&edit->new, param_text(request, param) ?: "", &request->problem);
}

static int edit_limits(struct request *request, struct person *person)
{
	/* Null clears a limit, and so sets nothing below. */
	if (param_given(request, "valid_from"))
		person->valid_from = NO_LIMIT;
	if (param_given(request, "valid_until"))
		person->valid_until = NO_LIMIT;
	if (param_given(request, "uses"))
		person->uses = NO_LIMIT;
	if (param_given(request, "used"))
		person->used = 0;
	if (param_time(request, "valid_from", 0, &person->valid_from) ||
	    param_time(request, "valid_until", WHEN_END, &person->valid_until) ||
	    param_number(request, "uses", 0, USES_MAX, &person->uses) ||
	    param_number(request, "used", 0, USES_MAX, &person->used))
		return -1;
	return person_check_dates(person, &request->problem);
}

int edit_fields(struct edit *edit)
{
	struct request *request = edit->request;
	const char *pin = param_text(request, "pin");
	struct person *person = &edit->new;

	if (param_flag(request, "suspended"))
		person->suspended |= SUSPENDED_BY_HAND;
	else if (param_given(request, "suspended"))
		person->suspended = 0;
	if (param_given(request, "pin"))
		person->pin = (struct pin_hash){ };
	if (pin && person_set_pin(request->db, person, pin, &request->problem))
		return -1;
	if (edit_text(edit, "new_name", person_set_name) ||
	    edit_text(edit, "member_id", person_set_member_id) ||
	    edit_text(edit, "email", person_set_email) ||
	    edit_text(edit, "notes", person_set_notes) ||
	    edit_limits(request, person))
		return -1;
	return edit_lists(edit);
}

void edit_log(struct edit *edit, const char *detail)
{
	struct event event = request_change(edit->request, detail);

	event.person = edit->new.name;
	event.person_id = edit->new.id;
	request_log_event(edit->request, &event);
}

int edit_reply(struct edit *edit, const struct person *person)
{
	struct request *request = edit->request;
	char revision[REVISION_SIZE];

	person_revision(request->db, person, revision);
	reply_set(request, "person", person_to_json(request->db, &edit->setup, person));
	return reply_set(request, "revision", json_string(revision));
}

int edit_save(struct edit *edit)
{
	const struct card_style *style = &edit->setup.card_style;
	struct request *request = edit->request;
	struct db *db = request->db;
	char detail[DESCRIPTION_SIZE];

	if (roles_check_change(request, &edit->old, &edit->new) ||
	    person_save(db, style, &edit->new, &edit->old, &request->problem) ||
	    clashes_refuse(db, &edit->setup, &edit->new, &edit->old, &request->problem))
		return -1;
	person_describe(style, &edit->old, &edit->new, detail, sizeof(detail));
	if (param_given(request, "inside")) {
		person_forgive(db, edit->new.id);
		text_append(detail, sizeof(detail), "%spassback forgiven", detail[0] ? "; " : "");
	}
	edit_log(edit, detail);
	return edit_reply(edit, &edit->new);
}
