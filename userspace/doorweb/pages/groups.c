// SPDX-License-Identifier: GPL-2.0-only
/* Groups: doors and hours that many people share. */
#include "doorweb/http/form.h"
#include "doorweb/http/html.h"
#include "doorweb/pages/access.h"
#include "doorweb/pages/doord.h"
#include "doorweb/pages/layout.h"
#include "doorweb/pages/rule_kind.h"

static void list_groups(struct request *req, const json_t *groups)
{
	json_t *group;

	html(req, "<section class='card flush'><table class=list><thead><tr><th>Group<th>Doors"
	     "<th>Members<tbody>");
	for_each_item(group, groups) {
		html(req, "<tr><td class=lead>");
		rules_link(req, "group", group);
		html(req, "<td><p class=chips>");
		access_summary(req, json_object_get(group, "doors"));
		html(req, "</p><td><a href=\"/people?group=%s\">%s</a>",
		     url_encoded(req, field_text(group, "name")),
		     counted(req, field_number(group, "members"), "person", "people"));
	}
	html(req, "</table></section>");
}

static void group_fields(struct request *req, const json_t *group)
{
	access_editor(req, "Doors", access_choices(req), json_object_get(group, "doors"));
}

static void read_group(struct request *req, json_t *group)
{
	json_object_set(group, "doors", form_list(req, "doors"));
}

const struct rule_kind group_rules = {
	.one = "group",
	.many = "groups",
	.purpose = "A group gives its doors to each of its members. Join one on a person's page.",
	.list = list_groups,
	.fields = group_fields,
	.read = read_group,
};
