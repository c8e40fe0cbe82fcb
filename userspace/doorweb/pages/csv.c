// SPDX-License-Identifier: GPL-2.0-only
/* CSV downloads, in which no cell is taken for a formula. */
#include "doorweb/http/response.h"
#include "doorweb/pages/csv.h"
#include "doorweb/pages/doord.h"
#include "doorweb/pages/layout.h"
#include "lib/text.h"

void csv_respond(struct request *req, const char *name, bool (*next_part)(struct request *req))
{
	req->next_part = next_part;
	/* The first part is made now, while a wrong filter can still get an error page. */
	if (next_part(req)) {
		response_attachment(req, "text/csv; charset=utf-8", name, "csv");
		return;
	}
	req->next_part = NULL;
	rewind(req->out);
	page_failure(req);
}

static char separator_after(const char *const *key)
{
	if (key[1])
		return ',';
	return '\n';
}

void csv_headings(struct request *req, const char *const *keys)
{
	/* Without this mark, Excel does not read the file as UTF-8. */
	fputs("\ufeff", req->out);
	for (; *keys; keys++)
		fprintf(req->out, "%s%c", *keys, separator_after(keys));
}

void csv_row(struct request *req, const char *const *keys, const json_t *row)
{
	for (; *keys; keys++) {
		if (json_is_integer(json_object_get(row, *keys)))
			fprintf(req->out, "%lld%c", field_number(row, *keys),
				separator_after(keys));
		else
			text_write_cell(req->out, field_text(row, *keys), separator_after(keys));
	}
}
