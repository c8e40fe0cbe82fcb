// SPDX-License-Identifier: GPL-2.0-only
#include <err.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>
#include <sys/param.h>

#include "doorctl/cli.h"
#include "doorctl/commands.h"
#include "doorctl/similar.h"
#include "lib/card_style.h"
#include "lib/text.h"

#define PAGE_SIZE	1000
#define SIMILAR_SHOWN	5

/* The name may be left out if an option says who is meant. */
static void take_name_operand(json_t *params)
{
	if (cli.operands)
		cli_set_text(params, "name", cli.operand[0]);
	else if (!json_object_get(params, "id") && !json_object_get(params, "member_id"))
		cli_mistake("say who is meant: give NAME, --member-id or --id");
}

static void print_field(const json_t *person, const char *label, const char *key)
{
	if (*field(person, key))
		printf("%s%s", label, field(person, key));
}

/* By their printed numbers, where the site has a card format. */
static void print_cards(const json_t *person, const char *label, const char *key)
{
	json_t *printed = json_object_get(person, "printed"), *shown = json_array(), *card;
	size_t i;

	json_array_foreach(json_object_get(person, key), i, card)
		json_array_append(shown, json_object_get(printed, json_string_value(card)) ?: card);
	print_list(label, shown);
	json_decref(shown);
}

static void print_suspension(const json_t *person)
{
	json_t *cause;
	size_t i;

	if (field_flag(person, "suspended"))
		printf("; SUSPENDED");
	json_array_foreach(json_object_get(person, "suspended_by"), i, cause) {
		if (!strcmp(json_string_value(cause), "sync"))
			printf(", not in the member list");
		if (!strcmp(json_string_value(cause), "status"))
			printf(", by the member list");
	}
}

static void print_person(const json_t *person)
{
	if (cli_show_json(person))
		return;
	printf("%s:", field(person, "name"));
	print_cards(person, " cards ", "cards");
	printf("%s %s", json_array_size(json_object_get(person, "cards")) ? ";" : "",
	       field_flag(person, "has_pin") ? "PIN" : "no PIN");
	print_list("; doors ", json_object_get(person, "doors"));
	print_list("; groups ", json_object_get(person, "groups"));
	if (!json_array_size(json_object_get(person, "doors")) &&
	    !json_array_size(json_object_get(person, "groups")))
		printf("; no doors");
	print_field(person, "; from ", "valid_from");
	print_field(person, "; until ", "valid_until");
	if (json_is_integer(json_object_get(person, "uses")))
		printf("; used %lld of %lld", field_number(person, "used"),
		       field_number(person, "uses"));
	print_list("; inside ", json_object_get(person, "inside"));
	print_cards(person, "; lost cards ", "lost_cards");
	print_field(person, "; member ID ", "member_id");
	print_field(person, "; email ", "email");
	print_suspension(person);
	putchar('\n');
}

static void print_notes(const json_t *person)
{
	const char *notes = json_string_value(json_object_get(person, "notes"));
	char line[1100];

	while (notes && *notes && !cli.json) {
		size_t length = strcspn(notes, "\n");

		text_copy_clean(line, notes, MIN(length + 1, sizeof(line)));
		printf("  %s\n", line);
		notes += length + strspn(notes + length, "\n");
	}
}

static void print_warnings(const json_t *reply)
{
	json_t *warning;
	size_t i;

	json_array_foreach(json_object_get(reply, "warnings"), i, warning)
		warnx("warning: %s", json_string_value(warning));
}

/* These are stored as asked, but a reader may never report them. */
static void warn_of_reserved_values(const json_t *params)
{
	const char *pin = json_string_value(json_object_get(params, "pin"));
	json_t *cards = json_object_get(params, "cards") ?: json_object_get(params, "add_cards");
	struct problem unused;
	char card[CARD_SIZE];
	json_t *spelling;
	size_t i;

	if (pin && !strcmp(pin + strspn(pin, "0"), "65535"))
		warnx("warning: this PIN will not work on a buffered keypad, where 65535 is the "
		      "code for an error");
	json_array_foreach(cards, i, spelling)
		if (!card_parse(json_string_value(spelling), card, &unused) && card_is_blank(card))
			warnx("warning: %s will open no door, because readers send all zeros or "
			      "all ones when they have read nothing", card);
}

static int call_and_show(const char *call, json_t *params)
{
	json_t *reply, *person;

	warn_of_reserved_values(params);
	reply = cli_call(call, params);
	person = json_object_get(reply, "person");
	print_warnings(reply);
	print_person(person);
	print_notes(person);
	json_decref(reply);
	return 0;
}

int cmd_add(json_t *params)
{
	cli_set_text(params, "name", cli.operand[0]);
	return call_and_show("person.add", params);
}

int cmd_set(json_t *params)
{
	take_name_operand(params);
	if (json_object_size(params) == 1)
		cli_mistake("there is nothing to change: give an option, such as --door");
	return call_and_show("person.set", params);
}

static int set_suspended(json_t *params, bool suspended)
{
	json_t *found;
	json_int_t id;

	take_name_operand(params);
	/* Find them first: person.set would take a member ID that is not theirs for a new one. */
	found = cli_call("person.get", params);
	id = field_number(json_object_get(found, "person"), "id");
	json_decref(found);
	return call_and_show("person.set",
			     json_pack("{s:I s:b}", "id", id, "suspended", suspended));
}

