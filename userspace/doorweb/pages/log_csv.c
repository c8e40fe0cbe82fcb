// SPDX-License-Identifier: GPL-2.0-only
/* The log as a CSV file, oldest first, under the filters of its page. */
#include "doorweb/pages/csv.h"
#include "doorweb/pages/doord.h"
#include "doorweb/pages/log.h"
#include "doorweb/pages/pages.h"

static const char *const columns[] = {
	"id", "time", "type", "door", "reader", "result", "reason", "person", "person_id", "card",
	"printed", "actor", "user", "controller", "detail", NULL
};

/* The cursor is the id of the last event written. */
static bool write_events(struct request *req)
{
	json_t *params = log_filters(req);
	json_t *reply, *event;

	json_object_set_new(params, "after", json_integer(req->cursor));
	json_object_set_new(params, "limit", json_integer(LOG_BATCH));
	reply = doord_call_unkept(req, "log", params);
	request_leave_doord(req);
	if (!reply)
		return false;
	if (!req->cursor)
		csv_headings(req, columns);
	for_each_item(event, json_object_get(reply, "events")) {
		csv_row(req, columns, event);
		req->cursor = field_number(event, "id");
	}
	if (!field_flag(reply, "more"))
		req->next_part = NULL;
	json_decref(reply);
	return true;
}

void log_csv_page(struct request *req)
{
	csv_respond(req, "log", write_events);
}
