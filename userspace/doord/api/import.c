// SPDX-License-Identifier: GPL-2.0-only
/* The calls that move member lists: import and export. */
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

#include "doord/api/api.h"
#include "doord/api/import_reply.h"
#include "doord/import/import.h"
#include "doord/store/audit.h"
#include "doord/store/person.h"
#include "lib/text.h"
#include "lib/when.h"

#define IMPORT_MAX	(128LL << 20)

static const char *const log_reasons[] = {
	[IMPORT_ADD] = "import.add", [IMPORT_UPDATE] = "import.update",
	[IMPORT_SUSPEND] = "import.suspend",
};

/* One "import" call. It is too large for a thread's stack. */
struct import_call {
	struct request *request;
	bool dry_run;
	struct setup setup;
	struct seal seal;
	struct import_reply reply;
	const char *doors[LIST_ITEMS_MAX + 1], *groups[LIST_ITEMS_MAX + 1];
	const char *map[SHEET_COLUMNS_MAX + 1], *ignore[SHEET_COLUMNS_MAX + 1];
	struct import_job job;
};

static int read_list(struct request *request, const char *name, const char **list, size_t size)
{
	json_t *array = json_object_get(request->params, name), *item;
	size_t i;

	if (json_array_size(array) >= size)
		return invalid(&request->problem, "%s has at most %zu entries", name, size - 1);
	json_array_foreach(array, i, item)
		list[i] = json_string_value(item);
	return 0;
}

static int read_options(struct import_call *call)
{
	struct import_options *options = &call->job.options;
	struct request *request = call->request;
	const char *order = param_text(request, "date_order");
	const char *format = param_text(request, "card_format");

	*options = (struct import_options){
		.encoding = param_text(request, "encoding"), .card_style = call->setup.card_style,
		.doors = call->doors, .groups = call->groups,
		.map = call->map, .ignore = call->ignore,
		.sync = param_flag(request, "sync"), .complete = param_flag(request, "complete"),
	};
	if (options->encoding && !*options->encoding)
		options->encoding = NULL;
	if (order && !strcmp(order, "dmy"))
		options->date_order = WHEN_DMY;
	else if (order && !strcmp(order, "mdy"))
		options->date_order = WHEN_MDY;
	else if (order)
		return invalid(&request->problem, "the date order is dmy or mdy");
	if (format && card_style_parse(format, &options->card_style, &request->problem))
		return -1;
	if (read_list(request, "door", call->doors, ARRAY_SIZE(call->doors)) ||
	    read_list(request, "group", call->groups, ARRAY_SIZE(call->groups)) ||
	    read_list(request, "map", call->map, ARRAY_SIZE(call->map)))
		return -1;
	return read_list(request, "ignore", call->ignore, ARRAY_SIZE(call->ignore));
}

static void tell(const struct import_change *change, void *context)
{
	struct import_call *call = context;
	char detail[DESCRIPTION_SIZE];
	struct event event;

	import_reply_add(&call->reply, &call->job, change);
	if (change->action == IMPORT_UNCHANGED || call->dry_run || call->job.errors.count)
		return;
	person_describe(&call->setup.card_style, change->old, change->new, detail, sizeof(detail));
	event = request_change(call->request, detail);
	event.reason = log_reasons[change->action];
	event.person = change->new->name;
	event.person_id = change->new->id;
	audit_add(call->job.db, &call->seal, &event);
}

static int refuse_without_force(struct import_job *job)
{
	job_refuse(job, "nothing was imported: %s", job->needs_force.message);
	job_advise(job, "force", ". See who with --dry-run, and give --force if that is right");
	job->refusal.problem.code = "conflict";
	return -1;
}

static int import_and_log(struct import_call *call, const char *data, size_t size)
{
	struct request *request = call->request;
	struct import_job *job = &call->job;
	char detail[100];
	int error;

	audit_load(job->db, &call->seal);
	error = import_people(job, data, size);
	if (!error && job->needs_force.code && !call->dry_run && !param_flag(request, "force"))
		error = refuse_without_force(job);
	if (error) {
		request->problem = job->refusal.problem;
		return -1;
	}
	if (call->dry_run) {
		db_rollback(job->db);
		return 0;
	}
	audit_save(job->db, &call->seal);
	snprintf(detail, sizeof(detail), "%zu added, %zu updated", job->added, job->updated);
	if (job->suspended)
		text_append(detail, sizeof(detail), ", %zu suspended", job->suspended);
	request_log(request, NULL, detail);
	return 0;
}

static int import_bytes(struct import_call *call, const char *data, size_t size)
{
	struct request *request = call->request;
	int error;

	if (request_write(request))
		return -1;
	call->job.db = request->db;
	import_reply_start(&call->reply);
	db_bulk(request->db, true);
	error = request_commit(request, import_and_log(call, data, size));
	db_reset(request->db);
	db_bulk(request->db, false);
	db_reset(request->db);
	request->keep_reply = true;
	reply_merge(request, import_reply_finish(&call->reply, &call->job));
	return request_end(request, error);
}

static int import_file(struct import_call *call, int fd)
{
	size_t size = lseek(fd, 0, SEEK_END);
	char *data;
	int error;

	if (!size)
		return invalid(&call->request->problem, "the file is empty");
	data = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_POPULATE, fd, 0);
	if (data == MAP_FAILED)
		return request_system_failure(call->request);
	request_setup(call->request, &call->setup);
	error = read_options(call);
	if (!error)
		error = import_bytes(call, data, size);
	explicit_bzero(data, size);
	munmap(data, size);
	return error;
}

static int import(struct request *request)
{
	struct import_call *call;
	int fd = memory_file();
	int error;

	if (fd < 0)
		return request_system_failure(request);
	call = calloc(1, sizeof(*call));
	if (!call) {
		close(fd);
		return request_system_failure(request);
	}
	call->request = request;
	call->dry_run = param_flag(request, "dry_run");
	call->job.setup = &call->setup;
	call->job.now = time(NULL);
	call->job.tell = tell;
	call->job.context = call;
	error = request_receive(request, fd, IMPORT_MAX);
	if (!error)
		error = import_file(call, fd);
	free(call);
	close(fd);
	return error;
}

static int call_import(struct request *request)
{
	static atomic_flag turn = ATOMIC_FLAG_INIT;

	return request_alone(request, &turn, import);
}

static int call_export(struct request *request)
{
	FILE *file = memory_file_begin();
	int fd;

	if (!file)
		return request_system_failure(request);
	export_people(request->db, file);
	fd = memory_file_end(file);
	if (fd < 0)
		return request_system_failure(request);
	request_journal(request, NULL, NULL);
	return request_send(request, fd);
}

const struct call import_calls[] = {
	{ "import", call_import, ROLE_MANAGER, AS_MANAGER, AT_SOURCE, DB_NONE,
	  "size!i dry_run:b date_order:s "
	  "card_format:s door:a group:a map:a ignore:a encoding:s complete:b sync:b force:b" },
	{ "export", call_export, ROLE_MANAGER, AS_MANAGER, ANYWHERE, DB_READ, "" },
	{ }
};
