// SPDX-License-Identifier: GPL-2.0-only
/* Weekly schedules: a picture of each week, and an editor for its spans. */
#include <stdlib.h>
#include <string.h>

#include "doorweb/http/form.h"
#include "doorweb/http/html.h"
#include "doorweb/pages/doord.h"
#include "doorweb/pages/layout.h"
#include "doorweb/pages/rule_kind.h"

#define WEEKDAYS 7
#define DAYS 8
#define DAY_MINUTES (24 * 60)
#define MAX_SPANS 32
#define BLANK_SPANS 2

static const char *const days[DAYS] = { "mon", "tue", "wed", "thu", "fri", "sat", "sun", "hol" };

static int minute_of(const json_t *span, const char *key)
{
	char *colon;
	long minute = 60 * strtol(field_text(span, key), &colon, 10);

	if (*colon)
		minute += strtol(colon + 1, NULL, 10);
	return minute;
}

static bool covers(const json_t *span, int day)
{
	return list_has(json_object_get(span, "days"), days[day]);
}

static void bar(struct request *req, int from, int to)
{
	html(req, "<rect x=%d width=%d height=1 />", from, to - from);
}

static void draw_day(struct request *req, const json_t *spans, int day)
{
	json_t *span;

	html(req, "<span>%s</span><svg viewBox='0 0 %d 1' preserveAspectRatio=none>",
	     in_words(req, days[day]), DAY_MINUTES);
	for_each_item(span, spans) {
		int from = minute_of(span, "from"), to = minute_of(span, "to");
		bool overnight = to <= from;

		if (covers(span, day) && overnight)
			bar(req, from, DAY_MINUTES);
		else if (covers(span, day))
			bar(req, from, to);
		if (overnight && day < WEEKDAYS && covers(span, (day + WEEKDAYS - 1) % WEEKDAYS))
			bar(req, 0, to);
	}
	html(req, "</svg>");
}

static void describe_span(struct request *req, const json_t *span)
{
	const char *separator = "";

	html(req, "<li><span>");
	for (int day = 0; day < DAYS; day++) {
		if (!covers(span, day))
			continue;
		html(req, "%s%s", separator, in_words(req, days[day]));
		separator = ", ";
	}
	html(req, "</span><time>%s–%s</time>", field_text(span, "from"), field_text(span, "to"));
}

static void list_schedules(struct request *req, const json_t *schedules)
{
	json_t *schedule, *span;

	html(req, "<div class=tiles>");
	for_each_item(schedule, schedules) {
		json_t *spans = json_object_get(schedule, "spans");

		html(req, "<section class='card stack'><h2>");
		rules_link(req, "schedule", schedule);
		html(req, "</h2><div class=week aria-hidden=true>");
		for (int day = 0; day < DAYS; day++)
			draw_day(req, spans, day);
		html(req, "<span></span><p class=axis><span>0</span><span>6</span><span>12</span>"
		     "<span>18</span><span>24</span></p></div><ul class=parts>");
		for_each_item(span, spans)
			describe_span(req, span);
		html(req, "</ul></section>");
	}
	html(req, "</div>");
}

static void span_fields(struct request *req, int index, const json_t *span)
{
	const char *to = field_text(span, "to");
	const char *legend = "New span";

	/* A time field cannot hold 24:00. */
	if (!strcmp(to, "24:00"))
		to = "00:00";
	if (span)
		legend = text(req, "Span %d", index + 1);
	html(req, "<fieldset><legend>%s</legend><div class=days>", legend);
	for (int day = 0; day < DAYS; day++)
		html(req, "<label><input type=checkbox name=days%d value=%s%s><span>%s</span>"
		     "</label>", index, days[day], only_if(covers(span, day), " checked"),
		     in_words(req, days[day]));
	html(req, "</div><div class='row ends wrap'>"
	     "<label class=grow>From<input type=time name=from%d value=\"%s\"></label>"
	     "<label class=grow>To<input type=time name=to%d value=\"%s\"></label>",
	     index, field_text(span, "from"), index, to);
	if (span)
		html(req, "<label class=tick><input type=checkbox name=remove%d value=yes>Remove"
		     "</label>", index);
	html(req, "</div></fieldset>");
}

static void schedule_fields(struct request *req, const json_t *schedule)
{
	json_t *spans = json_object_get(schedule, "spans");
	int count = json_array_size(spans);

	html(req, "<p class=hint>A span that ends before it starts runs overnight, and 00:00 to "
	     "00:00 is the whole day. Hol stands for holidays. Save to get more empty spans.</p>");
	for (int i = 0; i < count + BLANK_SPANS && i < MAX_SPANS; i++)
		span_fields(req, i, json_array_get(spans, i));
}

static void read_schedule(struct request *req, json_t *schedule)
{
	json_t *spans = json_array();

	for (int i = 0; i < MAX_SPANS; i++) {
		json_t *chosen = form_list(req, text(req, "days%d", i));
		const char *from = form_text(req, text(req, "from%d", i));
		const char *to = form_text(req, text(req, "to%d", i));
		bool has_days = json_array_size(chosen);

		if (*form_text(req, text(req, "remove%d", i)) || (!has_days && !*from && !*to))
			continue;
		if (!strcmp(to, "00:00"))
			to = "24:00";
		json_array_append_new(spans, json_pack("{sOssss}", "days", chosen, "from", from,
						       "to", to));
		if (!has_days || !*from || !*to)
			fail(req, MHD_HTTP_BAD_REQUEST,
			     text(req, "Span %zu needs at least one day, and both its times.",
				  json_array_size(spans)));
	}
	json_object_set_new(schedule, "spans", spans);
}

const struct rule_kind schedule_rules = {
	.one = "schedule",
	.many = "schedules",
	.purpose = "A schedule limits the hours at which a person or a group may open a door.",
	.list = list_schedules,
	.fields = schedule_fields,
	.read = read_schedule,
};
