// SPDX-License-Identifier: GPL-2.0-only
/* One door on the first page: its state, its parts and its buttons. */
#include "doorweb/http/html.h"
#include "doorweb/pages/door_tile.h"
#include "doorweb/pages/doord.h"
#include "doorweb/pages/layout.h"
#include "doorweb/pages/times.h"

#define LOCKED_ICON "M5 11h14v10H5zM8 11V7a4 4 0 0 1 8 0v4M12 15v2"
#define UNLOCKED_ICON "M5 11h14v10H5zM8 11V6a4 4 0 0 1 7.8-1.2M12 15v2"
#define POWER_ICON "M12 3v8M7 6.5a8 8 0 1 0 10 0"

static void show_part(struct request *req, const char *name, const char *tone, const char *state)
{
	html(req, "<li><span>%s</span>", name);
	put_badge(req, tone, state);
}

static void show_reader(struct request *req, const json_t *reader)
{
	const char *kind = "Reader";

	if (string_is(reader, "direction", "exit"))
		kind = "Exit reader";
	html(req, "<li><span>%s <span class=hint>%s</span></span>", kind,
	     field_text(reader, "name"));
	if (field_flag(reader, "locked_out"))
		put_badge(req, "warn", "Locked out");
	if (string_is(reader, "link", "up"))
		put_badge(req, "good", "Online");
	else if (string_is(reader, "link", "unknown"))
		put_badge(req, "", "Not heard yet");
	else if (string_is(reader, "link", "down"))
		put_badge(req, "bad", "Offline");
	else
		put_badge(req, "bad", "Missing");
}

static void show_toggle(struct request *req, const json_t *toggle)
{
	if (!field_flag(toggle, "on"))
		return;
	html(req, "<li><span>Switched on");
	if (*field_text(toggle, "by"))
		html(req, " by <bdi>%s</bdi>", field_text(toggle, "by"));
	html(req, "</span><li><span>Since</span>");
	show_time(req, field_text(toggle, "since"));
}

static void show_schedule(struct request *req, const json_t *door)
{
	const char *name = field_text(door, "name");

	if (!*field_text(door, "unlock_schedule"))
		return;
	html(req, "<li><span>Schedule <bdi class=hint>%s</bdi></span>",
	     field_text(door, "unlock_schedule"));
	if (!field_flag(door, "manual_lock")) {
		if (field_flag(door, "awaiting_first_in"))
			put_badge(req, "", "Waits for the first entry");
		return;
	}
	put_badge(req, "warn", "Paused");
	if (!may(req, ROLE_RECEPTIONIST))
		return;
	form_open(req, "/door/resume-schedule", "");
	hidden_field(req, "door", name);
	html(req, "<button class=small id=\"resume-%s\" aria-label=\"Resume the schedule of %s\">"
	     "Resume</button></form>", name, name);
}

static void show_parts(struct request *req, const json_t *door)
{
	const char *position = in_words(req, field_text(door, "position"));
	json_t *reader;

	html(req, "<ul class=parts>");
	show_toggle(req, json_object_get(door, "toggle"));
	show_schedule(req, door);
	if (field_flag(door, "has_contact"))
		show_part(req, "Position", only_if(!string_is(door, "position", "closed"), "warn"),
			  position);
	if (*field_text(door, "travel"))
		show_part(req, "Opener", "warn", in_words(req, field_text(door, "travel")));
	for_each_item(reader, json_object_get(door, "readers"))
		show_reader(req, reader);
	if (field_flag(door, "has_bell"))
		show_part(req, "Bell push", "", "Wired");
	if (field_flag(door, "tamper"))
		show_part(req, "Tamper switch", "bad", "Tripped");
	if (!string_is(door, "strike", "ok"))
		show_part(req, "Strike", "bad", "Missing");
	if (field_flag(door, "enrolling"))
		show_part(req, "Enrolment", "warn", "Waiting");
	html(req, "</ul>");
}

static const char *mode_in_words(struct request *req, const json_t *door)
{
	if (string_is(door, "mode", "card+pin"))
		return "Card and PIN";
	if (string_is(door, "mode", "any"))
		return "Card or PIN";
	return in_words(req, field_text(door, "mode"));
}

static const char *lock_in_words(const json_t *door)
{
	if (field_flag(json_object_get(door, "toggle"), "on"))
		return "On";
	if (string_is(door, "type", "toggle"))
		return "Off";
	if (field_flag(door, "manual_lock") && !string_is(door, "lock", "unlocked"))
		return "Locked by hand";
	if (!string_is(door, "lock", "unlocked"))
		return "Locked";
	if (string_is(door, "unlocked_by", "schedule"))
		return "Unlocked by schedule";
	return "Unlocked";
}

static const char *icon_of(const json_t *door)
{
	if (string_is(door, "type", "toggle"))
		return POWER_ICON;
	if (string_is(door, "lock", "unlocked"))
		return UNLOCKED_ICON;
	return LOCKED_ICON;
}

static void show_state(struct request *req, const json_t *door)
{
	const char *name = field_text(door, "name");

	html(req, "<div id=\"door-%s\" data-live><div class=\"state%s\" aria-live=polite>", name,
	     only_if(string_is(door, "lock", "unlocked"), " unlocked"));
	put_icon(req, icon_of(door));
	html(req, "<div><h2>%s</h2><p class=facts><strong>%s</strong><span>%s</span></p></div>"
	     "</div>", name, lock_in_words(door), mode_in_words(req, door));
	show_parts(req, door);
	html(req, "</div>");
}

static void show_buttons(struct request *req, const json_t *door)
{
	const char *name = field_text(door, "name");

	form_open(req, "/door/unlock", "row");
	hidden_field(req, "door", name);
	hidden_field(req, "type", field_text(door, "type"));
	if (string_is(door, "type", "garage"))
		html(req, "<button class='primary grow' id=\"unlock-%s\" "
		     "aria-label=\"Press the opener of %s\">Press the opener</button>", name, name);
	else if (string_is(door, "type", "toggle"))
		html(req, "<button class=primary id=\"unlock-%s\" aria-label=\"Switch %s on\">On"
		     "</button><select class=grow name=seconds aria-label=\"Switch %s on for\">"
		     "<option value=''>until off<option value=900>for 15 min"
		     "<option value=3600>for 1 h<option value=14400>for 4 h</select>"
		     "<button formaction=/door/lock id=\"lock-%s\" aria-label=\"Switch %s off\">Off"
		     "</button>", name, name, name, name, name);
	else
		html(req, "<button class=primary id=\"unlock-%s\" aria-label=\"Unlock %s\">Unlock"
		     "</button><select class=grow name=seconds aria-label=\"Unlock %s for\">"
		     "<option value=''>once<option value=10>for 10 s<option value=60>for 1 min"
		     "<option value=900>for 15 min<option value=3600>for 1 h</select>"
		     "<button formaction=/door/lock id=\"lock-%s\" aria-label=\"Lock %s\">Lock"
		     "</button>", name, name, name, name, name);
	html(req, "</form>");
}

void door_tile(struct request *req, const json_t *door)
{
	html(req, "<section class='card door'>");
	show_state(req, door);
	if (may(req, ROLE_RECEPTIONIST))
		show_buttons(req, door);
	html(req, "</section>");
}
