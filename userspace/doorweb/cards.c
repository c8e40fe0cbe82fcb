// SPDX-License-Identifier: GPL-2.0-only
/* A person's cards: typed in, taken from the log, or presented at a door. */
#include <errno.h>
#include <poll.h>

#include "doord.h"
#include "form.h"
#include "html.h"
#include "layout.h"
#include "pages.h"
#include "person.h"
#include "response.h"

#define ENROL_SECONDS 60
/* doord ends the wait itself. This is in case it hangs. */
#define PATIENCE_MS ((ENROL_SECONDS + 30) * 1000)

static void show_card(struct request *req, const char *id, const char *card)
{
	json_t *decoded = doord_call(req, "decode", json_pack("{ss}", "card", card)), *spelling;

	html(req, "<li><div><code>%s</code><p class='facts hint'>", card);
	for_each_item(spelling, json_object_get(decoded, "spellings"))
		html(req, "<span>%s</span>", json_string_value(spelling));
	html(req, "</p></div>");
	form_open(req, "/card/remove", "");
	hidden_field(req, "id", id);
	hidden_field(req, "card", card);
	html(req, "<button class='small danger' aria-label=\"Remove %s\">Remove</button></form>",
	     card);
}

static void enrol_form(struct request *req, const char *id, const json_t *doors)
{
	form_open(req, "/card/enrol", "stack");
	hidden_field(req, "id", id);
	html(req, "<div class='row ends'><label class=grow>Present a card at<select name=door>");
	put_name_options(req, doors, field(req, "door"));
	html(req, "</select></label><button class=primary id=enrol>Enrol</button></div>"
	     "<p class=hint>The next card at that door within %d seconds becomes theirs. "
	     "The door stays locked for it.</p></form>"
	     "<dialog id=waiting aria-labelledby=prompt><div class=pulse>", ENROL_SECONDS);
	put_icon(req, "M3 6h18v12H3zM3 10h18M7 14h4");
	html(req, "</div><h2 id=prompt>Present the card at <span></span></h2>"
	     "<p class=hint>Waiting up to %d seconds</p>"
	     "<form method=dialog><button>Cancel</button></form></dialog>", ENROL_SECONDS);
}

void cards_section(struct request *req, const json_t *person, const json_t *doors)
{
	const char *id = text(req, "%lld", number_of(person, "id"));
	json_t *cards = json_object_get(person, "cards"), *card;

	html(req, "<section class='card stack'><h2>Cards</h2><ul class=parts id=cards>");
	for_each_item(card, cards)
		show_card(req, id, json_string_value(card));
	if (!json_array_size(cards))
		html(req, "<li class=hint>No card yet.");
	html(req, "</ul>");
	if (json_array_size(doors))
		enrol_form(req, id, doors);
	form_open(req, "/card/add", "row ends");
	hidden_field(req, "id", id);
	html(req, "<label class=grow>Or type its number<input name=card value=\"%s\" required "
	     "autocomplete=off autocapitalize=none placeholder=h10301:99:1234></label>"
	     "<button>Add</button></form></section>", field(req, "card"));
}

void card_add(struct request *req)
{
	const char *card = field_trimmed(req, "card");

	person_change(req, json_pack("{s[s]}", "add_cards", card),
		      text(req, "Added the card %s.", card));
}

void card_remove(struct request *req)
{
	const char *card = field(req, "card");

	person_change(req, json_pack("{s[s]}", "remove_cards", card),
		      text(req, "Removed the card %s.", card));
}

/* Stop if the browser leaves, or a stranger's card could be enrolled with nobody watching. */
static json_t *await_card(struct request *req)
{
	struct pollfd watched[] = {
		{ .fd = request_socket(req), .events = POLLRDHUP },
		{ .fd = client_fd(req->doord), .events = POLLIN },
	};
	json_t *reply;
	int got;

	while (!(got = client_receive(req->doord, &reply, 0))) {
		int ready = poll(watched, 2, PATIENCE_MS);

		if (ready < 0 && errno == EINTR)
			continue;
		if (ready <= 0 || watched[0].revents)
			break;
	}
	if (got > 0)
		return doord_check(req, reply);
	doord_close(req);
	fail(req, MHD_HTTP_SERVICE_UNAVAILABLE, "The wait for a card was cut off.");
	return NULL;
}

void card_enrol(struct request *req)
{
	json_int_t id = field_number(req, "id");
	json_t *reply;

	if (!doord_client(req)) {
		page_failure(req);
		return;
	}
	/* A failure to send shows as a failure to receive. */
	client_send(req->doord, "enrol", json_pack("{sIsssi}", "id", id, "door", field(req, "door"),
						   "timeout", ENROL_SECONDS));
	reply = await_card(req);
	if (reply)
		respond_done(req, person_url(req, id),
			     text(req, "Enrolled the card %s.", string_of(reply, "card")));
	else
		person_show(req, NULL);
}
