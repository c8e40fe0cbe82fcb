// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>
#include <sys/param.h>

#include "doord/import/shape.h"
#include "lib/text.h"

#define DOOR_PREFIX	"door:"

/* Split "HEADING=FIELD". Returns the field, or "" if there is none. */
static const char *split_mapping(const char *mapping, char heading[KEY_SIZE])
{
	const char *sign = strrchr(mapping, '=');

	text_copy(heading, mapping, KEY_SIZE);
	if (!sign)
		return "";
	if (sign - mapping < KEY_SIZE)
		heading[sign - mapping] = '\0';
	return sign + 1 + strspn(sign + 1, " ");
}

static enum answer status_meant(const char *field)
{
	if (!strcmp(field, "active"))
		return ANSWER_YES;
	if (!strcmp(field, "inactive"))
		return ANSWER_NO;
	return ANSWER_UNKNOWN;
}

enum answer header_mapped_status(const struct import_job *job, const char *cell)
{
	char word[KEY_SIZE];

	for (const char *const *map = job->options.map; *map; map++) {
		enum answer answer = status_meant(split_mapping(*map, word));

		if (answer && word_matches(word, cell))
			return answer;
	}
	return ANSWER_UNKNOWN;
}

int header_door(const struct setup *setup, const char *heading)
{
	char longer[KEY_SIZE];
	int found = -1, count = 0;

	for (int i = 0; i < setup->door_count; i++) {
		if (!strcasecmp(heading, setup->door[i]))
			return i;
		snprintf(longer, sizeof(longer), "%s door", setup->door[i]);
		if (word_matches(heading, setup->door[i]) || word_matches(heading, longer)) {
			found = i;
			count++;
		}
	}
	return count == 1 ? found : -1;
}

/* The N of "#N", or 0. */
static int column_number(const char *heading)
{
	uint64_t number;

	if (*heading != '#' || !text_to_number(heading + 1, INT32_MAX, &number))
		return 0;
	return number;
}

bool header_is_mapped(const struct import_job *job, const char *cell)
{
	char heading[KEY_SIZE];

	for (const char *const *map = job->options.map; *map; map++)
		if (!status_meant(split_mapping(*map, heading)) && *heading != '#' &&
		    word_matches(heading, cell))
			return true;
	return false;
}

enum field header_numbered_field(const struct import_job *job, int place)
{
	char heading[KEY_SIZE];
	int rank;

	for (const char *const *map = job->options.map; *map; map++) {
		const char *field = split_mapping(*map, heading);

		if (column_number(heading) == place + 1)
			return word_field(field, &rank);
	}
	return FIELD_NONE;
}

static int read_field(const struct setup *setup, const char *name, struct column *meaning,
		      struct problem *problem)
{
	char known[sizeof(problem->message)] = "";

	if (!strncmp(name, DOOR_PREFIX, strlen(DOOR_PREFIX))) {
		name += strlen(DOOR_PREFIX);
		meaning->field = FIELD_ONE_DOOR;
		meaning->door = header_door(setup, name);
		if (meaning->door < 0)
			return fail(problem, "not-found", "the config has no door called %s", name);
		return 0;
	}
	meaning->field = word_field(name, &meaning->rank);
	if (meaning->field || !strcmp(name, field_name(FIELD_NONE)))
		return 0;
	for (enum field field = FIELD_NAME; field < FIELD_ONE_DOOR; field++)
		text_append(known, sizeof(known), "%s, ", field_name(field));
	return invalid(problem, "write --map HEADING=FIELD, where the field is one of %sdoor:DOOR",
		       known);
}

/* Give the columns called @heading, or the one numbered "#N", a meaning. False if none is. */
static bool give(struct layout *layout, const struct sheet_row *row, const char *heading,
		 const struct column *meaning)
{
	int number = column_number(heading);
	bool found = false;

	for (int i = 0; i < layout->count; i++) {
		struct column *column = &layout->column[i];

		if (number && number != i + 1)
			continue;
		if (!number && (!layout->header || !word_matches(heading, row->cell[i])))
			continue;
		column->field = meaning->field;
		column->door = meaning->door;
		column->how = HOW_GIVEN;
		column->rank = 0;
		layout->named = MAX(layout->named, i + 1);
		found = true;
	}
	return found;
}

static int apply_options(struct import_job *job, const struct sheet_row *row)
{
	struct layout *layout = &job->layout;
	struct column meaning = { };
	char heading[KEY_SIZE];

	for (const char *const *ignore = job->options.ignore; *ignore; ignore++) {
		if (give(layout, row, *ignore, &meaning))
			continue;
		job_warn(job, layout->header, *ignore, "the file has no such column to ignore");
		job_advise(job, "ignore", ": check --ignore");
	}
	for (const char *const *map = job->options.map; *map; map++) {
		const char *field = split_mapping(*map, heading);

		if (status_meant(field))
			continue;
		if (read_field(job->setup, field, &meaning, &job->refusal.problem)) {
			job->refusal.option = "map";
			return -1;
		}
		if (give(layout, row, heading, &meaning))
			continue;
		job_error(job, MAX(layout->header, 1), heading,
			  "this column was given a meaning, but the file does not have it");
		job_advise(job, "map", ": check --map");
	}
	return 0;
}

static bool has_field(const struct layout *layout, enum field field)
{
	for (int i = 0; i < layout->named; i++)
		if (layout->column[i].field == field)
			return true;
	return false;
}

static void drop_guess(struct column *column)
{
	column->field = FIELD_NONE;
	column->how = HOW_UNKNOWN;
}

static bool is_plain(const struct column *column)
{
	return word_is_plain(column->field, column->rank);
}

