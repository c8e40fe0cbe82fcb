// SPDX-License-Identifier: GPL-2.0-only
/* Settings. Each is both a flag and a key of the config file, under one name. */
#include <arpa/inet.h>
#include <err.h>
#include <errno.h>
#include <getopt.h>
#include <ini.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "config.h"
#include "lib/client.h"

#define DEFAULT_CONFIG "/etc/doorwire/doorweb.conf"
#define DEFAULT_LISTEN "127.0.0.1:8080"
#define EXIT_USAGE 2

struct config config = {
	.idle_seconds = 30 * 60,
	.session_seconds = 12 * 60 * 60,
	.request_seconds = 10,
};

static const struct option options[] = {
	{ "config", required_argument, NULL, 'c' },
	{ "help", no_argument, NULL, 'h' },
	{ "socket", required_argument, NULL, 0 },
	{ "listen", required_argument, NULL, 0 },
	{ "host", required_argument, NULL, 0 },
	{ "tls-cert", required_argument, NULL, 0 },
	{ "tls-key", required_argument, NULL, 0 },
	{ "allow-plain-http", no_argument, NULL, 0 },
	{ "idle-seconds", required_argument, NULL, 0 },
	{ "session-seconds", required_argument, NULL, 0 },
	{ "request-seconds", required_argument, NULL, 0 },
	{ }
};

static const char usage[] =
	"Usage: doorweb [OPTION]...\n"
	"Manage doord from a browser.\n"
	"Create a login first: doorctl admin add NAME --password-stdin\n\n"
	"  --config FILE          settings (" DEFAULT_CONFIG "); flags override them\n"
	"  --socket PATH          doord's socket (" DOORWIRE_SOCKET_DEFAULT ")\n"
	"  --listen ADDRESS:PORT  where to listen (" DEFAULT_LISTEN ")\n"
	"  --host NAME            a name that browsers use for this machine; may repeat\n"
	"  --tls-cert FILE        serve HTTPS with this PEM certificate chain\n"
	"  --tls-key FILE         and this PEM key\n"
	"  --allow-plain-http     listen beyond loopback without TLS\n"
	"  --idle-seconds N       end a login that is unused for this long (1800)\n"
	"  --session-seconds N    end every login after this long (43200)\n"
	"  --request-seconds N    the time a browser has to send a request (10)\n";

/* The setters return NULL, or what is wrong with the value. */

static bool parse_number(const char *text, long min, long max, int *number)
{
	char *end;
	long value = strtol(text, &end, 10);

	if (*text < '0' || *text > '9' || *end || value < min || value > max)
		return false;
	*number = value;
	return true;
}

static const char *set_seconds(int *seconds, const char *value)
{
	if (!parse_number(value, 1, 30L * 24 * 60 * 60, seconds))
		return "expected a number of seconds from 1 to 2592000";
	return NULL;
}

static const char *set_listen(const char *value)
{
	static const char wrong[] = "expected ADDRESS:PORT, such as 127.0.0.1:8080 or [::1]:8080";
	const char *colon = strrchr(value, ':');
	union address *address = &config.listen;
	char host[INET6_ADDRSTRLEN + 2];
	int port, length, parsed;

	if (!colon || !parse_number(colon + 1, 0, 65535, &port))
		return wrong;
	length = colon - value;
	if (length < 2 || length >= (int)sizeof(host))
		return wrong;
	snprintf(host, sizeof(host), "%.*s", length, value);

	memset(address, 0, sizeof(*address));
	if (host[0] == '[' && host[length - 1] == ']') {
		host[length - 1] = '\0';
		address->v6.sin6_family = AF_INET6;
		address->v6.sin6_port = htons(port);
		parsed = inet_pton(AF_INET6, host + 1, &address->v6.sin6_addr);
	} else {
		address->v4.sin_family = AF_INET;
		address->v4.sin_port = htons(port);
		parsed = inet_pton(AF_INET, strcmp(host, "localhost") ? host : "127.0.0.1",
				   &address->v4.sin_addr);
	}
	return parsed == 1 ? NULL : wrong;
}

