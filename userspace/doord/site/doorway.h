/* SPDX-License-Identifier: GPL-2.0-only */
/* A door at work: from its devices, through the store and the core, to its strike. */
#ifndef DOORD_SITE_DOORWAY_H
#define DOORD_SITE_DOORWAY_H

#include "doord/core/door.h"
#include "doord/site/state.h"
#include "doord/store/lookup.h"

/* listen.c: finding a door's readers and switches, and listening to them. */

/* Open the devices that are missing, if they can be. */
void listen_find_devices(struct site *site, struct doorway *doorway);
/* Call these when the device is readable. */
void listen_to_reader(struct site *site, struct doorway *doorway, int index);
void listen_to_switches(struct site *site, struct doorway *doorway);
/* A reader_fn, for what the drivers announce. Its context is the site. */
void listen_to_drivers(enum doorwire_cmd what, const struct reader_info *info, void *context);

/* ask.c: asking the store what the core needs to know, and passing that on to it. */

/* lookup_begin(), unless a restore has the files. */
bool ask_begin(struct site *site, struct lookup *lookup);
/* Start a question about @doorway as it stands, with no credential yet. */
void ask_question(struct site *site, const struct doorway *doorway, bool exit,
		  struct question *question);

/* A card or a PIN was read at @read_at. If it is @stale, it is only logged. */
void ask_about_report(struct site *site, struct doorway *doorway, int reader,
		      const struct report *report, int64_t read_at, bool stale);
void ask_about_schedule(struct site *site, struct doorway *doorway);

/* effects.c: stepping the core, and carrying out its effects. Nothing else turns a strike on. */

struct outcome {
	enum reason refusal;	/* of a command */
	int acknowledged;
	int64_t next;		/* after INPUT_TICK: when the door needs another */
};

struct outcome doorway_step(struct site *site, struct doorway *doorway, const struct input *input);
/* The same at @now, for a caller that has already looked at the door's state at that time. */
struct outcome doorway_step_at(struct site *site, struct doorway *doorway,
			       const struct input *input, int64_t now);

/* memory.c: what of a door's state outlasts a restart. It is kept as the site's marks. */

/* Write down how @after differs from @before. Both have the same config. */
void memory_save(struct journal *journal, const struct door *before, const struct door *after);
void memory_recall_door(struct lookup *lookup, struct door *door);
void memory_recall_reader(struct lookup *lookup, struct door *door, int index);

#endif
