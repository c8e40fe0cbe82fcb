// SPDX-License-Identifier: GPL-2.0-only
/* Who came on which day, worked out from the grants in the log. */
#include <string.h>
#include <sys/param.h>

#include "doorweb/http/form.h"
#include "doorweb/http/html.h"
#include "doorweb/pages/controllers.h"
#include "doorweb/pages/csv.h"
#include "doorweb/pages/doord.h"
#include "doorweb/pages/events.h"
#include "doorweb/pages/layout.h"
#include "doorweb/pages/log.h"
#include "doorweb/pages/pages.h"
#include "doorweb/pages/times.h"

#define DEFAULT_DAYS 7
#define MAX_DAYS 366
/* A page ends with the day on which it passes this many rows. */
#define PAGE_ROWS 500

static const char *const filters[] = { "since", "until", "door", NULL };
static const char *const columns[] = {
	"date", "person", "person_id", "first", "last", "times", NULL
};

struct range {
	long long first, last;
};

static bool read_day(struct request *req, const char *name, long long *day)
{
	if (*form_text(req, name) && !day_parse(form_text(req, name), day))
		return fail(req, MHD_HTTP_BAD_REQUEST, "Give each date as YYYY-MM-DD.");
	return true;
}

static bool read_range(struct request *req, struct range *range)
{
	range->last = day_today();
	if (!read_day(req, "until", &range->last))
		return false;
	range->first = MAX(range->last - (DEFAULT_DAYS - 1), 0);
	if (!read_day(req, "since", &range->first))
		return false;
	if (range->first > range->last)
		return fail(req, MHD_HTTP_BAD_REQUEST, "The first day is after the last.");
	if (range->last - range->first >= MAX_DAYS)
		return fail(req, MHD_HTTP_BAD_REQUEST, "Choose at most 366 days at a time.");
	return true;
}

static void count_grant(json_t *visits, const char *date, const json_t *event)
{
	const char *time = strchr(field_text(event, "time"), 'T');
	char key[256], clock[sizeof("08:15:00")];
	json_t *visit;

	/* The events of an exit button and of a remote unlock have no person. */
	if (!*field_text(event, "person") || !time)
		return;
	snprintf(clock, sizeof(clock), "%s", time + 1);
	if (field_number(event, "person_id"))
		snprintf(key, sizeof(key), "id %lld", field_number(event, "person_id"));
	else
		snprintf(key, sizeof(key), "name %s", field_text(event, "person"));

	visit = json_object_get(visits, key);
	if (!visit) {
		visit = json_pack("{ssssss}", "date", date, "first", clock, "last", clock);
		if (json_object_set_new(visits, key, visit))
			return;
	}
	json_object_set(visit, "person", json_object_get(event, "person"));
	json_object_set(visit, "person_id", json_object_get(event, "person_id"));
	json_object_set_new(visit, "times", json_integer(field_number(visit, "times") + 1));
	/* Another controller's events can reach the log late. */
	if (strcmp(clock, field_text(visit, "first")) < 0)
		json_object_set_new(visit, "first", json_string(clock));
	if (strcmp(clock, field_text(visit, "last")) > 0)
		json_object_set_new(visit, "last", json_string(clock));
}

/* One value for each person, for the caller to release; or NULL. */
static json_t *fetch_visits(struct request *req, long long day)
{
	const char *date = day_format(req, day);
	json_t *visits = json_object();
	json_int_t after = 0;
	bool more = true;

	while (more) {
		json_t *params, *reply, *event;

		params = json_pack("{sssssssssIsi}", "type", "access", "result", "granted",
				   "since", date, "until", date, "after", after, "limit", LOG_BATCH);
		set_if_given(params, "door", form_text(req, "door"));
		reply = doord_call_unkept(req, "log", params);
		if (!reply) {
			json_decref(visits);
			return NULL;
		}
		for_each_item(event, json_object_get(reply, "events")) {
			count_grant(visits, date, event);
			after = field_number(event, "id");
		}
		more = field_flag(reply, "more");
		json_decref(reply);
	}
	return visits;
}

