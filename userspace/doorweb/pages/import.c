// SPDX-License-Identifier: GPL-2.0-only
/*
 * CSV import: dry runs to look at, and then the real one. Meanwhile the file,
 * which may hold PINs, waits in the session's memory.
 */
#include <sodium.h>
#include <stdlib.h>
#include <string.h>

#include "doorweb/http/form.h"
#include "doorweb/http/html.h"
#include "doorweb/http/response.h"
#include "doorweb/pages/controllers.h"
#include "doorweb/pages/doord.h"
#include "doorweb/pages/import_options.h"
#include "doorweb/pages/import_report.h"
#include "doorweb/pages/layout.h"
#include "doorweb/pages/pages.h"
#include "lib/text.h"

struct upload {
	char *data;
	size_t size;
};

/* Keyed with a secret that pages never see, or it would give away a small file's PINs. */
static const char *fingerprint(struct request *req, const char *data, size_t size)
{
	unsigned char hash[TOKEN_SIZE / 2];
	char hex[TOKEN_SIZE];

	crypto_generichash(hash, sizeof(hash), (const unsigned char *)data, size,
			   (const unsigned char *)req->login.token, TOKEN_SIZE - 1);
	return text(req, "%s", sodium_bin2hex(hex, sizeof(hex), hash, sizeof(hash)));
}

/* Ties the Import button to the choices and the outcome that its page showed. */
static const char *outcome_fingerprint(struct request *req, const json_t *reply)
{
	static const char *const parts[] = { "added", "updated", "suspended", "changes" };
	json_t *outcome = keep(req, import_options_read(req));
	const char *digest = "";
	char *json;

	for (size_t i = 0; i < ARRAY_SIZE(parts); i++)
		json_object_set(outcome, parts[i], json_object_get(reply, parts[i]));
	json = json_dumps(outcome, JSON_COMPACT);
	if (json)
		digest = fingerprint(req, json, strlen(json));
	free(json);
	return digest;
}

static json_t *run_import(struct request *req, const struct upload *upload, bool dry_run)
{
	json_t *params = import_options_read(req), *reply;

	json_object_set_new(params, "dry_run", json_boolean(dry_run));
	if (!dry_run && form_is(req, "force", "yes"))
		json_object_set_new(params, "force", json_true());
	reply = doord_upload(req, "import", params, upload->data, upload->size);
	/* The message goes on to name the options of the command line. */
	if (*field_text(reply, "cause"))
		req->error = text(req, "That did not work: %s.", field_text(reply, "cause"));
	return reply;
}

static const char *access_in_words(struct request *req, const json_t *reply)
{
	long long lose = field_number(reply, "lose_access");

	return text(req, "%s access, and %s %s it.",
		    counted(req, field_number(reply, "gain_access"), "person gains", "people gain"),
		    with_commas(req, lose), lose == 1 ? "loses" : "lose");
}

static void show_buttons(struct request *req, const json_t *reply)
{
	html(req, "<div class='card actions'><p class=facts id=counts><span>%s to add</span>"
	     "<span>%s to update</span>", with_commas(req, field_number(reply, "added")),
	     with_commas(req, field_number(reply, "updated")));
	if (field_number(reply, "suspended"))
		html(req, "<strong>%s to suspend</strong>",
		     with_commas(req, field_number(reply, "suspended")));
	html(req, "<span>%s unchanged</span></p>",
	     with_commas(req, field_number(reply, "unchanged")));
	html(req, "<p id=access>%s</p>", access_in_words(req, reply));
	hidden_field(req, "previewed", outcome_fingerprint(req, reply));
	html(req, "<p class=row><button class=primary id=confirm formaction=/import/confirm>"
	     "Import %s</button><button formaction=/import/cancel formnovalidate>Cancel</button>"
	     "</p></div>", counted(req, field_number(reply, "rows"), "row", "rows"));
}

