// SPDX-License-Identifier: GPL-2.0-only
#include <stdio.h>
#include <string.h>

#include "doorctl/import_report.h"

static void print_rest(FILE *file, json_int_t count, const json_t *shown)
{
	json_int_t rest = count - (json_int_t)json_array_size(shown);

	if (rest > 0)
		fprintf(file, "... and %lld more\n", rest);
}

static void print_remarks(const json_t *remarks, json_int_t count, const char *label,
			  const char *text)
{
	json_t *remark;
	size_t i;

	json_array_foreach(remarks, i, remark) {
		fputs(label, stderr);
		if (field_number(remark, "row")) {
			fprintf(stderr, "row %lld", field_number(remark, "row"));
			if (*field(remark, "column"))
				fprintf(stderr, ", column %s", field(remark, "column"));
			fputs(": ", stderr);
		}
		fprintf(stderr, "%s\n", field(remark, text));
	}
	print_rest(stderr, count, remarks);
}

void import_report_remarks(const json_t *reply)
{
	print_remarks(json_object_get(reply, "skipped"), field_number(reply, "skipped_count"),
		      "skipped ", "reason");
	print_remarks(json_object_get(reply, "warnings"), field_number(reply, "warning_count"),
		      "warning: ", "message");
	print_remarks(json_object_get(reply, "errors"), field_number(reply, "error_count"), "",
		      "message");
}

static void print_columns(const json_t *columns)
{
	const char *lead = "Columns: ";
	json_t *column;
	size_t i;

	json_array_foreach(columns, i, column) {
		if (!strcmp(field(column, "field"), "ignore"))
			continue;
		printf("%s%s", lead, field(column, "heading"));
		if (!*field(column, "heading"))
			printf("#%lld", field_number(column, "number"));
		if (strcmp(field(column, "heading"), field(column, "field")))
			printf(" = %s", field(column, "field"));
		lead = ", ";
	}
	putchar('\n');
}

/* The "old" or the "new" value, with cards as they are printed. */
static const char *value_of(const json_t *item, const char *side)
{
	char printed[16];

	snprintf(printed, sizeof(printed), "%s_printed", side);
	if (*field(item, printed))
		return field(item, printed);
	return *field(item, side) ? field(item, side) : "none";
}

static void print_change(const json_t *change)
{
	bool is_new = !strcmp(field(change, "action"), "add");
	const char *lead = ": ";
	json_t *item;
	size_t i;

	printf("%-7s %s", field(change, "action"), field(change, "name"));
	if (*field(change, "member_id"))
		printf(" (%s)", field(change, "member_id"));
	json_array_foreach(json_object_get(change, "fields"), i, item) {
		const char *name = field(item, "field");

		if (is_new && (!strcmp(name, "name") || !strcmp(name, "member_id")))
			continue;
		printf("%s%s ", lead, name);
		if (!is_new)
			printf("%s -> ", value_of(item, "old"));
		fputs(value_of(item, "new"), stdout);
		lead = "; ";
	}
	putchar('\n');
}

/* A real run prints only who is shut out or let back in. The log has the rest. */
static bool is_notable(const json_t *change)
{
	return !strcmp(field(change, "action"), "suspend") || field_flag(change, "resumed");
}

static void print_access(const json_t *reply)
{
	json_int_t gain = field_number(reply, "gain_access");
	json_int_t lose = field_number(reply, "lose_access");

	/* An earlier doord does not count them. */
	if (json_object_get(reply, "gain_access") && json_array_size(json_object_get(reply, "changes")))
		printf("%lld %s access, and %lld %s it\n", gain,
		       gain == 1 ? "person gains" : "people gain", lose, lose == 1 ? "loses" : "lose");
}

void import_report_outcome(const json_t *reply, bool dry_run)
{
	json_int_t added = field_number(reply, "added"), updated = field_number(reply, "updated");
	json_int_t suspended = field_number(reply, "suspended");
	json_t *changes = json_object_get(reply, "changes"), *change;
	size_t i;

	if (dry_run && json_object_get(reply, "columns"))
		print_columns(json_object_get(reply, "columns"));
	json_array_foreach(changes, i, change) {
		if (dry_run || is_notable(change))
			print_change(change);
	}
	if (dry_run) {
		if (changes)
			print_rest(stdout, added + updated + suspended, changes);
		fputs("Dry run, nothing saved: ", stdout);
	}
	printf("%lld added, %lld updated, %lld unchanged", added, updated,
	       field_number(reply, "unchanged"));
	if (suspended)
		printf(", %lld suspended", suspended);
	print_list("\nIgnored columns: ", json_object_get(reply, "ignored_columns"));
	putchar('\n');
	print_access(reply);
	if (dry_run && field_flag(reply, "needs_force"))
		printf("The import will need --force: %s.\n",
		       *field(reply, "force_reason") ? field(reply, "force_reason") :
						       "it suspends many people");
}
