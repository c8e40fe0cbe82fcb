// SPDX-License-Identifier: GPL-2.0-only
/* doormqtt: a bridge between doord's socket and an MQTT broker. One thread, one loop. */
#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>

#include "commands.h"
#include "events.h"
#include "retained.h"

/* A signal that lands just before poll() is noticed this much later at worst. */
#define WAIT_MAX_MS 1000

static volatile sig_atomic_t stopping;

static void on_signal(int signal)
{
	(void)signal;
	stopping = 1;
}

static void on_connected(void *user)
{
	struct bridge *bridge = user;

	/* Before anything is published, so that "online" means that commands are heard. */
	commands_broker_connected(bridge);
	retained_broker_connected(bridge);
	events_broker_connected(bridge);
}

static void on_message(void *user, const struct mosquitto_message *message)
{
	if (!commands_message(user, message))
		retained_message(user, message);
}

static void on_published(void *user, int message_id, const char *refusal)
{
	struct bridge *bridge = user;

	if (!events_published(bridge, message_id, refusal) && refusal)
		complain(&bridge->retained.complaint,
			 "the broker refused a state or discovery topic (%s); check its access rules",
			 refusal);
}

static const struct broker_handlers handlers = {
	.connected = on_connected,
	.message = on_message,
	.published = on_published,
};

static void turn(struct bridge *bridge)
{
	unsigned int news = controller_run(&bridge->controller);
	struct pollfd waits[2] = { };
	int64_t due, wait_ms;

	events_controller_news(bridge, news);
	if (news & CONTROLLER_CHANGED)
		retained_rebuild(bridge);
	/* The bookmark first: once "online" is out, a crash must lose no event. */
	events_keep_place(bridge);
	retained_run(bridge);
	due = events_run(bridge);

	due = earlier(due, broker_prepare(&bridge->broker, &waits[0]));
	due = earlier(due, controller_prepare(&bridge->controller, &waits[1]));
	wait_ms = earlier(due - uptime_ms(), WAIT_MAX_MS);
	if (poll(waits, 2, wait_ms < 0 ? 0 : wait_ms) < 0 && errno != EINTR) {
		say("poll: %s", strerror(errno));
		exit(EXIT_FAILURE);
	}
	if (!stopping)
		broker_run(&bridge->broker, waits[0].revents);
}

int main(int argc, char **argv)
{
	static struct bridge bridge;
	const struct sigaction stop = { .sa_handler = on_signal };

	config_load(&bridge.config, argc, argv);
	if (bridge.config.check_only) {
		say("the settings are valid");
		return EXIT_SUCCESS;
	}

	signal(SIGPIPE, SIG_IGN);
	sigaction(SIGTERM, &stop, NULL);
	sigaction(SIGINT, &stop, NULL);

	bridge.base = text("doorwire/%s", bridge.config.name);
	bridge.availability = text("%s/availability", bridge.base);
	bridge.controller.socket = bridge.config.socket;
	events_init(&bridge);
	retained_init(&bridge);
	broker_init(&bridge.broker, &bridge.config, bridge.availability, &handlers, &bridge);

	while (!stopping)
		turn(&bridge);

	events_stop(&bridge);
	broker_close(&bridge.broker);
	return EXIT_SUCCESS;
}
