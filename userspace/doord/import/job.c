// SPDX-License-Identifier: GPL-2.0-only
#include <stdarg.h>
#include <string.h>
#include <sys/param.h>

#include "doord/import/job.h"
#include "lib/text.h"

__attribute__((format(printf, 2, 0)))
static void add_words(struct remark *remark, const char *format, va_list arguments)
{
	struct problem *problem = &remark->problem;
	char words[sizeof(problem->message)];

	vsnprintf(words, sizeof(words), format, arguments);
	problem_set(problem, "invalid", "%s%s", problem->message, words);
}

/* Some remarks are made only after the last row. NULL if it is too late in the file to keep. */
static struct remark *make_room(struct remarks *remarks, size_t row)
{
	size_t place = remarks->kept;
	struct remark *remark;

	remarks->count++;
	while (place && remarks->entry[place - 1].row > row)
		place--;
	if (place == REMARKS_KEPT)
		return NULL;
	if (remarks->kept < REMARKS_KEPT)
		remarks->kept++;
	remark = &remarks->entry[place];
	memmove(remark + 1, remark, (remarks->kept - 1 - place) * sizeof(*remark));
	*remark = (struct remark){ .row = row };
	return remark;
}

int job_remark(struct import_job *job, struct remarks *remarks, size_t row, const char *column,
	       const char *format, ...)
{
	va_list arguments;

	job->latest = make_room(remarks, row);
	if (!job->latest)
		return -1;
	text_copy_clean(job->latest->column, column, sizeof(job->latest->column));
	va_start(arguments, format);
	add_words(job->latest, format, arguments);
	va_end(arguments);
	return -1;
}

int job_refuse(struct import_job *job, const char *format, ...)
{
	va_list arguments;

	job->latest = &job->refusal;
	va_start(arguments, format);
	add_words(job->latest, format, arguments);
	va_end(arguments);
	return -1;
}

int job_advise(struct import_job *job, const char *option, const char *format, ...)
{
	struct remark *remark = job->latest;
	va_list arguments;

	if (!remark)
		return -1;
	remark->option = option;
	remark->cause_length = strlen(remark->problem.message);
	va_start(arguments, format);
	add_words(remark, format, arguments);
	va_end(arguments);
	return -1;
}

bool job_has(const struct import_job *job, enum field field)
{
	return job->layout.place[field] >= 0;
}

bool job_has_names(const struct import_job *job)
{
	return job_has(job, FIELD_NAME) || job_has(job, FIELD_FIRST_NAME) ||
	       job_has(job, FIELD_LAST_NAME);
}

const char *job_label(const struct import_job *job, enum field field)
{
	if (field == FIELD_NAME && !job_has(job, field))
		field = FIELD_LAST_NAME;
	return job->layout.column[MAX(job->layout.place[field], 0)].label;
}

bool job_finds_expired(const struct import_job *job, const struct person *person)
{
	return person->valid_until != NO_LIMIT && person->valid_until < job->now;
}

bool job_finds_current(const struct import_job *job, const struct person *person)
{
	return !person->suspended && !job_finds_expired(job, person);
}
