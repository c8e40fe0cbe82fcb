// SPDX-License-Identifier: GPL-2.0-only
/* An import reads the rows into a plan, settles what they leave open, and judges the plan. */
#include <stdlib.h>
#include <string.h>

#include "doord/import/import.h"
#include "doord/import/plan.h"
#include "doord/import/shape.h"
#include "lib/text.h"

/* Some programs leave out the empty cells of every row. */
#define UNEVEN_ROWS_TOLD	10
#define IF_COMPLETE		". If the file is as it should be, give --complete"

/* It is too large for a thread's stack, and holds PINs. */
struct import {
	struct import_job *job;
	struct sheet sheet;
	struct plan plan;
	struct row row;
	struct person old, person;
	size_t uneven_rows;
};

/* These leave no way to tell which column a cell is in. */
static int check_cells(struct import_job *job, const struct sheet *sheet)
{
	const struct sheet_row *cells = &sheet->row;
	const struct layout *layout = &job->layout;

	if (cells->runaway)
		return job_error(job, cells->number, layout->column[cells->runaway - 1].label,
				 "the quote that opens this cell is not closed where the cell ends");
	for (int i = 0; i < cells->filled && !job->options.complete; i++) {
		if (!cells->quoted[i] || !sheet_cell_holds_rows(sheet, i))
			continue;
		job_error(job, cells->number, layout->column[i].label,
			  "this cell seems to hold the rows after it, as if its quote were not closed");
		return job_advise(job, "complete", IF_COMPLETE);
	}
	if (cells->filled > layout->named && cells->count > layout->count)
		return job_error(job, cells->number, layout->column[cells->filled - 1].label,
				 "this cell has no heading; is a separator missing its quotes?");
	return 0;
}

/* A stray quote in a name or a member ID would make a stranger of someone who is suspended. */
static int check_quotes(struct import_job *job, const struct sheet_row *cells)
{
	for (int i = 0; i < cells->filled; i++) {
		const struct column *column = &job->layout.column[i];
		int quotes = 0;

		if (cells->quoted[i] || column->field == FIELD_NONE ||
		    column->field > FIELD_MEMBER_ID)
			continue;
		for (const char *byte = cells->cell[i]; *byte; byte++)
			quotes += *byte == '"';
		if (quotes % 2)
			return job_error(job, cells->number, column->label,
					 "this cell has a stray quote");
	}
	return 0;
}

static void warn_if_uneven(struct import *import)
{
	const struct row *row = &import->row;
	struct import_job *job = import->job;
	const struct layout *layout = &job->layout;
	bool is_short = row->present < layout->named;
	bool is_long = row->cells->count > layout->count && layout->rows_fit_header;

	if (job->options.complete || (!is_short && !is_long))
		return;
	if (++import->uneven_rows > UNEVEN_ROWS_TOLD)
		return;
	if (is_short)
		job_warn(job, row->number, layout->column[row->present].label,
			 "the row ends before a value in this column, so none is set or removed");
	else
		job_warn(job, row->number, "", "the row has more separators than the header, so "
			 "check that its cells are in the right columns");
	job_advise(job, "complete", IF_COMPLETE);
}

/* The row has no name to give a new person, and no member ID of a stored one. */
static void pass_over(struct import_job *job, const struct row *row)
{
	if (job_has_names(job) || !row->said.member_id[0] || row->cells->filled == 1) {
		job->rows--;
		job_skip(job, row->number, "it names nobody");
		return;
	}
	job_error(job, row->number, job_label(job, FIELD_MEMBER_ID),
		  "nobody has this member ID, and a new person needs a column called name");
	job_advise(job, "map", " (--map HEADING=name)");
}

