// SPDX-License-Identifier: GPL-2.0-only
#include <err.h>
#include <stdio.h>
#include <string.h>
#include <sys/param.h>

#include "doorctl/cli.h"
#include "doorctl/commands.h"
#include "lib/card.h"
#include "lib/text.h"
#include "lib/when.h"

#define PAGE_SIZE	1000

static const char *const csv_columns[] = {
	"time", "type", "door", "reader", "result", "reason", "person", "card", "actor", "user",
	"detail", "controller", "printed",
};

static void print_csv_header(void)
{
	fputs("\ufeffid,", stdout);
	for (size_t i = 0; i < ARRAY_SIZE(csv_columns); i++)
		printf("%s,", csv_columns[i]);
	puts("person_id");
}

static void print_csv(const json_t *event)
{
	printf("%lld,", field_number(event, "id"));
	for (size_t i = 0; i < ARRAY_SIZE(csv_columns); i++)
		text_write_cell(stdout, field(event, csv_columns[i]), ',');
	if (field_number(event, "person_id"))
		printf("%lld", field_number(event, "person_id"));
	putchar('\n');
}

static void print_field(const json_t *event, const char *before, const char *name)
{
	if (*field(event, name))
		printf("%s%s", before, field(event, name));
}

static void print_text(const json_t *event)
{
	bool has_printed = *field(event, "printed");
	const char *time = field(event, "time");

	printf("%.10s %.8s %s", time, strlen(time) > 11 ? time + 11 : "", field(event, "type"));
	print_field(event, " ", "door");
	print_field(event, " on ", "controller");
	print_field(event, " ", "result");
	print_field(event, " ", "reason");
	print_field(event, ": ", "person");
	print_field(event, ", card ", has_printed ? "printed" : "card");
	if (!has_printed && !strcmp(field(event, "reason"), "unknown-card")) {
		json_t *decoded = card_decode(field(event, "card"));

		print_list(", which fits ", json_object_get(decoded, "spellings"));
		json_decref(decoded);
	}
	print_field(event, ", by ", "actor");
	if (*field(event, "detail"))
		printf(" (%s)", field(event, "detail"));
	putchar('\n');
}

static void print_event(const json_t *event)
{
	if (cli_flag("-csv"))
		print_csv(event);
	else if (!cli_show_json(event))
		print_text(event);
}

/* Page through the log from @cursor, which is "after" or "before", for up to @count events. */
static json_int_t walk(const json_t *filters, const char *cursor, json_int_t id, json_int_t count,
		       void (*take)(const json_t *event))
{
	for (bool more = true; more && count;) {
		json_t *params = json_deep_copy(filters), *reply, *event;
		size_t i;

		json_object_set_new(params, cursor, json_integer(id));
		json_object_set_new(params, "limit", json_integer(MIN(count, PAGE_SIZE)));
		reply = cli_call("log", params);
		json_array_foreach(json_object_get(reply, "events"), i, event) {
			id = field_number(event, "id");
			count--;
			if (take)
				take(event);
		}
		more = field_flag(reply, "more");
		json_decref(reply);
	}
	return id;
}

static int follow(json_t *filters, json_int_t after)
{
	json_object_set_new(filters, "after", json_integer(after));
	json_decref(cli_call("subscribe", filters));
	while (!fflush(stdout)) {
		json_t *line;

		if (client_receive(cli_client(), &line, -1) < 0)
			cli_die("doord has closed the connection");
		if (json_object_get(line, "event"))
			print_event(json_object_get(line, "event"));
		json_decref(line);
	}
	return EXIT_TROUBLE;
}

static int verify_chain(json_t *params)
{
	json_t *reply = cli_call("log.verify", params);
	bool intact = field_flag(reply, "intact");

	if (!cli_show_json(reply)) {
		if (intact)
			printf("intact: %lld events, up to event %lld with hash %s\n",
			       field_number(reply, "events"), field_number(reply, "last_id"),
			       field(reply, "last_hash"));
		else
			printf("BROKEN: %s\n", field(reply, "problem"));
	}
	json_decref(reply);
	return intact ? 0 : EXIT_NO;
}

