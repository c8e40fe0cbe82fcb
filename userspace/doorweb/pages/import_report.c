// SPDX-License-Identifier: GPL-2.0-only
/* What an import would do, or why it cannot be done. */
#include <string.h>

#include "doorweb/http/html.h"
#include "doorweb/pages/changes.h"
#include "doorweb/pages/doord.h"
#include "doorweb/pages/import_options.h"
#include "doorweb/pages/import_report.h"
#include "doorweb/pages/layout.h"
#include "doorweb/pages/person_facts.h"
#include "doorweb/pages/times.h"

static void show_how_many_more(struct request *req, long long count, long long shown)
{
	if (count > shown)
		html(req, "<p class='hint more'>Only the first %s of %s are shown.</p>",
		     with_commas(req, shown), with_commas(req, count));
}

static void show_row_number(struct request *req, const json_t *item)
{
	html(req, "<td class=row-number>");
	if (field_number(item, "row"))
		html(req, "Row %lld", field_number(item, "row"));
}

static void show_remedy(struct request *req, const json_t *problem)
{
	const char *label = import_option_label(field_text(problem, "option"));

	if (label)
		html(req, "<p class=hint>Settle it below, under <a class=inline href=#options>%s</a>."
		     "</p>", label);
}

void import_show_errors(struct request *req, const json_t *reply)
{
	json_t *error;

	show_remedy(req, reply);
	if (!size_of(reply, "errors"))
		return;
	html(req, "<section class='card flush'><table class=list><thead><tr><th>Row<th>Column"
	     "<th>Problem<tbody>");
	for_each_item(error, json_object_get(reply, "errors")) {
		html(req, "<tr>");
		show_row_number(req, error);
		html(req, "<td><code>%s</code><td class=wide>%s", field_text(error, "column"),
		     field_text(error, "cause"));
		show_remedy(req, error);
	}
	html(req, "</table>");
	show_how_many_more(req, field_number(reply, "error_count"), size_of(reply, "errors"));
	html(req, "</section>");
}

static void show_notes(struct request *req, const char *title, const json_t *notes, long long count)
{
	json_t *note;

	if (!json_array_size(notes))
		return;
	html(req, "<section class='banner warn'><h2>%s</h2><ul class=notes>", title);
	for_each_item(note, notes) {
		html(req, "<li>");
		if (field_number(note, "row"))
			html(req, "Row %lld: ", field_number(note, "row"));
		if (*field_text(note, "column"))
			html(req, "<code>%s</code>: ", field_text(note, "column"));
		html(req, "%s", field_text(note, "cause"));
		show_remedy(req, note);
	}
	if (count > (long long)json_array_size(notes))
		html(req, "<li>And %s more.", with_commas(req, count - json_array_size(notes)));
	html(req, "</ul></section>");
}

static void show_ignored(struct request *req, const json_t *reply)
{
	json_t *heading;

	if (!size_of(reply, "ignored_columns"))
		return;
	html(req, "<p class='banner warn chips'>These columns will be ignored:");
	for_each_item(heading, json_object_get(reply, "ignored_columns"))
		html(req, "<code>%s</code>", json_string_value(heading));
	html(req, "</p>");
}

static void show_who(struct request *req, const json_t *change)
{
	html(req, "<bdi>%s</bdi>", field_text(change, "name"));
	if (*field_text(change, "member_id"))
		html(req, " <bdi class=hint>%s</bdi>", field_text(change, "member_id"));
}

static void show_suspended(struct request *req, const json_t *reply)
{
	long long count = field_number(reply, "suspended"), shown = 0;
	json_t *change;

	if (!count)
		return;
	html(req, "<section class='card stack' id=suspended><h2>%s would be suspended</h2>"
	     "<p class=hint>They have a member ID that is not in the file. They get their access "
	     "back when a later list has them again.</p><p class=chips>",
	     counted(req, count, "person", "people"));
	for_each_item(change, json_object_get(reply, "changes")) {
		if (!string_is(change, "action", "suspend"))
			continue;
		html(req, "<span class=chip>");
		show_who(req, change);
		html(req, "</span>");
		shown++;
	}
	html(req, "</p>");
	show_how_many_more(req, count, shown);
	html(req, "</section>");
}

static void show_force(struct request *req, const json_t *reply)
{
	if (field_flag(reply, "needs_force"))
		html(req, "<label class='tick banner bad'><input type=checkbox name=force value=yes "
		     "required>Take care: %s. I have checked that the file is right.</label>",
		     field_text(reply, "force_reason"));
}

static void show_action(struct request *req, const json_t *item)
{
	if (string_is(item, "action", "add"))
		put_badge(req, "good", "Add");
	else if (string_is(item, "action", "update"))
		put_badge(req, "warn", "Update");
	else
		put_badge(req, "", in_words(req, field_text(item, "action")));
}

