// SPDX-License-Identifier: GPL-2.0-only
/* What several pages say about a person. */
#include "doorweb/http/html.h"
#include "doorweb/pages/access.h"
#include "doorweb/pages/doord.h"
#include "doorweb/pages/layout.h"
#include "doorweb/pages/person_facts.h"
#include "doorweb/pages/times.h"

const char *person_url(struct request *req, long long id)
{
	return text(req, "/person?id=%lld", id);
}

bool may_change(const struct request *req, const json_t *person)
{
	if (field_flag(person, "visitor"))
		return may(req, ROLE_RECEPTIONIST);
	return may(req, ROLE_MANAGER);
}

const char *card_as_shown(const json_t *person, const char *card)
{
	const char *printed = field_text(json_object_get(person, "printed"), card);

	if (*printed)
		return printed;
	return card;
}

void person_badges(struct request *req, const json_t *person)
{
	bool limited = json_is_integer(json_object_get(person, "uses"));

	if (field_flag(person, "visitor"))
		put_badge(req, "", "Visitor");
	if (list_has(json_object_get(person, "suspended_by"), "sync"))
		put_badge(req, "bad", "Suspended: not in the member list");
	else if (field_flag(person, "suspended"))
		put_badge(req, "bad", "Suspended");
	if (seconds_until(field_text(person, "valid_until")) < 0)
		put_badge(req, "warn", "Expired");
	if (seconds_until(field_text(person, "valid_from")) > 0)
		put_badge(req, "warn", "Not yet valid");
	if (limited && field_number(person, "used") >= field_number(person, "uses"))
		put_badge(req, "warn", "Used up");
}

void person_chips(struct request *req, const json_t *person)
{
	json_t *group;

	html(req, "<p class=chips>");
	for_each_item(group, json_object_get(person, "groups"))
		html(req, "<bdi class='chip group'>%s</bdi>", json_string_value(group));
	access_summary(req, json_object_get(person, "doors"));
	html(req, "</p>");
}

static json_t *cards_as_shown(const json_t *person, const char *key)
{
	json_t *shown = json_array(), *card;

	for_each_item(card, json_object_get(person, key))
		json_array_append_new(shown,
				      json_string(card_as_shown(person, json_string_value(card))));
	return shown;
}

static json_t *moment_as_shown(struct request *req, const char *time, const char *implied)
{
	return json_string(moment_of(req, time, implied));
}

json_t *person_snapshot(struct request *req, const json_t *person)
{
	static const char *const plain[] = {
		"name", "member_id", "email", "groups", "doors", "uses", "suspended", "notes", NULL
	};
	json_t *shown = keep(req, json_object());

	for (const char *const *key = plain; *key; key++)
		json_object_set(shown, *key, json_object_get(person, *key) ?: json_null());
	json_object_set_new(shown, "valid_from",
			    moment_as_shown(req, field_text(person, "valid_from"), START_OF_DAY));
	json_object_set_new(shown, "valid_until",
			    moment_as_shown(req, field_text(person, "valid_until"), END_OF_DAY));
	json_object_set_new(shown, "cards", cards_as_shown(person, "cards"));
	json_object_set_new(shown, "lost_cards", cards_as_shown(person, "lost_cards"));
	json_object_set_new(shown, "pin",
			    json_string(only_if(field_flag(person, "has_pin"), "set")));
	return shown;
}