static void plan_row(struct import *import)
{
	struct person *person = &import->person, *old = &import->old;
	struct import_job *job = import->job;
	struct plan *plan = &import->plan;
	struct row *row = &import->row;
	struct plan_entry *entry;
	int error;

	person_init(old);
	error = row_read(row, job, &import->sheet.row);
	/* Also after an error, so that one run reports all that is wrong with the row. */
	error |= plan_match(plan, row, old);
	if (!error && !old->id && !row->said.name[0]) {
		pass_over(job, row);
		return;
	}
	if (!error && job_has_names(job) && !row->said.name[0] && !(row->missing & NAME_BITS))
		error = job_error(job, row->number, job_label(job, FIELD_NAME), "the name is empty");
	error |= row_read_doors(row, old->doors);
	if (error || row_merge(row, old, person))
		return;
	warn_if_uneven(import);
	if (job->options.sync && !row->said.member_id[0])
		job_warn(job, row->number, job_label(job, FIELD_MEMBER_ID), "this row has no member "
			 "ID. Without one, %s is not suspended when they leave the list", person->name);
	row_judge_unread(row, person);

	if (!old->id || !person_equal(person, old)) {
		person->visitor = false;
		plan_save(plan, person, old);
	}
	plan_touch(plan, person->id);
	entry = plan_entry(plan, person->id);
	entry->row = row->number;
	entry->row_gives_pin = row_gives(row, FIELD_PIN);
	if (old->id && strcmp(old->member_id, person->member_id))
		entry->by_name_alone = !cards_overlap(old->cards, person->cards);
	if (old->id && !old->member_id[0] && person->member_id[0] && old->valid_until != NO_LIMIT &&
	    old->valid_until != person->valid_until)
		job_warn(job, row->number, job_label(job, FIELD_NAME), "this was taken for the stored "
			 "%s, who had no member ID and another end date", old->name);
}

static int plan_rows(struct import *import)
{
	struct import_job *job = import->job;
	struct sheet *sheet = &import->sheet;

	while (!job->db->error) {
		int found = sheet_next(sheet, &job->refusal.problem);
		const char *reason;

		if (found <= 0)
			return found;
		reason = layout_reason_to_skip(job, &sheet->row);
		if (reason) {
			job_skip(job, sheet->row.number, reason);
			continue;
		}
		job->rows++;
		if (!check_cells(job, sheet) && !check_quotes(job, &sheet->row))
			plan_row(import);
	}
	return 0;
}

static int make_plan(struct import *import)
{
	struct import_job *job = import->job;
	struct plan *plan = &import->plan;

	if (plan_rows(import))
		return -1;
	if (import->uneven_rows > UNEVEN_ROWS_TOLD) {
		job_warn(job, 0, "", "%zu rows have fewer or more cells than the header",
			 import->uneven_rows);
		job_advise(job, "complete", IF_COMPLETE);
	}
	if (job->options.sync && !job->rows)
		return job_refuse(job, "the file lists nobody, so it would suspend everyone");
	if (job->options.sync && !job->errors.count)
		plan_suspend_leavers(plan);
	plan_hand_over(plan);
	people_save_last_id(job->db, plan->last_id);
	plan_judge(plan);
	return 0;
}

/* So that a misspelt --door or --group is one error, and not one in every row. */
static int check_rule_options(struct import_job *job, struct person *scratch)
{
	struct problem *problem = &job->refusal.problem;

	person_init(scratch);
	job->refusal.option = "door";
	for (const char *const *door = job->options.doors; *door; door++)
		if (door_entry_add(job->db, job->setup, scratch->doors, *door, "", problem))
			return -1;
	job->refusal.option = "group";
	for (const char *const *group = job->options.groups; *group; group++)
		if (person_add_group(job->db, scratch, *group, problem))
			return -1;
	job->refusal.option = NULL;
	return 0;
}

static int run(struct import *import, const struct decoded *file)
{
	struct import_job *job = import->job;
	const struct remarks *errors = &job->errors;

	import->sheet.start = file->text;
	import->sheet.end = file->text + file->size;
	if (layout_find(job, &import->sheet) || check_rule_options(job, &import->person))
		return -1;
	if (!errors->count && make_plan(import))
		return -1;
	if (!errors->count)
		return 0;
	return job_refuse(job, "nothing was imported: %zu error%s, the first in row %zu, column %s",
			  errors->count, errors->count == 1 ? "" : "s", errors->entry[0].row,
			  errors->entry[0].column);
}

int import_people(struct import_job *job, const char *data, size_t size)
{
	struct import *import = calloc(1, sizeof(*import));
	struct decoded file;
	int error;

	if (!import)
		return fail(&job->refusal.problem, "unavailable",
			    "there is not enough memory for an import");
	import->job = job;
	plan_start(&import->plan, job);
	error = encoding_decode(job, data, size, &file);
	if (!error)
		error = run(import, &file);
	plan_free(&import->plan);
	wipe_free(file.copy);
	wipe_free(import);
	return error;
}
