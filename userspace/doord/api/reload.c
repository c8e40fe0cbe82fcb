// SPDX-License-Identifier: GPL-2.0-only
#include <malloc.h>
#include <stdlib.h>
#include <time.h>

#include "doord/api/api.h"
#include "doord/api/server.h"
#include "doord/site/config.h"
#include "doord/site/site.h"
#include "doord/store/clash.h"
#include "lib/getters.h"

static int take_config(struct site *site, void *config)
{
	if (!configure_site(site, config))
		return -1;
	site_patrol(site);
	return 0;
}

static int check_and_apply(struct service *service, struct db *db, struct config *config,
			   struct problem *problem)
{
	struct setup setup, old_setup;
	int error;

	setup_from_config(&setup, config);
	service_setup(service, &old_setup);
	if (!db->error && clashes_refuse_new(db, &setup, &old_setup, problem))
		return -1;
	if (!mailbox_post(service->mailbox, take_config, config, 0, &error) || error)
		return fail(problem, "unavailable", "doord is stopping, or out of memory");
	service_configure(service, config);
	return 0;
}

/* On failure the old config stays in force. */
static int read_again(struct service *service, const char *actor, const char *user,
		      struct problem *problem)
{
	/* This makes reloads take turns, and lets nobody be given a PIN after the check. */
	struct db *db = store_lock_writer(service->store);
	struct event event = { .type = "system", .actor = actor, .user = user };
	struct config *config;
	int error = -1;

	tzset();
	config = config_load(service->config_path, problem);
	if (config)
		error = check_and_apply(service, db, config, problem);
	event.reason = "reloaded";
	if (error) {
		free(config);
		fprintf(stderr, "doord: %s; the old config stays in force\n", problem->message);
		event.reason = "reload-refused";
		event.detail = problem->message;
	}
	journal_event(service->journal, &event);
	store_release(service->store, db);
	return error;
}

static void add_warning(const struct warning *warning, void *warnings)
{
	json_t *item = json_pack("{s:s s:s? s:s}", "warning", warning->kind, "name", warning->name,
				 "message", warning->message);

	json_array_append_new(warnings, item);
}

/* None if the database is unavailable: there is an alarm for that. */
static json_t *find_warnings(struct service *service)
{
	struct warning in_ram = { "state-in-ram", NULL, store_ram_warning(service->store) };
	json_t *warnings = json_array();
	struct problem unused;
	struct setup setup;
	struct db *db = store_read(service->store, &unused);

	if (!db)
		return warnings;
	if (in_ram.message)
		add_warning(&in_ram, warnings);
	service_setup(service, &setup);
	db_begin(db);
	warnings_each(db, &setup, add_warning, warnings);
	service->hooks->add_warnings(db, &setup, warnings);
	store_release(service->store, db);
	malloc_trim(0);
	return warnings;
}

static json_t *printed(json_t *warnings)
{
	json_t *warning;
	size_t i;

	json_array_foreach(warnings, i, warning)
		fprintf(stderr, "doord: warning: %s\n", field_text(warning, "message"));
	return warnings;
}

void *reload_print_warnings(void *service)
{
	json_decref(printed(find_warnings(service)));
	return NULL;
}

void *reload_on_signal(void *service)
{
	struct problem problem;

	if (!read_again(service, "SIGHUP", NULL, &problem))
		reload_print_warnings(service);
	return NULL;
}

static int call_reload(struct request *request)
{
	struct service *service = request->session->service;

	if (read_again(service, request->actor, request->session->user, &request->problem))
		return -1;
	return reply_set(request, "warnings", printed(find_warnings(service)));
}

static int call_warnings(struct request *request)
{
	json_t *warnings = find_warnings(request->session->service);

	return reply_set(request, "warnings", warnings);
}

const struct call reload_calls[] = {
	{ "reload", call_reload, ROLE_ADMIN, AS_NO_ACCOUNT, ANYWHERE, DB_NONE, "" },
	{ "warnings", call_warnings, ROLE_MANAGER, AS_MANAGER, ANYWHERE, DB_NONE, "" },
	{ }
};