static const char *set_text(char **text, const char *value)
{
	if (!*value)
		return "expected a value";
	free(*text);
	*text = strdup(value);
	return *text ? NULL : "out of memory";
}

static const char *add_host(const char *value)
{
	if (config.host_count == MAX_HOSTS)
		return "at most 16 hosts can be named";
	if (strpbrk(value, "/*, ") || (value[0] != '[' && strchr(value, ':')))
		return "expected one name without a port, such as doors.example.org";
	return set_text(&config.hosts[config.host_count++], value);
}

static const char *set_switch(bool *on, const char *value)
{
	*on = !strcasecmp(value, "yes") || !strcasecmp(value, "true");
	if (!*on && strcasecmp(value, "no") && strcasecmp(value, "false"))
		return "expected yes or no";
	return NULL;
}

static const char *set(const char *key, const char *value)
{
	if (!strcmp(key, "socket"))
		return set_text(&config.socket, value);
	if (!strcmp(key, "listen"))
		return set_listen(value);
	if (!strcmp(key, "host"))
		return add_host(value);
	if (!strcmp(key, "tls-cert"))
		return set_text(&config.tls_cert, value);
	if (!strcmp(key, "tls-key"))
		return set_text(&config.tls_key, value);
	if (!strcmp(key, "allow-plain-http"))
		return set_switch(&config.allow_plain_http, value);
	if (!strcmp(key, "idle-seconds"))
		return set_seconds(&config.idle_seconds, value);
	if (!strcmp(key, "session-seconds"))
		return set_seconds(&config.session_seconds, value);
	if (!strcmp(key, "request-seconds"))
		return set_seconds(&config.request_seconds, value);
	return "no such setting";
}

static int set_from_file(void *path, const char *section, const char *key, const char *value)
{
	const char *problem = strcmp(section, "web") ? "belongs under [web]" : set(key, value);

	if (problem)
		warnx("%s: %s: %s", (char *)path, key, problem);
	return !problem;
}

static void read_file(const char *chosen)
{
	const char *path = chosen ?: DEFAULT_CONFIG;
	int line = ini_parse(path, set_from_file, (void *)path);

	if (line < 0 && (chosen || errno != ENOENT))
		err(EXIT_USAGE, "cannot read %s", path);
	if (line > 0)
		errx(EXIT_USAGE, "%s: line %d is wrong", path, line);
}

static bool is_loopback(const union address *address)
{
	if (address->any.sa_family == AF_INET6)
		return IN6_IS_ADDR_LOOPBACK(&address->v6.sin6_addr);
	return ntohl(address->v4.sin_addr.s_addr) >> 24 == IN_LOOPBACKNET;
}

void config_load(int argc, char **argv)
{
	const char *path = NULL, *problem;
	int option, index;

	while ((option = getopt_long(argc, argv, "h", options, NULL)) != -1) {
		if (option == 'c')
			path = optarg;
		if (option == 'h')
			exit(fputs(usage, stdout) < 0);
		if (option == '?')
			errx(EXIT_USAGE, "try doorweb --help");
	}
	if (optind < argc)
		errx(EXIT_USAGE, "unexpected argument %s; try doorweb --help", argv[optind]);

	set_listen(DEFAULT_LISTEN);
	read_file(path);

	optind = 0;
	while ((option = getopt_long(argc, argv, "h", options, &index)) != -1) {
		problem = option ? NULL : set(options[index].name, optarg ?: "yes");
		if (problem)
			errx(EXIT_USAGE, "--%s: %s", options[index].name, problem);
	}

	if (!config.tls_cert != !config.tls_key)
		errx(EXIT_USAGE, "TLS needs both --tls-cert and --tls-key");
	if (!is_loopback(&config.listen) && !config.tls_cert && !config.allow_plain_http)
		errx(EXIT_USAGE, "beyond loopback, passwords and PINs would travel in clear: "
		     "give --tls-cert and --tls-key, or accept that with --allow-plain-http");
}
