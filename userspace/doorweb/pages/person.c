// SPDX-License-Identifier: GPL-2.0-only
/* One person's page, and the changes made from it. */
#include "doorweb/http/form.h"
#include "doorweb/http/html.h"
#include "doorweb/http/response.h"
#include "doorweb/pages/card_list.h"
#include "doorweb/pages/changes.h"
#include "doorweb/pages/controllers.h"
#include "doorweb/pages/doord.h"
#include "doorweb/pages/layout.h"
#include "doorweb/pages/pages.h"
#include "doorweb/pages/person.h"
#include "doorweb/pages/person_check.h"
#include "doorweb/pages/person_facts.h"
#include "doorweb/pages/person_form.h"

static void standing_section(struct request *req, const json_t *person)
{
	const char *id = text(req, "%lld", field_number(person, "id"));

	html(req, "<section class='card stack'><h2>Suspend or delete</h2><p class=hint>"
	     "Suspending refuses their cards and PIN at once, and can be undone.</p>"
	     "<div class='row wrap tops'>");
	form_open(req, "/person/suspend", "");
	hidden_field(req, "id", id);
	if (field_flag(person, "suspended"))
		html(req, "<button name=suspended value=no>Reinstate</button></form>");
	else
		html(req, "<button name=suspended value=yes>Suspend</button></form>");
	delete_button(req, "/person/delete", "id", id,
		      "Delete this person, with their cards and PIN? The log keeps its lines.");
	html(req, "</div></section>");
}

static void passback_section(struct request *req, const json_t *person)
{
	json_t *area;

	if (!size_of(person, "inside"))
		return;
	form_open(req, "/person/forgive", "card stack");
	hidden_field(req, "id", text(req, "%lld", field_number(person, "id")));
	html(req, "<h2>Anti-passback</h2><p class=chips>Counted as inside");
	for_each_item(area, json_object_get(person, "inside"))
		html(req, "<span class=chip>%s</span>", json_string_value(area));
	html(req, "</p><p><button>Count as outside</button></p></form>");
}

/* For a role that may not change this person. */
static void details_section(struct request *req, const json_t *person)
{
	json_t *snapshot = person_snapshot(req, person), *value;
	const char *name;

	json_object_del(snapshot, "cards");
	json_object_del(snapshot, "lost_cards");
	html(req, "<section class='card stack tall'><h2>Details</h2><ul class=changes>");
	json_object_foreach(snapshot, name, value) {
		const char *words = value_in_words(req, value);

		if (*words)
			html(req, "<li><span class=hint>%s</span> <bdi>%s</bdi>",
			     field_in_words(req, name), words);
	}
	html(req, "</ul></section>");
}

static json_t *who(struct request *req)
{
	return json_pack("{sI}", "id", (json_int_t)form_number(req, "id"));
}

/* The draft over the stored person, but for the fields that someone else has changed. */
static json_t *merge_draft(struct request *req, json_t *person, const json_t *draft,
			   const json_t *changes)
{
	json_t *shown = keep(req, json_copy(person));
	json_t *kept = keep(req, json_copy((json_t *)draft));
	json_t *change;

	for_each_item(change, changes)
		json_object_del(kept, field_text(change, "field"));
	/* The box that resets the count shows only while there is one. */
	json_object_del(kept, "used");
	json_object_update(shown, kept);
	return shown;
}

static void show_title(struct request *req, const json_t *person)
{
	html(req, "<header class=title><div><a class=back href=/people>People</a>"
	     "<h1><bdi>%s</bdi></h1><p class=chips>", field_text(person, "name"));
	person_badges(req, person);
	html(req, "</p></div><a class=button href=\"/log?person_id=%lld\">History</a></header>",
	     field_number(person, "id"));
}

