// SPDX-License-Identifier: GPL-2.0-only
/* doorsync: one list for many controllers. Documentation/developers/replication.md says how it works. */
#include <errno.h>
#include <malloc.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "doorsync/follower/follower.h"
#include "doorsync/health.h"
#include "doorsync/source/source.h"
#include "doorsync/task.h"

/* Nothing is held that doord does not have, so there is nothing to finish. */
static void on_stop(int signal)
{
	(void)signal;
	_exit(EXIT_SUCCESS);
}

static void start_source(struct bus *bus)
{
	struct source *source = allocate(sizeof(*source));

	source->bus = bus;
	nonce_new(source->session);
	roll_start(source);
	publish_start(source);
	collect_start(source);
	relay_start(source);
}

static void start_follower(struct bus *bus)
{
	struct follower *follower = follower_new(bus);

	obey_start(bus);
	copy_start(follower);
	report_start(follower);
}

static int invite(const struct config *config, const struct keys *keys, struct problem *problem)
{
	keys_invite(keys, config->name, stdout);
	if (fflush(stdout))
		return invalid(problem, "cannot write the key: %s", strerror(errno));
	return 0;
}

static int run(const struct config *config, char **argv, struct problem *problem)
{
	static struct keys keys;
	static struct bus bus;

	if (config->action == ACTION_KEYGEN)
		return keys_generate(config->key, problem);
	if (keys_load(&keys, config->key, config->name, problem))
		return -1;
	if (config->action == ACTION_INVITE && !keys.can_sign)
		return invalid(problem, "%s is a follower's key: only the site key can invite",
			       config->key);
	if (config->action == ACTION_INVITE)
		return invite(config, &keys, problem);
	if (config->source && !keys.can_sign)
		return invalid(problem, "%s is a follower's key, which cannot sign a list: the "
			       "source needs the site key", config->key);
	if (bus_prepare(&bus, config, &keys, problem))
		return -1;
	if (config->action == ACTION_CHECK) {
		say("the settings are valid");
		return 0;
	}
	health_start(config, argv);
	bus_connect(&bus);
	if (config->source)
		start_source(&bus);
	else
		start_follower(&bus);
	for (;;)
		pause();
}

int main(int argc, char **argv)
{
	static struct config config;
	struct problem problem;

	config_load(&config, argc, argv);
	if (sodium_init() < 0)
		return EXIT_FAILURE;
	json_object_seed(0);
	/* Otherwise each thread keeps the most that it ever needed. */
	mallopt(M_ARENA_MAX, 1);
	signal(SIGPIPE, SIG_IGN);
	signal(SIGTERM, on_stop);
	signal(SIGINT, on_stop);
	if (!run(&config, argv, &problem))
		return EXIT_SUCCESS;
	say("%s", problem.message);
	return EXIT_USAGE;
}
