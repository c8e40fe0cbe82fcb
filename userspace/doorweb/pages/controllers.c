// SPDX-License-Identifier: GPL-2.0-only
#include "doorweb/http/html.h"
#include "doorweb/pages/alarms.h"
#include "doorweb/pages/controllers.h"
#include "doorweb/pages/door_tile.h"
#include "doorweb/pages/doord.h"
#include "doorweb/pages/layout.h"
#include "doorweb/pages/times.h"

#define CONFIRM_MS 2000

/* The source itself comes first in doord's list, and is left out. */
static json_t *followers_of(json_t *site)
{
	json_t *controllers = json_object_get(site, "controllers");

	json_array_remove(controllers, 0);
	return controllers;
}

static void show_standing(struct request *req, const json_t *follower)
{
	html(req, "<header class=title><h2>Controller %s</h2><p class='row wrap'>",
	     field_text(follower, "name"));
	if (field_flag(follower, "online"))
		put_badge(req, "good", "Online");
	else
		put_badge(req, "bad", "Offline");
	if (field_flag(follower, "up_to_date"))
		put_badge(req, "good", "Up to date");
	else
		put_badge(req, "warn", "Not up to date");
	if (field_flag(follower, "lockdown"))
		put_badge(req, "bad", "Lockdown");
	html(req, "<span class=hint>Last heard ");
	show_time(req, field_text(follower, "last_heard"));
	html(req, "</span></p></header>");
	if (*field_text(follower, "trouble"))
		html(req, "<p class='banner warn'><bdi>It says: %s</bdi></p>",
		     field_text(follower, "trouble"));
}

/* What an offline controller last said of its doors may no longer be true. */
static void show_door_names(struct request *req, const json_t *follower)
{
	json_t *door;

	html(req, "<p class='card facts'><span>The state of these doors is not known</span>");
	for_each_item(door, json_object_get(follower, "doors"))
		html(req, "<strong>%s</strong>", field_text(door, "name"));
	html(req, "</p>");
}

static void show_follower(struct request *req, const json_t *follower)
{
	bool online = field_flag(follower, "online");
	json_t *door;

	html(req, "<div class=stack id=\"controller-%s\" data-live>", field_text(follower, "name"));
	show_standing(req, follower);
	show_alarm_banners(req, follower);
	if (!online)
		show_door_names(req, follower);
	html(req, "</div>");
	if (!online)
		return;
	html(req, "<div class=tiles>");
	for_each_item(door, json_object_get(follower, "doors"))
		door_tile(req, door);
	html(req, "</div>");
}

void show_controllers(struct request *req)
{
	json_t *site = doord_try(req, "controller.list", json_object());
	json_t *followers = followers_of(site), *follower;

	if (string_is(site, "mode", "follower"))
		html(req, "<p class='banner note'>This controller follows %s. Change people and "
		     "rules there.</p>", field_text(site, "source"));
	for_each_item(follower, followers)
		show_follower(req, follower);
}

json_t *site_doors(struct request *req)
{
	json_t *doors = doord_list(req, "status", "doors"), *follower, *door;
	json_t *followers = followers_of(doord_try(req, "controller.list", json_object()));

	for_each_item(follower, followers)
		for_each_item(door, json_object_get(follower, "doors"))
			if (!list_find(doors, field_text(door, "name")))
				json_array_append(doors, door);
	return doors;
}

const char *with_unconfirmed(struct request *req, const char *notice)
{
	json_t *site = doord_try(req, "controller.list", json_pack("{si}", "wait_ms", CONFIRM_MS));
	json_t *followers = followers_of(site), *follower;
	const char *names = "";

	for_each_item(follower, followers)
		if (!field_flag(follower, "up_to_date"))
			names = text(req, "%s%s%s", names, only_if(*names, ", "),
				     field_text(follower, "name"));
	if (!*names)
		return notice;
	return text(req, "%s Not yet confirmed by these controllers: %s.", notice, names);
}
