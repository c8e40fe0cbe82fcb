// SPDX-License-Identifier: GPL-2.0-only
/* What the lists of groups, schedules and holidays share. */
#include "doorweb/http/html.h"
#include "doorweb/pages/doord.h"
#include "doorweb/pages/rule_kind.h"

void rules_link(struct request *req, const char *one, const json_t *item)
{
	const char *name = field_text(item, "name");

	if (!may(req, ROLE_MANAGER)) {
		html(req, "<bdi>%s</bdi>", name);
		return;
	}
	html(req, "<a href=\"/%s?name=%s\"><bdi>%s</bdi></a>", one, url_encoded(req, name), name);
}
