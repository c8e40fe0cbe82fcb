// SPDX-License-Identifier: GPL-2.0-only
/* Logging in and out. doord holds the accounts and checks their Argon2id hashes. */
#include <ctype.h>
#include <pthread.h>
#include <sodium.h>
#include <string.h>

#include "doorweb/config.h"
#include "doorweb/http/form.h"
#include "doorweb/http/guard.h"
#include "doorweb/http/html.h"
#include "doorweb/http/peer.h"
#include "doorweb/http/response.h"
#include "doorweb/http/throttle.h"
#include "doorweb/pages/doord.h"
#include "doorweb/pages/layout.h"
#include "doorweb/pages/login.h"
#include "lib/text.h"

#define LOGIN_FORM_SECONDS (24 * 60 * 60)
/* Encoded once more, it still fits the 4 KiB that nginx allows a reply's headers. */
#define MAX_LINK_BYTES 1000

/* A digest of fixed length, whatever form doord gives the stamp. */
static void digest_stamp(const json_t *admin, char digest[TOKEN_SIZE])
{
	unsigned char hash[TOKEN_SIZE / 2];
	char stamp[256];
	size_t size = json_dumpb(json_object_get(admin, "stamp"), stamp, sizeof(stamp),
				 JSON_ENCODE_ANY);

	if (size > sizeof(stamp))
		size = 0;
	crypto_generichash(hash, sizeof(hash), (unsigned char *)stamp, size, NULL, 0);
	sodium_bin2hex(digest, TOKEN_SIZE, hash, sizeof(hash));
}

static bool resume_session(struct request *req, int route_flags)
{
	const char *token = request_cookie(req, cookie_name(req, SESSION_COOKIE));
	char stamp[TOKEN_SIZE];
	json_t *admin;

	if (!session_find(token, !(route_flags & ROUTE_BACKGROUND), &req->login))
		return false;
	if (route_flags & ROUTE_OFFLINE)
		return true;

	admin = doord_own_call(req, "admin.get", json_pack("{ss}", "name", req->login.name));
	if (!admin && req->status != MHD_HTTP_NOT_FOUND) {
		page_refusal(req, MHD_HTTP_SERVICE_UNAVAILABLE, req->error);
		return false;
	}
	digest_stamp(admin, stamp);
	req->login.role = role_named(field_text(admin, "role"));
	if (admin && token_matches(stamp, req->login.stamp))
		return true;
	session_end(&req->login);
	memset(&req->login, 0, sizeof(req->login));
	return false;
}

/* Only a page of our own, so that a made-up link cannot send someone on to another site. */
static bool is_own_page(struct request *req, const char *link)
{
	const char *path = text(req, "%.*s", (int)strcspn(link, "?"), link);
	const struct route *route = app_route(req->app, path, false);

	if (!route || route->flags || strlen(link) > MAX_LINK_BYTES)
		return false;
	for (; *link; link++)
		if (!isgraph((unsigned char)*link))
			return false;
	return true;
}

/* The login page, with a note of the page that was asked for. */
static const char *login_link(struct request *req)
{
	const char *wanted = req->path;
	const char *separator = "?";

	form_read_query(req);
	if (req->malformed || !is_own_page(req, wanted))
		return "/login";
	for (struct field *each = req->fields; each; each = each->next) {
		wanted = text(req, "%s%s%s=%s", wanted, separator, url_encoded(req, each->name),
			      url_encoded(req, each->value));
		separator = "&";
		if (strlen(wanted) > MAX_LINK_BYTES)
			return "/login";
	}
	if (!strcmp(wanted, "/"))
		return "/login";
	return text(req, "/login?next=%s", url_encoded(req, wanted));
}

static bool check_role(struct request *req)
{
	if (!req->route || may(req, req->route->role))
		return true;
	page_refusal(req, MHD_HTTP_FORBIDDEN,
		     text(req, "This needs the role %s, and yours is %s.",
			  role_name(req->route->role), role_name(req->login.role)));
	return false;
}

bool login_admit(struct request *req)
{
	int flags = 0;

	if (req->route)
		flags = req->route->flags;
	if (flags & ROUTE_PUBLIC)
		return true;
	if (resume_session(req, flags))
		return check_role(req);
	if (flags & ROUTE_BACKGROUND)
		page_refusal(req, MHD_HTTP_FORBIDDEN, "Log in first.");
	else if (req->post)
		respond_redirect(req, "/login?expired=1");
	else
		respond_redirect(req, login_link(req));
	return false;
}

