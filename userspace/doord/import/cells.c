// SPDX-License-Identifier: GPL-2.0-only
/* From the cells of a row to the values that it gives. */
#include <string.h>
#include <sys/param.h>

#include "doord/import/row.h"
#include "doord/import/shape.h"
#include "lib/text.h"
#include "lib/when.h"

#define AS_TEXT		"format the column as text, and type it again"
#define SHEET_ERROR	"a spreadsheet has put an error in place of the value"

/* Strip what people use to keep a spreadsheet off a number: '0815 and ="0815". */
static char *unprotect(char *cell)
{
	size_t length = strlen(cell);

	if (length >= 3 && !strncmp(cell, "=\"", 2) && cell[length - 1] == '"') {
		cell[length - 1] = '\0';
		return cell + 2;
	}
	if (*cell == '\'')
		return cell + 1;
	return cell;
}

/* Some programs write every number of a column that has gaps as 1234.0. */
static void drop_point_zero(char *cell)
{
	char *point = cell + strspn(cell, DIGITS);

	if (point > cell && !strcmp(point, ".0"))
		*point = '\0';
}

static int check_notation(struct row *row, const char *cell)
{
	const char *rest = cell + strspn(cell, DIGITS ".,");

	if (rest > cell && (!strncasecmp(rest, "e+", 2) || !strncasecmp(rest, "e-", 2)))
		return row_error(row, "a spreadsheet has turned this into scientific notation, and "
				 "digits are lost: " AS_TEXT);
	return 0;
}

static int check_number(struct row *row, const char *cell)
{
	if (*cell == '#')
		return row_error(row, SHEET_ERROR ": " AS_TEXT);
	return check_notation(row, cell);
}

/* Take the cell of @field in hand. NULL if the row has none. */
static char *take_cell(struct row *row, enum field field)
{
	int place = row->job->layout.place[field];

	if (place < 0 || place >= row->present)
		return NULL;
	row->place = place;
	return row->cells->cell[place];
}

static int read_name(struct row *row)
{
	char name[2 * PERSON_NAME_SIZE] = "";
	struct problem problem;

	for (enum field field = FIELD_NAME; field <= FIELD_LAST_NAME; field++) {
		char *part = take_cell(row, field);

		if (!part || !*part)
			continue;
		if (word_is_sheet_error(part))
			return row_error(row, SHEET_ERROR);
		if (row->job->encoding_assumed && encoding_is_garbled(part)) {
			row_error(row, "this name looks wrong in Windows-1252, which the file was "
				  "taken for");
			return job_advise(row->job, "encoding", ": " ENCODING_HINT);
		}
		text_append(name, sizeof(name), "%s%s", *name ? " " : "", text_unguard_cell(part));
	}
	/* A row of one cell may be a footer that a spreadsheet has padded. */
	if (!*name && (row->missing & NAME_BITS || row->cells->filled == 1))
		return 0;
	if (person_set_name(&row->said, name, &problem))
		return row_error(row, "%s", problem.message);
	return 0;
}

static int read_member_id(struct row *row, char *cell)
{
	struct problem problem;

	/* An export quotes every ID, so that each comes back as it is. */
	if (!row->cells->quoted[row->place]) {
		if (check_notation(row, cell))
			return -1;
		drop_point_zero(cell);
	}
	if (word_is_sheet_error(cell))
		return row_error(row, SHEET_ERROR);
	if (*cell == '\'' && !cell[1 + strspn(cell + 1, DIGITS)])
		cell++;
	else if (!strncmp(cell, "=\"", 2) && !strcmp(cell + 2 + strspn(cell + 2, DIGITS), "\""))
		cell = unprotect(cell);
	if (person_set_member_id(&row->said, text_unguard_cell(cell), &problem))
		return row_error(row, "%s", problem.message);
	if (!*cell && !job_has_names(row->job))
		return row_error(row, "the member ID is empty");
	return 0;
}

/* A bad address or an overlong note is no reason to hold up a list that takes access away. */
static bool read_text(struct row *row, const char *cell,
		      int (*set)(struct person *person, const char *text, struct problem *problem))
{
	struct problem problem;

	/* If the row is short because a separator is lost, these digits are its PIN. */
	if (!*cell || (row_lacks(row, FIELD_PIN) && !pin_validate(cell, &problem)))
		return false;
	if (!set(&row->said, strcmp(cell, "none") ? cell : "", &problem))
		return true;
	row_warn(row, "this cell was left out: %s", problem.message);
	return false;
}

static bool read_cards(struct row *row, char *cell)
{
	drop_point_zero(cell);
	if (!cell[strspn(cell, "0")])
		return false;
	if (strcasecmp(cell, "none") && !check_number(row, cell))
		row_read_cards(row, cell, row->said.cards);
	return true;
}

static int read_lost(struct row *row, char *cell)
{
	enum answer answer = word_flag(cell);

	row->all_lost = answer == ANSWER_YES;
	if (answer)
		return 0;
	return row_read_cards(row, cell, row->said.lost_cards);
}

