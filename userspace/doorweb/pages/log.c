// SPDX-License-Identifier: GPL-2.0-only
/* The audit log: filters, the chart, and the events a page at a time. */
#include <string.h>

#include "doorweb/http/form.h"
#include "doorweb/http/html.h"
#include "doorweb/http/response.h"
#include "doorweb/pages/chart.h"
#include "doorweb/pages/controllers.h"
#include "doorweb/pages/doord.h"
#include "doorweb/pages/events.h"
#include "doorweb/pages/layout.h"
#include "doorweb/pages/log.h"
#include "doorweb/pages/pages.h"

#define PAGE_SIZE 50
#define CHART_HOURS 24
#define CHART_DAYS 30

static const char *const filters[] = {
	"type", "door", "result", "reason", "person", "person_id", "card", "by", "controller",
	"since", "until", NULL
};

json_t *log_filters(struct request *req)
{
	json_t *params = json_object();

	for (const char *const *name = filters; *name; name++)
		set_if_given(params, *name, form_trimmed(req, *name));
	if (*form_text(req, "person_id"))
		json_object_set_new(params, "person_id",
				    json_integer(form_number(req, "person_id")));
	return params;
}

void log_tabs(struct request *req, const char *current)
{
	html(req, "<nav class=tabs aria-label=Log><a href=/log%s>Events</a>"
	     "<a href=/attendance%s>Who came</a></nav>",
	     only_if(!strcmp(current, "/log"), " aria-current=page"),
	     only_if(!strcmp(current, "/attendance"), " aria-current=page"));
}

static void keyword_menu(struct request *req, const char *label, const char *name,
			 const char *const *keywords)
{
	html(req, "<label>%s<select name=%s><option value=''>Any", label, name);
	for (; *keywords; keywords++)
		put_option(req, *keywords, in_words(req, *keywords), form_text(req, name));
	html(req, "</select></label>");
}

static void filter_field(struct request *req, const char *label, const char *name, const char *type)
{
	html(req, "<label>%s<input type=%s name=%s value=\"%s\"></label>", label, type, name,
	     form_text(req, name));
}

static void filter_form(struct request *req, const json_t *doors, bool filtered)
{
	static const char *const types[] = {
		"access", "alarm", "door", "reader", "change", "login", "system", NULL
	};
	static const char *const results[] = {
		"granted", "denied", "raised", "cleared", "failed", NULL
	};

	html(req, "<details class=card%s><summary>Filters</summary>"
	     "<form class=filters action=/log>", only_if(filtered, " open"));
	keyword_menu(req, "Kind", "type", types);
	keyword_menu(req, "Result", "result", results);
	html(req, "<label>Door<select name=door><option value=''>Any");
	put_name_options(req, doors, form_text(req, "door"));
	html(req, "</select></label>");
	filter_field(req, "Person's full name", "person", "text");
	filter_field(req, "Card", "card", "text");
	filter_field(req, "Administrator", "by", "text");
	filter_field(req, "From", "since", "date");
	filter_field(req, "To", "until", "date");
	if (*form_text(req, "reason"))
		filter_field(req, "Reason", "reason", "text");
	if (*form_text(req, "controller"))
		filter_field(req, "Controller", "controller", "text");
	hidden_field(req, "person_id", form_text(req, "person_id"));
	hidden_field(req, "chart", form_text(req, "chart"));
	html(req, "<p class=row><button class=primary>Apply</button>"
	     "<a class=button href=/log>Clear</a></p></form></details>");
}

static bool chart_is_daily(struct request *req)
{
	if (*form_text(req, "chart"))
		return form_is(req, "chart", "days");
	return *form_text(req, "since") || *form_text(req, "until");
}

static json_t *fetch_activity(struct request *req)
{
	json_t *params = log_filters(req);

	if (chart_is_daily(req))
		json_object_update_new(params, json_pack("{sssi}", "step", "day",
							 "count", CHART_DAYS));
	else
		json_object_update_new(params, json_pack("{sssi}", "step", "hour",
							 "count", CHART_HOURS));
	return json_object_get(doord_call(req, "activity", params), "buckets");
}

