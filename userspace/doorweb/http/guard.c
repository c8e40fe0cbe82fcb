// SPDX-License-Identifier: GPL-2.0-only
/* The checks that every request passes before a page sees it. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "doorweb/config.h"
#include "doorweb/http/form.h"
#include "doorweb/http/guard.h"
#include "doorweb/http/response.h"

#define HOST_LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789.-_"

static bool refuse(struct request *req, unsigned int status, const char *why)
{
	req->app->refuse(req, status, why);
	return false;
}

/* Ports are not compared: tunnels change them, and DNS rebinding rests on the name alone. */
static bool host_is(const char *header, const char *name)
{
	size_t length = strlen(name);
	const char *port;

	if (strncasecmp(header, name, length))
		return false;
	port = header + length;
	if (*port == ':')
		port += 1 + strspn(port + 1, "0123456789");
	return !*port;
}

/* The address that this connection came in on, as a browser would write it. */
static const char *own_address(struct request *req)
{
	union address address = { };
	socklen_t size = sizeof(address);
	char name[INET6_ADDRSTRLEN];
	struct in6_addr ip;

	if (getsockname(request_socket(req), &address.any, &size))
		return "localhost";
	ip = ip_of(&address.any);
	if (IN6_IS_ADDR_V4MAPPED(&ip))
		return text(req, "%s", ip_format(&ip, name));
	return text(req, "[%s]", ip_format(&ip, name));
}

static bool host_is_configured(const char *host)
{
	for (int i = 0; i < config.host_count; i++)
		if (host_is(host, config.hosts[i]))
			return true;
	return false;
}

static bool host_is_ours(struct request *req, const char *host)
{
	if (host_is(host, "localhost") || host_is(host, "127.0.0.1") || host_is(host, "[::1]"))
		return true;
	return host_is_configured(host) || host_is(host, own_address(req));
}

static bool guard_host(struct request *req)
{
	const char *host = request_header(req, "Host");
	const char *name = "NAME";

	if (host && host_is_ours(req, host))
		return true;
	if (host && strspn(host, HOST_LETTERS))
		name = text(req, "%.*s", (int)strspn(host, HOST_LETTERS), host);
	return refuse(req, MHD_HTTP_MISDIRECTED_REQUEST,
		      text(req, "This server does not answer to that name. If the name is yours, "
			   "add the line \"host = %s\" to /etc/doorwire/doorweb.conf, and restart "
			   "doorweb.", name));
}

/* The part of an origin after its scheme, or NULL if no page of ours can have that scheme. */
static const char *host_of_origin(const struct request *req, const char *origin)
{
	if (!strncasecmp(origin, "https://", strlen("https://")))
		return origin + strlen("https://");
	if (!req->secure && !strncasecmp(origin, "http://", strlen("http://")))
		return origin + strlen("http://");
	return NULL;
}

static bool origin_is_ours(struct request *req, const char *origin)
{
	const char *host = host_of_origin(req, origin);

	if (!host)
		return false;
	if (!strcasecmp(host, request_header(req, "Host")))
		return true;
	/* A proxy may drop the port from Host, or put our own address there. */
	return req->proxied && host_is_configured(host);
}

static bool guard_origin(struct request *req)
{
	const char *site = request_header(req, "Sec-Fetch-Site");
	const char *origin = request_header(req, "Origin");

	if (site && strcmp(site, "same-origin") && strcmp(site, "none"))
		return refuse(req, MHD_HTTP_FORBIDDEN, "This form was sent from another site.");
	if (origin && !origin_is_ours(req, origin))
		return refuse(req, MHD_HTTP_FORBIDDEN,
			      "This form seems to come from another site. If doorweb is behind a "
			      "proxy, set both host and trusted-proxy in its config file.");
	return true;
}

static bool has_type(struct request *req, const char *expected)
{
	const char *type = request_header(req, "Content-Type");

	return type && !strncasecmp(type, expected, strlen(expected));
}

