// SPDX-License-Identifier: GPL-2.0-only
/* An administrator's own account: their role, and changing their password. */
#include <string.h>

#include "doorweb/http/form.h"
#include "doorweb/http/html.h"
#include "doorweb/http/response.h"
#include "doorweb/pages/doord.h"
#include "doorweb/pages/layout.h"
#include "doorweb/pages/login.h"
#include "doorweb/pages/pages.h"

static const char *const rights[] = {
	[ROLE_NONE] = "You can do nothing on these pages.",
	[ROLE_VIEWER] = "You can see the doors, the people and the log.",
	[ROLE_RECEPTIONIST] = "You can see the doors, the people and the log, unlock doors, and "
			      "add visitors.",
	[ROLE_MANAGER] = "You can do everything on these pages.",
};

void account_page(struct request *req)
{
	page_begin(req, "Your account", SECTION_NONE);
	html(req, "<header class=title><div><h1><bdi>%s</bdi></h1><p class=hint>You are a %s. %s"
	     "</p></div></header>", req->login.name, role_name(req->login.role),
	     rights[req->login.role]);
	form_open(req, "/account/password", "card stack narrow");
	/* The hidden name tells a password manager which entry to renew. */
	html(req, "<h2>Change your password</h2><input type=hidden autocomplete=username "
	     "value=\"%s\"><label>Present password<input name=password type=password required "
	     "autocomplete=current-password></label>"
	     "<label>New password<input name=new_password type=password required minlength=8 "
	     "autocomplete=new-password><span class=hint>At least 8 characters.</span></label>"
	     "<label>New password again<input name=repeated type=password required "
	     "autocomplete=new-password></label><p class=hint>This logs you out in every other "
	     "browser.</p><p><button class=primary id=save>Change password</button></p></form>",
	     req->login.name);
	page_end(req);
}

static bool change_password(struct request *req)
{
	const char *chosen = form_text(req, "new_password");

	if (!form_is(req, "repeated", chosen))
		return fail(req, MHD_HTTP_BAD_REQUEST, "The two new passwords differ.");
	if (login_with_password(req, "admin.password", json_pack("{ss}", "new_password", chosen),
				text(req, "%s", req->login.name)))
		return true;
	if (req->status == MHD_HTTP_FORBIDDEN)
		req->error = "The present password is wrong.";
	return false;
}

void account_change_password(struct request *req)
{
	if (change_password(req))
		respond_done(req, "/account", "Your password is changed.");
	else
		account_page(req);
}
