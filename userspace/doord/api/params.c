// SPDX-License-Identifier: GPL-2.0-only
/* Checking and reading a request's parameters. */
#include <inttypes.h>
#include <string.h>

#include "doord/api/api.h"
#include "lib/getters.h"
#include "lib/text.h"
#include "lib/when.h"

#define MARKS	"!:?"

static bool is_array_of(const json_t *value, json_type type)
{
	json_t *item;
	size_t i;

	json_array_foreach(value, i, item) {
		if (json_typeof(item) != type)
			return false;
	}
	return json_is_array(value);
}

/* NULL if @value is of that type; otherwise what it should have been. */
static const char *type_mismatch(const json_t *value, char type)
{
	if (type == 's' && !json_is_string(value))
		return "a string";
	if (type == 'i' && !json_is_integer(value))
		return "an integer";
	if (type == 'b' && !json_is_boolean(value))
		return "true or false";
	if (type == 'a' && !is_array_of(value, JSON_STRING))
		return "an array of strings";
	if (type == 'o' && !is_array_of(value, JSON_OBJECT))
		return "an array of objects";
	return NULL;
}

/* Copy the next word's name, and return where its mark is; NULL at the end. */
static const char *next_param(const char **list, char name[32])
{
	const char *start = *list + strspn(*list, " "), *mark = strpbrk(start, MARKS);

	if (mark) {
		text_copy(name, start, mark - start + 1);
		*list = mark + 2;
	}
	return mark;
}

static bool is_listed(const char *list, const char *key)
{
	char name[32];

	while (next_param(&list, name))
		if (!strcmp(name, key))
			return true;
	return false;
}

int params_check(json_t *object, const char *list, struct problem *problem)
{
	const char *key;
	json_t *value;

	json_object_foreach(object, key, value) {
		if (!is_listed(list, key))
			return invalid(problem, "unknown parameter %s", key);
	}
	for (;;) {
		char name[32];
		const char *mark = next_param(&list, name), *wanted;

		if (!mark)
			return 0;
		value = json_object_get(object, name);
		if (!value || json_is_null(value)) {
			if (*mark == '!')
				return invalid(problem, "%s is missing", name);
			if (*mark == ':')
				json_object_del(object, name);
			continue;
		}
		wanted = type_mismatch(value, mark[1]);
		if (wanted)
			return invalid(problem, "%s must be %s", name, wanted);
	}
}

bool param_given(const struct request *request, const char *name)
{
	return json_object_get(request->params, name);
}

const char *param_text(const struct request *request, const char *name)
{
	return json_string_value(json_object_get(request->params, name));
}

int64_t param_integer(const struct request *request, const char *name)
{
	return field_number(request->params, name);
}

bool param_flag(const struct request *request, const char *name)
{
	return field_flag(request->params, name);
}

int param_number(struct request *request, const char *name, int64_t min, int64_t max,
		 int64_t *value)
{
	const json_t *given = json_object_get(request->params, name);

	if (!json_is_integer(given))
		return 0;
	*value = json_integer_value(given);
	if (*value < min || *value > max)
		return invalid(&request->problem, "%s is from %" PRId64 " to %" PRId64, name, min,
			       max);
	return 0;
}

int param_time(struct request *request, const char *name, unsigned int when_flags, int64_t *value)
{
	const char *text = param_text(request, name);

	if (text && when_parse(text, when_flags, value, &request->problem))
		return invalid(&request->problem, "%s: %s", name, request->problem.message);
	return 0;
}

int param_name(struct request *request, const char *name, size_t size, const char *forbidden)
{
	const char *text = param_text(request, name);
	char copy[PERSON_NAME_SIZE];

	if (!text)
		return 0;
	text_copy(copy, text, sizeof(copy));
	if (!*text || strlen(text) >= size || !text_is_clean(text) || strcmp(text_trim(copy), text))
		return invalid(&request->problem,
			       "%s has 1 to %zu bytes, without control characters "
			       "or space at its ends",
			       name, size - 1);
	if (strpbrk(text, forbidden))
		return invalid(&request->problem, "%s cannot hold any of %s", name, forbidden);
	return 0;
}
