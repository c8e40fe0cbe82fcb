// SPDX-License-Identifier: GPL-2.0-only
/* The first page, which shows the site as it is now, and the commands given from it. */
#include "doorweb/http/form.h"
#include "doorweb/http/html.h"
#include "doorweb/http/response.h"
#include "doorweb/pages/alarms.h"
#include "doorweb/pages/controllers.h"
#include "doorweb/pages/door_tile.h"
#include "doorweb/pages/doord.h"
#include "doorweb/pages/events.h"
#include "doorweb/pages/layout.h"
#include "doorweb/pages/pages.h"

#define RECENT_EVENTS 6

/* script.js fetches this again each second, and swaps the data-live parts that changed. */
static void show_site(struct request *req, const json_t *status, const json_t *events)
{
	json_t *door;

	show_alarms(req, status, events);
	html(req, "<div class=tiles>");
	for_each_item(door, json_object_get(status, "doors"))
		door_tile(req, door);
	html(req, "</div>");
	if (status && !size_of(status, "doors"))
		html(req, "<p class='card empty'>There are no doors yet. "
		     "Describe them in doord's config file.</p>");
	show_controllers(req);
	html(req, "<section class='card flush'><header><h2>Latest events</h2>"
	     "<a href=/log>Whole log</a></header><div id=latest data-live>");
	events_table(req, events);
	html(req, "</div></section>");
}

static json_t *latest_events(struct request *req)
{
	json_t *log = doord_call(req, "log", json_pack("{si}", "limit", RECENT_EVENTS));

	return json_object_get(log, "events");
}

static void show_warnings(struct request *req, const json_t *warnings)
{
	json_t *warning;

	if (!json_array_size(warnings))
		return;
	html(req, "<details class='banner warn' id=warnings><summary>%s about the setup</summary>"
	     "<ul class=notes>", counted(req, json_array_size(warnings), "warning", "warnings"));
	for_each_item(warning, warnings)
		html(req, "<li>%s", field_text(warning, "message"));
	html(req, "</ul></details>");
}

void doors_page(struct request *req)
{
	json_t *status = doord_call(req, "status", json_object());
	json_t *events = latest_events(req);
	json_t *warnings = NULL;

	/* Only a manager can act on warnings, and doord reads every person to find them. */
	if (may(req, ROLE_MANAGER))
		warnings = json_object_get(doord_try(req, "warnings", json_object()), "warnings");

	page_begin(req, "Doors", SECTION_DOORS);
	html(req, "<header class=title><h1>Doors</h1>");
	if (may(req, ROLE_MANAGER))
		html(req, "<a class='button danger' id=lockdown href=/lockdown>Lock down the site…</a>");
	html(req, "</header><p id=stale class='banner warn' role=alert hidden>"
	     "The controller is not answering. What you see may be out of date.</p>");
	show_warnings(req, warnings);
	html(req, "<div id=site>");
	show_site(req, status, events);
	html(req, "</div>");
	page_end(req);
}

void doors_live_page(struct request *req)
{
	json_t *status = doord_call(req, "status", json_object());

	if (status)
		show_site(req, status, latest_events(req));
	else
		page_failure(req);
}

static void act(struct request *req, const char *call, json_t *params, const char *notice)
{
	if (!doord_call(req, call, params))
		doors_page(req);
	else if (notice)
		respond_done(req, "/", notice);
	else
		respond_redirect(req, "/");
}

void door_unlock(struct request *req)
{
	const char *door = form_text(req, "door");
	const char *notice = text(req, "You unlocked %s.", door);
	json_t *params = json_pack("{ss}", "door", door);

	if (form_is(req, "type", "toggle"))
		notice = text(req, "You switched %s on.", door);
	if (form_is(req, "type", "garage"))
		notice = text(req, "You pressed the opener of %s.", door);
	if (*form_text(req, "seconds"))
		json_object_set_new(params, "seconds", json_integer(form_number(req, "seconds")));
	act(req, "unlock", params, notice);
}

void door_lock(struct request *req)
{
	const char *door = form_text(req, "door");
	const char *notice = text(req, "You locked %s.", door);

	if (form_is(req, "type", "toggle"))
		notice = text(req, "You switched %s off.", door);
	act(req, "lock", json_pack("{ss}", "door", door), notice);
}

void door_resume_schedule(struct request *req)
{
	const char *door = form_text(req, "door");

	act(req, "resume-schedule", json_pack("{ss}", "door", door),
	    text(req, "The door %s follows its schedule again.", door));
}

void lockdown_page(struct request *req)
{
	page_begin(req, "Lockdown", SECTION_DOORS);
	form_open(req, "/lockdown", "card stack narrow");
	if (form_is(req, "on", "no"))
		html(req, "<h1>End the lockdown?</h1><p>Cards and PINs will work again, and doors "
		     "will follow their schedules.</p><p class='row wrap'>"
		     "<button class=primary id=confirm name=on value=no>Yes, end it</button>");
	else
		html(req, "<h1>Lock down the site?</h1><p>Every door locks at once. Cards, PINs and "
		     "remote unlocks are refused until a manager ends the lockdown.</p>"
		     "<p class='row wrap'><button class='danger solid' id=confirm name=on value=yes>"
		     "Yes, lock down</button>");
	html(req, "<a class=button href=/>Cancel</a></p></form>");
	page_end(req);
}

void site_lockdown(struct request *req)
{
	/* Anything but a plain no leaves the doors locked. */
	if (form_is(req, "on", "no"))
		act(req, "lockdown", json_pack("{sb}", "on", false), "You ended the lockdown.");
	else
		act(req, "lockdown", json_pack("{sb}", "on", true), NULL);
}

static json_t *chosen_alarm(struct request *req)
{
	json_t *params = json_pack("{ss}", "alarm", form_text(req, "alarm"));

	set_if_given(params, "door", form_text(req, "door"));
	return params;
}

void alarm_clear(struct request *req)
{
	act(req, "alarm.clear", chosen_alarm(req), "You cleared the alarm.");
}

void alarm_acknowledge(struct request *req)
{
	act(req, "ack", chosen_alarm(req), "You acknowledged the alarm.");
}
