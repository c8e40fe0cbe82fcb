/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef DOORWEB_REQUEST_H
#define DOORWEB_REQUEST_H

#include <jansson.h>
#include <microhttpd.h>
#include <netinet/in.h>
#include <stdbool.h>
#include <stdio.h>

#include "doorweb/http/app.h"
#include "doorweb/http/session.h"

#define PRINTF(string, first) __attribute__((format(printf, string, first)))

struct field {
	struct field *next;
	char *name;
	char *value;		/* ends in a NUL; only an uploaded file can hold others */
	size_t length;
	size_t capacity;
};

struct request {
	struct MHD_Connection *connection;
	const struct app *app;
	const struct route *route;
	const char *path;
	bool post;
	struct in6_addr peer;	/* the client, also behind a trusted proxy */
	bool proxied;		/* came through a trusted proxy */
	bool secure;		/* the client uses TLS, to us or to that proxy */
	struct login login;	/* its name is empty before login */
	struct client *doord;	/* opened by the first call */

	bool upload;		/* the body may hold a file */
	struct MHD_PostProcessor *parser;
	struct field *fields;	/* of the form, or for GET of the query; in order */
	struct field *last_field;
	int field_count;
	const char *malformed;	/* why the fields cannot be used */

	json_t *garbage;	/* freed with the request */
	const char *error;	/* shown at the top of the page */
	const char *warning;	/* added to the notice after a change */

	unsigned int status;
	const char *content_type;
	json_t *headers;	/* pairs of name and value */
	FILE *out;
	char *body;
	size_t body_length;
	int file;		/* if not -1, sent in place of the body */
	/* If set, called to write each further part of a long body. Returns false on failure. */
	bool (*next_part)(struct request *req);
	long long cursor;	/* where next_part() has got to */
	size_t sent;		/* of the present part */
	bool answered;		/* a refusal or redirect: add nothing to it */
};

struct request *request_new(const struct app *app, struct MHD_Connection *connection,
			    const char *path, bool post);
void request_free(struct request *req);
/* Give up the connection to doord, which allows only a few. The next call opens another. */
void request_leave_doord(struct request *req);
/* Whether the request's account or token has at least this role. */
bool may(const struct request *req, enum role role);

/* These return memory that lasts as long as the request. */
json_t *keep(struct request *req, json_t *value);
const char *text(struct request *req, const char *format, ...) PRINTF(2, 3);
const char *url_encoded(struct request *req, const char *value);

const char *request_header(struct request *req, const char *name);
const char *request_cookie(struct request *req, const char *name);
int request_socket(struct request *req);

#endif