void person_show(struct request *req, const json_t *draft)
{
	json_t *stored = doord_call(req, "person.get", who(req));
	json_t *person = json_object_get(stored, "person");
	json_t *groups = group_names(req);
	struct choices choices = access_choices(req);
	const char *revision = field_text(stored, "revision");
	bool stale = draft && *form_text(req, "revision") && !form_is(req, "revision", revision);
	json_t *changes = NULL;
	json_t *doors;

	/* Saving a form without these choices would remove the person's doors and groups. */
	if (!person || !groups || !choices.doors || !choices.schedules) {
		page_failure(req);
		return;
	}
	if (stale) {
		changes = form_changes(req, person_snapshot(req, person));
		req->status = MHD_HTTP_CONFLICT;
		req->error = "Nothing was saved, because someone changed this person while you had "
			     "the page open.";
	}

	page_begin(req, field_text(person, "name"), SECTION_PEOPLE);
	show_title(req, person);
	if (stale)
		show_conflict(req, changes, "The form now has these values, and what you entered in "
			      "the other fields. Check it, and save again.");
	html(req, "<div class=columns>");
	doors = doord_list(req, "status", "doors");
	cards_section(req, person, doors);
	if (may_change(req, person)) {
		html(req, "<div>");
		check_section(req, person, doors);
		standing_section(req, person);
		passback_section(req, person);
		html(req, "</div>");
		form_open(req, "/person", "card stack tall");
		hidden_field(req, "id", text(req, "%lld", field_number(person, "id")));
		hidden_field(req, "revision", revision);
		form_remember(req, person_snapshot(req, person));
		html(req, "<h2>Details</h2>");
		person_form_fields(req, merge_draft(req, person, draft, changes), choices, groups);
		html(req, "<p><button class=primary id=save>Save</button></p></form>");
	} else {
		details_section(req, person);
	}
	html(req, "</div>");
	page_end(req);
}

void person_page(struct request *req)
{
	person_show(req, NULL);
}

void person_changed(struct request *req, const json_t *reply, const char *notice)
{
	json_t *warning;

	if (!reply_ok(reply)) {
		person_show(req, NULL);
		return;
	}
	for_each_item(warning, json_object_get(reply, "warnings"))
		notice = text(req, "%s Note: %s.", notice, json_string_value(warning));
	respond_done(req, person_url(req, field_number(json_object_get(reply, "person"), "id")),
		     with_unconfirmed(req, notice));
}

static void show_new(struct request *req, const json_t *draft)
{
	json_t *groups = group_names(req);
	struct choices choices = access_choices(req);
	const char *title = "Add a visitor";

	if (may(req, ROLE_MANAGER))
		title = "Add a person";
	page_begin(req, title, SECTION_PEOPLE);
	html(req, "<header class=title><div><a class=back href=/people>People</a>"
	     "<h1>%s</h1></div></header>", title);
	form_open(req, "/people/new", "card stack narrow");
	person_form_fields(req, draft, choices, groups);
	html(req, "<p><button class=primary id=save>Add</button></p></form>");
	page_end(req);
}

void person_new_page(struct request *req)
{
	show_new(req, keep(req, json_pack("{sO}", "doors", form_list(req, "door"))));
}

void person_add(struct request *req)
{
	const char *card = form_trimmed(req, "card");
	json_t *draft = person_form_read(req);
	json_t *reply = NULL;

	if (*card)
		json_object_set_new(draft, "cards", json_pack("[s]", card));
	if (!req->error)
		reply = doord_call(req, "person.add", json_copy(draft));
	if (reply)
		person_changed(req, reply, text(req, "Added %s.", field_text(draft, "name")));
	else
		show_new(req, draft);
}

static json_t *set_person(struct request *req, json_t *changes)
{
	json_object_update_new(changes, who(req));
	return doord_call(req, "person.set", changes);
}

void person_change(struct request *req, json_t *changes, const char *notice)
{
	person_changed(req, set_person(req, changes), notice);
}

void person_save(struct request *req)
{
	json_t *draft = person_form_read(req);
	json_t *changes = keep(req, json_copy(draft));
	json_t *reply = NULL;

	json_object_set(changes, "new_name", json_object_get(draft, "name"));
	json_object_del(changes, "name");
	set_if_given(changes, "if_revision", form_text(req, "revision"));
	if (!req->error)
		reply = set_person(req, json_incref(changes));
	if (reply)
		person_changed(req, reply, "Saved.");
	else
		person_show(req, draft);
}

void person_suspend(struct request *req)
{
	if (form_is(req, "suspended", "no"))
		person_change(req, json_pack("{sb}", "suspended", false), "Reinstated.");
	else
		person_change(req, json_pack("{sb}", "suspended", true),
			      "Suspended: no door opens for them now.");
}

void person_forgive(struct request *req)
{
	person_change(req, json_pack("{s[]}", "inside"), "They now count as outside.");
}

void person_delete(struct request *req)
{
	json_t *person = json_object_get(doord_call(req, "person.get", who(req)), "person");
	const char *name = field_text(person, "name");

	if (person && doord_call(req, "person.remove", who(req)))
		respond_done(req, "/people", with_unconfirmed(req, text(req, "Deleted %s.", name)));
	else
		person_show(req, NULL);
}
