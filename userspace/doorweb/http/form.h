/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef DOORWEB_FORM_H
#define DOORWEB_FORM_H

#include "doorweb/http/request.h"

/* The one field that may hold any bytes. Every other must be UTF-8 text. */
#define UPLOAD_FIELD "file"
/* The field that holds the JSON of a call to the API. */
#define PARAMS_FIELD "params"

/* Collect the fields. Trouble is left in req->malformed. */
void form_read_query(struct request *req);
bool form_begin(struct request *req);
/* In place of form_begin(): the whole body is the value of one field. */
bool form_begin_whole(struct request *req, const char *name);
void form_feed(struct request *req, const char *data, size_t size);
void form_end(struct request *req);
void form_free(struct request *req);

struct field *form_find(struct request *req, const char *name);
/* A field's value, or "" if it is absent. */
const char *form_text(struct request *req, const char *name);
bool form_is(struct request *req, const char *name, const char *value);
const char *form_trimmed(struct request *req, const char *name);
/* Every value of a repeated field, as an array that lasts as long as the request. */
json_t *form_list(struct request *req, const char *name);
/* A field's value if it is a whole number, or else -1. */
long long form_number(struct request *req, const char *name);

#endif
