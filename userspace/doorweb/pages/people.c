// SPDX-License-Identifier: GPL-2.0-only
/* Finding people. A page starts after a name, so the last page is as quick as the first. */
#include "doorweb/http/form.h"
#include "doorweb/http/html.h"
#include "doorweb/pages/access.h"
#include "doorweb/pages/card_list.h"
#include "doorweb/pages/controllers.h"
#include "doorweb/pages/doord.h"
#include "doorweb/pages/layout.h"
#include "doorweb/pages/pages.h"
#include "doorweb/pages/person_facts.h"

#define PAGE_SIZE 50

/* What the links to other pages of the list carry along. */
static const char *const filters[] = {
	"search", "group", "suspended", "expiry", "card", "door", NULL
};

/* Takes over @params. */
static json_t *find_people(struct request *req, json_t *params)
{
	json_object_set_new(params, "limit", json_integer(PAGE_SIZE));
	set_if_given(params, "search", form_trimmed(req, "search"));
	set_if_given(params, "group", form_text(req, "group"));
	set_if_given(params, "after", form_text(req, "after"));
	if (*form_text(req, "after_id"))
		json_object_set_new(params, "after_id", json_integer(form_number(req, "after_id")));
	if (*form_text(req, "suspended"))
		json_object_set_new(params, "suspended",
				    json_boolean(!form_is(req, "suspended", "no")));
	if (form_is(req, "expiry", "past"))
		json_object_set_new(params, "expired", json_true());
	else if (*form_text(req, "expiry"))
		json_object_set_new(params, "expiring", json_integer(form_number(req, "expiry")));
	return doord_call(req, "person.list", params);
}

static void show_credentials(struct request *req, const json_t *person)
{
	json_t *first = json_array_get(json_object_get(person, "cards"), 0);
	size_t cards = size_of(person, "cards");

	html(req, "<p class='facts hint'>");
	if (cards == 1 && json_object_get(json_object_get(person, "printed"), json_string_value(first)))
		html(req, "<span>Card %s</span>", card_as_shown(person, json_string_value(first)));
	else if (cards)
		html(req, "<span>%s</span>", counted(req, cards, "card", "cards"));
	else
		html(req, "<span>No card</span>");
	if (size_of(person, "lost_cards"))
		html(req, "<span>%d lost</span>", (int)size_of(person, "lost_cards"));
	if (field_flag(person, "has_pin"))
		html(req, "<span>PIN</span>");
	html(req, "</p>");
}

static void show_person(struct request *req, const json_t *person, const char *card_to_give)
{
	const char *name = field_text(person, "name");
	long long id = field_number(person, "id");

	html(req, "<tr><td class=lead><p class=chips><a href=\"%s\"><bdi>%s</bdi></a>",
	     person_url(req, id), name);
	if (*field_text(person, "member_id"))
		html(req, "<bdi class=hint>%s</bdi>", field_text(person, "member_id"));
	person_badges(req, person);
	html(req, "</p><td>");
	person_chips(req, person);
	html(req, "<td>");
	show_credentials(req, person);
	html(req, "<td class=act>");
	if (!card_to_give || !may_change(req, person))
		return;
	form_open(req, "/card/add", "");
	hidden_field(req, "id", text(req, "%lld", id));
	hidden_field(req, "card", card_to_give);
	html(req, "<button class=small aria-label=\"Give card to %s\">Give card</button></form>",
	     name);
}

static void show_people(struct request *req, const json_t *found, const char *card_to_give)
{
	json_t *people = json_object_get(found, "people"), *person;
	json_t *last = json_array_get(people, json_array_size(people) - 1);
	const char *query = query_of(req, filters);
	bool filtered = query[1];

	html(req, "<section class='card flush'>");
	if (last) {
		html(req, "<table class=list><thead><tr><th>Name<th>Groups and doors<th>Opens with"
		     "<th><span class=unseen>Action</span><tbody>");
		for_each_item(person, people)
			show_person(req, person, card_to_give);
		html(req, "</table>");
	} else if (filtered) {
		html(req, "<p class=empty>Nobody matches.</p>");
	} else {
		html(req, "<p class=empty>Nobody is here yet.</p>");
	}
	html(req, "</section><nav class=pager aria-label=Pages>");
	if (*form_text(req, "after"))
		html(req, "<a class=button href=\"%s\">First page</a>", query);
	if (field_flag(found, "more"))
		html(req, "<a class=button rel=next href=\"%safter=%s&#38;after_id=%lld\">Next page"
		     "</a>", query, url_encoded(req, field_text(last, "name")),
		     field_number(last, "id"));
	html(req, "</nav>");
}