static void spell_out_day(json_t *filters, const char *name)
{
	int64_t today = when_local(when_now_ms() / 1000) / DAY_SECONDS;
	char date[WHEN_SIZE];

	if (!strcasecmp(field(filters, name), "today"))
		cli_set_text(filters, name, when_format_day(today, date));
	if (!strcasecmp(field(filters, name), "yesterday"))
		cli_set_text(filters, name, when_format_day(today - 1, date));
}

static bool is_in_log(const json_t *filters, const char *name)
{
	json_t *reply = cli_call("log", json_pack("{s:O s:i}", name, json_object_get(filters, name),
						  "limit", 1));
	bool found = json_array_size(json_object_get(reply, "events"));

	json_decref(reply);
	return found;
}

/* A misspelt word would look like a quiet day. One from a later doord is in its log. */
static void check_word(const json_t *filters, const char *name, const char *const *words)
{
	char valid[200] = "";

	if (!json_object_get(filters, name))
		return;
	for (; *words; words++) {
		if (!strcasecmp(*words, field(filters, name)))
			return;
		text_append(valid, sizeof(valid), "%s%s", *words, words[1] ? ", " : "");
	}
	if (!is_in_log(filters, name))
		cli_die("no event has the %s \"%s\"; --%s takes one of: %s", name,
			field(filters, name), name, valid);
}

/* It may have been renamed or removed, so its events still count. */
static void check_door(const json_t *filters)
{
	json_t *status, *door;
	bool known = false;
	size_t i;

	if (!json_object_get(filters, "door"))
		return;
	status = cli_call("status", json_object());
	json_array_foreach(json_object_get(status, "doors"), i, door)
		known |= !strcasecmp(field(door, "name"), field(filters, "door"));
	json_decref(status);
	if (!known && !is_in_log(filters, "door"))
		warnx("warning: there is no door called %s", field(filters, "door"));
}

/* The log has the events of people who were removed, too. */
static void check_person(const json_t *filters)
{
	if (json_object_get(filters, "person") && !is_in_log(filters, "person"))
		warnx("warning: the log has no event of anyone called %s", field(filters, "person"));
}

static void find_member(json_t *filters)
{
	json_t *member_id = json_object_get(cli.own, "-member-id"), *reply;

	if (!member_id)
		return;
	reply = cli_call("person.get", json_pack("{s:O}", "member_id", member_id));
	json_object_set(filters, "person_id",
			json_object_get(json_object_get(reply, "person"), "id"));
	json_decref(reply);
}

static void prepare_filters(json_t *filters)
{
	static const char *const types[] = {
		"access", "alarm", "door", "reader", "change", "login", "system", NULL
	};
	static const char *const results[] = {
		"granted", "denied", "raised", "cleared", "ok", "failed", NULL
	};

	spell_out_day(filters, "since");
	spell_out_day(filters, "until");
	check_word(filters, "type", types);
	check_word(filters, "result", results);
	check_door(filters);
	check_person(filters);
	find_member(filters);
}

int cmd_log(json_t *filters)
{
	json_int_t after = field_number(cli.own, "-after"), last = field_number(cli.own, "-last");
	bool limited = json_object_get(cli.own, "-last");

	if (cli.json && cli_flag("-csv"))
		cli_mistake("give --csv or --json, not both");
	if (cli_flag("-verify") && json_object_size(filters) + json_object_size(cli.own) > 1)
		cli_mistake("--verify checks the whole log, so it takes no filters, "
			    "and no --csv or --follow");
	if (cli_flag("-verify"))
		return verify_chain(filters);
	prepare_filters(filters);
	/* Like tail: with --follow, a little of the past unless told where to start. */
	if (!limited && cli_flag("-follow") && !json_object_get(cli.own, "-after") &&
	    !json_object_get(filters, "since")) {
		limited = true;
		last = 10;
	}
	if (limited) {
		json_int_t oldest = walk(filters, "before", INT64_MAX, last, NULL);

		/* If nothing matched, neither can anything before what is to come. */
		if (oldest > after && (oldest != INT64_MAX || !last))
			after = oldest - 1;
	}
	if (cli_flag("-csv"))
		print_csv_header();
	if (cli_flag("-follow"))
		return follow(filters, after);
	walk(filters, "after", after, limited ? last : INT64_MAX, print_event);
	json_decref(filters);
	return 0;
}