/* Whether the file or an option says in so many words which doors people get. */
static bool states_access(const struct import_job *job)
{
	if (*job->options.doors || *job->options.groups)
		return true;
	for (int i = 0; i < job->layout.named; i++) {
		const struct column *column = &job->layout.column[i];

		if ((column->field == FIELD_DOORS || column->field == FIELD_GROUPS) &&
		    is_plain(column))
			return true;
	}
	return false;
}

/* Guesses that hold only in the light of the other columns. */
static void review_guesses(struct import_job *job)
{
	struct layout *layout = &job->layout;
	bool has_full_name = has_field(layout, FIELD_NAME);
	bool is_member_list = has_field(layout, FIELD_MEMBER_ID) || has_field(layout, FIELD_EMAIL);
	bool access_stated = states_access(job);

	for (int i = 0; i < layout->named; i++) {
		struct column *column = &layout->column[i];
		enum field field = column->field;

		if (column->how != HOW_GUESSED)
			continue;
		if (has_full_name && field >= FIELD_FIRST_NAME && field <= FIELD_LAST_NAME)
			drop_guess(column);
		/* Beside only cards and doors, notes are the author's own, and may hold PINs. */
		if (field == FIELD_NOTES && !is_member_list && strcmp(column->heading, "notes"))
			drop_guess(column);
		/* A second source of doors is never taken on a guess. */
		if (access_stated && (field == FIELD_ONE_DOOR || field == FIELD_GROUPS) &&
		    !is_plain(column))
			drop_guess(column);
	}
}

static void guess(const struct setup *setup, struct column *column, int place, const char *heading)
{
	text_copy_clean(column->heading, heading, sizeof(column->heading));
	text_copy(column->label, column->heading, sizeof(column->label));
	if (!*heading) {
		snprintf(column->label, sizeof(column->label), "%d", place + 1);
		column->door = -1;
		return;
	}
	column->field = word_field(heading, &column->rank);
	column->door = header_door(setup, heading);
	column->sense = word_sense(heading);
	if (!column->field && column->door >= 0)
		column->field = FIELD_ONE_DOOR;
	if (column->field)
		column->how = HOW_GUESSED;
}

static bool may_repeat(const struct column *column, const struct column *earlier)
{
	if (column->field == FIELD_ONE_DOOR)
		return column->door != earlier->door;
	return column->field == FIELD_CARD || column->field >= FIELD_STATUS;
}

/* Of two columns for one field, choose only where one is plain or no access hangs on it. */
static bool may_choose(const struct column *column, const struct column *earlier)
{
	if (column->field == FIELD_EMAIL || column->field == FIELD_NOTES)
		return true;
	if (column->field <= FIELD_MEMBER_ID)
		return column->rank != earlier->rank;
	return is_plain(column) != is_plain(earlier);
}

static void settle_repeat(struct import_job *job, int place)
{
	struct column *column = &job->layout.column[place];

	for (struct column *earlier = job->layout.column; earlier < column; earlier++) {
		if (!column->field || earlier->field != column->field || may_repeat(column, earlier))
			continue;
		if (may_choose(column, earlier)) {
			drop_guess(column->rank < earlier->rank ? earlier : column);
			continue;
		}
		job_error(job, MAX(job->layout.header, 1), column->label,
			  "an earlier column means the same (%s): leave one out", earlier->label);
		job_advise(job, "ignore", ", as with --ignore '#%d'", place + 1);
		column->field = FIELD_NONE;
		column->how = HOW_DOUBT;
	}
}

static int check_whole(struct import_job *job)
{
	bool lists_cards = job_has(job, FIELD_CARD) && job_has(job, FIELD_ONE_DOOR);
	bool has_doors = job_has(job, FIELD_DOORS) || job_has(job, FIELD_ONE_DOOR);
	bool has_ids = job_has(job, FIELD_MEMBER_ID);

	if (!job_has_names(job) && !has_ids && !lists_cards) {
		job_refuse(job, "there is no header with a column called name");
		return job_advise(job, "map", ": say which column has the names, with "
				  "--map HEADING=name, or by its number as in --map '#2=name'");
	}
	if (job->options.sync && job_has_names(job) && !has_ids) {
		job_refuse(job, "a list of the whole membership needs a column of member IDs");
		return job_advise(job, "map", ": say which it is with --map HEADING=member_id, or "
				  "leave out --sync");
	}
	if (*job->options.doors && has_doors) {
		job_refuse(job, "doors are given for everyone, and the file names doors too");
		return job_advise(job, "door", ": --door is for a file that names no doors, so "
				  "leave it out, or --ignore the file's column");
	}
	if (*job->options.groups && job_has(job, FIELD_GROUPS)) {
		job_refuse(job, "groups are given for everyone, and the file names groups too");
		return job_advise(job, "group", ": --group is for a file that names no groups, so "
				  "leave it out, or --ignore the file's column");
	}
	return 0;
}

int header_read(struct import_job *job, const struct sheet_row *row)
{
	struct layout *layout = &job->layout;

	for (int i = 0; i < SHEET_COLUMNS_MAX; i++)
		guess(job->setup, &layout->column[i], i,
		      layout->header && i < row->count ? row->cell[i] : "");
	if (apply_options(job, row))
		return -1;
	review_guesses(job);
	for (int i = 0; i < layout->named; i++)
		settle_repeat(job, i);
	for (enum field field = FIELD_NONE; field < FIELD_COUNT; field++)
		layout->place[field] = -1;
	for (int i = layout->named - 1; i >= 0; i--)
		layout->place[layout->column[i].field] = i;
	return check_whole(job);
}
