// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "doord/site/config.h"
#include "lib/settings.h"
#include "lib/text.h"

#define UNSET	(-1)

const char *const mode_names[] = { "card", "pin", "card+pin", "any", NULL };
const char *const role_names[] = { "none", "viewer", "operator", "manager", "sync", "admin", NULL };
const char *const type_names[] = { "door", "garage", "toggle", NULL };

static const struct door_config door_defaults = {
	.mode = MODE_CARD,
	.exit_mode = UNSET,
	.unlock_ms = 500,
	.repeat_ms = 2000,
	.exit_unlocks = true,
	.exit_max_seconds = 30,
	.pin_timeout_seconds = 15,
	.held_open_seconds = UNSET,
	.forced_alarm = true,
	.relock_on_open = true,
	.two_person_seconds = 30,
	.lockout_after = 5,
	.lockout_seconds = 30,
	.lockout_max_seconds = UNSET,
};

const struct door_config *config_door(const struct config *config, const char *name)
{
	for (int i = 0; i < config->door_count; i++)
		if (!strcasecmp(config->door[i].name, name))
			return &config->door[i];
	return NULL;
}

static bool is_name(const char *name)
{
	return *name && strlen(name) < DOOR_NAME_SIZE && !name[strspn(name, NAME_LETTERS)];
}

static int check_new_door(const struct config *config, const char *name, struct problem *problem)
{
	if (!is_name(name))
		return invalid(problem, "a door needs a name of up to 32 letters, digits, "
			       "'-' and '_', as in [door front]");
	if (config_door(config, name))
		return invalid(problem, "there is already a door called %s", name);
	if (config->door_count == DOORS_MAX)
		return invalid(problem, "there can be at most %d doors", DOORS_MAX);
	return 0;
}

static void *start_door(void *context, const char *name, int line, struct problem *problem)
{
	struct config *config = context;
	struct door_config *door;

	if (check_new_door(config, name, problem))
		return NULL;
	door = &config->door[config->door_count++];
	*door = door_defaults;
	door->line = line;
	text_copy(door->name, name, sizeof(door->name));
	return door;
}

static int add_reader(struct config *config, const char *name, bool exit, struct problem *problem)
{
	struct door_config *door = &config->door[config->door_count - 1];

	for (const struct door_config *other = config->door; other <= door; other++)
		for (int i = 0; i < other->reader_count; i++)
			if (!strcmp(other->reader[i].name, name))
				return invalid(problem, "%s is already a reader of door %s", name,
					       other->name);
	if (door->reader_count == DOOR_READERS_MAX)
		return invalid(problem, "a door has at most %d readers", DOOR_READERS_MAX);
	if (strlen(name) >= DEVICE_SIZE)
		return invalid(problem, "the reader's name is over %d bytes", DEVICE_SIZE - 1);
	text_copy(door->reader[door->reader_count].name, name, DEVICE_SIZE);
	door->reader[door->reader_count++].exit = exit;
	return 0;
}

static int add_peer(struct config *config, enum role role, const char *user,
		    struct problem *problem)
{
	if (config->peer_count == PEERS_MAX)
		return invalid(problem, "[socket] has room for %d users", PEERS_MAX);
	if (strlen(user) >= DOOR_NAME_SIZE || strpbrk(user, " \t,"))
		return invalid(problem, "give one user name or uid a line, and repeat the key");
	text_copy(config->peer[config->peer_count].user, user, DOOR_NAME_SIZE);
	config->peer[config->peer_count++].role = role;
	return 0;
}

static int add_entry_reader(void *config, const char *name, struct problem *problem)
{
	return add_reader(config, name, false, problem);
}

static int add_exit_reader(void *config, const char *name, struct problem *problem)
{
	return add_reader(config, name, true, problem);
}

static int add_viewer(void *config, const char *user, struct problem *problem)
{
	return add_peer(config, ROLE_VIEWER, user, problem);
}

static int add_operator(void *config, const char *user, struct problem *problem)
{
	return add_peer(config, ROLE_OPERATOR, user, problem);
}

static int add_manager(void *config, const char *user, struct problem *problem)
{
	return add_peer(config, ROLE_MANAGER, user, problem);
}

static int add_sync(void *config, const char *user, struct problem *problem)
{
	return add_peer(config, ROLE_SYNC, user, problem);
}

static int add_admin(void *config, const char *user, struct problem *problem)
{
	return add_peer(config, ROLE_ADMIN, user, problem);
}