static unsigned long long body_size(struct request *req)
{
	const char *length = request_header(req, "Content-Length");

	if (!length)
		return 0;
	return strtoull(length, NULL, 10);
}

static bool guard_type(struct request *req, const char *expected)
{
	if (has_type(req, expected) && form_begin(req))
		return true;
	return refuse(req, MHD_HTTP_UNSUPPORTED_MEDIA_TYPE,
		      text(req, "Send the form as %s.", expected));
}

static bool guard_upload(struct request *req)
{
	if (body_size(req) > MAX_UPLOAD_BYTES + MAX_FORM_BYTES)
		return refuse(req, MHD_HTTP_CONTENT_TOO_LARGE,
			      "The file is over the limit of 32 MiB.");
	return guard_type(req, MHD_HTTP_POST_ENCODING_MULTIPART_FORMDATA);
}

static bool guard_body(struct request *req)
{
	if (request_header(req, "Transfer-Encoding"))
		return refuse(req, MHD_HTTP_LENGTH_REQUIRED, "Send a Content-Length.");
	if (!req->post && body_size(req))
		return refuse(req, MHD_HTTP_BAD_REQUEST, "Only a POST can have a body.");
	if (!req->post)
		return true;
	if (!guard_origin(req))
		return false;
	if (req->upload)
		return guard_upload(req);
	if (body_size(req) > MAX_FORM_BYTES)
		return refuse(req, MHD_HTTP_CONTENT_TOO_LARGE,
			      "The request is over the limit of 64 KiB.");
	if (!(req->route->flags & ROUTE_API))
		return guard_type(req, MHD_HTTP_POST_ENCODING_FORM_URLENCODED);
	if (!form_begin_whole(req, PARAMS_FIELD))
		return refuse(req, MHD_HTTP_SERVICE_UNAVAILABLE, "There is no memory left.");
	return true;
}

static bool takes_file(struct request *req)
{
	if (req->route->flags & ROUTE_API)
		return has_type(req, MHD_HTTP_POST_ENCODING_MULTIPART_FORMDATA);
	return req->route->flags & ROUTE_UPLOAD;
}

static bool refuse_method(struct request *req)
{
	if (req->post || app_route(req->app, req->path, false)) {
		response_header(req, "Allow", "GET, HEAD");
		return refuse(req, MHD_HTTP_METHOD_NOT_ALLOWED, "Use GET.");
	}
	response_header(req, "Allow", "POST");
	return refuse(req, MHD_HTTP_METHOD_NOT_ALLOWED, "Use POST.");
}

bool guard_headers(struct request *req, const char *method)
{
	if (!guard_host(req))
		return false;
	if (!req->post && strcmp(method, "GET") && strcmp(method, "HEAD"))
		return refuse_method(req);

	req->route = app_route(req->app, req->path, req->post);
	req->upload = req->route && takes_file(req);
	if (!req->app->admit(req))
		return false;
	if (req->route)
		return guard_body(req);
	if (app_route(req->app, req->path, !req->post))
		return refuse_method(req);
	return refuse(req, MHD_HTTP_NOT_FOUND, "There is no such page.");
}

bool guard_fields(struct request *req)
{
	const char *expected = req->login.csrf;

	if (req->malformed)
		return refuse(req, MHD_HTTP_BAD_REQUEST, req->malformed);
	/* A browser sends no bearer token by itself, so there is nothing to forge. */
	if (req->route->flags & ROUTE_API)
		return true;
	if (req->route->flags & ROUTE_PUBLIC)
		expected = request_cookie(req, cookie_name(req, LOGIN_COOKIE));
	if (req->post && !token_matches(form_text(req, "csrf"), expected))
		return refuse(req, MHD_HTTP_FORBIDDEN,
			      "This form is out of date, and nothing was changed. "
			      "Go back, reload the page and try again.");
	return true;
}