static const char *cards_as_printed(struct request *req, const json_t *value, const char *side)
{
	const char *cards = field_text(value, text(req, "%s_printed", side)), *shown = "";

	if (!*cards)
		cards = field_text(value, side);
	for (; *cards; cards += strspn(cards, "|")) {
		int length = strcspn(cards, "|");

		shown = text(req, "%s%s%.*s", shown, only_if(*shown, ", "), length, cards);
		cards += length;
	}
	return shown;
}

/* Write the old or the new value as the other pages would. */
static void make_readable(struct request *req, json_t *value, const char *side)
{
	const char *shown = field_text(value, side);

	if (string_is(value, "field", "valid_from"))
		shown = moment_of(req, shown, START_OF_DAY);
	else if (string_is(value, "field", "valid_until"))
		shown = moment_of(req, shown, END_OF_DAY);
	else if (string_is(value, "field", "cards") || string_is(value, "field", "lost_cards"))
		shown = cards_as_printed(req, value, side);
	json_object_set_new(value, side, json_string(shown));
}

/* A new person's name and member ID stand beside their values already. */
static json_t *values_to_show(struct request *req, const json_t *change)
{
	json_t *shown = keep(req, json_array()), *value;

	for_each_item(value, json_object_get(change, "fields")) {
		bool names = string_is(value, "field", "name") ||
			     string_is(value, "field", "member_id");

		if (names && string_is(change, "action", "add"))
			continue;
		/* A copy, since the reply's fingerprint is taken later. */
		value = keep(req, json_copy(value));
		make_readable(req, value, "old");
		make_readable(req, value, "new");
		json_array_append(shown, value);
	}
	return shown;
}

static void show_changes(struct request *req, const json_t *reply)
{
	long long count = field_number(reply, "added") + field_number(reply, "updated"), shown = 0;
	json_t *change;

	if (!count)
		return;
	html(req, "<section class='card flush' id=changes><header><h2>What would change</h2>"
	     "</header><table class='list tops'><thead><tr><th>Row<th>Change<th>Name"
	     "<th>Old and new values<tbody>");
	for_each_item(change, json_object_get(reply, "changes")) {
		if (string_is(change, "action", "suspend"))
			continue;
		html(req, "<tr>");
		show_row_number(req, change);
		html(req, "<td class=outcome>");
		show_action(req, change);
		html(req, "<td class=lead>");
		show_who(req, change);
		html(req, "<td class=wide>");
		changes_list(req, values_to_show(req, change));
		shown++;
	}
	html(req, "</table>");
	show_how_many_more(req, count, shown);
	html(req, "</section>");
}

static void show_row(struct request *req, const json_t *row)
{
	json_t *person = json_object_get(row, "person"), *card;
	const char *from = field_text(person, "valid_from");
	const char *until = field_text(person, "valid_until");

	html(req, "<tr>");
	show_row_number(req, row);
	html(req, "<td>");
	show_action(req, row);
	html(req, "<td class=lead><p class=chips><bdi>%s</bdi>", field_text(person, "name"));
	person_badges(req, person);
	html(req, "</p><td>");
	person_chips(req, person);
	html(req, "<td><p class='facts hint'>");
	for_each_item(card, json_object_get(person, "cards"))
		html(req, "<code>%s</code>", card_as_shown(person, json_string_value(card)));
	if (field_flag(person, "has_pin"))
		html(req, "<span>PIN</span>");
	if (*from)
		html(req, "<span>from %s</span>", date_of(req, from));
	if (*until)
		html(req, "<span>until %s</span>", date_of(req, until));
	html(req, "</p>");
}

static void show_first_rows(struct request *req, const json_t *reply)
{
	json_t *row;

	if (!size_of(reply, "preview"))
		return;
	html(req, "<details class='card flush'><summary>The first rows, as they would be stored"
	     "</summary><table class=list><thead><tr><th>Row<th>Change<th>Name<th>Groups and doors"
	     "<th>Opens with<tbody>");
	for_each_item(row, json_object_get(reply, "preview"))
		show_row(req, row);
	html(req, "</table></details>");
}

void import_show_outcome(struct request *req, const json_t *reply)
{
	show_ignored(req, reply);
	show_notes(req, "Check these", json_object_get(reply, "warnings"),
		   field_number(reply, "warning_count"));
	show_notes(req, "These rows will be skipped", json_object_get(reply, "skipped"),
		   field_number(reply, "skipped_count"));
	show_suspended(req, reply);
	show_force(req, reply);
	show_changes(req, reply);
	show_first_rows(req, reply);
}
