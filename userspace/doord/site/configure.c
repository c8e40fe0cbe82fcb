// SPDX-License-Identifier: GPL-2.0-only
#include <stdlib.h>
#include <string.h>

#include "doord/site/config.h"
#include "doord/site/doorway.h"
#include "doord/site/site.h"
#include "lib/clock.h"

/* Which door of @config was @old: the one of its name, or else a new one with its strike. */
static int find_heir(const struct site *site, const struct door_config *old,
		     const struct config *config)
{
	const struct door_config *named = config_door(config, old->name);

	if (named)
		return named - config->door;
	for (int i = 0; i < config->door_count; i++) {
		const struct door_config *door = &config->door[i];

		if (!strcmp(door->strike, old->strike) && !config_door(site->config, door->name))
			return i;
	}
	return -1;
}

static int find_reader(const struct door_config *door, const char *name)
{
	for (int i = 0; i < door->reader_count; i++)
		if (!strcmp(door->reader[i].name, name))
			return i;
	return -1;
}

static bool same_hardware(const struct door_config *a, const struct door_config *b)
{
	return !strcmp(a->strike, b->strike) && !strcmp(a->inputs, b->inputs) && a->type == b->type;
}

/* Give up all that the door will not have as @next, which is NULL if it goes altogether. */
static void shed(struct site *site, struct doorway *old, const struct door_config *next)
{
	const struct door_config *config = old->door.config;

	if (!next || !same_hardware(config, next)) {
		doorway_step(site, old, &(struct input){
			.kind = INPUT_STOP, .why = "the config has changed",
		});
		inputs_close(&old->inputs);
		old->inputs.switches = (struct switches){ };
	}
	for (int i = 0; i < config->reader_count; i++) {
		if (next && find_reader(next, config->reader[i].name) >= 0)
			continue;
		doorway_step(site, old, &(struct input){ .kind = INPUT_REMOVE, .reader = i });
		reader_close(&old->reader[i]);
	}
	if (!next)
		doorway_step(site, old, &(struct input){
			.kind = INPUT_REMOVE, .reader = NO_READER,
		});
}

/* A door's marks are kept under its name. */
static void move_marks(struct site *site, const struct door *from, const struct door *to)
{
	struct door blank;

	door_init(&blank, from->config, 0);
	memcpy(blank.reader, from->reader, sizeof(blank.reader));
	memory_save(site->journal, from, &blank);
	door_init(&blank, to->config, 0);
	memory_save(site->journal, &blank, to);
}

static void inherit(struct site *site, struct doorway *heir, const struct door_config *config,
		    const struct doorway *old)
{
	const struct reader fresh = heir->door.reader[0];

	heir->door = old->door;
	heir->door.config = config;
	heir->door.first = (struct credential){ };
	heir->inputs = old->inputs;
	heir->enrolment = old->enrolment;
	for (int i = 0; i < config->reader_count; i++) {
		int was = find_reader(old->door.config, config->reader[i].name);

		heir->door.reader[i] = fresh;
		if (was < 0)
			continue;
		heir->door.reader[i] = old->door.reader[was];
		heir->reader[i] = old->reader[was];
	}
	if (strcmp(config->name, old->door.config->name))
		move_marks(site, &old->door, &heir->door);
}

/* @was is the door's config before, or NULL. */
static void recall(struct site *site, struct doorway *doorway, const struct door_config *was)
{
	struct door *door = &doorway->door;
	struct lookup lookup;

	if (!ask_begin(site, &lookup))
		return;
	if (!was)
		memory_recall_door(&lookup, door);
	for (int i = 0; i < door->config->reader_count; i++)
		if (!was || find_reader(was, door->config->reader[i].name) < 0)
			memory_recall_reader(&lookup, door, i);
	if (!lookup_end(&lookup))
		store_condemn(site->store, "the doors' state cannot be read from the database");
	doorway_step(site, doorway, &(struct input){ .kind = INPUT_RECALLED });
}

bool configure_site(struct site *site, struct config *config)
{
	struct doorway *doorways = calloc(config->door_count + 1, sizeof(*doorways));
	const struct door_config *was[DOORS_MAX] = { };
	struct config *old_config = site->config;

	if (!doorways)
		return false;
	for (int i = 0; i < config->door_count; i++) {
		door_init(&doorways[i].door, &config->door[i], monotonic_ms());
		doorways[i].inputs.fd = -1;
		for (int reader = 0; reader < config->door[i].reader_count; reader++)
			reader_init(&doorways[i].reader[reader]);
	}
	for (int i = 0; old_config && i < old_config->door_count; i++) {
		int heir = find_heir(site, &old_config->door[i], config);

		shed(site, &site->doorways[i], heir < 0 ? NULL : &config->door[heir]);
		if (heir < 0)
			continue;
		inherit(site, &doorways[heir], &config->door[heir], &site->doorways[i]);
		was[heir] = &old_config->door[i];
	}
	free(site->doorways);
	site->doorways = doorways;
	site->config = config;
	for (int i = 0; i < config->door_count; i++)
		recall(site, &doorways[i], was[i]);
	free(old_config);
	return true;
}