static int read_pin(struct row *row, const char *cell)
{
	size_t digits = strspn(cell, DIGITS);
	struct problem problem;

	if (!*cell || !strcasecmp(cell, "none"))
		return 0;
	if (check_number(row, cell))
		return -1;
	if (!cell[digits] && digits < PIN_DIGITS_MIN)
		return row_error(row, "this PIN has under %d digits; if a spreadsheet has dropped "
				 "its leading zeros, " AS_TEXT, PIN_DIGITS_MIN);
	if (digits && cell[digits] && !cell[strspn(cell, DIGITS ".,' ")])
		return row_error(row, "a spreadsheet has formatted this PIN as a number: " AS_TEXT);
	if (person_set_pin(row->job->db, &row->said, cell, &problem))
		return row_error(row, "%s", problem.message);
	return 0;
}

/* A group, or with @old_doors a door. */
static int add_rule(struct row *row, const char *name, const char *old_doors)
{
	struct import_job *job = row->job;
	struct problem problem;
	int error;

	if (old_doors)
		error = door_entry_add(job->db, job->setup, row->said.doors, name, old_doors,
				       &problem);
	else
		error = person_add_group(job->db, &row->said, name, &problem);
	if (!error)
		return 0;
	if (strspn(name, DIGITS) >= PIN_DIGITS_MIN)
		return row_error(row, "no door or group has this number for a name");
	row_error(row, "%s", problem.message);
	if (old_doors || strcmp(problem.code, "not-found"))
		return -1;
	return job_advise(job, "ignore", ": make it with doorctl group set, or --ignore this column");
}

static int read_rules(struct row *row, char *cell, const char *old_doors)
{
	while (cell) {
		char *words = text_trim(strsep(&cell, ",;|\n"));
		/* Only the names of groups and schedules can hold spaces. */
		const char *spaces = !old_doors || strchr(words, '@') ? "" : " ";

		while (words) {
			const char *name = strsep(&words, spaces);

			if (*name && add_rule(row, name, old_doors))
				return -1;
		}
	}
	return 0;
}

static int read_one_door(struct row *row, const char *cell)
{
	struct import_job *job = row->job;
	const char *door = job->setup->door[row_column(row)->door];
	enum answer answer = word_flag(cell);
	char entry[2 * ITEM_SIZE];
	struct problem unused;

	if (!*cell || answer == ANSWER_NO)
		return 0;
	if (answer == ANSWER_YES)
		return add_rule(row, door, "");
	snprintf(entry, sizeof(entry), "%s@%s", door, cell);
	if (!door_entry_add(job->db, job->setup, row->said.doors, entry, "", &unused))
		return 0;
	row_error(row, "write Y, N or the name of a schedule that exists");
	return job_advise(job, "ignore", "; if this column is not about a door, --ignore it");
}

static int read_count(struct row *row, char *cell, int64_t *count)
{
	char *point = strpbrk(cell, ".,");
	uint64_t number;

	if (!*cell)
		return 0;
	/* 3.0 and 3,00 are whole numbers; 3,000 could be another. */
	if (point && strlen(point) <= 3 && !point[1 + strspn(point + 1, "0")])
		*point = '\0';
	if (!text_to_number(cell, USES_MAX, &number))
		return row_error(row, "this is not a whole number from 0 to %d, in digits alone",
				 USES_MAX);
	*count = number;
	return 0;
}

static int read_time(struct row *row, const char *cell, unsigned int flags, int64_t *time)
{
	struct import_job *job = row->job;
	struct problem problem;
	char text[WHEN_SIZE];

	if (!*cell || (flags & WHEN_END && !strcasecmp(cell, "never")))
		return 0;
	if (when_parse(cell, flags | job->layout.date_order | WHEN_SHEET, time, &problem)) {
		row_error(row, "%s%s", problem.message,
			  strpbrk(cell, "123456789") ? "" : ". For no limit, leave the cell empty");
		if (job->layout.date_order || when_order_of(cell) != WHEN_NEEDS_ORDER)
			return -1;
		return job_advise(job, "date_order", ", or give --date-order dmy or mdy");
	}
	if (!row_column(row)->has_warning && when_has_short_year(cell)) {
		row_column(row)->has_warning = true;
		row_warn(row, "years have two digits here: %s was taken as %.10s", cell,
			 when_format(*time, text));
	}
	return 0;
}

static int read_status(struct row *row, const char *cell)
{
	enum answer answer = header_mapped_status(row->job, cell);

	if (!answer)
		answer = word_flag(cell) ?: word_status(cell);
	/* A contact who is no member has no status at all. */
	if (answer == ANSWER_NO || (!answer && !*cell))
		row->lapsed = true;
	if (answer || !*cell)
		return 0;
	if (strpbrk(cell, DIGITS)) {
		row_error(row, "may someone with this status come in?");
		cell = "THE-STATUS";
	} else {
		row_error(row, "may someone with this status (%.60s) come in?", cell);
	}
	return job_advise(row->job, "map", " Say so with --map '%.60s=active' or "
			  "--map '%.60s=inactive'", cell, cell);
}