static void show_review(struct request *req, const struct upload *upload, const json_t *reply)
{
	const char *title = "Import preview";

	if (!reply_ok(reply))
		title = "Settle these and try again";
	if (size_of(reply, "errors"))
		req->error = text(req, "The file has %s, so nothing was imported.",
				  counted(req, field_number(reply, "error_count"),
					  "error", "errors"));
	page_begin(req, title, SECTION_DATA);
	html(req, "<header class=title><div><a class=back href=/data>Data</a><h1>%s</h1></div>"
	     "</header>", title);
	form_open(req, "/import/preview", "stack");
	/* Names the file, whatever another tab has uploaded since. */
	hidden_field(req, "upload", fingerprint(req, upload->data, upload->size));
	import_show_errors(req, reply);
	import_options_fields(req, reply);
	if (reply_ok(reply)) {
		import_show_outcome(req, reply);
		show_buttons(req, reply);
	} else {
		html(req, "<p><button formaction=/import/cancel>Cancel, and choose another file"
		     "</button></p>");
	}
	html(req, "</form>");
	page_end(req);
}

void import_upload(struct request *req)
{
	struct field *file = form_find(req, UPLOAD_FIELD);
	struct upload upload;

	if (!file || !file->length) {
		fail(req, MHD_HTTP_BAD_REQUEST, "Choose a file that is not empty.");
		data_page(req);
		return;
	}
	if (!session_store(&req->login, SESSION_UPLOAD, file->value, file->length)) {
		fail(req, MHD_HTTP_SERVICE_UNAVAILABLE, "The file could not be kept. Try again.");
		data_page(req);
		return;
	}
	upload.data = file->value;
	upload.size = file->length;
	show_review(req, &upload, run_import(req, &upload, true));
}

/* The file that the form names, to be freed. If that has gone, answers the request. */
static bool recall_upload(struct request *req, struct upload *upload)
{
	upload->data = session_copy(&req->login, SESSION_UPLOAD, &upload->size);
	if (upload->data &&
	    token_matches(form_text(req, "upload"), fingerprint(req, upload->data, upload->size)))
		return true;
	wipe_free(upload->data);
	fail(req, MHD_HTTP_CONFLICT, "That preview is out of date. Upload the file again.");
	data_page(req);
	return false;
}

static void forget_upload(struct request *req)
{
	size_t size;

	wipe_free(session_take(&req->login, SESSION_UPLOAD, &size));
}

void import_preview(struct request *req)
{
	struct upload upload;

	if (!recall_upload(req, &upload))
		return;
	show_review(req, &upload, run_import(req, &upload, true));
	wipe_free(upload.data);
}

/* A choice may have been changed since the preview, or someone's access revoked. */
static void check_preview(struct request *req, const json_t *reply)
{
	if (!token_matches(form_text(req, "previewed"), outcome_fingerprint(req, reply)))
		fail(req, MHD_HTTP_CONFLICT, "Nothing was imported, because the choices or "
		     "the people have changed since the preview. Check this new one.");
	if (field_flag(reply, "needs_force") && !form_is(req, "force", "yes"))
		fail(req, MHD_HTTP_CONFLICT, "Nothing was imported. If the changes are right, "
		     "tick the box beside the warning.");
}

static void report_done(struct request *req, const json_t *reply)
{
	const char *suspended = "", *notice;

	if (field_number(reply, "suspended"))
		suspended = text(req, ", %lld suspended", field_number(reply, "suspended"));
	notice = text(req, "Imported: %lld added, %lld updated, %lld unchanged%s. %s",
		      field_number(reply, "added"), field_number(reply, "updated"),
		      field_number(reply, "unchanged"), suspended, access_in_words(req, reply));
	respond_done(req, "/people", with_unconfirmed(req, notice));
}

void import_confirm(struct request *req)
{
	struct upload upload;
	json_t *reply = NULL;

	if (!recall_upload(req, &upload))
		return;
	if (form_find(req, "previewed")) {
		reply = run_import(req, &upload, true);
		check_preview(req, reply);
	}
	if (!req->error)
		reply = run_import(req, &upload, false);
	if (req->error) {
		show_review(req, &upload, reply);
	} else {
		forget_upload(req);
		report_done(req, reply);
	}
	wipe_free(upload.data);
}

void import_cancel(struct request *req)
{
	forget_upload(req);
	respond_done(req, "/data", "Nothing was imported.");
}
