// SPDX-License-Identifier: GPL-2.0-only
/* doorctl doctor: gathers what is wrong with the readers, the overlays and doord's config. */
#include <err.h>
#include <string.h>
#include <unistd.h>

#include "doorctl/cli.h"
#include "doorctl/diagnose.h"
#include "doorctl/doctor/doors.h"
#include "doorctl/doctor/setup.h"
#include "doorctl/doctor/signals.h"

#define DOORD_TIMEOUT_MS	10000

/* The drivers are used without doord too, so it is no fault if doord is not running. */
static void doord_examine(struct examination *exam)
{
	struct client *client = client_open(cli.socket);
	json_t *reply, *warning;
	size_t i;

	if (!client)
		return;
	client_set_timeout(client, DOORD_TIMEOUT_MS);
	reply = client_call(client, "warnings", json_object());
	if (!reply_ok(reply))
		warnx("doord's warnings are not included: %s", reply_message(reply));
	json_array_foreach(json_object_get(reply, "warnings"), i, warning) {
		exam->subject = "doord";
		find(exam, field(warning, "warning"), "%s", field(warning, "message"));
	}
	json_decref(reply);

	reply = client_call(client, "status", json_object());
	doors_examine_readers(exam, reply);
	json_decref(reply);
	client_close(client);
}

int cmd_doctor(json_t *params)
{
	struct examination exam = { .findings = json_array() };
	int loaded = signals_examine(&exam);
	json_t *finding;
	size_t i, found;

	json_decref(params);
	if (loaded < 0)
		errx(1, "cannot list the readers: %s", strerror(-loaded));
	setup_examine(&exam, loaded);
	doors_examine_labels(&exam);
	doord_examine(&exam);

	found = json_array_size(exam.findings);
	if (cli.json) {
		json_dumpf(exam.findings, stdout, JSON_COMPACT);
		putchar('\n');
	} else if (!found) {
		printf("Nothing is wrong with the %u reader%s.\n", exam.readers,
		       exam.readers == 1 ? "" : "s");
	} else {
		json_array_foreach(exam.findings, i, finding)
			printf("%s: %s\n", field(finding, "subject"), field(finding, "advice"));
	}
	if (!cli.json && geteuid())
		warnx("run as root, the check also covers the lines' levels and doord's warnings");
	json_decref(exam.findings);
	return found > 0;
}
