// SPDX-License-Identifier: GPL-2.0-only
/* The part of a person's page that says what each door would answer them now. */
#include <ctype.h>

#include "doorweb/http/html.h"
#include "doorweb/pages/doord.h"
#include "doorweb/pages/layout.h"
#include "doorweb/pages/person_check.h"

static const char *as_sentence(struct request *req, const char *words)
{
	if (!*words)
		return "";
	return text(req, "%c%s.", toupper((unsigned char)*words), words + 1);
}

static void show_answer(struct request *req, const json_t *person, const char *door)
{
	/* By id, because two people may share a name. */
	json_t *question = json_pack("{sssI}", "door", door, "id", field_number(person, "id"));
	json_t *answer = doord_try(req, "check", question);
	const char *why = "doord could not answer. Load the page again.";

	if (answer)
		why = as_sentence(req, field_text(answer, "explanation"));
	html(req, "<li><div><bdi>%s</bdi><p class=hint>%s</p></div>", door, why);
	if (!answer)
		put_badge(req, "", "Not known");
	else if (string_is(answer, "result", "granted"))
		put_badge(req, "good", "Yes");
	else
		put_badge(req, "warn", "No");
}

void check_section(struct request *req, const json_t *person, const json_t *doors)
{
	json_t *door;

	if (!may(req, ROLE_MANAGER) || !json_array_size(doors))
		return;
	html(req, "<section class='card stack'><h2>Would they get in now?</h2>"
	     "<ul class=parts id=answers>");
	for_each_item(door, doors)
		show_answer(req, person, field_text(door, "name"));
	html(req, "</ul></section>");
}
