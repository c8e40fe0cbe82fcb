// SPDX-License-Identifier: GPL-2.0-only
/* Holidays: dates on which schedules use their holiday hours. */
#include <string.h>

#include "doorweb/http/form.h"
#include "doorweb/http/html.h"
#include "doorweb/pages/doord.h"
#include "doorweb/pages/rule_kind.h"

static void list_holidays(struct request *req, const json_t *holidays)
{
	json_t *holiday;

	html(req, "<section class='card flush'><table class=list><thead><tr><th>Holiday<th>Dates"
	     "<tbody>");
	for_each_item(holiday, holidays) {
		const char *from = field_text(holiday, "from");

		html(req, "<tr><td class=lead>");
		rules_link(req, "holiday", holiday);
		html(req, "<td><time>%s</time>", from);
		if (!string_is(holiday, "to", from))
			html(req, " to <time>%s</time>", field_text(holiday, "to"));
	}
	html(req, "</table></section>");
}

static void holiday_fields(struct request *req, const json_t *holiday)
{
	const char *from = field_text(holiday, "from");
	const char *to = field_text(holiday, "to");

	html(req, "<label>First day<input type=date name=from value=\"%s\" required></label>"
	     "<label>Last day<input type=date name=to value=\"%s\">"
	     "<span class=hint>Leave it empty for a single day.</span></label>",
	     from, only_if(strcmp(to, from), to));
}

static void read_holiday(struct request *req, json_t *holiday)
{
	json_object_set_new(holiday, "from", json_string(form_text(req, "from")));
	set_if_given(holiday, "to", form_text(req, "to"));
}

const struct rule_kind holiday_rules = {
	.one = "holiday",
	.many = "holidays",
	.purpose = "On a holiday, a schedule's Hol hours take the place of that weekday's.",
	.list = list_holidays,
	.fields = holiday_fields,
	.read = read_holiday,
};
