// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <ini.h>
#include <stdlib.h>
#include <string.h>

#include "lib/settings.h"
#include "lib/text.h"

#define BLANKS		" \t"
#define NO_BREAK_SPACE	"\u00a0"

struct parser {
	FILE *file;
	const struct settings_section *sections, *section;
	void *config, *target;
	struct problem *problem;
	int line;
	bool failed;
	bool has_comment;			/* after this line's value */
	uint64_t seen[SETTINGS_SECTIONS_MAX];	/* a bit for each setting */
};

/* What goes before an item of "a, b or c". */
static const char *separator(bool first, bool last)
{
	if (first)
		return "";
	return last ? " or " : ", ";
}

static int word_index(const char *const *words, const char *value)
{
	for (int i = 0; words[i]; i++)
		if (!strcasecmp(words[i], value))
			return i;
	return -1;
}

static int set_bool(const struct setting *setting, const char *value, bool *to,
		    struct problem *problem)
{
	static const char *const yes[] = { "yes", "true", "on", "1", NULL };
	static const char *const no[] = { "no", "false", "off", "0", NULL };

	if (word_index(yes, value) >= 0)
		*to = true;
	else if (word_index(no, value) >= 0)
		*to = false;
	else
		return invalid(problem, "%s must be yes or no, not \"%s\"", setting->name, value);
	return 0;
}

static int set_word(const struct setting *setting, const char *value, int *to,
		    struct problem *problem)
{
	const char *const *words = setting->words;
	int index = word_index(words, value);
	char list[160] = "";

	if (index >= 0) {
		*to = index;
		return 0;
	}
	for (int i = 0; words[i]; i++)
		text_append(list, sizeof(list), "%s%s", separator(!i, !words[i + 1]), words[i]);
	return invalid(problem, "%s must be %s, not \"%s\"", setting->name, list, value);
}

static int set_number(const struct setting *setting, const char *value, int *to,
		      struct problem *problem)
{
	char unit[40] = "";
	uint64_t number;

	if (text_to_number(value, setting->max, &number) && (int)number >= setting->min) {
		*to = number;
		return 0;
	}
	if (setting->unit)
		text_append(unit, sizeof(unit), " (a number of %s)", setting->unit);
	return invalid(problem, "%s must be %d to %d%s, not \"%s\"", setting->name, setting->min,
		       setting->max, unit, value);
}

static int set_pointer(const char *value, char **to, struct problem *problem)
{
	char *copy = strdup(value);

	if (!copy)
		return fail(problem, "unavailable", "out of memory");
	free(*to);
	*to = copy;
	return 0;
}

static int set_array(const struct setting *setting, const char *value, char *to,
		     struct problem *problem)
{
	if (strlen(value) >= setting->size)
		return invalid(problem, "%s is over %zu bytes", setting->name, setting->size - 1);
	text_copy(to, value, setting->size);
	return 0;
}

static int set_value(const struct setting *setting, void *config, void *target, const char *value,
		     struct problem *problem)
{
	void *to = (char *)target + setting->offset;

	if (!*value)
		return invalid(problem, "%s has no value", setting->name);
	switch (setting->type) {
	case SETTING_BOOL:
		return set_bool(setting, value, to, problem);
	case SETTING_INT:
		if (setting->words)
			return set_word(setting, value, to, problem);
		return set_number(setting, value, to, problem);
	case SETTING_POINTER:
		return set_pointer(value, to, problem);
	case SETTING_ARRAY:
		return set_array(setting, value, to, problem);
	default:
		return setting->set(config, value, problem);
	}
}

static const struct setting *find_setting(const struct setting *setting, const char *name)
{
	for (; setting->name; setting++)
		if (!strcasecmp(setting->name, name))
			return setting;
	return NULL;
}

static int refuse_unknown(const char *name, struct problem *problem)
{
	/* Only its first word: the rest may be a password that lacks its '='. */
	return invalid(problem, "unknown setting \"%.*s\"", (int)strcspn(name, BLANKS), name);
}

