// SPDX-License-Identifier: GPL-2.0-only
/* doorctl readers and doorctl monitor */
#include <err.h>
#include <errno.h>
#include <inttypes.h>
#include <jansson.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>

#include "doorctl/cli.h"
#include "doorctl/diagnose.h"
#include "lib/reader_netlink.h"

static json_t *values_json(const struct reader_values *values)
{
	json_t *object = json_object();

	for (size_t i = 0; i < values->count; i++)
		json_object_set_new(object, values->item[i].key,
				    json_integer(values->item[i].value));
	return object;
}

static json_t *reader_json(const struct reader_info *reader)
{
	return json_pack("{s:s, s:s+, s:s, s:o?, s:o?, s:s, s:o, s:o, s:o}",
			 "name", reader->name,
			 "device", "/dev/", reader->name,
			 "driver", reader->driver,
			 "label", reader->label[0] ? json_string(reader->label) : NULL,
			 "address", reader->address ? json_integer(reader->address) : NULL,
			 "link", reader_link_name(reader->link),
			 "lines", values_json(&reader->lines),
			 "counters", values_json(&reader->counters),
			 "timing_us", values_json(&reader->timing));
}

static void json_print_line(json_t *value)
{
	json_dumpf(value, stdout, JSON_COMPACT);
	putchar('\n');
	json_decref(value);
}

static void heading_print(const struct reader_info *reader)
{
	fputs(reader->name, stdout);
	if (reader->label[0])
		printf(" (%s)", reader->label);
	if (reader->address)
		printf(", address %u", reader->address);
	printf(": link %s\n", reader_link_name(reader->link));
}

static void values_print(const char *title, const struct reader_values *values, const char *unit,
			 bool zeros_too)
{
	bool any = false;

	for (size_t i = 0; i < values->count; i++) {
		if (!values->item[i].value && !zeros_too)
			continue;
		if (!any)
			printf("  %-9s", title);
		printf(" %s=%" PRIu64 "%s", values->item[i].key, values->item[i].value, unit);
		any = true;
	}
	if (any)
		putchar('\n');
}

struct listing {
	bool json;
	json_t *readers;
};

static void reader_listed(enum doorwire_cmd what, const struct reader_info *reader, void *context)
{
	struct listing *listing = context;

	(void)what;
	json_array_append_new(listing->readers, reader_json(reader));
	if (listing->json)
		return;
	heading_print(reader);
	values_print("lines", &reader->lines, "", true);
	values_print("counters", &reader->counters, "", false);
	values_print("timing", &reader->timing, "us", false);
}

int cmd_readers(json_t *params)
{
	struct listing listing = { cli.json, json_array() };
	int result = readers_list(reader_listed, &listing);

	json_decref(params);
	if (result < 0)
		errx(1, "cannot list the readers: %s", strerror(-result));
	if (listing.json)
		json_print_line(json_incref(listing.readers));
	else if (!json_array_size(listing.readers))
		warnx("there are no readers; \"doorctl doctor\" looks for the reason");
	json_decref(listing.readers);
	return 0;
}

static void reader_changed(enum doorwire_cmd what, const struct reader_info *reader, void *context)
{
	static const char *const events[] = {
		[DOORWIRE_CMD_GET] = "present",
		[DOORWIRE_CMD_ADDED] = "added",
		[DOORWIRE_CMD_REMOVED] = "removed",
		[DOORWIRE_CMD_LINK] = "link",
	};
	const bool *json = context;

	/* A newer driver may announce more. */
	if (what < DOORWIRE_CMD_GET || what > DOORWIRE_CMD_LINK)
		return;
	if (*json) {
		json_t *event = json_pack("{s:s}", "event", events[what]);

		json_object_update_new(event, reader_json(reader));
		json_print_line(event);
	} else {
		printf("%-8s", events[what]);
		heading_print(reader);
	}
	if (fflush(stdout))
		err(1, "standard output");
}

int cmd_monitor(json_t *params)
{
	struct reader_watch *watch = reader_watch_open(reader_changed, &cli.json);
	int result = watch ? readers_list(reader_changed, &cli.json) : -errno;

	json_decref(params);
	while (result >= 0) {
		struct pollfd events = { reader_watch_fd(watch), POLLIN, 0 };

		if (poll(&events, 1, -1) > 0)
			result = reader_watch_dispatch(watch);
	}
	reader_watch_close(watch);
	errx(1, "cannot follow the readers: %s", strerror(-result));
}
