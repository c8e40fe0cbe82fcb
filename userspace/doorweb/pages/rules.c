// SPDX-License-Identifier: GPL-2.0-only
/* What the pages of groups, schedules and holidays have in common. */
#include <string.h>

#include "doorweb/http/form.h"
#include "doorweb/http/html.h"
#include "doorweb/http/response.h"
#include "doorweb/pages/changes.h"
#include "doorweb/pages/controllers.h"
#include "doorweb/pages/doord.h"
#include "doorweb/pages/layout.h"
#include "doorweb/pages/pages.h"
#include "doorweb/pages/rule_kind.h"

#define KINDS 3

static const struct rule_kind *const kinds[KINDS] = {
	&group_rules, &schedule_rules, &holiday_rules
};

/* Every route to this file starts with its kind: /groups, /group/delete. */
static const struct rule_kind *kind_of(const struct request *req)
{
	int i = 0;

	while (i < KINDS - 1 && strncmp(req->route->path + 1, kinds[i]->one, strlen(kinds[i]->one)))
		i++;
	return kinds[i];
}

static json_t *fetch(struct request *req, const struct rule_kind *kind)
{
	return doord_list(req, text(req, "%s.list", kind->one), kind->many);
}

void rules_list_page(struct request *req)
{
	const struct rule_kind *kind = kind_of(req);
	json_t *items = fetch(req, kind);

	page_begin(req, in_words(req, kind->many), SECTION_RULES);
	html(req, "<header class=title><h1>Rules</h1>");
	if (may(req, ROLE_MANAGER))
		html(req, "<a class='button primary' href=\"/%s\">Add a %s</a>", kind->one,
		     kind->one);
	html(req, "</header><nav class=tabs aria-label=Rules>");
	for (int i = 0; i < KINDS; i++)
		html(req, "<a href=\"/%s\"%s>%s</a>", kinds[i]->many,
		     only_if(kinds[i] == kind, " aria-current=page"),
		     in_words(req, kinds[i]->many));
	html(req, "</nav><p class=hint>%s</p>", kind->purpose);
	if (json_array_size(items))
		kind->list(req, items);
	else
		html(req, "<p class='card empty'>There are no %s yet.</p>", kind->many);
	page_end(req);
}

/* What the editor shows of a stored item. */
static json_t *snapshot(struct request *req, const json_t *stored)
{
	json_t *shown = keep(req, json_copy((json_t *)stored));

	json_object_del(shown, "members");
	return shown;
}

/* @stored is NULL for a new item. @draft fills the form. */
static void show_editor(struct request *req, const struct rule_kind *kind, const json_t *stored,
			const json_t *draft)
{
	json_t *changes = form_changes(req, snapshot(req, stored));
	const char *name = field_text(draft, "name");
	const char *earlier_error = req->error;
	const char *title = name;

	if (!stored)
		title = text(req, "Add a %s", kind->one);
	page_begin(req, title, SECTION_RULES);
	html(req, "<header class=title><div><a class=back href=\"/%s\">%s</a><h1><bdi>%s</bdi></h1>"
	     "</div></header>", kind->many, in_words(req, kind->many), title);
	if (json_array_size(changes)) {
		show_conflict(req, changes, "The form shows what is stored now. Make your change "
			      "again, if it is still needed.");
		draft = stored;
	}
	form_open(req, text(req, "/%s", kind->one), "card stack narrow");
	if (stored) {
		form_remember(req, snapshot(req, stored));
		hidden_field(req, "name", name);
	} else {
		html(req, "<input type=hidden name=new value=yes><label>Name<input name=name "
		     "value=\"%s\" required maxlength=64 autocomplete=off dir=auto></label>", name);
	}
	kind->fields(req, draft);
	html(req, "<p><button class=primary id=save>Save</button></p></form>");
	if (req->error != earlier_error)
		html(req, "<p class='banner bad' role=alert>%s</p>", req->error);
	if (stored)
		delete_button(req, text(req, "/%s/delete", kind->one), "name", name,
			      text(req, "Delete this %s?", kind->one));
	page_end(req);
}

void rules_editor_page(struct request *req)
{
	const struct rule_kind *kind = kind_of(req);
	const char *name = form_text(req, "name");
	json_t *stored = NULL;

	if (*name)
		stored = list_find(fetch(req, kind), name);
	if (*name && !stored) {
		fail(req, MHD_HTTP_NOT_FOUND, text(req, "There is no such %s.", kind->one));
		page_failure(req);
		return;
	}
	show_editor(req, kind, stored, stored);
}

/* doord would replace what is stored without a word. */
static void check_unchanged(struct request *req, const struct rule_kind *kind, const json_t *stored)
{
	if (*form_text(req, "new") && stored)
		fail(req, MHD_HTTP_CONFLICT, text(req, "A %s has that name already.", kind->one));
	else if (*form_text(req, SEEN_FIELD) && !stored)
		fail(req, MHD_HTTP_CONFLICT, text(req, "Nothing was saved, because someone deleted "
						  "this %s while you had it open.", kind->one));
	else if (json_array_size(form_changes(req, snapshot(req, stored))))
		fail(req, MHD_HTTP_CONFLICT, text(req, "Nothing was saved, because someone changed "
						  "this %s while you had it open.", kind->one));
}

void rules_save(struct request *req)
{
	const struct rule_kind *kind = kind_of(req);
	const char *name = form_trimmed(req, "name");
	json_t *stored = list_find(fetch(req, kind), name);
	json_t *draft = keep(req, json_pack("{ss}", "name", name));

	check_unchanged(req, kind, stored);
	kind->read(req, draft);
	if (!req->error && doord_call(req, text(req, "%s.set", kind->one), json_copy(draft)))
		respond_done(req, text(req, "/%s", kind->many),
			     with_unconfirmed(req, text(req, "Saved %s.", name)));
	else if (*form_text(req, "new"))
		show_editor(req, kind, NULL, draft);
	else
		show_editor(req, kind, stored, draft);
}

void rules_delete(struct request *req)
{
	const struct rule_kind *kind = kind_of(req);
	const char *name = form_text(req, "name");

	if (doord_call(req, text(req, "%s.remove", kind->one), json_pack("{ss}", "name", name)))
		respond_done(req, text(req, "/%s", kind->many), text(req, "Deleted %s.", name));
	else
		rules_list_page(req);
}
