// SPDX-License-Identifier: GPL-2.0-only
/* The frame of a page, and the small parts that pages share. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "doorweb/http/form.h"
#include "doorweb/http/html.h"
#include "doorweb/http/response.h"
#include "doorweb/pages/assets.h"
#include "doorweb/pages/doord.h"
#include "doorweb/pages/layout.h"

#define DOOR_ICON "M4 21h16M6 21V4a1 1 0 0 1 1-1h10a1 1 0 0 1 1 1v17M14.5 11.5v1.5"

static const struct {
	const char *path;
	const char *label;
	const char *icon;
	enum role role;
} sections[SECTION_NONE] = {
	[SECTION_DOORS] = { "/", "Doors", DOOR_ICON, ROLE_VIEWER },
	[SECTION_PEOPLE] = { "/people", "People",
			     "M8 8a4 4 0 1 0 8 0a4 4 0 1 0-8 0M4 21a8 6 0 0 1 16 0", ROLE_VIEWER },
	[SECTION_RULES] = { "/groups", "Rules", "M4 6h16v15H4zM4 11h16M8 3v4M16 3v4",
			    ROLE_VIEWER },
	[SECTION_LOG] = { "/log", "Log", "M9 6h11M9 12h11M9 18h11M4 6h1M4 12h1M4 18h1",
			  ROLE_VIEWER },
	[SECTION_DATA] = { "/data", "Data", "M8 20V4M4 8l4-4l4 4M16 4v16M12 16l4 4l4-4",
			   ROLE_MANAGER },
};

void put_icon(struct request *req, const char *path)
{
	html(req, "<svg class=icon viewBox='0 0 24 24' aria-hidden=true><path d=\"%s\"/></svg>",
	     path);
}

static void put_brand(struct request *req)
{
	html(req, "<p class=brand>");
	put_icon(req, DOOR_ICON);
	html(req, "Doorwire</p>");
}

static void navigation(struct request *req, enum section current)
{
	html(req, "<a class=skip href=#main>Skip to the content</a><header class=side>");
	put_brand(req);
	html(req, "<nav aria-label=Main>");
	for (enum section i = 0; i < SECTION_NONE; i++) {
		if (!may(req, sections[i].role))
			continue;
		html(req, "<a href=\"%s\"%s>", sections[i].path,
		     only_if(i == current, " aria-current=page"));
		put_icon(req, sections[i].icon);
		html(req, "%s</a>", sections[i].label);
	}
	html(req, "</nav>");
	form_open(req, "/logout", "account");
	html(req, "<a href=/account title='Your account'><bdi>%s</bdi></a>"
	     "<button class=small>Log out</button></form></header>", req->login.name);
}

static void messages(struct request *req)
{
	size_t size;
	char *notice = session_take(&req->login, SESSION_NOTICE, &size);

	if (req->error)
		html(req, "<p class='banner bad' role=alert>%s</p>", req->error);
	else if (notice)
		html(req, "<p class='banner good' role=status>%s</p>", notice);
	free(notice);
}

void page_begin(struct request *req, const char *title, enum section section)
{
	if (req->answered)
		return;
	html(req, "<!doctype html><html lang=en><meta charset=utf-8>"
	     "<meta name=viewport content='width=device-width,initial-scale=1'>"
	     "<meta name=color-scheme content='light dark'><title>%s · Doorwire</title>", title);
	if (req->login.name[0]) {
		html(req, "<link rel=stylesheet href=/style.css><link rel=icon href=/icon.svg>"
		     "<script src=/script.js defer></script><body class=app>");
		navigation(req, section);
		html(req, "<main id=main>");
	} else {
		/* Inline, so that no other address has to be open before login. */
		fprintf(req->out, "<style>%s</style>", asset_style);
		html(req, "<link rel=icon href=\"data:image/svg+xml,%s\"><body class=outside><main>",
		     url_encoded(req, asset_icon));
		put_brand(req);
	}
	messages(req);
}

