// SPDX-License-Identifier: GPL-2.0-only
/* The fields of a form or a query. They may hold PINs and passwords, so they are wiped. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "doorweb/http/form.h"

#define MAX_FIELDS 1000
#define PARSER_BUFFER 8192

static void reject(struct request *req, const char *why)
{
	if (!req->malformed)
		req->malformed = why;
}

static struct field *add_field(struct request *req, const char *name)
{
	struct field *added;

	if (++req->field_count > MAX_FIELDS) {
		req->malformed = "A form can have at most 1,000 fields.";
		return NULL;
	}
	added = calloc(1, sizeof(*added));
	if (!added)
		return NULL;
	added->name = strdup(name);
	added->value = strdup("");
	if (req->last_field)
		req->last_field->next = added;
	else
		req->fields = added;
	req->last_field = added;
	if (!added->name || !added->value)
		return NULL;
	return added;
}

static void wipe_value(struct field *target)
{
	if (target->value)
		explicit_bzero(target->value, target->length);
	free(target->value);
}

static bool append(struct field *target, const char *data, size_t size)
{
	size_t length = target->length + size;

	if (!size)
		return true;
	if (length > target->capacity) {
		size_t capacity = MAX(length, 2 * target->capacity);
		char *larger = malloc(capacity + 1);

		if (!larger)
			return false;
		memcpy(larger, target->value, target->length);
		wipe_value(target);
		target->value = larger;
		target->capacity = capacity;
	}
	memcpy(target->value + target->length, data, size);
	target->value[length] = '\0';
	target->length = length;
	return true;
}

static enum MHD_Result take(struct request *req, const char *name, const char *data,
			    uint64_t offset, size_t size)
{
	struct field *target = req->last_field;

	/* A value may begin with an empty piece, and then the next has offset 0 too. */
	if (name && !offset && (!target || target->length || strcmp(target->name, name)))
		target = add_field(req, name);
	if (name && target && append(target, data, size))
		return MHD_YES;
	reject(req, "The form could not be read.");
	return MHD_NO;
}

static enum MHD_Result take_posted(void *req, enum MHD_ValueKind kind, const char *name,
				   const char *filename, const char *type, const char *encoding,
				   const char *data, uint64_t offset, size_t size)
{
	(void)kind;
	(void)filename;
	(void)type;
	(void)encoding;
	return take(req, name, data, offset, size);
}

static enum MHD_Result take_argument(void *req, enum MHD_ValueKind kind, const char *name,
				     size_t name_size, const char *value, size_t size)
{
	(void)kind;
	(void)name_size;
	return take(req, name, value, 0, size);
}

static void check_text(struct request *req)
{
	for (struct field *each = req->fields; each && !req->malformed; each = each->next) {
		json_t *utf8;

		if (!strcmp(each->name, UPLOAD_FIELD))
			continue;
		utf8 = json_string(each->value);
		if (!utf8 || strlen(each->value) != each->length)
			req->malformed = "A field is not UTF-8 text.";
		json_decref(utf8);
	}
}

void form_read_query(struct request *req)
{
	MHD_get_connection_values_n(req->connection, MHD_GET_ARGUMENT_KIND, take_argument, req);
	check_text(req);
}

bool form_begin(struct request *req)
{
	req->parser = MHD_create_post_processor(req->connection, PARSER_BUFFER, take_posted, req);
	return req->parser;
}

bool form_begin_whole(struct request *req, const char *name)
{
	return add_field(req, name);
}

void form_feed(struct request *req, const char *data, size_t size)
{
	bool taken;

	if (req->malformed)
		return;
	if (req->parser)
		taken = MHD_post_process(req->parser, data, size) == MHD_YES;
	else
		taken = req->last_field && append(req->last_field, data, size);
	if (!taken)
		reject(req, "The form could not be read.");
}

void form_end(struct request *req)
{
	if (req->parser && MHD_destroy_post_processor(req->parser) != MHD_YES)
		reject(req, "The form was cut short.");
	req->parser = NULL;
	check_text(req);
}

void form_free(struct request *req)
{
	if (req->parser)
		MHD_destroy_post_processor(req->parser);
	while (req->fields) {
		struct field *first = req->fields;

		req->fields = first->next;
		wipe_value(first);
		free(first->name);
		free(first);
	}
}

struct field *form_find(struct request *req, const char *name)
{
	struct field *each = req->fields;

	while (each && strcmp(each->name, name))
		each = each->next;
	return each;
}

const char *form_text(struct request *req, const char *name)
{
	struct field *found = form_find(req, name);

	if (!found)
		return "";
	return found->value;
}

bool form_is(struct request *req, const char *name, const char *value)
{
	return !strcmp(form_text(req, name), value);
}

const char *form_trimmed(struct request *req, const char *name)
{
	const char *value = form_text(req, name);
	size_t length;

	while (isspace((unsigned char)*value))
		value++;
	length = strlen(value);
	while (length && isspace((unsigned char)value[length - 1]))
		length--;
	return text(req, "%.*s", (int)length, value);
}

json_t *form_list(struct request *req, const char *name)
{
	json_t *values = keep(req, json_array());

	for (struct field *each = req->fields; each; each = each->next)
		if (!strcmp(each->name, name) && each->length)
			json_array_append_new(values, json_string(each->value));
	return values;
}

long long form_number(struct request *req, const char *name)
{
	const char *value = form_trimmed(req, name);
	size_t digits = strspn(value, "0123456789");

	if (!digits || digits > 18 || value[digits])
		return -1;
	return strtoll(value, NULL, 10);
}
