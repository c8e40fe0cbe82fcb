// SPDX-License-Identifier: GPL-2.0-only
/*
 * The connection to the broker. Each attempt gets a new client and a clean
 * session, so neither the library nor the broker holds anything over from the
 * last: no old command comes in, and no old state goes out.
 */
#include <errno.h>
#include <netdb.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>

#include <mqtt_protocol.h>

#include "broker.h"

#define RETRY_MIN_MS 250
#define RETRY_MAX_MS 4000
#define CONNECT_SECONDS 5	/* for each of the host's addresses */
#define LOGIN_MS 15000
#define PROBE_MS 1000
#define PACKET_BYTES_MAX 16384

static void fail(struct broker *broker, const char *cause)
{
	if (!*broker->cause)
		snprintf(broker->cause, sizeof(broker->cause), "%s", cause);
	broker->failed = true;
}

static bool check(struct broker *broker, int status)
{
	if (status == MOSQ_ERR_EAI)
		fail(broker, gai_strerror(errno));
	else if (status == MOSQ_ERR_KEEPALIVE || (status == MOSQ_ERR_ERRNO && errno == EINTR))
		fail(broker, "no answer");
	else if (status)
		fail(broker, mosquitto_strerror(status));
	return !status;
}

/* Only the library's log says what was wrong with a certificate. */
static void on_log(struct mosquitto *client, void *user, int level, const char *line)
{
	struct broker *broker = user;

	(void)client;
	if (level == MOSQ_LOG_ERR && !*broker->cause)
		snprintf(broker->cause, sizeof(broker->cause), "%s", line);
}

static void on_connect(struct mosquitto *client, void *user, int reason)
{
	struct broker *broker = user;
	const struct config *config = broker->config;

	(void)client;
	if (reason == MQTT_RC_UNSUPPORTED_PROTOCOL_VERSION) {
		fail(broker, "it does not speak MQTT 5; set mqtt-version = 3.1.1");
		return;
	}
	if (reason) {
		fail(broker, config->version == MQTT_5 ? mosquitto_reason_string(reason) :
							 mosquitto_connack_string(reason));
		return;
	}

	say("connected to broker %s%s", config->broker, config->tls ? " with TLS" : "");
	broker->complaint = (struct complaint) { };
	broker->online = true;
	broker->heard_after = uptime_ms();
	broker->probe_at = broker->heard_after + PROBE_MS;
	broker->probe_id = 0;
	broker->handlers->connected(broker->user);
}

static void on_disconnect(struct mosquitto *client, void *user, int reason)
{
	(void)client;
	if (reason == MQTT_RC_SESSION_TAKEN_OVER)
		fail(user, "another controller has the same name");
	else if (reason >= MQTT_RC_UNSPECIFIED)
		fail(user, mosquitto_reason_string(reason));
	else if (check(user, reason))
		fail(user, "it closed the connection");
}

static void on_message(struct mosquitto *client, void *user,
		       const struct mosquitto_message *message)
{
	struct broker *broker = user;

	(void)client;
	broker->handlers->message(broker->user, message);
}

static void on_publish(struct mosquitto *client, void *user, int id, int reason,
		       const mosquitto_property *properties)
{
	struct broker *broker = user;
	bool refused = reason >= MQTT_RC_UNSPECIFIED;

	(void)client;
	(void)properties;
	broker->handlers->published(broker->user, id,
				    refused ? mosquitto_reason_string(reason) : NULL);
}

static void on_subscribe(struct mosquitto *client, void *user, int id, int count, const int *qos)
{
	(void)client;
	(void)user;
	(void)id;
	if (count && *qos >= MQTT_RC_UNSPECIFIED)
		say("the broker refused a subscription (%s); check its access rules",
		    mosquitto_reason_string(*qos));
}

/*
 * MQTT messages carry no time, yet a command can sit in a socket for minutes
 * while this process or the network stalls. The broker answers in order, so
 * what follows the answer to a probe left the broker after the probe left us.
 * The probe is an UNSUBSCRIBE from nothing: it needs no rights and no one sees it.
 */