static int set_card_format(void *context, const char *text, struct problem *problem)
{
	struct config *config = context;

	return card_style_parse(text, &config->card_style, problem);
}

/* They are not looked for in this config: they may be other controllers' doors. */
static int add_visitor_doors(void *context, const char *text, struct problem *problem)
{
	struct config *config = context;
	char copy[LIST_SIZE], *rest = copy;

	text_copy(copy, text, sizeof(copy));
	while (rest) {
		const char *door = text_trim(strsep(&rest, ","));

		if (!is_name(door))
			return invalid(problem, "visitor-doors takes names of doors, with commas "
				       "between them");
		if (list_add_or_fail(config->visitors.doors, door, "visitor-doors", problem))
			return -1;
	}
	return 0;
}

#define DOOR(member)	SETTING_IN(struct door_config, member)
#define SITE(member)	SETTING_IN(struct config, member)

static const struct setting door_settings[] = {
	{ "reader", .set = add_entry_reader, .repeats = true },
	{ "exit-reader", .set = add_exit_reader, .repeats = true },
	{ "strike", DOOR(strike) },
	{ "inputs", DOOR(inputs) },
	{ "type", DOOR(type), .words = type_names },
	{ "mode", DOOR(mode), .words = mode_names },
	{ "exit-mode", DOOR(exit_mode), .words = mode_names },
	{ "unlock-ms", DOOR(unlock_ms), .min = 50, .max = 60000 },
	{ "unlock-schedule", DOOR(unlock_schedule) },
	{ "unlock-first-in", DOOR(unlock_first_in) },
	{ "repeat-ms", DOOR(repeat_ms), .max = 60000 },
	{ "exit-unlocks", DOOR(exit_unlocks) },
	{ "exit-max-seconds", DOOR(exit_max_seconds), .max = 3600 },
	{ "toggle-max-seconds", DOOR(toggle_max_seconds), .max = 604800 },
	{ "travel-seconds", DOOR(travel_seconds), .max = 600 },
	{ "pin-timeout-seconds", DOOR(pin_timeout_seconds), .min = 1, .max = 300 },
	{ "held-open-seconds", DOOR(held_open_seconds), .max = 86400 },
	{ "forced-alarm", DOOR(forced_alarm) },
	{ "relock-on-open", DOOR(relock_on_open) },
	{ "two-person", DOOR(two_person) },
	{ "two-person-seconds", DOOR(two_person_seconds), .min = 1, .max = 300 },
	{ "anti-passback", DOOR(anti_passback) },
	{ "area", DOOR(area) },
	{ "lockout-after", DOOR(lockout_after), .max = 1000 },
	{ "lockout-seconds", DOOR(lockout_seconds), .min = 1, .max = 86400 },
	{ "lockout-max-seconds", DOOR(lockout_max_seconds), .min = 1, .max = 86400 },
	{ }
};

static const struct setting site_settings[] = {
	{ "duress-digit", SITE(duress_digit), .max = 9 },
	{ "card-format", .set = set_card_format },
	{ "heartbeat", SITE(heartbeat) },
	{ "log-max-events", SITE(log_max_events), .max = 1000000000 },
	{ "log-max-days", SITE(log_max_days), .max = 36500 },
	{ "require-clock-sync", SITE(require_clock_sync) },
	{ "visitor-max-days", SITE(visitors.max_days), .max = 36500 },
	{ "visitor-doors", .set = add_visitor_doors, .repeats = true },
	{ }
};

static const struct setting socket_settings[] = {
	{ "viewer", .set = add_viewer, .repeats = true },
	{ "operator", .set = add_operator, .repeats = true },
	{ "manager", .set = add_manager, .repeats = true },
	{ "sync", .set = add_sync, .repeats = true },
	{ "admin", .set = add_admin, .repeats = true },
	{ }
};

static const struct settings_section sections[] = {
	{ "door", door_settings, .start = start_door, .allows_quotes = true },
	{ "site", site_settings, .allows_quotes = true },
	{ "socket", socket_settings, .allows_quotes = true },
	{ }
};

static void fill_door(struct door_config *door)
{
	if (door->exit_mode == UNSET)
		door->exit_mode = door->mode;
	if (door->held_open_seconds == UNSET)
		door->held_open_seconds = door->type == TYPE_DOOR ? 30 : 0;
	if (door->lockout_max_seconds == UNSET)
		door->lockout_max_seconds = MAX(door->lockout_seconds, 3600);
	if (!door->area[0])
		memcpy(door->area, door->name, sizeof(door->area));
}