void page_end(struct request *req)
{
	html(req, "</main></body></html>\n");
}

void page_refusal(struct request *req, unsigned int status, const char *why)
{
	const char *accepted = request_header(req, "Accept");

	if (req->answered)
		return;
	if (!accepted || !strstr(accepted, "text/html")) {
		respond_refusal(req, status, why);
		return;
	}
	req->status = status;
	req->error = why;
	page_begin(req, MHD_get_reason_phrase_for(status), SECTION_NONE);
	html(req, "<h1>%s</h1><p><a href=/>Go to the doors</a></p>",
	     MHD_get_reason_phrase_for(status));
	page_end(req);
	req->answered = true;
}

void page_failure(struct request *req)
{
	page_refusal(req, req->status, req->error);
}

void form_open(struct request *req, const char *action, const char *class)
{
	html(req, "<form method=post action=\"%s\" class=\"%s\">", action, class);
	hidden_field(req, "csrf", req->login.csrf);
}

void hidden_field(struct request *req, const char *name, const char *value)
{
	html(req, "<input type=hidden name=\"%s\" value=\"%s\">", name, value);
}

void put_option(struct request *req, const char *value, const char *label, const char *chosen)
{
	html(req, "<option value=\"%s\"%s>%s</option>", value,
	     only_if(!strcmp(value, chosen), " selected"), label);
}

void put_checkbox(struct request *req, const char *name, const char *value, const char *label,
		  bool checked)
{
	html(req, "<label class=tick><input type=checkbox name=%s value=\"%s\"%s><bdi>%s</bdi>"
	     "</label>", name, value, only_if(checked, " checked"), label);
}

void put_name_options(struct request *req, const json_t *objects, const char *chosen)
{
	json_t *item, *match = list_find(objects, chosen);

	for_each_item(item, objects)
		put_option(req, field_text(item, "name"), field_text(item, "name"),
			   field_text(match, "name"));
	if (*chosen && !match)
		put_option(req, chosen, chosen, chosen);
}

void delete_button(struct request *req, const char *action, const char *name, const char *value,
		   const char *question)
{
	html(req, "<details class=confirm><summary class='button danger'>Delete…</summary>");
	form_open(req, action, "stack");
	hidden_field(req, name, value);
	html(req, "<p>%s</p><button class='danger solid'>Yes, delete</button></form></details>",
	     question);
}

void put_badge(struct request *req, const char *tone, const char *label)
{
	html(req, "<span class=\"badge %s\">%s</span>", tone, label);
}

const char *with_commas(struct request *req, long long number)
{
	if (number < 1000)
		return text(req, "%lld", number);
	return text(req, "%s,%03lld", with_commas(req, number / 1000), number % 1000);
}

const char *counted(struct request *req, long long count, const char *one, const char *many)
{
	if (count == 1)
		return text(req, "1 %s", one);
	return text(req, "%s %s", with_commas(req, count), many);
}

static void capitalise_word(char *words, const char *word)
{
	while (*words) {
		size_t length = strcspn(words, " ");

		if (length == strlen(word) && !strncmp(words, word, length))
			for (size_t i = 0; i < length; i++)
				words[i] = toupper((unsigned char)words[i]);
		words += length;
		words += strspn(words, " ");
	}
}

const char *in_words(struct request *req, const char *keyword)
{
	char words[128];

	snprintf(words, sizeof(words), "%s", keyword);
	for (char *each = words; *each; each++)
		if (*each == '-' || *each == '_')
			*each = ' ';
	capitalise_word(words, "pin");
	capitalise_word(words, "id");
	words[0] = toupper((unsigned char)words[0]);
	return text(req, "%s", words);
}

const char *query_of(struct request *req, const char *const *names)
{
	const char *query = "?";

	for (; *names; names++)
		if (*form_text(req, *names))
			query = text(req, "%s%s=%s&", query, *names,
				     url_encoded(req, form_text(req, *names)));
	return query;
}
