// SPDX-License-Identifier: GPL-2.0-only
/*
 * Generated files are cut at the edge of every cell, and get a stray quote at every byte.
 * FILES and SEED in the environment choose how many files are made, and which.
 */
#include <time.h>

#include "club.h"
#include "lib/check.h"

#define ROWS		3
#define FILE_SIZE	2048
#define CHOICES_MAX	6

/* A # becomes the row's number. The first two columns are in every file, and stay first. */
static const struct {
	const char *heading, *value[CHOICES_MAX];
} kinds[] = {
	{ "Member ID", { "#" } },
	{ "Name", { "Sam Roy#", "\"Roy#, Zoë\"" } },
	{ "Doors", { "front", "front@office", "back2", "back|front@office2", "" } },
	{ "Card", { "12#4", "csn32:#1", "#|77#", "\"99,0432#\"", "" } },
	{ "PIN", { "#4321", "#43210", "" } },
	{ "Groups", { "staff", "staff-late", "" } },
	{ "Valid from", { "2019-12-31", "2019-11-30 18:00", "" } },
	{ "Expiry date", { "2030-01-31", "31/12/2029", "2020-10-10 09:30", "31-Dec-2029", "" } },
	{ "Uses", { "10", "1", "" } },
	{ "Status", { "Active", "Lapsed", "" } },
	{ "Archived", { "yes", "no", "" } },
	{ "Desk", { "5678", "", "\"a \"\"b\"\",\nc\"", "no", "front" } },
};

struct file {
	char text[FILE_SIZE];
	char separator;
};

struct outcome {
	bool accepted;
	size_t rows;
	struct person person[ROWS];	/* with no id if they are not stored */
};

static struct outcome before, whole, damaged;

static size_t pick(size_t count)
{
	return (random_bits() >> 8) % count;
}

static void add_cell(struct file *file, size_t kind, int row)
{
	size_t choices = 1;

	if (!row) {
		text_append(file->text, FILE_SIZE, "%s", kinds[kind].heading);
		return;
	}
	while (choices < CHOICES_MAX && kinds[kind].value[choices])
		choices++;
	for (const char *at = kinds[kind].value[pick(choices)]; *at; at++)
		text_append(file->text, FILE_SIZE, "%c", *at == '#' ? '0' + row : *at);
}

static void make_file(struct file *file)
{
	const char *line_end = pick(2) ? "\n" : "\r\n";
	size_t order[ARRAY_SIZE(kinds)] = { 0, 1 }, count = 2;

	*file = (struct file){ .separator = ",;\t"[pick(3)] };
	for (size_t kind = 2; kind < ARRAY_SIZE(kinds); kind++) {
		size_t place = 2 + pick(count - 1);

		if (pick(2))
			continue;
		order[count++] = order[place];
		order[place] = kind;
	}
	for (int row = 0; row <= ROWS; row++) {
		for (size_t i = 0; i < count; i++) {
			if (i)
				text_append(file->text, FILE_SIZE, "%c", file->separator);
			add_cell(file, order[i], row);
		}
		text_append(file->text, FILE_SIZE, "%s", line_end);
	}
}

static void read_people(struct outcome *outcome)
{
	for (int i = 0; i < ROWS; i++) {
		const char member_id[] = { '1' + i, '\0' };

		person_init(&outcome->person[i]);
		person_by_member_id(&club_db, member_id, &outcome->person[i]);
	}
}

/* See what @size bytes of @text would do, and undo it. */
static void try_import(const char *text, size_t size, struct outcome *outcome)
{
	db_script(&club_db, "SAVEPOINT trial");
	outcome->accepted = club_import(text, size, false) >= 0;
	outcome->rows = club_job.rows;
	read_people(outcome);
	db_rewind(&club_db);
	db_script(&club_db, "ROLLBACK TO trial; RELEASE trial");
}

static bool is_current(const struct person *person)
{
	return person->id && job_finds_current(&club_job, person);
}

static void check_cut(const struct file *file, int size)
{
	try_import(file->text, size, &damaged);
	if (!damaged.accepted)
		fail_msg("%s:\n%.*s", club_job.errors.entry[0].problem.message, size, file->text);
	for (int i = 0; i < ROWS; i++) {
		const struct person *person = &damaged.person[i];
		bool lacks_status = strstr(file->text, "Status") && whole.person[i].suspended &&
				    !strstr(file->text, "Archived");

		for_each_person_field(field)
			if (field->type != TYPE_SUSPENSION &&
			    !person_field_equal(person, &before.person[i], field) &&
			    !person_field_equal(person, &whole.person[i], field))
				fail_msg("%s of person %d:\n%.*s", field->name, i + 1, size,
					 file->text);
		if (lacks_status && is_current(person) && !is_current(&before.person[i]))
			fail_msg("person %d gets in:\n%.*s", i + 1, size, file->text);
	}
}

static void cut_at_every_cell(const struct file *file)
{
	bool in_quotes = false;

	for (int place = strcspn(file->text, "\n") + 1; file->text[place]; place++) {
		char byte = file->text[place];

		if (byte == '"')
			in_quotes = !in_quotes;
		if (in_quotes || !strchr((char[]){ file->separator, '\r', '\n', '\0' }, byte))
			continue;
		check_cut(file, place);
		check_cut(file, place + 1);
	}
}

static void add_quote_everywhere(const struct file *file)
{
	char text[FILE_SIZE + 1];

	for (int place = strcspn(file->text, "\n") + 1; file->text[place]; place++) {
		snprintf(text, sizeof(text), "%.*s\"%s", place, file->text, file->text + place);
		try_import(text, strlen(text), &damaged);
		if (damaged.accepted && damaged.rows < ROWS && !club_job.skipped.count)
			fail_msg("a row is lost without a word:\n%s", text);
	}
}

static void with_each_file(void (*damage)(const struct file *file))
{
	for (long left = club_setting("FILES", 60); left > 0; left--) {
		struct file file;

		/* Half the files meet people whom an earlier one brought. */
		db_reset(&club_db);
		db_begin(&club_db);
		make_file(&file);
		if (pick(2))
			assert_true(club_import(file.text, strlen(file.text), false) > 0);
		read_people(&before);
		make_file(&file);
		try_import(file.text, strlen(file.text), &whole);
		assert_true(whole.accepted);
		damage(&file);
	}
}

TEST(a_file_that_ends_at_any_cell_imports_and_changes_only_what_it_says)
{
	with_each_file(cut_at_every_cell);
}

TEST(a_stray_quote_never_swallows_a_row_without_a_word)
{
	with_each_file(add_quote_everywhere);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_file_that_ends_at_any_cell_imports_and_changes_only_what_it_says),
		cmocka_unit_test(a_stray_quote_never_swallows_a_row_without_a_word),
	};

	setenv("TZ", "UTC", 1);
	tzset();
	for (long skip = club_setting("SEED", 0) * 100003; skip > 0; skip--)
		random_bits();
	club_open();
	return cmocka_run_group_tests(tests, NULL, NULL);
}