void login_page(struct request *req)
{
	const char *token = request_cookie(req, cookie_name(req, LOGIN_COOKIE));
	const char *name = form_text(req, "name");
	char fresh[TOKEN_SIZE];

	/* Keep the browser's token: a new one would break the login form in another tab. */
	if (!token_matches(token, token) || token[strspn(token, "0123456789abcdef")]) {
		token_generate(fresh);
		token = fresh;
	}
	response_cookie(req, LOGIN_COOKIE, token, LOGIN_FORM_SECONDS);

	page_begin(req, "Log in", SECTION_NONE);
	if (!req->error && *form_text(req, "expired"))
		html(req, "<p class='banner warn' role=status>Your session has ended. "
		     "Log in again to go on.</p>");
	html(req, "<form class='card stack' method=post action=/login><h1>Log in</h1>"
	     "<input type=hidden name=csrf value=\"%s\">"
	     "<input type=hidden name=next value=\"%s\">"
	     "<label>Name<input name=name value=\"%s\" required maxlength=128 "
	     "autocomplete=username autocapitalize=none%s></label>"
	     "<label>Password<input name=password type=password required "
	     "autocomplete=current-password%s></label>"
	     "<button class=primary>Log in</button></form>"
	     "<p class=hint>No account yet? On the controller, run "
	     "<code>doorctl admin add NAME --password-stdin</code></p>",
	     token, form_text(req, "next"), name, only_if(!*name, " autofocus"),
	     only_if(*name, " autofocus"));
	page_end(req);
}

static json_t *check_password(struct request *req, const char *call, json_t *params)
{
	/* doord checks one at a time. Queue here, and leave its connections to those logged in. */
	static pthread_mutex_t queue = PTHREAD_MUTEX_INITIALIZER;
	json_t *admin;

	json_object_set_new(params, "password", json_string(form_text(req, "password")));
	json_object_set_new(params, "from", json_string(peer_name(req)));
	request_leave_doord(req);
	pthread_mutex_lock(&queue);
	admin = doord_own_call(req, call, params);
	request_leave_doord(req);
	pthread_mutex_unlock(&queue);
	return admin;
}

static void replace_session(struct request *req, const json_t *admin)
{
	struct login old;

	if (session_find(request_cookie(req, cookie_name(req, SESSION_COOKIE)), false, &old))
		session_end(&old);
	text_copy(req->login.name, field_text(admin, "name"), sizeof(req->login.name));
	req->login.role = role_named(field_text(admin, "role"));
	digest_stamp(admin, req->login.stamp);
	session_start(&req->login);
	response_cookie(req, SESSION_COOKIE, req->login.token, config.session_seconds);
}

bool login_with_password(struct request *req, const char *call, json_t *params, const char *name)
{
	int wait = throttle_attempt(&req->peer, name);
	json_t *admin;

	if (wait) {
		json_decref(params);
		response_header(req, "Retry-After", text(req, "%d", wait));
		return fail(req, MHD_HTTP_TOO_MANY_REQUESTS,
			    text(req, "Too many failed logins. Try again in %s.",
				 counted(req, wait, "second", "seconds")));
	}
	json_object_set_new(params, "name", json_string(name));
	admin = check_password(req, call, params);
	if (!admin)
		return false;
	throttle_forgive(&req->peer, name);
	replace_session(req, admin);
	return true;
}

void login_submit(struct request *req)
{
	const char *next = form_text(req, "next");

	if (!is_own_page(req, next))
		next = "/";
	if (login_with_password(req, "admin.login", json_object(), form_trimmed(req, "name"))) {
		respond_redirect(req, next);
		return;
	}
	if (req->status != MHD_HTTP_SERVICE_UNAVAILABLE &&
	    req->status != MHD_HTTP_TOO_MANY_REQUESTS) {
		req->status = MHD_HTTP_FORBIDDEN;
		req->error = "Wrong name or password.";
	}
	login_page(req);
}

void login_end(struct request *req)
{
	session_end(&req->login);
	response_cookie(req, SESSION_COOKIE, "", 0);
	respond_redirect(req, "/login");
}