static void on_unsubscribe(struct mosquitto *client, void *user, int id)
{
	struct broker *broker = user;

	(void)client;
	if (id != broker->probe_id)
		return;
	broker->heard_after = broker->probe_at;
	broker->probe_at = uptime_ms() + PROBE_MS;
	broker->probe_id = 0;
}

static int64_t probe_due(const struct broker *broker)
{
	if (!broker->online || !broker->config->allow_unlock || broker->probe_id)
		return NEVER;
	return broker->probe_at;
}

static void send_probe(struct broker *broker)
{
	broker->probe_at = uptime_ms();
	check(broker, mosquitto_unsubscribe(broker->client, &broker->probe_id, broker->will_topic));
}

int64_t broker_message_age_ms(const struct broker *broker)
{
	return uptime_ms() - broker->heard_after;
}

/* Without this, OpenSSL would ask the terminal for an encrypted key's passphrase. */
static int no_passphrase(char *buffer, int size, int writing, void *user)
{
	(void)buffer;
	(void)size;
	(void)writing;
	(void)user;
	return 0;
}

static int set_up_tls(struct mosquitto *client, const struct config *config)
{
	/* The library takes a client certificate only along with a CA file or folder. */
	const char *ca_folder = config->tls_ca ? NULL : "/etc/ssl/certs";

	if (!config->tls)
		return MOSQ_ERR_SUCCESS;
	return mosquitto_int_option(client, MOSQ_OPT_TLS_USE_OS_CERTS, !config->tls_ca) ?:
	       mosquitto_tls_set(client, config->tls_ca, ca_folder, config->tls_cert,
				 config->tls_key, no_passphrase);
}

static int set_up(struct broker *broker)
{
	const struct config *config = broker->config;
	struct mosquitto *client = broker->client;
	int version = config->version == MQTT_5 ? MQTT_PROTOCOL_V5 : MQTT_PROTOCOL_V311;

	mosquitto_log_callback_set(client, on_log);
	mosquitto_connect_callback_set(client, on_connect);
	mosquitto_disconnect_callback_set(client, on_disconnect);
	mosquitto_message_callback_set(client, on_message);
	mosquitto_publish_v5_callback_set(client, on_publish);
	mosquitto_subscribe_callback_set(client, on_subscribe);
	mosquitto_unsubscribe_callback_set(client, on_unsubscribe);

	return mosquitto_int_option(client, MOSQ_OPT_PROTOCOL_VERSION, version) ?:
	       mosquitto_int_option(client, MOSQ_OPT_TCP_NODELAY, 1) ?:
	       mosquitto_will_set(client, broker->will_topic, strlen("offline"), "offline", 1,
				  true) ?:
	       mosquitto_username_pw_set(client, config->username, config->password) ?:
	       set_up_tls(client, config);
}

static void interrupt(int signal)
{
	(void)signal;
}

/*
 * The library's blocking connect is the one that tries each address of a host.
 * It has no time limit of its own, so a timer's signal moves it on.
 */
static void connect_client(struct broker *broker)
{
	const struct itimerval on = { { CONNECT_SECONDS, 0 }, { CONNECT_SECONDS, 0 } }, off = { };
	const struct config *config = broker->config;
	char *client_id = text("doorwire-%s", config->name);
	mosquitto_property *limits = NULL;

	broker->client = must(mosquitto_new(client_id, true, broker));
	free(client_id);
	if (config->version == MQTT_5)
		check(broker, mosquitto_property_add_int32(&limits, MQTT_PROP_MAXIMUM_PACKET_SIZE,
							   PACKET_BYTES_MAX));

	setitimer(ITIMER_REAL, &on, NULL);
	check(broker, set_up(broker) ?:
		      mosquitto_connect_bind_v5(broker->client, config->host, config->port,
						config->keepalive, NULL, limits));
	setitimer(ITIMER_REAL, &off, NULL);
	mosquitto_property_free_all(&limits);
	broker->attempt_at = uptime_ms();
}

