// SPDX-License-Identifier: GPL-2.0-only
/* How to read an uploaded file: what each column means, and the rest of the import's options. */
#include <string.h>

#include "doorweb/http/form.h"
#include "doorweb/http/html.h"
#include "doorweb/pages/access.h"
#include "doorweb/pages/changes.h"
#include "doorweb/pages/controllers.h"
#include "doorweb/pages/doord.h"
#include "doorweb/pages/import_options.h"
#include "doorweb/pages/layout.h"

#define DOOR_FIELD_PREFIX "door:"

static const struct {
	const char *option;
	const char *label;
} labels[] = {
	{ "map", "Columns" },
	{ "ignore", "Columns" },
	{ "date_order", "Order of dates" },
	{ "card_format", "Card format" },
	{ "encoding", "Text encoding" },
	{ "door", "Doors for everyone in the file" },
	{ "group", "Groups for everyone in the file" },
	{ "sync", "This is the whole membership: suspend members who are not in it" },
	{ "complete", "The file is complete: do not warn of short rows" },
	{ }
};

const char *import_option_label(const char *option)
{
	for (int i = 0; labels[i].option; i++)
		if (!strcmp(option, labels[i].option))
			return labels[i].label;
	return NULL;
}

/* Each of the comma-separated words means this status. */
static void map_words(struct request *req, json_t *map, const char *status)
{
	const char *words = form_text(req, text(req, "%s_words", status));

	for (words += strspn(words, ", "); *words; words += strspn(words, ", ")) {
		int length = strcspn(words, ",");

		json_array_append_new(map, json_sprintf("%.*s=%s", length, words, status));
		words += length;
	}
}

static void set_if_any(json_t *params, const char *key, json_t *list)
{
	if (json_array_size(list))
		json_object_set(params, key, list);
}

json_t *import_options_read(struct request *req)
{
	json_t *map = form_list(req, "map");
	json_t *params = json_object();

	map_words(req, map, "active");
	map_words(req, map, "inactive");
	set_if_any(params, "map", map);
	set_if_any(params, "door", form_list(req, "door"));
	set_if_any(params, "group", form_list(req, "group"));
	set_if_given(params, "date_order", form_text(req, "date_order"));
	set_if_given(params, "card_format", form_trimmed(req, "card_format"));
	set_if_given(params, "encoding", form_trimmed(req, "encoding"));
	if (form_is(req, "sync", "yes"))
		json_object_set_new(params, "sync", json_true());
	if (form_is(req, "complete", "yes"))
		json_object_set_new(params, "complete", json_true());
	return params;
}

static const char *meaning_in_words(struct request *req, const char *meaning)
{
	if (!strncmp(meaning, DOOR_FIELD_PREFIX, strlen(DOOR_FIELD_PREFIX)))
		return text(req, "May open %s (yes or no)", meaning + strlen(DOOR_FIELD_PREFIX));
	return field_in_words(req, meaning);
}

/* The menu's first entry leaves the column to doord, and says what that comes to. */
static const char *guess_in_words(struct request *req, const json_t *column)
{
	if (string_is(column, "how", "given"))
		return "Guess from the heading";
	if (string_is(column, "how", "doubt"))
		return "Choose…";
	if (string_is(column, "how", "unknown"))
		return "Ignored";
	return text(req, "%s (guessed)", meaning_in_words(req, field_text(column, "field")));
}

static void column_menu(struct request *req, const json_t *column, const json_t *meanings)
{
	long long number = field_number(column, "number");
	const char *heading = field_text(column, "heading");
	json_t *chosen = form_list(req, "map");
	json_t *item;

	if (!*heading)
		heading = text(req, "Column %lld", number);
	html(req, "<label><span><bdi>%s</bdi> ", heading);
	if (string_is(column, "how", "doubt"))
		put_badge(req, "warn", "Needs your choice");
	html(req, "</span><select name=map id=column-%lld><option value=''>%s", number,
	     guess_in_words(req, column));
	for_each_item(item, meanings) {
		const char *meaning = json_string_value(item);
		const char *value = text(req, "#%lld=%s", number, meaning);

		put_option(req, value, meaning_in_words(req, meaning),
			   only_if(list_has(chosen, value), value));
	}
	html(req, "</select></label>");
}

static void column_fields(struct request *req, const json_t *reply)
{
	json_t *item;

	/* The file could not be read as far as its headings. Keep the choices for the next try. */
	if (!size_of(reply, "columns")) {
		for_each_item(item, form_list(req, "map"))
			hidden_field(req, "map", json_string_value(item));
		return;
	}
	html(req, "<fieldset><legend>%s</legend><div class=fields>", import_option_label("map"));
	for_each_item(item, json_object_get(reply, "columns"))
		column_menu(req, item, json_object_get(reply, "fields"));
	html(req, "</div></fieldset>");
}

static void text_option(struct request *req, const char *name, const char *label, const char *hint)
{
	html(req, "<label>%s<input name=%s value=\"%s\" autocomplete=off autocapitalize=none>"
	     "<span class=hint>%s</span></label>", label, name, form_text(req, name), hint);
}

static void list_option(struct request *req, const char *name, const json_t *choices)
{
	json_t *chosen = form_list(req, name), *choice;

	if (!json_array_size(choices))
		return;
	html(req, "<fieldset><legend>%s</legend><div class='row wrap'>", import_option_label(name));
	for_each_item(choice, choices) {
		const char *value = field_text(choice, "name");

		put_checkbox(req, name, value, value, list_has(chosen, value));
	}
	html(req, "</div></fieldset>");
}

static void switch_option(struct request *req, const char *name)
{
	put_checkbox(req, name, "yes", import_option_label(name), form_is(req, name, "yes"));
}

static bool further_options_matter(struct request *req)
{
	json_t *chosen = keep(req, import_options_read(req));

	json_object_del(chosen, "map");
	json_object_del(chosen, "sync");
	return req->error || json_object_size(chosen);
}

static void further_options(struct request *req)
{
	const char *order = form_text(req, "date_order");

	html(req, "<details%s><summary>More options</summary><div class=stack><div class=fields>"
	     "<label>%s<select name=date_order>", only_if(further_options_matter(req), " open"),
	     import_option_label("date_order"));
	put_option(req, "", "Ask if in doubt", order);
	put_option(req, "dmy", "01/02 is 1 February", order);
	put_option(req, "mdy", "01/02 is January 2", order);
	html(req, "</select></label>");
	text_option(req, "card_format", import_option_label("card_format"),
		    "For bare card numbers, such as h10301:99.");
	text_option(req, "encoding", import_option_label("encoding"),
		    "If names look wrong, such as windows-1250.");
	text_option(req, "active_words", "More statuses that let in", "With commas between them.");
	text_option(req, "inactive_words", "More statuses that keep out",
		    "With commas between them.");
	html(req, "</div>");
	switch_option(req, "complete");
	list_option(req, "door", site_doors(req));
	list_option(req, "group", group_names(req));
	html(req, "</div></details>");
}

void import_options_fields(struct request *req, const json_t *reply)
{
	html(req, "<section class='card stack' id=options><h2>How the file is read</h2>");
	column_fields(req, reply);
	switch_option(req, "sync");
	further_options(req);
	html(req, "<p><button id=preview%s formnovalidate>Preview again</button></p></section>",
	     only_if(req->error, " class=primary"));
}
