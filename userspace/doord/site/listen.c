// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <string.h>

#include "doord/site/doorway.h"
#include "lib/clock.h"
#include "lib/text.h"

/* A card or a push that doord only sees this much later, having been stopped, opens nothing. */
#define STALE_MS		10000
#define ERROR_INTERVAL_MS	10000
/* So that a chattering switch cannot keep other doors waiting. */
#define CHANGES_AT_ONCE		64

static void tell(struct site *site, struct doorway *doorway, enum input_kind kind, int index)
{
	struct input input = {
		.kind = kind, .reader = index, .why = reader_trouble(&doorway->reader[index]),
	};

	doorway_step(site, doorway, &input);
}

/* By a label and by a path, one card could otherwise open two doors. */
static bool is_open_twice(struct site *site, const struct reader_device *device)
{
	struct doorway *doorway;

	for_each_doorway(doorway, site) {
		for (int i = 0; i < doorway->door.config->reader_count; i++) {
			const struct reader_device *other = &doorway->reader[i];

			if (other != device && other->node[0] && !strcmp(other->node, device->node))
				return true;
		}
	}
	return false;
}

static void find_reader(struct site *site, struct doorway *doorway, int index)
{
	struct reader_device *device = &doorway->reader[index];

	if (device->fd < 0) {
		reader_open(device, doorway->door.config->reader[index].name, &site->census);
		if (is_open_twice(site, device)) {
			reader_close(device);
			device->open_error = -EBUSY;
		}
	}
	tell(site, doorway, INPUT_LINK, index);
}

static void tell_switches(struct site *site, struct doorway *doorway,
			  const struct switch_change *change)
{
	struct input input = {
		.kind = INPUT_SWITCHES, .switches = &doorway->inputs.switches,
		.time = monotonic_ms(),
	};

	if (change) {
		if (change->pushed != SWITCH_COUNT && change->time >= input.time - STALE_MS)
			input.pushed[change->pushed] = true;
		input.time = change->time;
	}
	doorway_step(site, doorway, &input);
}

static void find_switches(struct site *site, struct doorway *doorway)
{
	const struct door_config *config = doorway->door.config;
	char name[DEVICE_SIZE];

	text_copy(name, config->inputs, sizeof(name));
	if (!name[0]) {
		text_copy(name, config->strike, sizeof(name));
		*strchrnul(name, ':') = '\0';
		if (strchr(name, '/'))
			return;
	}
	if (inputs_open(&doorway->inputs, name))
		tell_switches(site, doorway, NULL);
}

void listen_find_devices(struct site *site, struct doorway *doorway)
{
	if (doorway->inputs.fd < 0)
		find_switches(site, doorway);
	for (int i = 0; i < doorway->door.config->reader_count; i++)
		find_reader(site, doorway, i);
}

void listen_to_switches(struct site *site, struct doorway *doorway)
{
	struct switch_change change;

	for (int i = 0; i < CHANGES_AT_ONCE && inputs_read(&doorway->inputs, &change); i++)
		tell_switches(site, doorway, &change);
	if (doorway->inputs.fd < 0)
		tell_switches(site, doorway, NULL);
}

static void log_trouble(struct site *site, struct doorway *doorway, int index,
			const struct report *report)
{
	const struct door_config *config = doorway->door.config;
	struct reader_device *device = &doorway->reader[index];
	int64_t now = monotonic_ms();

	if (now < device->quiet_until)
		return;
	device->quiet_until = now + ERROR_INTERVAL_MS;
	journal_event(site->journal, &(struct event){
		.type = "reader",
		.door = config->name,
		.reader = config->reader[index].name,
		.reason = report->kind == REPORT_LOST ? "lost" : "error",
		.detail = report->value,
	});
}

static void take_report(struct site *site, struct doorway *doorway, int index,
			const struct report *report)
{
	struct reader_device *device = &doorway->reader[index];
	int64_t now = monotonic_ms();
	int64_t read_at = now;

	/* Only our drivers' times are known to be on our clock. */
	if (device->node[0] && report->time >= 0)
		read_at = report->time;
	switch (report->kind) {
	case REPORT_CARD:
	case REPORT_PIN:
		ask_about_report(site, doorway, index, report, read_at, read_at < now - STALE_MS);
		break;
	case REPORT_BELL:
		if (read_at >= now - STALE_MS)
			tell(site, doorway, INPUT_BELL, index);
		break;
	case REPORT_LINK_UP:
		device->link = DOORWIRE_LINK_UP;
		tell(site, doorway, INPUT_LINK, index);
		break;
	case REPORT_LINK_DOWN:
		device->link = DOORWIRE_LINK_DOWN;
		tell(site, doorway, INPUT_LINK, index);
		break;
	case REPORT_LOST:
		tell(site, doorway, INPUT_INTERRUPTION, index);
		log_trouble(site, doorway, index, report);
		break;
	case REPORT_ERROR:
		log_trouble(site, doorway, index, report);
		break;
	case REPORT_NOTHING:
		break;
	}
}

void listen_to_reader(struct site *site, struct doorway *doorway, int index)
{
	struct reader_device *device = &doorway->reader[index];
	char data[READER_LINE_MAX];
	size_t length = reader_read(device, data);
	struct report report;

	for (size_t i = 0; i < length; i++)
		if (reader_take(device, data[i], &report))
			take_report(site, doorway, index, &report);
	explicit_bzero(data, length);
	explicit_bzero(&report, sizeof(report));
	if (device->fd < 0)
		tell(site, doorway, INPUT_LINK, index);
}

void listen_to_drivers(enum doorwire_cmd what, const struct reader_info *info, void *context)
{
	struct site *site = context;
	struct doorway *doorway;

	census_note(&site->census, what, info);
	for_each_doorway(doorway, site) {
		const struct door_config *config = doorway->door.config;

		for (int i = 0; i < config->reader_count; i++) {
			struct reader_device *device = &doorway->reader[i];

			if (!strcmp(device->node, info->name))
				device->link = info->link;
			if (reader_is_outdated(device, config->reader[i].name, &site->census, what,
					       info)) {
				reader_close(device);
				tell(site, doorway, INPUT_INTERRUPTION, i);
			}
			/* A listing is not whole yet: it may still bring a second such label. */
			if (what != DOORWIRE_CMD_GET)
				find_reader(site, doorway, i);
		}
	}
}
