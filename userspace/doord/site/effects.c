// SPDX-License-Identifier: GPL-2.0-only
#include <stddef.h>
#include <string.h>
#include <sys/eventfd.h>

#include "doord/devices/led.h"
#include "doord/site/effects.h"
#include "doord/site/memory.h"
#include "lib/text.h"
#include "lib/when.h"

static void log_event(struct site *site, const struct door_config *config,
		      const struct effect *effect)
{
	struct event event = {
		.type = effect->type,
		.door = config->name,
		.result = effect->result,
		.reason = effect->reason,
		.person_id = effect->who.person_id,
		.person = effect->who.person,
		.card = effect->card,
		.actor = effect->who.actor,
		.user = effect->who.user,
		.detail = effect->detail,
	};

	if (effect->reader != NO_READER)
		event.reader = config->reader[effect->reader].name;
	journal_event(site->journal, &event);
}

static void mark_person(struct site *site, const struct effect *effect, const char *name)
{
	struct mark mark = { .person = effect->who.person_id, .value = effect->value };

	text_copy(mark.name, name, sizeof(mark.name));
	journal_mark(site->journal, &mark);
}

static void remember_doubtful(struct enrolment *enrolment, const char *card)
{
	unsigned int oldest = enrolment->doubtful_reads % ARRAY_SIZE(enrolment->doubtful);

	text_copy(enrolment->doubtful[oldest], card, CARD_SIZE);
	enrolment->doubtful_reads++;
}

static void carry_out(struct site *site, struct doorway *doorway, const struct effect *effect)
{
	const struct door_config *config = doorway->door.config;

	switch (effect->kind) {
	case EFFECT_LOG:
		log_event(site, config, effect);
		break;
	case EFFECT_SHOW:
		reader_show(&doorway->reader[effect->reader], effect->value);
		break;
	case EFFECT_USED:
		mark_person(site, effect, MARK_USE_COUNT);
		break;
	case EFFECT_INSIDE:
		mark_person(site, effect, config->area);
		break;
	case EFFECT_ENROL:
		if (!doorway->enrolment)
			break;
		text_copy(doorway->enrolment->card, effect->card, CARD_SIZE);
		eventfd_write(doorway->enrolment->fd, 1);
		doorway->enrolment = NULL;
		break;
	case EFFECT_ASK_AGAIN:
		if (doorway->enrolment)
			remember_doubtful(doorway->enrolment, effect->card);
		break;
	}
}

/* Most of a door is room for readers that it does not have. */
static void copy_door(struct door *to, const struct door *from)
{
	memcpy(to, from, offsetof(struct door, reader) +
	       from->config->reader_count * sizeof(struct reader));
}

struct outcome doorway_step_at(struct site *site, struct doorway *doorway,
			       const struct input *input, int64_t now)
{
	struct door *door = &doorway->door;
	struct door before;
	struct step step;

	step.now = now;
	step.wall = when_now_ms();
	step.lockdown = site->lockdown;
	step.strike_fault = NULL;
	copy_door(&before, door);
	door_step(door, input, &step);
	if (step.strike_ms != STRIKE_AS_IS)
		step.strike_fault = led_trouble(led_pulse(door->config->strike, step.strike_ms));
	/* Nothing else has been done yet, so the step can be taken again, knowing better. */
	if (step.strike_fault) {
		copy_door(door, &before);
		door_step(door, input, &step);
	}
	/* Marks first: an event that is on the disk then has its consequences there too. */
	memory_save(site->journal, &before, door);
	for (int i = 0; i < step.count; i++)
		carry_out(site, doorway, &step.effect[i]);
	return (struct outcome){ step.refusal, step.acknowledged, step.next };
}

struct outcome doorway_step(struct site *site, struct doorway *doorway, const struct input *input)
{
	return doorway_step_at(site, doorway, input, monotonic_ms());
}
