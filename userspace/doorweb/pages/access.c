// SPDX-License-Identifier: GPL-2.0-only
/* Which doors a person or a group may open, and when. */
#include <string.h>

#include "doorweb/http/html.h"
#include "doorweb/pages/access.h"
#include "doorweb/pages/controllers.h"
#include "doorweb/pages/doord.h"
#include "doorweb/pages/layout.h"

#define EVERY_DOOR "*"

struct choices access_choices(struct request *req)
{
	struct choices choices;

	choices.doors = site_doors(req);
	choices.schedules = doord_list(req, "schedule.list", "schedules");
	return choices;
}

json_t *group_names(struct request *req)
{
	return json_object_get(doord_call(req, "group.list", json_pack("{sb}", "members", false)),
			       "groups");
}

static const char *door_of(struct request *req, const char *entry)
{
	return text(req, "%.*s", (int)strcspn(entry, "@"), entry);
}

static const char *door_label(const char *door)
{
	if (!strcmp(door, EVERY_DOOR))
		return "Every door";
	return door;
}

static void menu(struct request *req, const json_t *schedules, const char *door, const char *entry)
{
	const char *at = strchr(entry, '@');
	json_t *schedule;

	html(req, "<label class=pair><span>%s</span><select name=doors>", door_label(door));
	put_option(req, "", "Not given", entry);
	put_option(req, door, "At any time", entry);
	for_each_item(schedule, schedules) {
		const char *name = field_text(schedule, "name");

		if (!at || strcmp(name, at + 1))
			put_option(req, text(req, "%s@%s", door, name), name, entry);
	}
	if (at)
		put_option(req, entry, at + 1, entry);
	html(req, "</select></label>");
}

/* A door can be listed under several schedules, and saving the form must keep them all. */
static void menus_of_door(struct request *req, const json_t *schedules, const char *door,
			  const json_t *entries)
{
	bool listed = false;
	json_t *entry;

	for_each_item(entry, entries) {
		if (strcmp(door_of(req, json_string_value(entry)), door))
			continue;
		menu(req, schedules, door, json_string_value(entry));
		listed = true;
	}
	if (!listed)
		menu(req, schedules, door, "");
}

void access_editor(struct request *req, const char *legend, struct choices choices,
		   const json_t *entries)
{
	json_t *names = keep(req, json_object()), *item;
	const char *name;

	for_each_item(item, choices.doors)
		json_object_set(names, field_text(item, "name"), item);
	/* Also those that have left the config file. */
	for_each_item(item, entries)
		json_object_set(names, door_of(req, json_string_value(item)), item);
	json_object_del(names, EVERY_DOOR);

	html(req, "<fieldset><legend>%s</legend>", legend);
	json_object_foreach(names, name, item)
		menus_of_door(req, choices.schedules, name, entries);
	menus_of_door(req, choices.schedules, EVERY_DOOR, entries);
	html(req, "</fieldset>");
}

void access_summary(struct request *req, const json_t *entries)
{
	json_t *item;

	for_each_item(item, entries) {
		const char *entry = json_string_value(item), *at = strchr(entry, '@');

		html(req, "<span class=chip>%s", door_label(door_of(req, entry)));
		if (at)
			html(req, " <bdi class=hint>%s</bdi>", at + 1);
		html(req, "</span>");
	}
}
