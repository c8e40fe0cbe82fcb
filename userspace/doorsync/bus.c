// SPDX-License-Identifier: GPL-2.0-only
#include <stdlib.h>
#include <string.h>

#include "doorsync/bus.h"
#include "doorsync/task.h"
#include "lib/text.h"

#define RECONNECT_MS	500
#define PING_MS		5000
#define JETSTREAM_MS	3000
#define WRITE_MS	10000
#define WAITING_MAX	2000
#define WAITING_BYTES	(3 << 20)

int bus_failure(struct problem *problem, const char *what, natsStatus status)
{
	natsStatus last = NATS_OK;
	const char *text = nats_GetLastError(&last);
	const char *past_place;

	if (!text || last != status)
		text = natsStatus_GetText(status);
	/* The library starts with its own file and line. */
	past_place = strstr(text, "): ");
	if (*text == '(' && past_place)
		text = past_place + strlen("): ");
	if (!*text)
		text = natsStatus_GetText(status);
	return fail(problem, "server", "%s: %s", what, text);
}

static void on_lost(natsConnection *connection, void *context)
{
	struct bus *bus = context;

	(void)connection;
	bus->connections++;
	say("lost the server; the doors go on with the list that they have");
}

static void on_connected(natsConnection *connection, void *context)
{
	struct bus *bus = context;
	char url[SETTING_SIZE] = "";
	const char *login_end;

	natsConnection_GetConnectedUrl(connection, url, sizeof(url));
	login_end = strrchr(url, '@');
	say("connected to the server %s", login_end ? login_end + 1 : url);
	bus->connections++;
}

/* The library gives up only when a server keeps refusing the login. */
static void on_closed(natsConnection *connection, void *context)
{
	const char *cause = "";

	(void)context;
	natsConnection_GetLastError(connection, &cause);
	say("the server closed the connection: %s", cause);
	_Exit(EXIT_FAILURE);
}

/* Only the library's one thread for callbacks comes here. */
static void on_error(natsConnection *connection, natsSubscription *subscription, natsStatus status,
		     void *context)
{
	static struct complaint complaint;
	struct problem problem;
	const char *cause = "";

	(void)subscription;
	(void)context;
	/* What is dropped is asked for again. */
	if (status == NATS_SLOW_CONSUMER)
		return;
	natsConnection_GetLastError(connection, &cause);
	problem_set(&problem, "server", "the server says: %s (%s)", natsStatus_GetText(status),
		    cause);
	complain(&complaint, &problem);
}

static int set_servers(natsOptions *options, const char *list, bool *tls, struct problem *problem)
{
	const char *servers[SERVERS_MAX];
	char copy[SETTING_SIZE], *rest;
	natsStatus status;
	int count = 0;

	text_copy(copy, list, sizeof(copy));
	for (char *url = strtok_r(copy, ", ", &rest); url; url = strtok_r(NULL, ", ", &rest)) {
		const char *host = strstr(url, "://");

		if (host && strncmp(url, "nats://", 7) && strncmp(url, "tls://", 6))
			return invalid(problem, "a server's address starts with nats:// or tls://");
		host = host ? host + strlen("://") : url;
		if (strchr(host, '@'))
			host = strrchr(host, '@') + 1;
		/* The library would take this machine instead. */
		if (!*host || strchr(":/", *host))
			return invalid(problem, "a server's address needs a host");
		if (count == SERVERS_MAX)
			return invalid(problem, "at most %d servers can be given", SERVERS_MAX);
		*tls |= !strncmp(url, "tls://", 6);
		servers[count++] = url;
	}
	if (!count)
		return invalid(problem, "no server is set: give --server nats://HOST:4222");
	status = natsOptions_SetServers(options, servers, count);
	if (status)
		return bus_failure(problem, "the server's address", status);
	return 0;
}

static natsStatus set_login(natsOptions *options, const struct config *config, bool tls)
{
	natsStatus status = NATS_OK;

	if (tls || *config->tls_ca || *config->tls_cert)
		status = natsOptions_SetSecure(options, true);
	if (!status && *config->tls_ca)
		status = natsOptions_LoadCATrustedCertificates(options, config->tls_ca);
	if (!status && *config->tls_cert)
		status = natsOptions_LoadCertificatesChain(options, config->tls_cert,
							   config->tls_key);
	if (!status && *config->username)
		status = natsOptions_SetUserInfo(options, config->username, config->password);
	if (!status && *config->token)
		status = natsOptions_SetToken(options, config->token);
	if (!status && *config->credentials)
		status = natsOptions_SetUserCredentialsFromFiles(options, config->credentials,
								 NULL);
	return status;
}

int bus_prepare(struct bus *bus, const struct config *config, const struct keys *keys,
		struct problem *problem)
{
	bool tls = config->tls;
	natsOptions *options;
	natsStatus status = natsOptions_Create(&options);

