// SPDX-License-Identifier: GPL-2.0-only
/* The page for moving data in and out, and its downloads. */
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

#include "data.h"
#include "doord.h"
#include "html.h"
#include "layout.h"
#include "pages.h"
#include "response.h"

void data_page(struct request *req)
{
	page_begin(req, "Data", SECTION_DATA);
	html(req, "<header class=title><h1>Data</h1></header><div class=columns>");
	import_form(req);
	form_open(req, "/export", "card stack");
	html(req, "<h2>Export people</h2><p class=hint>Everyone, with their cards, doors and "
	     "groups, as a CSV file that can be imported again. It holds no PINs.</p>"
	     "<p><button>Download CSV</button></p></form>");
	form_open(req, "/backup", "card stack");
	html(req, "<h2>Back up</h2><p class=hint>The whole database with its key: guard the file "
	     "like a master key. Bring it back on the controller with <code>doorctl restore</code>."
	     "</p><p><button>Download backup</button></p></form></div>");
	page_end(req);
}

/* Held in memory, since a backup holds the key. */
static void download(struct request *req, const char *call, const char *type, const char *name,
		     const char *extension)
{
	int file = memfd_create(call, MFD_CLOEXEC);
	time_t now = time(NULL);
	char date[32];
	struct tm today;

	if (file < 0) {
		page_refusal(req, MHD_HTTP_SERVICE_UNAVAILABLE, "There is no memory for the file.");
		return;
	}
	if (doord_client(req)) {
		client_set_timeout(req->doord, BULK_TIMEOUT_MS);
		doord_check(req, client_download(req->doord, call, json_object(), file));
	}
	if (req->error) {
		close(file);
		data_page(req);
		return;
	}
	strftime(date, sizeof(date), "%Y-%m-%d", localtime_r(&now, &today));
	response_header(req, "Content-Disposition",
			text(req, "attachment; filename=\"%s-%s.%s\"", name, date, extension));
	req->content_type = type;
	req->file = file;
}

void data_export(struct request *req)
{
	download(req, "export", "text/csv; charset=utf-8", "people", "csv");
}

void data_backup(struct request *req)
{
	download(req, "backup", "application/octet-stream", "doorwire", "backup");
}
