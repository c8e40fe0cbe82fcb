// SPDX-License-Identifier: GPL-2.0-only
/* Old and new values: of an import, and of what changed while a form was open. */
#include <stdlib.h>
#include <string.h>

#include "doorweb/http/form.h"
#include "doorweb/http/html.h"
#include "doorweb/pages/changes.h"
#include "doorweb/pages/doord.h"
#include "doorweb/pages/layout.h"

#define MAX_ITEMS 64

static const struct {
	const char *name;
	const char *words;
} labels[] = {
	{ "uses", "Entries allowed" },
	{ "used", "Entries used" },
	{ "from", "First day" },
	{ "to", "Last day" },
	{ }
};

const char *field_in_words(struct request *req, const char *name)
{
	for (int i = 0; labels[i].name; i++)
		if (!strcmp(name, labels[i].name))
			return labels[i].words;
	return in_words(req, name);
}

static const char *plain_in_words(struct request *req, const json_t *value)
{
	if (json_is_string(value))
		return json_string_value(value);
	if (json_is_integer(value))
		return text(req, "%lld", (long long)json_integer_value(value));
	return only_if(json_is_true(value), "yes");
}

static const char *span_in_words(struct request *req, const json_t *span)
{
	const char *days = "";
	json_t *day;

	for_each_item(day, json_object_get(span, "days"))
		days = text(req, "%s%s ", days, in_words(req, plain_in_words(req, day)));
	return text(req, "%s%s–%s", days, field_text(span, "from"), field_text(span, "to"));
}

const char *value_in_words(struct request *req, const json_t *value)
{
	const char *words = "";
	json_t *item;

	if (!json_is_array(value))
		return plain_in_words(req, value);
	for_each_item(item, value) {
		const char *next = plain_in_words(req, item);

		if (json_is_object(item))
			next = span_in_words(req, item);
		words = text(req, "%s%s%s", words, only_if(*words, ", "), next);
	}
	return words;
}

static void show_change(struct request *req, const json_t *change)
{
	const char *old = field_text(change, "old"), *new = field_text(change, "new");

	html(req, "<li><span class=hint>%s</span> <span>",
	     field_in_words(req, field_text(change, "field")));
	if (*old)
		html(req, "<del><bdi>%s</bdi></del> → ", old);
	if (*new)
		html(req, "<ins><bdi>%s</bdi></ins>", new);
	else
		html(req, "<em>none</em>");
	html(req, "</span>");
}

void changes_list(struct request *req, const json_t *changes)
{
	json_t *change;

	html(req, "<ul class=changes>");
	for_each_item(change, changes)
		show_change(req, change);
	html(req, "</ul>");
}

void form_remember(struct request *req, const json_t *shown)
{
	char *json = json_dumps(shown, JSON_COMPACT);

	/* Without this field the form is saved unchecked. "{}" matches no stored value. */
	hidden_field(req, SEEN_FIELD, json ?: "{}");
	free(json);
}

/* The browser could send a list far longer than doord would, to use up our memory. */
static bool is_plausible(const json_t *value)
{
	json_t *item;

	for_each_item(item, value)
		if (size_of(item, "days") > MAX_ITEMS)
			return false;
	return json_array_size(value) <= MAX_ITEMS;
}

json_t *form_changes(struct request *req, const json_t *now)
{
	json_t *changes = keep(req, json_array());
	json_t *seen, *value;
	const char *name;

	if (!*form_text(req, SEEN_FIELD))
		return changes;
	seen = keep(req, json_loads(form_text(req, SEEN_FIELD), 0, NULL));
	json_object_foreach((json_t *)now, name, value) {
		json_t *old = json_object_get(seen, name);

		if (json_equal(old, value))
			continue;
		if (!is_plausible(old))
			old = NULL;
		json_array_append_new(changes, json_pack("{ssssss}", "field", name,
							 "old", value_in_words(req, old),
							 "new", value_in_words(req, value)));
	}
	return changes;
}

void show_conflict(struct request *req, const json_t *changes, const char *advice)
{
	html(req, "<section class='card stack' id=conflict><h2>What changed meanwhile</h2>");
	if (json_array_size(changes))
		changes_list(req, changes);
	else
		html(req, "<p>Something that this page does not show, such as the PIN.</p>");
	html(req, "<p class=hint>%s</p></section>", advice);
}
