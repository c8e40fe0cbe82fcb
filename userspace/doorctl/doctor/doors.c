// SPDX-License-Identifier: GPL-2.0-only
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "doorctl/doctor/doors.h"
#include "lib/getters.h"
#include "lib/reader_netlink.h"
#include "lib/reader_sysfs.h"

struct search {
	struct examination *exam;
	const json_t *doors;
};

struct labels {
	struct examination *exam;
	json_t *holders;	/* the first reader with each label */
};

/* The config names a reader by its label, or by a path that may be a link. */
static bool names_reader(const char *name, const struct reader_info *reader)
{
	char path[PATH_MAX];

	if (!strchr(name, '/'))
		return !strcmp(name, reader->label);
	return realpath(name, path) && !strcmp(basename(path), reader->name);
}

static bool door_has_reader(const json_t *door, const struct reader_info *reader)
{
	json_t *entry;
	size_t i;

	json_array_foreach(json_object_get(door, "readers"), i, entry)
		if (names_reader(field_text(entry, "name"), reader))
			return true;
	return false;
}

static void reader_examine(enum doorwire_cmd what, const struct reader_info *reader, void *context)
{
	struct search *search = context;
	json_t *door;
	size_t i;

	(void)what;
	if (!reader_is_virtual(reader->name))
		return;
	json_array_foreach(search->doors, i, door) {
		if (!door_has_reader(door, reader))
			continue;
		search->exam->subject = field_text(door, "name");
		find(search->exam, "virtual-reader",
		     "This door has the virtual reader %s, so a program that runs as root can "
		     "present cards and PINs to it. If that reader is left over from a test, "
		     "remove it with delete_device.", reader->name);
	}
}

static void label_examine(enum doorwire_cmd what, const struct reader_info *reader, void *context)
{
	const struct labels *labels = context;
	const char *other = json_string_value(json_object_get(labels->holders, reader->label));

	(void)what;
	if (!reader->label[0])
		return;
	if (!other) {
		json_object_set_new_nocheck(labels->holders, reader->label,
					    json_string(reader->name));
		return;
	}
	labels->exam->subject = reader->name;
	find(labels->exam, "shared-label",
	     "This reader has the same label as %s, so a door cannot tell which one is meant. "
	     "Remove one of the two, or give it another label.", other);
}

void doors_examine_labels(struct examination *exam)
{
	struct labels labels = { exam, json_object() };

	readers_list(label_examine, &labels);
	json_decref(labels.holders);
}

void doors_examine_readers(struct examination *exam, const json_t *status)
{
	struct search search = { exam, json_object_get(status, "doors") };

	readers_list(reader_examine, &search);
}