static void retry_later(struct broker *broker)
{
	const char *address = broker->config->broker;
	bool lasted = broker->online && uptime_ms() - broker->attempt_at > 2 * RETRY_MAX_MS;

	if (!broker->online)
		complain(&broker->complaint, "cannot connect to broker %s, will keep trying: %s",
			 address, broker->cause);
	else if (lasted || broker->retry_ms < RETRY_MAX_MS / 2)
		say("lost broker %s: %s", address, broker->cause);
	else
		say("lost broker %s again (is another controller named \"%s\" too?): %s", address,
		    broker->config->name, broker->cause);

	if (lasted)
		broker->retry_ms = RETRY_MIN_MS;
	broker_close(broker);
	broker->was_away = true;
	broker->attempt_at = uptime_ms() + broker->retry_ms;
	broker->retry_ms = earlier(2 * broker->retry_ms, RETRY_MAX_MS);
}

void broker_init(struct broker *broker, const struct config *config, const char *will_topic,
		 const struct broker_handlers *handlers, void *user)
{
	*broker = (struct broker) {
		.config = config,
		.will_topic = will_topic,
		.handlers = handlers,
		.user = user,
		.retry_ms = RETRY_MIN_MS,
	};
	sigaction(SIGALRM, &(struct sigaction) { .sa_handler = interrupt }, NULL);
	mosquitto_lib_init();
}

void broker_close(struct broker *broker)
{
	mosquitto_destroy(broker->client);
	broker->client = NULL;
	broker->online = false;
	broker->failed = false;
	broker->cause[0] = '\0';
}

int64_t broker_prepare(struct broker *broker, struct pollfd *wait)
{
	*wait = (struct pollfd) { .fd = -1 };
	if (broker->failed)
		return 0;
	if (!broker->client)
		return broker->attempt_at;

	wait->fd = mosquitto_socket(broker->client);
	wait->events = POLLIN | (mosquitto_want_write(broker->client) ? POLLOUT : 0);
	/* The library wants a call a second for its keepalive. */
	return earlier(uptime_ms() + 1000, probe_due(broker));
}

static void exchange(struct broker *broker, short ready)
{
	struct mosquitto *client = broker->client;

	if ((ready & ~POLLOUT) && !check(broker, mosquitto_loop_read(client, 1)))
		return;
	if ((ready & POLLOUT) && !check(broker, mosquitto_loop_write(client, 1)))
		return;
	if (!check(broker, mosquitto_loop_misc(client)))
		return;

	if (uptime_ms() >= probe_due(broker))
		send_probe(broker);
	/* The library takes a reset during the TLS handshake for "try again". */
	if (!broker->online && (ready & (POLLERR | POLLHUP)))
		fail(broker, "it closed the connection");
	if (!broker->online && uptime_ms() - broker->attempt_at > LOGIN_MS)
		fail(broker, "no answer");
}

void broker_run(struct broker *broker, short ready)
{
	if (broker->client && !broker->failed)
		exchange(broker, ready);
	else if (!broker->client && uptime_ms() >= broker->attempt_at)
		connect_client(broker);

	if (broker->failed)
		retry_later(broker);
}

int broker_publish(struct broker *broker, const char *topic, const char *payload, bool retain)
{
	int id;

	if (!broker->online || broker->failed)
		return 0;
	if (!check(broker, mosquitto_publish(broker->client, &id, topic, strlen(payload), payload,
					     1, retain)))
		return 0;
	return id;
}

void broker_subscribe(struct broker *broker, const char *filter, int mqtt5_options)
{
	int options = broker->config->version == MQTT_5 ? mqtt5_options : 0;

	check(broker, mosquitto_subscribe_v5(broker->client, NULL, filter, 0,
					     options, NULL));
}