	if (status)
		return bus_failure(problem, "cannot start the NATS library", status);
	*bus = (struct bus){ .config = config, .keys = keys, .options = options };
	if (set_servers(options, config->server, &tls, problem))
		return -1;
	status = set_login(options, config, tls);
	if (status)
		return bus_failure(problem, "the TLS or login settings", status);
	natsOptions_SetName(options, "doorsync");
	natsOptions_SetNoEcho(options, true);
	natsOptions_SetSendAsap(options, true);
	natsOptions_SetMaxReconnect(options, -1);
	natsOptions_SetReconnectWait(options, RECONNECT_MS);
	natsOptions_SetReconnectBufSize(options, SEALED_MAX);
	natsOptions_SetFailRequestsOnDisconnect(options, true);
	natsOptions_SetPingInterval(options, PING_MS);
	natsOptions_SetWriteDeadline(options, WRITE_MS);
	natsOptions_SetErrorHandler(options, on_error, bus);
	natsOptions_SetDisconnectedCB(options, on_lost, bus);
	natsOptions_SetReconnectedCB(options, on_connected, bus);
	natsOptions_SetClosedCB(options, on_closed, bus);
	return 0;
}

void bus_connect(struct bus *bus)
{
	static struct complaint complaint;
	struct problem problem;
	jsOptions options;

	for (;;) {
		natsStatus status = natsConnection_Connect(&bus->connection, bus->options);

		if (!status)
			break;
		bus_failure(&problem, "cannot connect to the server", status);
		complain(&complaint, &problem);
		pause_ms(RECONNECT_MS);
	}
	complaint_end(&complaint);
	jsOptions_Init(&options);
	options.Wait = JETSTREAM_MS;
	if (natsConnection_JetStream(&bus->jetstream, bus->connection, &options))
		abort();
	on_connected(bus->connection, bus);
}

bool bus_is_up(struct bus *bus)
{
	if (natsConnection_Status(bus->connection) == NATS_CONN_STATUS_CONNECTED)
		return true;
	pause_ms(RECONNECT_MS / 5);
	return false;
}

char *bus_subject(const struct bus *bus, const char *kind, const char *alias,
		  char subject[SUBJECT_SIZE])
{
	snprintf(subject, SUBJECT_SIZE, "doorwire.%s.%s.%s", bus->keys->site, kind, alias);
	return subject;
}

int bus_listen(struct bus *bus, const char *subject, natsSubscription **subscription,
	       struct problem *problem)
{
	natsStatus status;

	if (*subscription)
		return 0;
	status = natsConnection_SubscribeSync(subscription, bus->connection, subject);
	if (status)
		return bus_failure(problem, "cannot subscribe", status);
	natsSubscription_SetPendingLimits(*subscription, WAITING_MAX, WAITING_BYTES);
	return 0;
}

natsMsg *bus_next(natsSubscription *subscription, int milliseconds)
{
	natsMsg *message = NULL;
	natsStatus status = natsSubscription_NextMsg(&message, subscription, milliseconds);

	if (status && status != NATS_TIMEOUT && status != NATS_SLOW_CONSUMER)
		pause_ms(1);
	return message;
}

natsMsg *bus_newest(natsSubscription *subscription, int milliseconds)
{
	natsMsg *message = bus_next(subscription, milliseconds);
	uint64_t waiting;

	while (message && !natsSubscription_QueuedMsgs(subscription, &waiting) && waiting) {
		natsMsg_Destroy(message);
		message = bus_next(subscription, milliseconds);
	}
	return message;
}

natsMsg *bus_ask(struct bus *bus, const char *kind, const char *alias, struct bytes sealed,
		 int milliseconds)
{
	char subject[SUBJECT_SIZE];
	natsMsg *answer = NULL;

	natsConnection_Request(&answer, bus->connection, bus_subject(bus, kind, alias, subject),
			       sealed.data, sealed.size, milliseconds);
	free(sealed.data);
	return answer;
}

void bus_answer(struct bus *bus, natsMsg *question, struct bytes sealed)
{
	if (natsMsg_GetReply(question))
		natsConnection_Publish(bus->connection, natsMsg_GetReply(question), sealed.data,
				       sealed.size);
	free(sealed.data);
}

void bus_call_roll(struct bus *bus)
{
	char subject[SUBJECT_SIZE];

	natsConnection_Publish(bus->connection, bus_subject(bus, "roll", "all", subject), NULL, 0);
}

json_t *bus_order(const struct bus *bus, const struct pair *pair, const char *kind,
		  natsMsg *message)
{
	return unseal_order(bus->keys, pair, kind, natsMsg_GetData(message),
			    natsMsg_GetDataLength(message));
}

json_t *bus_report(const struct pair *pair, const char *kind, natsMsg *message, struct bytes *file)
{
	return unseal_report(pair, kind, natsMsg_GetData(message), natsMsg_GetDataLength(message),
			     file);
}

json_t *bus_from_follower(const struct bus *bus, const char *kind, natsMsg *message,
			  struct pair *pair, struct bytes *file, struct problem *problem)
{
	const char *dot = strrchr(natsMsg_GetSubject(message), '.');
	char alias[ALIAS_SIZE];
	json_t *report;

	keys_pair_by_alias(bus->keys, dot ? dot + 1 : "", pair);
	report = bus_report(pair, kind, message, file);
	keys_alias(bus->keys, "controller", field_text(report, "name"), alias);
	if (report && !strcmp(alias, pair->alias))
		return report;
	json_decref(report);
	problem_set(problem, "forged", "ignored a follower's %s: forged, altered or oversize",
		    kind);
	return NULL;
}