static void search_field(struct request *req)
{
	html(req, "<input class=grow type=search name=search value=\"%s\" "
	     "placeholder='Name, card, member ID or email' aria-label='Name, card, member ID or "
	     "email'>", form_text(req, "search"));
}

static void filter_form(struct request *req, const json_t *groups, const json_t *doors)
{
	html(req, "<form class=toolbar role=search action=/people>");
	search_field(req);
	html(req, "<select name=group aria-label=Group><option value=''>Any group");
	put_name_options(req, groups, form_text(req, "group"));
	html(req, "</select><select name=door aria-label=Door><option value=''>Any door");
	put_name_options(req, doors, form_text(req, "door"));
	html(req, "</select><select name=suspended aria-label=Standing><option value=''>Everyone");
	put_option(req, "yes", "Suspended", form_text(req, "suspended"));
	put_option(req, "no", "Not suspended", form_text(req, "suspended"));
	html(req, "</select><select name=expiry aria-label='End date'><option value=''>Any end date");
	put_option(req, "past", "Has ended", form_text(req, "expiry"));
	put_option(req, "7", "Ends within 7 days", form_text(req, "expiry"));
	put_option(req, "30", "Ends within 30 days", form_text(req, "expiry"));
	html(req, "</select><button>Find</button></form>");
}

static const char *add_label(const struct request *req)
{
	if (may(req, ROLE_MANAGER))
		return "Add a person";
	return "Add a visitor";
}

void people_page(struct request *req)
{
	json_t *params = json_object();
	json_t *found, *groups, *doors;

	set_if_given(params, "door", form_text(req, "door"));
	found = find_people(req, params);
	groups = group_names(req);
	doors = site_doors(req);

	page_begin(req, "People", SECTION_PEOPLE);
	html(req, "<header class=title><div><h1>People</h1>");
	if (json_is_integer(json_object_get(found, "total")))
		html(req, "<p class=hint id=total>%s</p>",
		     counted(req, field_number(found, "total"), "person", "people"));
	html(req, "</div>");
	if (may(req, ROLE_RECEPTIONIST))
		html(req, "<a class='button primary' href=/people/new>%s</a>", add_label(req));
	html(req, "</header>");
	filter_form(req, groups, doors);
	show_people(req, found, NULL);
	page_end(req);
}

/* Where a denied line of the log leads: whose card is this? "door" is where it was denied. */
void card_owner_page(struct request *req)
{
	const char *card = form_text(req, "card"), *door = form_text(req, "door");
	json_t *decoded = doord_call(req, "decode", json_pack("{ss}", "card", card));
	json_t *found = find_people(req, json_object());

	if (!decoded) {
		page_failure(req);
		return;
	}
	if (*field_text(decoded, "printed"))
		card = field_text(decoded, "printed");
	page_begin(req, "Enrol a card", SECTION_PEOPLE);
	html(req, "<header class=title><div><a class=back href=/log>Log</a>"
	     "<h1>Whose card?</h1></div><a class='button primary' "
	     "href=\"/people/new?card=%s&amp;door=%s\">%s</a></header>"
	     "<p class='facts hint'><code>%s</code>",
	     url_encoded(req, card), url_encoded(req, door), add_label(req), card);
	card_spellings(req, decoded);
	html(req, "</p><form class=toolbar role=search action=/card>");
	hidden_field(req, "card", card);
	hidden_field(req, "door", door);
	search_field(req);
	html(req, "<button>Find</button></form>");
	show_people(req, found, card);
	page_end(req);
}
