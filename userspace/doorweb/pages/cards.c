// SPDX-License-Identifier: GPL-2.0-only
/* Changes to a person's cards: typed in, taken from the log, or presented at a door. */
#include "doorweb/http/form.h"
#include "doorweb/pages/card_list.h"
#include "doorweb/pages/doord.h"
#include "doorweb/pages/pages.h"
#include "doorweb/pages/person.h"
#include "doorweb/pages/person_facts.h"

/* doord ends the wait itself. This is in case it hangs. */
#define ENROL_TIMEOUT_MS ((ENROL_SECONDS + 30) * 1000)

/* For a notice. A card that doord cannot read gets an error in its place. */
static const char *named_card(struct request *req)
{
	const char *card = form_trimmed(req, "card");
	json_t *decoded = doord_call(req, "decode", json_pack("{ss}", "card", card));

	if (*field_text(decoded, "printed"))
		return field_text(decoded, "printed");
	return card;
}

void card_add(struct request *req)
{
	const char *notice = text(req, "Added the card %s.", named_card(req));

	person_change(req, json_pack("{s[s]}", "add_cards", form_trimmed(req, "card")), notice);
}

void card_remove(struct request *req)
{
	const char *notice = text(req, "Removed the card %s.", named_card(req));

	person_change(req, json_pack("{s[s]}", "remove_cards", form_trimmed(req, "card")), notice);
}

static void mark_card(struct request *req, const char *call, const char *outcome)
{
	const char *notice = text(req, "The card %s %s.", named_card(req), outcome);
	json_t *params = json_pack("{ss}", "card", form_trimmed(req, "card"));

	person_changed(req, doord_call(req, call, params), notice);
}

void card_mark_lost(struct request *req)
{
	mark_card(req, "card.lost", "is marked as lost, and opens no door");
}

void card_mark_found(struct request *req)
{
	mark_card(req, "card.found", "works again");
}

/* The wait ends if the browser leaves, or a stranger's card could be enrolled unwatched. */
void card_enrol(struct request *req)
{
	json_t *params = json_pack("{sIsssi}", "id", (json_int_t)form_number(req, "id"),
				   "door", form_text(req, "door"), "timeout", ENROL_SECONDS);
	json_t *reply = doord_wait(req, "enrol", params, ENROL_TIMEOUT_MS);
	const char *card = card_as_shown(json_object_get(reply, "person"),
					 field_text(reply, "card"));

	person_changed(req, reply, text(req, "Enrolled the card %s.", card));
}