static json_t *fetch_events(struct request *req)
{
	json_t *params = log_filters(req);

	json_object_set_new(params, "limit", json_integer(PAGE_SIZE));
	if (*form_text(req, "before"))
		json_object_set_new(params, "before", json_integer(form_number(req, "before")));
	return doord_call(req, "log", params);
}

/* The person whose history this is, unless they have been deleted. */
static json_t *fetch_subject(struct request *req)
{
	json_int_t id = form_number(req, "person_id");

	if (id < 0)
		return NULL;
	return json_object_get(doord_try(req, "person.get", json_pack("{sI}", "id", id)), "person");
}

static void show_title(struct request *req, const json_t *subject)
{
	const char *name = field_text(subject, "name");

	html(req, "<header class=title><div>");
	if (subject)
		html(req, "<a class=back href=\"/person?id=%lld\"><bdi>%s</bdi></a>"
		     "<h1>History of <bdi>%s</bdi></h1>", field_number(subject, "id"), name, name);
	else if (*form_text(req, "person_id") && !req->error)
		html(req, "<h1>History of a deleted person</h1>");
	else
		html(req, "<h1>Log</h1>");
	html(req, "</div>");
	form_open(req, "/log/verify", "row wrap");
	html(req, "<a class=button id=csv href=\"/log/csv%s\">Download CSV</a>"
	     "<button>Verify the log</button></form></header>", query_of(req, filters));
}

static void show_activity(struct request *req, const json_t *buckets)
{
	const char *query = query_of(req, filters);
	bool daily = chart_is_daily(req);

	html(req, "<section class=card><header><h2>Activity</h2><nav class=tabs aria-label=Range>"
	     "<a href=\"/log%schart=hours\"%s>%d hours</a>", query,
	     only_if(!daily, " aria-current=true"), CHART_HOURS);
	html(req, "<a href=\"/log%schart=days\"%s>%d days</a></nav></header>", query,
	     only_if(daily, " aria-current=true"), CHART_DAYS);
	draw_chart(req, buckets, daily);
	html(req, "</section>");
}

static void show_events(struct request *req, const json_t *log)
{
	const char *newest = text(req, "/log%schart=%s", query_of(req, filters),
				  url_encoded(req, form_text(req, "chart")));
	json_t *events = json_object_get(log, "events");
	json_t *oldest = json_array_get(events, json_array_size(events) - 1);

	html(req, "<section class='card flush'>");
	events_table(req, events);
	html(req, "</section><nav class=pager aria-label=Pages>");
	if (*form_text(req, "before"))
		html(req, "<a class=button href=\"%s\">Newest</a>", newest);
	if (field_flag(log, "more"))
		html(req, "<a class=button rel=next href=\"%s&amp;before=%lld\">Older</a>", newest,
		     field_number(oldest, "id"));
	html(req, "</nav>");
}

void log_page(struct request *req)
{
	json_t *log = fetch_events(req);
	json_t *buckets = fetch_activity(req);
	json_t *doors = site_doors(req);
	json_t *subject = fetch_subject(req);
	json_t *chosen = keep(req, log_filters(req));

	/* The title shows this filter, so it does not unfold the filter form. */
	json_object_del(chosen, "person_id");
	page_begin(req, "Log", SECTION_LOG);
	show_title(req, subject);
	if (!*form_text(req, "person_id"))
		log_tabs(req, "/log");
	filter_form(req, doors, json_object_size(chosen));
	show_activity(req, buckets);
	show_events(req, log);
	page_end(req);
}

void log_verify(struct request *req)
{
	json_t *verdict = doord_wait(req, "log.verify", json_object(), BULK_TIMEOUT_MS);

	if (field_flag(verdict, "intact")) {
		respond_done(req, "/log", text(req, "The log's hash chain is intact over %s.",
					       counted(req, field_number(verdict, "events"),
						       "event", "events")));
		return;
	}
	fail(req, MHD_HTTP_CONFLICT,
	     text(req, "The log has been altered: %s.", field_text(verdict, "problem")));
	log_page(req);
}
