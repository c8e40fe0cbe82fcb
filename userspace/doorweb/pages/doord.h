/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef DOORWEB_DOORD_H
#define DOORWEB_DOORD_H

#include "doorweb/http/request.h"
#include "lib/client.h"
#include "lib/getters.h"

/* Imports, exports and backups of a large site take a while on a small board. */
#define BULK_TIMEOUT_MS (5 * 60 * 1000)

/*
 * Make a call in the name and the role of the request's account or token, taking
 * over @params. Returns a reply that lasts as long as the request, or NULL with
 * the cause in req->error and req->status.
 */
json_t *doord_call(struct request *req, const char *call, json_t *params);
/* The array @key of a call without parameters. */
json_t *doord_list(struct request *req, const char *call, const char *key);
/* For what a page can do without: a failure gives NULL, and is not shown. */
json_t *doord_try(struct request *req, const char *call, json_t *params);
/* For the calls that check who is asking: made in doorweb's own role. */
json_t *doord_own_call(struct request *req, const char *call, json_t *params);
/* For a call that is made many times over: the caller releases the reply. */
json_t *doord_call_unkept(struct request *req, const char *call, json_t *params);

/*
 * Calls that can take minutes. These return doord's reply even if it is a refusal,
 * and NULL only if there is none, so look at req->error.
 */
json_t *doord_upload(struct request *req, const char *call, json_t *params, const char *data,
		     size_t size);
/* If a file comes with the reply, it becomes req->file. */
json_t *doord_download(struct request *req, const char *call, json_t *params);
/* Cancels the call if the client leaves first. */
json_t *doord_wait(struct request *req, const char *call, json_t *params, int milliseconds);

/* Record why the request failed, unless something already has. Returns false. */
bool fail(struct request *req, unsigned int status, const char *why);

/* Set a parameter, unless @value is empty. */
void set_if_given(json_t *params, const char *key, const char *value);

/* Reading replies, beside lib/getters.h. These take NULL for a missing object or list. */
size_t size_of(const json_t *object, const char *key);
bool string_is(const json_t *object, const char *key, const char *value);
bool list_has(const json_t *strings, const char *value);
json_t *list_find(const json_t *objects, const char *name);

/* Loop over an array without an index of one's own. */
#define for_each_item(item, array) \
	for (size_t at_##item = 0; ((item) = json_array_get(array, at_##item)); at_##item++)

#endif
