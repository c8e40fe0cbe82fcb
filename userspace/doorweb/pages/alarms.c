// SPDX-License-Identifier: GPL-2.0-only
/* What the first page puts above the doors. */
#include <string.h>

#include "doorweb/http/html.h"
#include "doorweb/pages/alarms.h"
#include "doorweb/pages/doord.h"
#include "doorweb/pages/events.h"
#include "doorweb/pages/layout.h"
#include "doorweb/pages/times.h"

#define BELL_SHOWN_SECONDS 60

static void show_lockdown(struct request *req)
{
	html(req, "<div class='banner bad solid'><div><strong>The site is in lockdown</strong>"
	     "<p>Cards, PINs and remote unlocks are refused.</p></div>");
	if (may(req, ROLE_MANAGER))
		html(req, "<a class=button id=end-lockdown href='/lockdown?on=no'>End lockdown…</a>");
	html(req, "</div>");
}

static void begin_banner(struct request *req, const char *tone, const json_t *alarm)
{
	const char *door = field_text(alarm, "door");

	html(req, "<div class=\"banner %s\"><div><strong>%s%s%s</strong><p class=facts>", tone,
	     reason_in_words(req, field_text(alarm, "alarm")), only_if(*door, " at "), door);
}

static void alarm_button(struct request *req, const json_t *alarm, const char *verb,
			 const char *label)
{
	const char *name = field_text(alarm, "alarm"), *door = field_text(alarm, "door");

	form_open(req, text(req, "/alarm/%s", verb), "");
	hidden_field(req, "alarm", name);
	hidden_field(req, "door", door);
	html(req, "<button id=\"%s-%s-%s\">%s</button></form>", verb, name, door, label);
}

static void show_alarm(struct request *req, const json_t *alarm)
{
	/* The others end with their cause. */
	bool clearable = string_is(alarm, "alarm", "duress") || string_is(alarm, "alarm", "lockout");

	begin_banner(req, "bad", alarm);
	html(req, "<span>Since ");
	show_time(req, field_text(alarm, "since"));
	html(req, "</span>");
	if (*field_text(alarm, "reader"))
		html(req, "<span>%s</span>", field_text(alarm, "reader"));
	if (*field_text(alarm, "detail"))
		html(req, "<bdi>%s</bdi>", field_text(alarm, "detail"));
	html(req, "</p></div>");
	if (clearable && may(req, ROLE_MANAGER))
		alarm_button(req, alarm, "clear", "Clear");
	html(req, "</div>");
}

static void show_ended_alarm(struct request *req, const json_t *alarm)
{
	begin_banner(req, "warn", alarm);
	html(req, "<span>Ended ");
	show_time(req, field_text(alarm, "ended"));
	html(req, "</span><span>%s since ",
	     counted(req, field_number(alarm, "count"), "time", "times"));
	show_time(req, field_text(alarm, "since"));
	html(req, "</span></p></div>");
	if (may(req, ROLE_RECEPTIONIST))
		alarm_button(req, alarm, "ack", "Acknowledge");
	html(req, "</div>");
}

static void show_bell(struct request *req, const json_t *events)
{
	json_t *event;

	for_each_item(event, events)
		if (string_is(event, "reason", "bell"))
			break;
	if (!event || seconds_until(field_text(event, "time")) < -BELL_SHOWN_SECONDS)
		return;
	html(req, "<div class='banner note'><div><strong>The bell rang at %s</strong><p>",
	     field_text(event, "door"));
	show_time(req, field_text(event, "time"));
	html(req, "</p></div></div>");
}

void show_alarm_banners(struct request *req, const json_t *status)
{
	json_t *alarm;

	for_each_item(alarm, json_object_get(status, "alarms"))
		show_alarm(req, alarm);
	for_each_item(alarm, json_object_get(status, "ended_alarms"))
		show_ended_alarm(req, alarm);
}

void show_alarms(struct request *req, const json_t *status, const json_t *latest_events)
{
	html(req, "<div id=alarms data-live aria-live=assertive>");
	if (field_flag(status, "lockdown"))
		show_lockdown(req);
	show_alarm_banners(req, status);
	show_bell(req, latest_events);
	html(req, "</div>");
}
