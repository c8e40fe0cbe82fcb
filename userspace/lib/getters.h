/* SPDX-License-Identifier: GPL-2.0-only */
/* A field of a JSON object: "", 0 or false if it is missing or has another type. */
#ifndef DOORWIRE_GETTERS_H
#define DOORWIRE_GETTERS_H

#include <jansson.h>
#include <stdbool.h>

static inline const char *field_text(const json_t *object, const char *name)
{
	return json_string_value(json_object_get(object, name)) ?: "";
}

static inline json_int_t field_number(const json_t *object, const char *name)
{
	return json_integer_value(json_object_get(object, name));
}

static inline bool field_flag(const json_t *object, const char *name)
{
	return json_is_true(json_object_get(object, name));
}

#endif
