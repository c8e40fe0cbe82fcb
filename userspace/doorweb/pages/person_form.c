// SPDX-License-Identifier: GPL-2.0-only
/* The form that adds or edits a person. */
#include <string.h>

#include "doorweb/http/form.h"
#include "doorweb/http/html.h"
#include "doorweb/pages/card_list.h"
#include "doorweb/pages/doord.h"
#include "doorweb/pages/layout.h"
#include "doorweb/pages/person_form.h"
#include "doorweb/pages/times.h"

static void moment_fields(struct request *req, const char *label, const char *name,
			  const json_t *person, const char *implied, bool required)
{
	const char *value = field_text(person, name);
	const char *time = time_of_day(req, value, implied);

	html(req, "<div class='row ends'><label class=grow>%s<input type=date name=\"%s\" "
	     "value=\"%s\"%s></label>", label, name, date_of(req, value),
	     only_if(required, " required"));
	html(req, "<input type=time name=\"%s_time\" value=\"%s\"%s "
	     "aria-label=\"%s: time of day, optional\"></div>", name, time,
	     only_if(strlen(time) > strlen("08:15"), " step=1"), label);
}

static void group_fields(struct request *req, const json_t *person, const json_t *groups)
{
	json_t *group;

	if (!json_array_size(groups))
		return;
	html(req, "<fieldset><legend>Groups</legend><div class='row wrap'>");
	for_each_item(group, groups) {
		const char *name = field_text(group, "name");

		put_checkbox(req, "groups", name, name,
			     list_has(json_object_get(person, "groups"), name));
	}
	html(req, "</div></fieldset>");
}

/* Ticked only in a form that comes back refused, and never by a link. */
static void action_checkbox(struct request *req, const char *name, const char *label)
{
	put_checkbox(req, name, "yes", label, req->post && *form_text(req, name));
}

static void pin_fields(struct request *req, const json_t *person)
{
	const char *label = "PIN", *hint = "Optional: 4 to 15 digits.";

	if (field_flag(person, "has_pin")) {
		label = "New PIN";
		hint = "Leave it empty to keep the present PIN.";
	}
	if (req->post && *form_text(req, "pin"))
		hint = "Type the PIN again: it is never sent back to the browser.";
	html(req, "<label>%s<input name=pin type=password inputmode=numeric pattern='[0-9]{4,15}' "
	     "title='4 to 15 digits' autocomplete=new-password><span class=hint>%s</span></label>",
	     label, hint);
	if (field_flag(person, "has_pin"))
		action_checkbox(req, "remove_pin", "Remove the PIN");
}

static void identity_fields(struct request *req, const json_t *person)
{
	html(req, "<label>Name<input name=name value=\"%s\" required maxlength=128 "
	     "autocomplete=off dir=auto></label><div class='row wrap tops'>",
	     field_text(person, "name"));
	/* A visitor is not in the member list. */
	if (may(req, ROLE_MANAGER))
		html(req, "<label class=grow>Member ID<input name=member_id value=\"%s\" "
		     "maxlength=64 autocomplete=off autocapitalize=none></label>",
		     field_text(person, "member_id"));
	/* Not type=email: the browser would refuse to save a person whose stored one is odd. */
	html(req, "<label class='grow double'>Email<input name=email value=\"%s\" inputmode=email "
	     "maxlength=254 autocomplete=off autocapitalize=none></label></div>",
	     field_text(person, "email"));
}

static void limit_fields(struct request *req, const json_t *person)
{
	const char *uses = "";

	if (json_is_integer(json_object_get(person, "uses")))
		uses = text(req, "%lld", field_number(person, "uses"));
	html(req, "<fieldset><legend>Limits</legend>");
	moment_fields(req, "Valid from", "valid_from", person, START_OF_DAY, false);
	moment_fields(req, "Valid until", "valid_until", person, END_OF_DAY,
		      !may(req, ROLE_MANAGER));
	html(req, "<label>Entries allowed<input type=number name=uses min=0 value=\"%s\" "
	     "placeholder='No limit'></label>", uses);
	if (field_number(person, "used"))
		action_checkbox(req, "reset_used", text(req, "Count from zero again (%lld used)",
						    field_number(person, "used")));
	html(req, "</fieldset>");
}

void person_form_fields(struct request *req, const json_t *person, struct choices choices,
			const json_t *groups)
{
	const char *doors_legend = "Doors";

	identity_fields(req, person);
	if (!field_number(person, "id")) {
		html(req, "<label>Card");
		card_input(req, false);
		html(req, "<span class=hint>Optional: you can present a card at a door in the next "
		     "step.</span></label>");
	}
	pin_fields(req, person);
	group_fields(req, person, groups);
	if (json_array_size(groups))
		doors_legend = "Doors, besides those of their groups";
	access_editor(req, doors_legend, choices, json_object_get(person, "doors"));
	limit_fields(req, person);
	/* A browser drops the first line break of a text area. */
	html(req, "<label>Notes<textarea name=notes rows=3 maxlength=1024 dir=auto>\n%s</textarea>"
	     "</label>", field_text(person, "notes"));
}

static void read_moment(struct request *req, json_t *person, const char *name)
{
	const char *date = form_trimmed(req, name);
	const char *time = form_trimmed(req, text(req, "%s_time", name));
	json_t *moment = json_null();

	if (*time && !*date)
		fail(req, MHD_HTTP_BAD_REQUEST, "A time of day needs a date beside it.");
	if (*date)
		moment = json_sprintf("%s%s%s", date, only_if(*time, " "), time);
	json_object_set_new(person, name, moment);
}

/* A form without the field leaves the value as it is. */
static void read_text(struct request *req, json_t *person, const char *name)
{
	struct field *found = form_find(req, name);
	char *end;

	if (!found)
		return;
	/* Browsers send a line break as CR LF. */
	end = found->value;
	for (const char *each = found->value; *each; each++)
		if (*each != '\r')
			*end++ = *each;
	*end = '\0';
	json_object_set_new(person, name, json_string(form_trimmed(req, name)));
}

static void read_uses(struct request *req, json_t *person)
{
	long long uses = form_number(req, "uses");

	if (uses >= 0)
		json_object_set_new(person, "uses", json_integer(uses));
	else if (*form_trimmed(req, "uses"))
		fail(req, MHD_HTTP_BAD_REQUEST, "The entries allowed must be a whole number.");
	else
		json_object_set_new(person, "uses", json_null());
	if (*form_text(req, "reset_used"))
		json_object_set_new(person, "used", json_integer(0));
}

static void read_pin(struct request *req, json_t *person)
{
	if (*form_text(req, "pin") && *form_text(req, "remove_pin"))
		fail(req, MHD_HTTP_BAD_REQUEST, "Give a new PIN or remove the PIN, not both.");
	else if (*form_text(req, "pin"))
		json_object_set_new(person, "pin", json_string(form_text(req, "pin")));
	else if (*form_text(req, "remove_pin"))
		json_object_set_new(person, "pin", json_null());
}

json_t *person_form_read(struct request *req)
{
	json_t *person = keep(req, json_pack("{sssOsO}", "name", form_trimmed(req, "name"),
					     "doors", form_list(req, "doors"),
					     "groups", form_list(req, "groups")));

	read_text(req, person, "member_id");
	read_text(req, person, "email");
	read_text(req, person, "notes");
	read_moment(req, person, "valid_from");
	read_moment(req, person, "valid_until");
	read_uses(req, person);
	read_pin(req, person);
	return person;
}
