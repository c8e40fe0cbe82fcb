// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>

#include "doord/api/import_reply.h"
#include "doord/api/json.h"
#include "doord/import/words.h"
#include "doord/store/person.h"

#define CHANGES_SHOWN	1000

static const char *const action_names[] = {
	[IMPORT_UNCHANGED] = "unchanged", [IMPORT_ADD] = "add", [IMPORT_UPDATE] = "update",
	[IMPORT_SUSPEND] = "suspend",
};

static const char *const how_names[] = {
	[HOW_UNKNOWN] = "unknown", [HOW_GUESSED] = "guessed", [HOW_GIVEN] = "given",
	[HOW_DOUBT] = "doubt",
};

void import_reply_start(struct import_reply *reply)
{
	reply->preview = json_array();
	reply->changes = json_array();
	reply->suspensions = json_array();
}

struct field_list {
	const struct card_style *style;
	json_t *array;
};

static void add_field(const struct person_field *field, const char *from, const char *to,
		      void *context)
{
	json_t *item = json_pack("{s:s s:s s:s}", "field", field->name, "old", from, "new", to);
	const struct field_list *list = context;
	char printed[LIST_SIZE];

	if (field->type == TYPE_CARDS && list->style->text[0]) {
		json_object_set_new(item, "old_printed",
				    json_string(cards_as_printed(list->style, from, printed)));
		json_object_set_new(item, "new_printed",
				    json_string(cards_as_printed(list->style, to, printed)));
	}
	json_array_append_new(list->array, item);
}

static json_t *change_to_json(const struct import_job *job, const struct import_change *change)
{
	struct field_list fields = { .style = &job->options.card_style, .array = json_array() };
	const struct person *person = change->new;

	person_changes(change->old, person, add_field, &fields);
	return json_pack("{s:I s:s s:I s:s s:s s:o s:b s:b s:b}", "row", (json_int_t)change->row,
			 "action", action_names[change->action], "id", (json_int_t)person->id,
			 "name", person->name, "member_id", person->member_id,
			 "fields", fields.array, "gains_access", change->gains_access,
			 "loses_access", change->loses_access,
			 "resumed", change->old->suspended && !person->suspended);
}

void import_reply_add(struct import_reply *reply, const struct import_job *job,
		      const struct import_change *change)
{
	json_t *list = change->action == IMPORT_SUSPEND ? reply->suspensions : reply->changes;

	if (change->row && json_array_size(reply->preview) < PREVIEW_ROWS)
		json_array_append_new(reply->preview,
				      json_pack("{s:I s:s s:o}", "row", (json_int_t)change->row,
						"action", action_names[change->action], "person",
						person_to_json(job->db, job->setup, change->new)));
	if (change->action != IMPORT_UNCHANGED && json_array_size(list) < CHANGES_SHOWN)
		json_array_append_new(list, change_to_json(job, change));
}

static json_t *door_field(const struct setup *setup, int door)
{
	return json_sprintf("%s:%s", field_name(FIELD_ONE_DOOR), setup->door[door]);
}

static json_t *all_fields(const struct setup *setup)
{
	json_t *fields = json_array();

	for (enum field field = FIELD_NAME; field < FIELD_ONE_DOOR; field++)
		json_array_append_new(fields, json_string(field_name(field)));
	for (int door = 0; door < setup->door_count; door++)
		json_array_append_new(fields, door_field(setup, door));
	json_array_append_new(fields, json_string(field_name(FIELD_NONE)));
	return fields;
}

static json_t *column_field(const struct setup *setup, const struct column *column)
{
	if (column->how == HOW_DOUBT)
		return json_string("");
	if (column->field == FIELD_ONE_DOOR)
		return door_field(setup, column->door);
	return json_string(field_name(column->field));
}

static void set_columns(json_t *object, const struct import_job *job)
{
	json_t *columns = json_array(), *ignored = json_array();

	for (int i = 0; i < job->layout.named; i++) {
		const struct column *column = &job->layout.column[i];

		json_array_append_new(columns, json_pack("{s:i s:s s:o s:s}", "number", i + 1,
							 "heading", column->heading,
							 "field", column_field(job->setup, column),
							 "how", how_names[column->how]));
		if (!column->field && column->how != HOW_DOUBT && *column->heading)
			json_array_append_new(ignored, json_string(column->heading));
	}
	json_object_set_new(object, "columns", columns);
	json_object_set_new(object, "ignored_columns", ignored);
	json_object_set_new(object, "fields", all_fields(job->setup));
}

static void set_count(json_t *object, const char *name, size_t count)
{
	json_object_set_new(object, name, json_integer(count));
}

static void set_remedy(json_t *object, const struct remark *remark)
{
	const char *message = remark->problem.message;

	json_object_set_new(object, "cause",
			    json_stringn(message, remark->cause_length ?: strlen(message)));
	if (remark->option)
		json_object_set_new(object, "option", json_string(remark->option));
}

static json_t *remarks_to_json(const struct remarks *remarks, const char *text_name)
{
	json_t *array = json_array();

	for (size_t i = 0; i < remarks->kept; i++) {
		const struct remark *remark = &remarks->entry[i];
		json_t *item = json_pack("{s:I s:s s:s}", "row", (json_int_t)remark->row,
					 "column", remark->column,
					 text_name, remark->problem.message);

		set_remedy(item, remark);
		json_array_append_new(array, item);
	}
	return array;
}

static void set_outcome(json_t *object, struct import_reply *reply, const struct import_job *job)
{
	set_count(object, "rows", job->rows);
	set_count(object, "added", job->added);
	set_count(object, "updated", job->updated);
	set_count(object, "unchanged", job->unchanged);
	set_count(object, "suspended", job->suspended);
	set_count(object, "resumed", job->resumed);
	set_count(object, "gain_access", job->gain_access);
	set_count(object, "lose_access", job->lose_access);
	json_object_set_new(object, "needs_force", json_boolean(job->needs_force.code));
	if (job->needs_force.code)
		json_object_set_new(object, "force_reason", json_string(job->needs_force.message));
	json_object_set(object, "preview", reply->preview);
	json_array_extend(reply->suspensions, reply->changes);
	json_object_set(object, "changes", reply->suspensions);
}

json_t *import_reply_finish(struct import_reply *reply, const struct import_job *job)
{
	json_t *object = json_object();

	set_outcome(object, reply, job);
	if (job->layout.named)
		set_columns(object, job);
	if (job->encoding)
		json_object_set_new(object, "encoding", json_string(job->encoding));
	set_count(object, "warning_count", job->warnings.count);
	json_object_set_new(object, "warnings", remarks_to_json(&job->warnings, "message"));
	set_count(object, "skipped_count", job->skipped.count);
	json_object_set_new(object, "skipped", remarks_to_json(&job->skipped, "reason"));
	if (job->errors.count) {
		set_count(object, "error_count", job->errors.count);
		json_object_set_new(object, "errors", remarks_to_json(&job->errors, "message"));
	}
	if (job->refusal.problem.code)
		set_remedy(object, &job->refusal);
	json_decref(reply->preview);
	json_decref(reply->changes);
	json_decref(reply->suspensions);
	return object;
}