/* A key that would do nothing is refused, so that nobody relies on it. */
static int check_type(const struct door_config *door, struct problem *problem)
{
	if (door->type != TYPE_DOOR && door->unlock_schedule[0])
		return invalid(problem, "a %s door cannot have an unlock-schedule",
			       type_names[door->type]);
	if (door->unlock_first_in && !door->unlock_schedule[0])
		return invalid(problem, "unlock-first-in needs an unlock-schedule");
	if (door->toggle_max_seconds && door->type != TYPE_TOGGLE)
		return invalid(problem, "toggle-max-seconds needs type = toggle");
	if (door->travel_seconds && door->type != TYPE_GARAGE)
		return invalid(problem, "travel-seconds needs type = garage");
	return 0;
}

static int check_door(const struct config *config, const struct door_config *door,
		      struct problem *problem)
{
	bool has_way_out = false;

	if (!door->strike[0])
		return invalid(problem, "door %s has no strike", door->name);
	if (!is_name(door->area))
		return invalid(problem, "an area's name is made of letters, digits, '-' and '_'");
	if (door->lockout_max_seconds < door->lockout_seconds)
		return invalid(problem, "lockout-max-seconds is less than lockout-seconds");
	if (check_type(door, problem))
		return -1;
	for (int i = 0; i < config->door_count; i++) {
		const struct door_config *other = &config->door[i];

		if (other < door && !strcmp(other->strike, door->strike))
			return invalid(problem, "door %s has the same strike", other->name);
		for (int r = 0; r < other->reader_count; r++)
			has_way_out |= other->reader[r].exit && !strcmp(other->area, door->area);
	}
	if (door->anti_passback && !has_way_out)
		return invalid(problem, "anti-passback needs an exit-reader in area %s",
			       door->area);
	return 0;
}

static void default_peer(struct config *config, enum role role, const char *user)
{
	struct problem unused;

	for (int i = 0; i < config->peer_count; i++)
		if (config->peer[i].role == role || !strcmp(config->peer[i].user, user))
			return;
	add_peer(config, role, user, &unused);
}

static int complete(struct config *config, const char *path, struct problem *problem)
{
	for (int i = 0; i < config->door_count; i++)
		fill_door(&config->door[i]);
	for (int i = 0; i < config->door_count; i++) {
		const struct door_config *door = &config->door[i];

		if (check_door(config, door, problem))
			return invalid(problem, "%s:%d: %s", path, door->line, problem->message);
	}
	default_peer(config, ROLE_MANAGER, "doorweb");
	default_peer(config, ROLE_OPERATOR, "doormqtt");
	default_peer(config, ROLE_SYNC, "doorsync");
	return 0;
}

struct config *config_read(FILE *file, const char *path, struct problem *problem)
{
	struct config *config = calloc(1, sizeof(*config));

	if (!config) {
		problem_set(problem, "unavailable", "out of memory");
		return NULL;
	}
	config->duress_digit = UNSET;
	config->log_max_events = 1000000;
	if (settings_read(file, path, sections, config, problem) ||
	    complete(config, path, problem)) {
		free(config);
		return NULL;
	}
	return config;
}

struct config *config_load(const char *path, struct problem *problem)
{
	FILE *file = fopen(path, "re");
	struct config *config;

	if (!file) {
		problem_set(problem, "invalid", "%s: %s", path, strerror(errno));
		return NULL;
	}
	config = config_read(file, path, problem);
	fclose(file);
	return config;
}

static bool takes_pin_alone(int mode)
{
	return mode == MODE_PIN || mode == MODE_ANY;
}

void setup_from_config(struct setup *setup, const struct config *config)
{
	*setup = (struct setup){
		.door_count = config->door_count,
		.duress_digit = config->duress_digit,
		.card_style = config->card_style,
		.visitors = config->visitors,
	};
	for (int i = 0; i < config->door_count; i++) {
		const struct door_config *door = &config->door[i];

		text_copy(setup->door[i], door->name, DOOR_NAME_SIZE);
		text_copy(setup->unlock_schedule[i], door->unlock_schedule, RULE_NAME_SIZE);
		if (door->mode == MODE_CARD || door->mode == MODE_ANY)
			setup->card_doors |= 1U << i;
		if (takes_pin_alone(door->mode) || takes_pin_alone(door->exit_mode))
			setup->pin_doors |= 1U << i;
	}
}