/* From the last day backwards, until the page is full. */
static json_t *fetch_days(struct request *req, const struct range *range)
{
	json_t *days = keep(req, json_array());
	size_t rows = 0;

	for (long long day = range->last; day >= range->first && rows < PAGE_ROWS; day--) {
		json_t *visits = fetch_visits(req, day);

		if (!visits)
			break;
		rows += json_object_size(visits);
		json_array_append_new(days, visits);
	}
	return days;
}

static void show_day(struct request *req, long long day, json_t *visits)
{
	const char *key;
	json_t *visit;

	html(req, "<section class='card flush'><header><h2>%s %s</h2><span class=hint>%s</span>"
	     "</header><table class='list visits'><thead><tr><th>Name<th>First and last time"
	     "<th>Doors opened<tbody>", weekday_of(day), day_format(req, day),
	     counted(req, json_object_size(visits), "person", "people"));
	json_object_foreach(visits, key, visit) {
		html(req, "<tr><td class=lead><a href=\"%s\"><bdi>%s</bdi></a><td><time>%s</time>",
		     history_url(req, visit), field_text(visit, "person"),
		     text(req, "%.5s", field_text(visit, "first")));
		if (field_number(visit, "times") > 1)
			html(req, " to <time>%s</time>",
			     text(req, "%.5s", field_text(visit, "last")));
		html(req, "<td class=hint>%s",
		     counted(req, field_number(visit, "times"), "time", "times"));
	}
	html(req, "</table></section>");
}

static void show_days(struct request *req, const struct range *range, const json_t *days)
{
	long long day = range->last;
	bool anyone = false;
	json_t *visits;

	for_each_item(visits, days) {
		if (json_object_size(visits)) {
			show_day(req, day, visits);
			anyone = true;
		}
		day--;
	}
	if (!anyone)
		html(req, "<p class='card empty'>Nobody came on these days.</p>");
	if (day >= range->first)
		html(req, "<nav class=pager aria-label=Pages><a class=button rel=next href=\""
		     "/attendance?since=%s&amp;until=%s&amp;door=%s\">Earlier days</a></nav>",
		     day_format(req, range->first), day_format(req, day),
		     url_encoded(req, form_text(req, "door")));
}

static void range_form(struct request *req, const char *since, const char *until,
		       const json_t *doors)
{
	html(req, "<form class='card range' action=/attendance>"
	     "<label>From<input type=date name=since value=\"%s\"></label>"
	     "<label>To<input type=date name=until value=\"%s\"></label>"
	     "<label>Door<select name=door><option value=''>Any", since, until);
	put_name_options(req, doors, form_text(req, "door"));
	html(req, "</select></label><button class=primary>Show</button></form>");
}

void attendance_page(struct request *req)
{
	const char *since = form_text(req, "since"), *until = form_text(req, "until");
	json_t *doors = site_doors(req);
	json_t *days = NULL;
	struct range range = { };

	if (read_range(req, &range)) {
		since = day_format(req, range.first);
		until = day_format(req, range.last);
		days = fetch_days(req, &range);
	}
	page_begin(req, "Who came", SECTION_LOG);
	html(req, "<header class=title><h1>Log</h1><a class=button id=csv "
	     "href=\"/attendance/csv%s\">Download CSV</a></header>", query_of(req, filters));
	log_tabs(req, "/attendance");
	range_form(req, since, until, doors);
	if (!req->error)
		show_days(req, &range, days);
	page_end(req);
}

/* The cursor is 0 at first, and then the next day to write. */
static bool write_day(struct request *req)
{
	json_t *visits, *visit;
	struct range range;
	const char *key;

	if (!read_range(req, &range))
		return false;
	if (!req->cursor) {
		csv_headings(req, columns);
		req->cursor = range.first;
	}
	visits = fetch_visits(req, req->cursor);
	request_leave_doord(req);
	if (!visits)
		return false;
	json_object_foreach(visits, key, visit)
		csv_row(req, columns, visit);
	json_decref(visits);
	req->cursor++;
	if (req->cursor > range.last)
		req->next_part = NULL;
	return true;
}

void attendance_csv_page(struct request *req)
{
	csv_respond(req, "attendance", write_day);
}
