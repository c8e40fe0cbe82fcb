// SPDX-License-Identifier: GPL-2.0-only
/*
 * A column that is not read stops the import only if a cell of it plainly says that someone
 * whom the import would let in should stay out. Its heading says how to take the cell.
 */
#include <ctype.h>
#include <string.h>

#include "doord/import/row.h"
#include "lib/when.h"

enum verdict { HARMLESS, DOUBTFUL, KEEPS_OUT };

static enum verdict judge_flag(unsigned int sense, const char *cell, enum answer answer)
{
	if (sense & SENSE_IS_OUT)
		return answer == ANSWER_YES ? KEEPS_OUT : HARMLESS;
	/* Under a noun such as "Membership", 0 could be an amount. */
	if (sense & SENSE_IS_IN || (sense & SENSE_BELONGS && !isdigit((unsigned char)*cell)))
		return answer == ANSWER_NO ? KEEPS_OUT : HARMLESS;
	return HARMLESS;
}

/* "Suspended until" keeps out before its date, as a start does. "Date left" is an end. */
static enum verdict judge_date(const struct import_job *job, unsigned int sense, const char *cell)
{
	static const unsigned int orders[] = { WHEN_DMY, WHEN_MDY };
	bool is_start = sense & (sense & SENSE_IS_OUT ? SENSE_END : SENSE_START);
	int readings = 0, against = 0;
	struct problem unused;

	for (int i = 0; i < 2; i++) {
		unsigned int flags = (job->layout.date_order ?: orders[i]) | WHEN_SHEET;
		int64_t time;

		if (when_parse(cell, is_start ? flags : flags | WHEN_END, &time, &unused))
			continue;
		readings++;
		if (is_start ? time > job->now : time < job->now)
			against++;
	}
	if (readings && against == readings)
		return KEEPS_OUT;
	/* An end that is still to come would pass unnoticed. */
	return readings && !is_start ? DOUBTFUL : HARMLESS;
}

static enum verdict judge_cell(const struct import_job *job, unsigned int sense, const char *cell)
{
	bool is_understood = sense && !(sense & SENSE_UNKNOWN);
	enum answer flag, status;

	if (!*cell || sense & SENSE_OTHER_TOPIC)
		return HARMLESS;
	if (word_plainly_keeps_out(cell))
		return KEEPS_OUT;
	if (!(sense & ~SENSE_UNKNOWN))
		return HARMLESS;
	status = word_status(cell);
	if (word_starts_inactive(cell) || (sense & SENSE_BELONGS && !strcasecmp(cell, "none")))
		status = ANSWER_NO;
	if (status == ANSWER_NO && sense & SENSE_MEMBERSHIP)
		return is_understood ? KEEPS_OUT : HARMLESS;
	if (!is_understood || status)
		return HARMLESS;
	flag = word_flag(cell);
	if (flag)
		return judge_flag(sense, cell, flag);
	if (sense & (SENSE_START | SENSE_END | SENSE_IS_OUT))
		return judge_date(job, sense, cell);
	return sense & SENSE_STATUS ? DOUBTFUL : HARMLESS;
}

/* A column with a door's name is not read if something else gives the doors. */
static bool denies_door(const struct row *row, const struct person *person, const char *cell)
{
	const struct import_job *job = row->job;
	int door = row_column(row)->door;

	return door >= 0 && word_flag(cell) == ANSWER_NO &&
	       doors_of(job->db, job->setup, person->doors, person->groups) & 1ULL << door;
}

static void advise(struct row *row)
{
	const char *heading = row_column(row)->heading;
	char name[HEADING_SIZE];

	if (*heading && strlen(heading) < HEADING_SIZE - 1)
		snprintf(name, sizeof(name), "%s", heading);
	else
		snprintf(name, sizeof(name), "#%d", row->place + 1);
	job_advise(row->job, "map", ": say what it is with --map '%s=FIELD', or leave it out with "
		   "--ignore '%s'", name, name);
}

void row_judge_unread(struct row *row, const struct person *person)
{
	if (!job_finds_current(row->job, person))
		return;
	for (row->place = 0; row->place < row->cells->filled; row->place++) {
		const char *cell = row->cells->cell[row->place];
		struct column *column = row_column(row);
		enum verdict verdict;

		if (column->how != HOW_UNKNOWN)
			continue;
		verdict = judge_cell(row->job, column->sense, cell);
		if (verdict == KEEPS_OUT || denies_door(row, person, cell)) {
			column->how = HOW_DOUBT;
			row_error(row, "this column may limit who gets in, and it seems to say that "
				  "%s should stay out", person->name);
			advise(row);
		} else if (verdict == DOUBTFUL && !column->has_warning) {
			column->has_warning = true;
			row_warn(row, "this column is not read, though it may be a limit");
			advise(row);
		}
	}
}
