// SPDX-License-Identifier: GPL-2.0-only
/* Answers, and the headers that go with every one. */
#include <sodium.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <time.h>
#include <unistd.h>

#include "doorweb/http/response.h"

#define POLICY "default-src 'none'; form-action 'self'; frame-ancestors 'none'; base-uri 'none'; "
#define PART_BUFFER_BYTES (32 * 1024)

void response_header(struct request *req, const char *name, const char *value)
{
	json_array_append_new(req->headers, json_pack("[ss]", name, value));
}

const char *cookie_name(struct request *req, const char *name)
{
	if (req->secure)
		return text(req, "__Host-%s", name);
	return name;
}

void response_cookie(struct request *req, const char *name, const char *value, int seconds)
{
	const char *origin = request_header(req, "Origin");
	const char *flags = "HttpOnly; SameSite=Strict";

	/* Behind a proxy that is not trusted, only the browser can say that it uses TLS. */
	if (req->secure || (origin && !strncmp(origin, "https:", strlen("https:"))))
		flags = "HttpOnly; SameSite=Strict; Secure";
	response_header(req, "Set-Cookie", text(req, "%s=%s; Path=/; Max-Age=%d; %s",
						cookie_name(req, name), value, seconds, flags));
}

void response_attachment(struct request *req, const char *type, const char *name,
			 const char *extension)
{
	time_t now = time(NULL);
	char date[32];
	struct tm today;

	strftime(date, sizeof(date), "%Y-%m-%d", localtime_r(&now, &today));
	response_header(req, "Content-Disposition",
			text(req, "attachment; filename=\"%s-%s.%s\"", name, date, extension));
	req->content_type = type;
}

void respond_data(struct request *req, const char *type, const void *data, size_t size)
{
	if (req->answered)
		return;
	rewind(req->out);
	fwrite(data, 1, size, req->out);
	req->content_type = type;
	req->answered = true;
}

void respond_refusal(struct request *req, unsigned int status, const char *why)
{
	const char *line = text(req, "%s\n", why);

	if (req->answered)
		return;
	req->status = status;
	respond_data(req, "text/plain; charset=utf-8", line, strlen(line));
}

void respond_redirect(struct request *req, const char *location)
{
	if (req->answered)
		return;
	response_header(req, "Location", location);
	respond_refusal(req, MHD_HTTP_SEE_OTHER, location);
}

void respond_done(struct request *req, const char *location, const char *notice)
{
	if (req->warning)
		notice = text(req, "%s Warning: %s.", notice, req->warning);
	session_store(&req->login, SESSION_NOTICE, notice, strlen(notice));
	respond_redirect(req, location);
}

/* The login page runs no script, and carries the stylesheet inside it. */
static const char *security_policy(struct request *req)
{
	const char *style = req->app->inline_style;
	unsigned char hash[crypto_hash_sha256_BYTES];
	char base64[sodium_base64_ENCODED_LEN(sizeof(hash), sodium_base64_VARIANT_ORIGINAL)];

	if (req->login.name[0])
		return POLICY "style-src 'self'; script-src 'self'; img-src 'self'; "
		       "connect-src 'self'";
	crypto_hash_sha256(hash, (const unsigned char *)style, strlen(style));
	sodium_bin2base64(base64, sizeof(base64), hash, sizeof(hash),
			  sodium_base64_VARIANT_ORIGINAL);
	return text(req, POLICY "style-src 'sha256-%s'; img-src data:", base64);
}

static void add_standard_headers(struct request *req)
{
	response_header(req, "Content-Type", req->content_type);
	response_header(req, "Content-Security-Policy", security_policy(req));
	response_header(req, "Cache-Control", "no-store");
	response_header(req, "X-Content-Type-Options", "nosniff");
	response_header(req, "X-Frame-Options", "DENY");
	response_header(req, "Cross-Origin-Resource-Policy", "same-origin");
	/* Not no-referrer, under which browsers hide the Origin of our own forms. */
	response_header(req, "Referrer-Policy", "same-origin");
	/* A proxy would use the connection again for another client, whose limits are its own. */
	if (req->proxied)
		response_header(req, "Connection", "close");
}

/* A failure leaves the last chunk unsent, so no client takes a part of the body for all of it. */
static ssize_t read_parts(void *context, uint64_t position, char *buffer, size_t size)
{
	struct request *req = context;

	(void)position;
	while (req->sent == req->body_length) {
		if (!req->next_part)
			return MHD_CONTENT_READER_END_OF_STREAM;
		rewind(req->out);
		req->sent = 0;
		if (!req->next_part(req) || fflush(req->out) || ferror(req->out))
			return MHD_CONTENT_READER_END_WITH_ERROR;
	}
	size = MIN(size, req->body_length - req->sent);
	memcpy(buffer, req->body + req->sent, size);
	req->sent += size;
	return size;
}

static struct MHD_Response *create_response(struct request *req)
{
	struct MHD_Response *response;

	if (req->next_part)
		return MHD_create_response_from_callback(MHD_SIZE_UNKNOWN, PART_BUFFER_BYTES,
							 read_parts, req, NULL);
	/* The request, and so the body, is freed only once the response has gone. */
	if (req->file < 0)
		return MHD_create_response_from_buffer(req->body_length, req->body,
						       MHD_RESPMEM_PERSISTENT);
	response = MHD_create_response_from_fd64(lseek(req->file, 0, SEEK_END), req->file);
	if (response)
		req->file = -1;
	return response;
}

enum MHD_Result response_send(struct request *req)
{
	struct MHD_Response *response;
	enum MHD_Result result = MHD_YES;
	json_t *header;
	size_t i;

	if (fflush(req->out) || ferror(req->out))
		return MHD_NO;
	response = create_response(req);
	if (!response)
		return MHD_NO;

	add_standard_headers(req);
	json_array_foreach(req->headers, i, header)
		if (!MHD_add_response_header(response, json_string_value(json_array_get(header, 0)),
					     json_string_value(json_array_get(header, 1))))
			result = MHD_NO;
	if (result == MHD_YES)
		result = MHD_queue_response(req->connection, req->status, response);
	MHD_destroy_response(response);
	return result;
}