int cmd_suspend(json_t *params)
{
	return set_suspended(params, true);
}

int cmd_resume(json_t *params)
{
	return set_suspended(params, false);
}

int cmd_remove(json_t *params)
{
	take_name_operand(params);
	return cli_do("person.remove", params);
}

int cmd_show(json_t *params)
{
	take_name_operand(params);
	return call_and_show("person.get", params);
}

static int mark_card(json_t *params, const char *call)
{
	cli_set_text(params, "card", cli.operand[0]);
	return call_and_show(call, params);
}

int cmd_lost(json_t *params)
{
	return mark_card(params, "card.lost");
}

int cmd_found(json_t *params)
{
	return mark_card(params, "card.found");
}

/* Takes over @params. */
static void each_person(json_t *params, void (*take)(const json_t *person))
{
	json_object_set_new(params, "limit", json_integer(PAGE_SIZE));
	cli_set_text(params, "after", "");
	for (bool more = true; more;) {
		json_t *reply = cli_call("person.list", json_copy(params)), *person;
		size_t i;

		json_array_foreach(json_object_get(reply, "people"), i, person) {
			take(person);
			json_object_set(params, "after", json_object_get(person, "name"));
			json_object_set(params, "after_id", json_object_get(person, "id"));
		}
		more = field_flag(reply, "more");
		if (!more)
			print_warnings(reply);
		json_decref(reply);
	}
	json_decref(params);
}

int cmd_list(json_t *params)
{
	each_person(params, print_person);
	return 0;
}

static void mention_if_similar(const json_t *person)
{
	static int shown;

	if (shown < SIMILAR_SHOWN && name_is_similar(cli.operand[0], field(person, "name"))) {
		fprintf(stderr, "Did you mean %s? If so, press Ctrl-C.\n", field(person, "name"));
		shown++;
	}
}

/* Without this, a misspelt name would quietly become a second person. */
static void announce_newcomer(const json_t *params)
{
	json_t *who = json_pack("{s:O* s:O*}", "name", json_object_get(params, "name"),
				"member_id", json_object_get(params, "member_id"));
	json_t *reply = client_call(cli_client(), "person.get", who);

	if (strcmp(reply_error(reply), "not-found")) {
		cli_check(reply);
	} else {
		fprintf(stderr, "Adding a new person called %s.\n", field(params, "name"));
		each_person(json_object(), mention_if_similar);
	}
	json_decref(reply);
}

static void *print_requests(void *subscription)
{
	json_t *line;

	while (client_receive(subscription, &line, -1) > 0) {
		if (json_object_get(line, "event"))
			fputs("The card may have been misread. Present it again.\n", stderr);
		json_decref(line);
	}
	return NULL;
}

/* "enrol" answers only when it ends. A request to present the card again comes as an event. */
static void follow_requests(const char *door)
{
	struct client *subscription = client_open(cli.socket);
	pthread_t thread;
	json_t *reply;

	if (!subscription)
		return;
	reply = client_call(subscription, "subscribe",
			    json_pack("{s:s s:s}", "door", door, "reason", "present-again"));
	if (reply_ok(reply) && !pthread_create(&thread, NULL, print_requests, subscription))
		pthread_detach(thread);
	else
		client_close(subscription);
	json_decref(reply);
}

int cmd_enrol(json_t *params)
{
	take_name_operand(params);
	cli_choose_door(params);
	if (cli.operands)
		announce_newcomer(params);
	json_object_set_new(params, "create", json_true());
	/* First, so that a doord that does not answer is noticed as for any other command. */
	cli_client();
	follow_requests(field(params, "door"));
	fprintf(stderr, "Present the card at %s.\n", field(params, "door"));
	return call_and_show("enrol", params);
}

/* Only a printed number needs doord, which knows the site's card format. */
static void read_card(const char *text, char card[CARD_SIZE])
{
	struct problem problem;
	struct client *client;
	json_t *reply;

	if (card_doubt(&(struct card_style){ }, text, &problem))
		warnx("warning: %s", problem.message);
	if (!card_parse(text, card, &problem))
		return;
	client = client_open(cli.socket);
	if (!client)
		cli_die("%s", problem.message);
	client_close(client);
	reply = cli_call("decode", json_pack("{s:s}", "card", text));
	text_copy(card, field(reply, "card"), CARD_SIZE);
	json_decref(reply);
}

int cmd_decode(json_t *params)
{
	json_t *decoded, *spelling;
	char card[CARD_SIZE];
	size_t i;

	json_decref(params);
	read_card(cli.operand[0], card);
	decoded = card_decode(card);
	if (!cli_show_json(decoded)) {
		puts(card);
		json_array_foreach(json_object_get(decoded, "spellings"), i, spelling)
			puts(json_string_value(spelling));
		json_array_foreach(json_object_get(decoded, "partial"), i, spelling)
			printf("%s (explains only some of the bits)\n",
			       json_string_value(spelling));
	}
	json_decref(decoded);
	return 0;
}
