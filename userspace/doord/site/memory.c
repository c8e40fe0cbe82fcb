// SPDX-License-Identifier: GPL-2.0-only
#include <stddef.h>
#include <string.h>

#include "doord/site/doorway.h"
#include "lib/text.h"
#include "lib/when.h"

/* An int64_t, and perhaps a name that goes with it. The kinds are part of the stored format. */
struct item {
	const char *kind;
	size_t value, detail;		/* offsets; 0 for no detail */
};

#define DOOR(member)	offsetof(struct door, member)
#define READER(member)	offsetof(struct reader, member)

static const struct item door_items[] = {
	{ "schedule-overridden", DOOR(lock.locked_at), 0 },
	{ "first-in", DOOR(lock.first_in_at), 0 },
	{ "switched-on", DOOR(lock.on_since), DOOR(lock.on_by.person) },
	{ "duress", DOOR(alarm[ALARM_DURESS].since), DOOR(alarm[ALARM_DURESS].detail) },
	{ "forced-count", DOOR(alarm[ALARM_FORCED].count), 0 },
	{ "forced-first", DOOR(alarm[ALARM_FORCED].first), 0 },
	{ "forced-ended", DOOR(alarm[ALARM_FORCED].ended), 0 },
	{ "held-open-count", DOOR(alarm[ALARM_HELD_OPEN].count), 0 },
	{ "held-open-first", DOOR(alarm[ALARM_HELD_OPEN].first), 0 },
	{ "held-open-ended", DOOR(alarm[ALARM_HELD_OPEN].ended), 0 },
	{ "tamper-count", DOOR(alarm[ALARM_TAMPER].count), 0 },
	{ "tamper-first", DOOR(alarm[ALARM_TAMPER].first), 0 },
	{ "tamper-ended", DOOR(alarm[ALARM_TAMPER].ended), 0 },
	{ }
};

static const struct item reader_items[] = {
	{ "failures", READER(failures), 0 },
	{ "lockouts", READER(lockouts), 0 },
	{ "failed-at", READER(failed_at), 0 },
	{ "locked-until", READER(lockout_ends), 0 },
	{ }
};

static int64_t value_in(const void *base, const struct item *item)
{
	return *(const int64_t *)(base + item->value);
}

static bool differs(const struct item *item, const void *before, const void *after)
{
	if (value_in(before, item) != value_in(after, item))
		return true;
	return item->detail && value_in(after, item) &&
	       strcmp(before + item->detail, after + item->detail);
}

static void save(struct journal *journal, const struct item *item, const char *owner,
		 const void *before, const void *after)
{
	for (; item->kind; item++) {
		struct mark mark;

		if (!differs(item, before, after))
			continue;
		mark = (struct mark){ .value = value_in(after, item) };
		text_append(mark.name, sizeof(mark.name), "%s:%s", item->kind, owner);
		if (item->detail)
			text_copy(mark.detail, after + item->detail, sizeof(mark.detail));
		journal_mark(journal, &mark);
	}
}

void memory_save(struct journal *journal, const struct door *before, const struct door *after)
{
	const struct door_config *config = after->config;

	save(journal, door_items, config->name, before, after);
	for (int i = 0; i < config->reader_count; i++)
		save(journal, reader_items, config->reader[i].name, &before->reader[i],
		     &after->reader[i]);
}

static void recall(struct lookup *lookup, const struct item *item, const char *owner, void *base)
{
	for (; item->kind; item++) {
		struct mark mark = { };

		text_append(mark.name, sizeof(mark.name), "%s:%s", item->kind, owner);
		lookup_mark(lookup, &mark);
		*(int64_t *)(base + item->value) = mark.value;
		if (item->detail)
			text_copy_clean(base + item->detail, mark.detail, sizeof(mark.detail));
	}
}

void memory_recall_door(struct lookup *lookup, struct door *door)
{
	recall(lookup, door_items, door->config->name, door);
	/* Format 1 kept only that these had happened, and not when. */
	if (door->lock.locked_at == 1)
		door->lock.locked_at = NEVER;
	if (door->alarm[ALARM_DURESS].since == 1)
		door->alarm[ALARM_DURESS].since = when_now_ms();
}

void memory_recall_reader(struct lookup *lookup, struct door *door, int index)
{
	recall(lookup, reader_items, door->config->reader[index].name, &door->reader[index]);
}
