// SPDX-License-Identifier: GPL-2.0-only
/* The part of a person's page that lists their cards and offers to add one. */
#include "doorweb/http/form.h"
#include "doorweb/http/html.h"
#include "doorweb/pages/card_list.h"
#include "doorweb/pages/doord.h"
#include "doorweb/pages/layout.h"
#include "doorweb/pages/person_facts.h"

void card_input(struct request *req, bool required)
{
	json_t *site = doord_call(req, "hello", json_object());
	const char *example = "h10301:99:1234";

	if (*field_text(site, "card_format"))
		example = "As printed on the card";
	html(req, "<input name=card value=\"%s\" autocomplete=off autocapitalize=none "
	     "placeholder=\"%s\"%s>", form_text(req, "card"), example,
	     only_if(required, " required"));
}

void card_spellings(struct request *req, const json_t *decoded)
{
	json_t *spelling;

	/* With the site's own format known, the others that happen to fit would only confuse. */
	if (*field_text(decoded, "printed")) {
		html(req, "<span>%s</span>", field_text(decoded, "card"));
		return;
	}
	for_each_item(spelling, json_object_get(decoded, "spellings"))
		html(req, "<span>%s</span>", json_string_value(spelling));
}

static void card_buttons(struct request *req, const json_t *person, const char *card, bool lost)
{
	const char *shown = card_as_shown(person, card);

	form_open(req, "/card/remove", "row");
	hidden_field(req, "id", text(req, "%lld", field_number(person, "id")));
	hidden_field(req, "card", card);
	html(req, "<button class='small danger' aria-label=\"Remove %s\">Remove</button>", shown);
	if (lost)
		html(req, "<button class=small formaction=/card/found "
		     "aria-label=\"Mark found: %s\">Mark found</button></form>", shown);
	else
		html(req, "<button class=small formaction=/card/lost "
		     "aria-label=\"Mark lost: %s\">Mark lost</button></form>", shown);
}

static void show_card(struct request *req, const json_t *person, const char *card, bool lost)
{
	html(req, "<li><div><code>%s</code> ", card_as_shown(person, card));
	if (lost)
		put_badge(req, "bad", "Lost");
	html(req, "<p class='facts hint'>");
	card_spellings(req, doord_call(req, "decode", json_pack("{ss}", "card", card)));
	html(req, "</p></div>");
	if (may_change(req, person))
		card_buttons(req, person, card, lost);
}

#define AGAIN_HINT "If the reader shows red or gives a long beep, present the card again."

static void enrol_form(struct request *req, const char *id, const json_t *doors)
{
	form_open(req, "/card/enrol", "stack");
	hidden_field(req, "id", id);
	html(req, "<div class='row ends'><label class=grow>Present a card at<select name=door>");
	put_name_options(req, doors, form_text(req, "door"));
	html(req, "</select></label><button class=primary id=enrol>Enrol</button></div>"
	     "<p class=hint>The next unknown card at that door within %d seconds becomes "
	     "theirs. The door stays locked for it. " AGAIN_HINT "</p></form>"
	     "<dialog id=waiting aria-labelledby=prompt><div class=pulse>", ENROL_SECONDS);
	put_icon(req, "M3 6h18v12H3zM3 10h18M7 14h4");
	html(req, "</div><h2 id=prompt>Present the card at <span></span></h2>"
	     "<p class=hint>Waiting up to %d seconds</p><p class=hint>" AGAIN_HINT "</p>"
	     "<form method=dialog><button>Cancel</button></form></dialog>", ENROL_SECONDS);
}

static void type_form(struct request *req, const char *id)
{
	form_open(req, "/card/add", "row ends");
	hidden_field(req, "id", id);
	html(req, "<label class=grow>Or type its number");
	card_input(req, true);
	html(req, "</label><button>Add</button></form>");
}

void cards_section(struct request *req, const json_t *person, const json_t *doors)
{
	const char *id = text(req, "%lld", field_number(person, "id"));
	json_t *card;

	html(req, "<section class='card stack'><h2>Cards</h2><ul class=parts id=cards>");
	for_each_item(card, json_object_get(person, "cards"))
		show_card(req, person, json_string_value(card), false);
	for_each_item(card, json_object_get(person, "lost_cards"))
		show_card(req, person, json_string_value(card), true);
	if (!size_of(person, "cards") && !size_of(person, "lost_cards"))
		html(req, "<li class=hint>No card yet.");
	html(req, "</ul>");
	if (may_change(req, person)) {
		if (json_array_size(doors))
			enrol_form(req, id, doors);
		type_form(req, id);
	}
	html(req, "</section>");
}
