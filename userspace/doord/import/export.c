// SPDX-License-Identifier: GPL-2.0-only
#include <inttypes.h>

#include "doord/import/import.h"
#include "doord/store/person.h"
#include "lib/text.h"
#include "lib/when.h"

/* As a date alone, if that means the same. */
static void write_time(FILE *file, int64_t time, bool is_end, char end)
{
	char text[WHEN_SIZE] = "";

	if (time != NO_LIMIT) {
		int64_t day = when_local(time) / DAY_SECONDS;
		int64_t whole_day = when_from_local(day * DAY_SECONDS);

		if (is_end)
			whole_day = when_from_local((day + 1) * DAY_SECONDS) - 1;
		if (time == whole_day)
			when_format_day(day, text);
		else
			when_format(time, text);
	}
	fprintf(file, "%s%c", text, end);
}

static void write_field(FILE *file, const struct person *person, const struct person_field *field,
			char end)
{
	int64_t number;

	if (field->type <= TYPE_LAST_TEXT) {
		text_write_cell(file, person_text(person, field), end);
		return;
	}
	number = person_number(person, field);
	if (field->type == TYPE_START || field->type == TYPE_END)
		write_time(file, number, field->type == TYPE_END, end);
	else if (field->type == TYPE_SUSPENSION)
		fprintf(file, "%s%c", number ? "yes" : "no", end);
	else if (field->type == TYPE_PIN || number == NO_LIMIT)
		fputc(end, file);
	else
		fprintf(file, "%" PRId64 "%c", number, end);
}

/* Without a @person, it is the header. */
static void write_row(const struct person *person, void *file)
{
	for (int place = 1; person_field_at(place); place++) {
		const struct person_field *field = person_field_at(place);
		char end = person_field_at(place + 1) ? ',' : '\n';

		if (person)
			write_field(file, person, field, end);
		else
			fprintf(file, "%s%c", field->export_heading ?: field->name, end);
	}
}

void export_people(struct db *db, FILE *file)
{
	/* Without the mark, Excel takes the file for the local code page. */
	fputs("\ufeff", file);
	write_row(NULL, file);
	people_each(db, NULL, write_row, file);
}