int settings_set(const struct setting *settings, void *config, const char *name,
		 const char *value, struct problem *problem)
{
	const struct setting *setting = find_setting(settings, name);

	if (!setting)
		return refuse_unknown(name, problem);
	return set_value(setting, config, config, value, problem);
}

static const char *label_of(const struct settings_section *section)
{
	return section->start ? " NAME" : "";
}

static int refuse_section(struct parser *parser, const char *title)
{
	char list[160] = "";

	for (const struct settings_section *known = parser->sections; known->name; known++)
		text_append(list, sizeof(list), "%s[%s%s]",
			    separator(known == parser->sections, !known[1].name), known->name,
			    label_of(known));
	return invalid(parser->problem, "settings belong under %s, not [%s]", list, title);
}

static int enter_section(struct parser *parser, const struct settings_section *section,
			 const char *label)
{
	parser->section = section;
	parser->target = parser->config;
	if (!section->start)
		return 0;
	parser->seen[section - parser->sections] = 0;
	parser->target = section->start(parser->config, label, parser->line, parser->problem);
	return parser->target ? 0 : -1;
}

static size_t first_word_length(const char *text)
{
	size_t length = strcspn(text, BLANKS);
	const char *space = memmem(text, length, NO_BREAK_SPACE, strlen(NO_BREAK_SPACE));

	return space ? (size_t)(space - text) : length;
}

static int read_title(struct parser *parser, char *title)
{
	char *end = strchr(title, ']');
	const char *label;
	size_t length;

	if (!end || !strchr(";#", *text_trim(end + 1)))
		return invalid(parser->problem, "a section's line ends with ']'");
	*end = '\0';
	title = text_trim(title);
	length = first_word_length(title);
	label = text_trim(title + length);

	for (const struct settings_section *known = parser->sections; known->name; known++) {
		if (strlen(known->name) != length || strncasecmp(known->name, title, length))
			continue;
		if (known->start || !*label)
			return enter_section(parser, known, label);
	}
	return refuse_section(parser, title);
}

/* Keeps what fits. Returns the whole line's length, or -1 if it holds a zero byte. */
static ssize_t read_line(FILE *file, char *line, size_t max)
{
	size_t length = 0, kept = 0;

	for (int byte = getc(file); byte != EOF && byte != '\n'; byte = getc(file)) {
		if (!byte)
			return -1;
		if (!length && strchr(BLANKS, byte))
			continue;
		length++;
		if (kept < max)
			line[kept++] = byte;
	}
	line[kept] = '\0';
	return length;
}

/*
 * inih reports neither line numbers nor empty sections, cuts a long line in two, and
 * takes an indented line as more of the last value. So it gets only trimmed settings.
 */
static int prepare_line(struct parser *parser, char *line, int max)
{
	ssize_t length = read_line(parser->file, line, max);
	const char *text;

	if (length < 0)
		return invalid(parser->problem, "this is not UTF-8 text; is it UTF-16?");
	text = text_trim(line);
	memmove(line, text, strlen(text) + 1);
	if (strchr(line, '\r'))
		return invalid(parser->problem, "lines must end in LF or CR LF, not CR alone");
	if (*line == '#' || *line == ';')
		return 0;
	if (length > max)
		return invalid(parser->problem, "the line is longer than %d bytes", max);
	parser->has_comment = strstr(line, " ;") || strstr(line, "\t;");
	if (*line != '[')
		return 0;
	*line = '\0';
	return read_title(parser, line + 1);
}

static char *next_line(char *line, int size, void *context)
{
	struct parser *parser = context;

	if (parser->failed || feof(parser->file) || ferror(parser->file))
		return NULL;
	parser->line++;
	/* inih wants room for CR, LF and the zero. */
	parser->failed = prepare_line(parser, line, size - 3);
	return parser->failed ? NULL : line;
}

