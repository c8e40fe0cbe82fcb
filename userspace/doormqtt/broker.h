/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef DOORMQTT_BROKER_H
#define DOORMQTT_BROKER_H

#include <poll.h>

#include <mosquitto.h>

#include "config.h"
#include "util.h"

struct broker_handlers {
	/* A new, empty session has begun: subscribe and publish everything again. */
	void (*connected)(void *user);
	void (*message)(void *user, const struct mosquitto_message *message);
	/* @refusal is NULL if the broker took the message. */
	void (*published)(void *user, int message_id, const char *refusal);
};

struct broker {
	const struct config *config;
	const struct broker_handlers *handlers;
	void *user;
	const char *will_topic;

	struct mosquitto *client;	/* NULL between attempts */
	bool online;
	bool was_away;		/* a connection has failed or ended before this one */
	bool failed;		/* close the connection at the next broker_run() */
	char cause[256];	/* the first thing that went wrong on it */
	struct complaint complaint;
	int64_t attempt_at;	/* when the present attempt began, or the next will */
	int retry_ms;

	int probe_id;		/* of the unanswered probe; 0 if there is none */
	int64_t probe_at;	/* when that was sent, or the next will be */
	int64_t heard_after;	/* all that is still to be read was sent after this time */
};

void broker_init(struct broker *broker, const struct config *config, const char *will_topic,
		 const struct broker_handlers *handlers, void *user);
/* The broker then publishes the will, "offline". */
void broker_close(struct broker *broker);

/* Fill in what to wait for. Returns the time by which broker_run() is due regardless. */
int64_t broker_prepare(struct broker *broker, struct pollfd *wait);
void broker_run(struct broker *broker, short ready);

/* Publish at QoS 1. Returns the message's id, or 0 if the connection has failed. */
int broker_publish(struct broker *broker, const char *topic, const char *payload, bool retain);
/* Subscribe at QoS 0, for which no broker holds messages back. */
void broker_subscribe(struct broker *broker, const char *filter, int mqtt5_options);

/* The longest that the message being handled can have been on its way. Needs allow_unlock. */
int64_t broker_message_age_ms(const struct broker *broker);

#endif
