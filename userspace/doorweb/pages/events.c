// SPDX-License-Identifier: GPL-2.0-only
/* How a line of the audit log reads. */
#include <string.h>

#include "doorweb/http/html.h"
#include "doorweb/pages/doord.h"
#include "doorweb/pages/events.h"
#include "doorweb/pages/layout.h"
#include "doorweb/pages/times.h"

static const struct {
	const char *reason;
	const char *words;
} phrases[] = {
	{ "ok", "" },
	{ "remote", "Remote unlock" },
	{ "forced", "Forced open" },
	{ "admin.login", "" },
	{ "admin.set", "Administrator saved" },
	{ "admin.remove", "Administrator deleted" },
	{ "person.add", "Person added" },
	{ "person.set", "Person changed" },
	{ "person.remove", "Person deleted" },
	{ "enrol", "Card enrolled" },
	{ "present-again", "To enrol this card, present it again" },
	{ "group.set", "Group saved" },
	{ "group.remove", "Group deleted" },
	{ "schedule.set", "Schedule saved" },
	{ "schedule.remove", "Schedule deleted" },
	{ "holiday.set", "Holiday saved" },
	{ "holiday.remove", "Holiday deleted" },
	{ "alarm.clear", "Alarm cleared" },
	{ "admin.password", "Password changed" },
	{ "token.add", "Token added" },
	{ "token.remove", "Token revoked" },
	{ "token.check", "Token" },
	{ "card.lost", "Card marked as lost" },
	{ "card.found", "Card marked as found" },
	{ "import.add", "Added by an import" },
	{ "import.update", "Changed by an import" },
	{ "import.suspend", "Suspended by an import" },
	{ "ack", "Alarm acknowledged" },
	{ "resume-schedule", "Schedule resumed" },
	{ "bell", "The bell rang" },
	{ "clock.accept", "Clock accepted" },
	{ }
};

static const struct {
	const char *result;
	const char *tone;
	const char *label;
} outcomes[] = {
	{ "granted", "good", "Granted" },
	{ "denied", "warn", "Denied" },
	{ "raised", "bad", "Alarm" },
	{ "cleared", "", "Cleared" },
	{ "failed", "warn", "Login failed" },
	{ }
};

const char *reason_in_words(struct request *req, const char *reason)
{
	for (int i = 0; phrases[i].reason; i++)
		if (!strcmp(reason, phrases[i].reason))
			return phrases[i].words;
	return in_words(req, reason);
}

static void show_outcome(struct request *req, const json_t *event)
{
	for (int i = 0; outcomes[i].result; i++) {
		if (string_is(event, "result", outcomes[i].result)) {
			put_badge(req, outcomes[i].tone, outcomes[i].label);
			return;
		}
	}
	put_badge(req, "", in_words(req, field_text(event, "type")));
}

const char *history_url(struct request *req, const json_t *event)
{
	if (field_number(event, "person_id"))
		return text(req, "/log?person_id=%lld", field_number(event, "person_id"));
	return text(req, "/log?person=%s", url_encoded(req, field_text(event, "person")));
}

static const char *card_as_printed(const json_t *event)
{
	if (*field_text(event, "printed"))
		return field_text(event, "printed");
	return field_text(event, "card");
}

static void show_subject(struct request *req, const json_t *event)
{
	const char *reason = reason_in_words(req, field_text(event, "reason"));
	const char *person = field_text(event, "person");
	const char *by = field_text(event, "actor");

	if (!*by)
		by = field_text(event, "user");
	html(req, "<p class=facts>");
	if (*person)
		html(req, "<a href=\"%s\"><bdi>%s</bdi></a>", history_url(req, event), person);
	if (*reason)
		html(req, "<span>%s</span>", reason);
	if (*by)
		html(req, "<span>%s<bdi>%s</bdi></span>", only_if(*person || *reason, "by "), by);
	html(req, "</p><p class='facts hint'>");
	if (*field_text(event, "card"))
		html(req, "<code>%s</code>", card_as_printed(event));
	if (*field_text(event, "detail"))
		html(req, "<bdi>%s</bdi>", field_text(event, "detail"));
	if (*field_text(event, "controller"))
		html(req, "<span>controller <bdi>%s</bdi></span>", field_text(event, "controller"));
	html(req, "</p>");
}

static bool shows_unknown_card(const json_t *event)
{
	if (!string_is(event, "result", "denied"))
		return false;
	return *field_text(event, "card") && !*field_text(event, "person");
}

static void show_event(struct request *req, const json_t *event)
{
	const char *door = field_text(event, "door");

	html(req, "<tr><td class=when>");
	show_time(req, field_text(event, "time"));
	html(req, "<td class=outcome>");
	show_outcome(req, event);
	html(req, "<td class=where>%s<td class=what>", door);
	show_subject(req, event);
	html(req, "<td class=act>");
	if (shows_unknown_card(event) && may(req, ROLE_RECEPTIONIST))
		html(req, "<a class='button small' id=enrol-%lld href=\"/card?card=%s&amp;door=%s\""
		     " aria-label=\"Enrol %s\">Enrol</a>", field_number(event, "id"),
		     url_encoded(req, field_text(event, "card")), url_encoded(req, door),
		     card_as_printed(event));
}

void events_table(struct request *req, const json_t *events)
{
	json_t *event;

	if (!json_array_size(events)) {
		html(req, "<p class=empty>No events.</p>");
		return;
	}
	html(req, "<table class=events><thead><tr><th>Time<th>Event<th>Door<th>Details"
	     "<th><span class=unseen>Action</span><tbody>");
	for_each_item(event, events)
		show_event(req, event);
	html(req, "</table>");
}