static int refuse_misplaced(struct parser *parser, const char *name)
{
	for (const struct settings_section *known = parser->sections; known->name; known++)
		if (find_setting(known->settings, name))
			return invalid(parser->problem, "%s belongs in [%s%s]", name, known->name,
				       label_of(known));
	if (parser->section && parser->section->refuse)
		return parser->section->refuse(name, parser->problem);
	return refuse_unknown(name, parser->problem);
}

static bool is_quoted(const char *value)
{
	return (*value == '"' || *value == '\'') && value[strlen(value) - 1] == *value;
}

/* Other programs' files have quotes and late comments. Here they would be the value. */
static int check_spelling(struct parser *parser, const struct setting *setting, const char *value)
{
	struct problem *problem = parser->problem;
	const char *name = setting->name;
	bool quoted = is_quoted(value) && !parser->section->allows_quotes;
	bool foreign = quoted || strstr(value, " #");

	if (setting->secret) {
		if (foreign || parser->has_comment)
			return invalid(problem, "%s cannot have quotes or a comment; use %s-file",
				       name, name);
		return 0;
	}
	if (*value == ';')
		return invalid(problem, "%s has no value", name);
	if (foreign)
		return invalid(problem, "write %s without quotes or a # comment; "
			       "a comment after a value starts with ';'", name);
	if (!text_is_clean(value))
		return invalid(problem, "the value of %s has stray characters", name);
	return 0;
}

static int take_setting(struct parser *parser, const char *name, const char *value)
{
	const struct settings_section *section = parser->section;
	const struct setting *setting = NULL;
	uint64_t *seen, bit;

	if (section)
		setting = find_setting(section->settings, name);
	if (!setting)
		return refuse_misplaced(parser, name);

	seen = &parser->seen[section - parser->sections];
	bit = UINT64_C(1) << (setting - section->settings);
	if ((*seen & bit) && !setting->repeats)
		return invalid(parser->problem, "%s is set twice", name);
	*seen |= bit;

	if (check_spelling(parser, setting, value))
		return -1;
	return set_value(setting, parser->config, parser->target, value, parser->problem);
}

static int on_setting(void *context, const char *section, const char *name, const char *value)
{
	struct parser *parser = context;
	char name_copy[INI_MAX_LINE], value_copy[INI_MAX_LINE];

	(void)section;
	/* inih trims only ASCII, and text that is pasted from a web page has other spaces. */
	text_copy(name_copy, name, sizeof(name_copy));
	text_copy(value_copy, value, sizeof(value_copy));
	parser->failed = take_setting(parser, text_trim(name_copy), text_trim(value_copy));
	return !parser->failed;
}

int settings_read(FILE *file, const char *path, const struct settings_section *sections,
		  void *config, struct problem *problem)
{
	struct parser parser = {
		.file = file, .sections = sections, .config = config, .problem = problem,
	};
	int bad_line;

	if (!sections[1].name)
		enter_section(&parser, sections, "");
	bad_line = ini_parse_stream(next_line, &parser, on_setting, &parser);
	if (ferror(file))
		return invalid(problem, "cannot read %s: %s", path, strerror(errno));
	/* inih goes on after a line that it cannot split, so that may be the earlier mistake. */
	if (bad_line && (!parser.failed || bad_line < parser.line))
		return invalid(problem, "%s:%d: expected KEY = VALUE or [SECTION]", path, bad_line);
	if (parser.failed)
		return invalid(problem, "%s:%d: %s", path, parser.line, problem->message);
	return 0;
}

int settings_load(const char *path, const struct settings_section *sections, void *config,
		  struct problem *problem)
{
	FILE *file = fopen(path, "re");
	int error;

	if (!file)
		return invalid(problem, "cannot read %s: %s", path, strerror(errno));
	error = settings_read(file, path, sections, config, problem);
	fclose(file);
	return error;
}