static enum answer read_flag(struct row *row, const char *cell)
{
	enum answer answer = word_flag(cell);

	if (*cell && !answer)
		row_error(row, "write yes or no");
	return answer;
}

/* Returns whether the cell gives its field a value. An empty one does that only for some. */
static bool read_cell(struct row *row, enum field field, char *cell)
{
	struct person *said = &row->said;

	switch (field) {
	case FIELD_MEMBER_ID:
		read_member_id(row, cell);
		return said->member_id[0];
	case FIELD_EMAIL:
		return read_text(row, text_unguard_cell(cell), person_set_email);
	case FIELD_NOTES:
		return read_text(row, text_unguard_cell(cell), person_set_notes);
	case FIELD_CARD:
		return read_cards(row, unprotect(cell));
	case FIELD_LOST:
		return !read_lost(row, unprotect(cell));
	case FIELD_PIN:
		cell = unprotect(cell);
		return !read_pin(row, cell) && *cell;
	case FIELD_GROUPS:
		return !read_rules(row, text_unguard_cell(cell), NULL);
	case FIELD_VALID_FROM:
		return !read_time(row, unprotect(cell), 0, &said->valid_from);
	case FIELD_VALID_UNTIL:
		return !read_time(row, unprotect(cell), WHEN_END, &said->valid_until);
	case FIELD_USES:
		return !read_count(row, unprotect(cell), &said->uses);
	case FIELD_USED:
		return !read_count(row, unprotect(cell), &said->used);
	case FIELD_SUSPENDED:
		row->suspended = read_flag(row, unprotect(cell));
		return row->suspended;
	case FIELD_STATUS:
		return !read_status(row, cell);
	case FIELD_BLOCKED:
		if (read_flag(row, unprotect(cell)) == ANSWER_YES)
			row->lapsed = true;
		return true;
	default:
		return false;
	}
}

/* In a list of cards without names, the card stands in for both the name and the member ID. */
static int name_after_card(struct row *row)
{
	struct person *said = &row->said;
	char printed[LIST_SIZE];

	if (!take_cell(row, FIELD_CARD))
		return 0;
	if (!said->cards[0] || strchr(said->cards, '|'))
		return row_error(row, "a row without a name needs exactly one card");
	cards_as_printed(&row->job->options.card_style, said->cards, printed);
	text_copy(said->member_id, said->cards, sizeof(said->member_id));
	text_append(said->name, sizeof(said->name), "Card %s", printed);
	return 0;
}

static void start(struct row *row, struct import_job *job, struct sheet_row *cells)
{
	char *facility;

	/* Not the person too: they are large, and mostly empty. */
	memset(row, 0, offsetof(struct row, said));
	person_init(&row->said);
	row->job = job;
	row->cells = cells;
	row->number = cells->number;
	row->present = cells->count;
	/* The file may have been cut just before this cell's text. */
	if (cells->is_open && cells->filled < cells->count && !job->options.complete)
		row->present--;
	for (int place = row->present; place < job->layout.named; place++)
		row->missing |= FIELD_BIT(job->layout.column[place].field);
	facility = take_cell(row, FIELD_FACILITY);
	row->facility = facility ? unprotect(facility) : "";
}

int row_read(struct row *row, struct import_job *job, struct sheet_row *cells)
{
	size_t errors = job->errors.count;

	start(row, job, cells);
	if (job_has_names(job))
		read_name(row);
	for (row->place = 0; row->place < MIN(row->present, job->layout.named); row->place++) {
		enum field field = row_column(row)->field;

		if (read_cell(row, field, cells->cell[row->place]))
			row->given |= FIELD_BIT(field);
	}
	for (const char *const *group = job->options.groups; *group; group++) {
		row->place = 0;
		row->given |= FIELD_BIT(FIELD_GROUPS);
		add_rule(row, *group, NULL);
	}
	if (job->errors.count > errors)
		return -1;
	if (!job_has_names(job) && !job_has(job, FIELD_MEMBER_ID))
		return name_after_card(row);
	return 0;
}

int row_read_doors(struct row *row, const char *old_doors)
{
	struct import_job *job = row->job;
	size_t errors = job->errors.count;

	row->place = 0;
	for (const char *const *door = job->options.doors; *door; door++) {
		row->given |= FIELD_BIT(FIELD_DOORS);
		add_rule(row, *door, "");
	}
	for (; row->place < MIN(row->present, job->layout.named); row->place++) {
		char *cell = row->cells->cell[row->place];

		if (row_column(row)->field == FIELD_DOORS)
			read_rules(row, text_unguard_cell(cell), old_doors);
		else if (row_column(row)->field == FIELD_ONE_DOOR)
			read_one_door(row, cell);
		else
			continue;
		row->given |= FIELD_BIT(FIELD_DOORS);
	}
	return job->errors.count > errors ? -1 : 0;
}
