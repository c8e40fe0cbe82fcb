// SPDX-License-Identifier: GPL-2.0-only
/* Settings, from flags and from the config file. Flags win. */
#include <errno.h>
#include <getopt.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include <ini.h>
#include <mosquitto.h>

#include "lib/client.h"

#include "config.h"
#include "util.h"

#define NAME_BYTES_MAX 48	/* it is part of a bookmark's name, which has 64 */
#define PASSWORD_BYTES_MAX 4096

#define refuse(...) do { say(__VA_ARGS__); exit(EXIT_USAGE); } while (0)
#define FIELD(name) offsetof(struct config, name)

static const struct key {
	const char *name;
	enum { TEXT, YES_NO, SECONDS, VERSION } type;
	size_t offset;
	int min, max;
} keys[] = {
	{ "socket", TEXT, FIELD(socket), 0, 0 },
	{ "broker", TEXT, FIELD(broker), 0, 0 },
	{ "name", TEXT, FIELD(name), 0, 0 },
	{ "allow-unlock", YES_NO, FIELD(allow_unlock), 0, 0 },
	{ "card-numbers", YES_NO, FIELD(card_numbers), 0, 0 },
	{ "person-names", YES_NO, FIELD(person_names), 0, 0 },
	{ "discovery", YES_NO, FIELD(discovery), 0, 0 },
	{ "discovery-prefix", TEXT, FIELD(discovery_prefix), 0, 0 },
	{ "replay-delay", SECONDS, FIELD(replay_delay), 0, 600 },
	{ "mqtt-version", VERSION, FIELD(mqtt5), 0, 0 },
	{ "keepalive", SECONDS, FIELD(keepalive), 5, 3600 },
	{ "username", TEXT, FIELD(username), 0, 0 },
	{ "password", TEXT, FIELD(password), 0, 0 },
	{ "password-file", TEXT, FIELD(password_file), 0, 0 },
	{ "tls", YES_NO, FIELD(tls), 0, 0 },
	{ "tls-ca", TEXT, FIELD(tls_ca), 0, 0 },
	{ "tls-cert", TEXT, FIELD(tls_cert), 0, 0 },
	{ "tls-key", TEXT, FIELD(tls_key), 0, 0 },
};

struct parse {
	struct config *config;
	const char *path;
	FILE *file;
	int line_number;
	bool has_comment;	/* inih will cut this line short at a " ;" */
	bool tls_refused;	/* the file says "tls = no" */
	unsigned int seen;	/* a bit for each of keys[] */
};

static const char usage[] =
	"Usage: doormqtt --broker HOST:PORT --name NAME [OPTION...]\n"
	"Publish a Doorwire controller's doors to MQTT and Home Assistant.\n"
	"\n"
	"  --broker HOST:PORT  the MQTT broker (port 1883, or 8883 with TLS, if left out)\n"
	"  --name NAME         this controller, as in doorwire/NAME/DOOR/event\n"
	"  --socket PATH       doord's socket\n"
	"  --allow-unlock      obey commands on doorwire/NAME/DOOR/command\n"
	"  --config FILE       the same settings, passwords and TLS; see doormqtt(8)\n"
	"  --check             check the settings and exit\n"
	"  --help              show this text\n";

static bool parse_number(const char *value, int min, int max, int *result)
{
	char *end;
	long number = strtol(value, &end, 10);

	if (*value < '0' || *value > '9' || *end || number < min || number > max)
		return false;
	*result = number;
	return true;
}

static bool parse_yes_no(const char *value, bool *result)
{
	static const char * const words[] = { "no", "yes", "false", "true", "off", "on", "0", "1" };

	for (size_t i = 0; i < sizeof(words) / sizeof(*words); i++) {
		if (!strcasecmp(value, words[i])) {
			*result = i % 2;
			return true;
		}
	}
	return false;
}

static void set_text(char **field, const char *value)
{
	free(*field);
	*field = must(strdup(value));
}

/* Messages name the line and never quote it: it may hold the password. */
static void set_key(struct parse *parse, const struct key *key, const char *value)
{
	void *field = (char *)parse->config + key->offset;
	const char *path = parse->path;
	int line = parse->line_number;

	if (!*value)
		refuse("%s:%d: %s has no value", path, line, key->name);
	if (field == &parse->config->password && parse->has_comment)
		refuse("%s:%d: \" ;\" would start a comment inside the password; use password-file",
		       path, line);

	/* Other programs' files have quotes and late comments. Here they would be the value. */
	if ((strchr("\"'", *value) && value[strlen(value) - 1] == *value) || strstr(value, " #"))
		refuse("%s:%d: write %s without quotes or a # comment%s", path, line, key->name,
		       field == &parse->config->password ? ", or use password-file" : "");

	switch (key->type) {
	case TEXT:
		set_text(field, value);
		break;
	case YES_NO:
		if (!parse_yes_no(value, field))
			refuse("%s:%d: %s must be yes or no", path, line, key->name);
		if (field == &parse->config->tls)
			parse->tls_refused = !parse->config->tls;
		break;
	case SECONDS:
		if (!parse_number(value, key->min, key->max, field))
			refuse("%s:%d: %s must be %d to %d seconds", path, line, key->name,
			       key->min, key->max);
		break;
	case VERSION:
		if (strcmp(value, "5") && strcmp(value, "3.1.1"))
			refuse("%s:%d: %s must be 5 or 3.1.1", path, line, key->name);
		*(bool *)field = *value == '5';
		break;
	}
}

static int on_setting(void *user, const char *section, const char *name, const char *value)
{
	struct parse *parse = user;

	if (*section && strcasecmp(section, "mqtt"))
		refuse("%s:%d: settings belong under [mqtt], not [%s]", parse->path,
		       parse->line_number, section);

	for (size_t i = 0; i < sizeof(keys) / sizeof(*keys); i++) {
		if (strcasecmp(name, keys[i].name))
			continue;
		if (parse->seen & 1U << i)
			refuse("%s:%d: %s is set twice", parse->path, parse->line_number, name);
		parse->seen |= 1U << i;
		set_key(parse, &keys[i], value);
		return 1;
	}
	refuse("%s:%d: unknown setting \"%.*s\"; see doormqtt(8)", parse->path, parse->line_number,
	       (int)strcspn(name, " \t"), name);
}

/* Left alone, inih would split a long line and join an indented one to the one above. */
static char *read_line(char *buffer, int size, void *user)
{
	struct parse *parse = user;
	size_t capacity = 0;
	char *line = NULL;
	ssize_t length = getline(&line, &capacity, parse->file);
	const char *start;

	if (length < 0) {
		free(line);
		if (ferror(parse->file))
			refuse("cannot read %s: %s", parse->path, strerror(errno));
		return NULL;
	}
	parse->line_number++;
	if (strlen(line) != (size_t)length)
		refuse("%s is not UTF-8 text; was it saved as UTF-16?", parse->path);
	if (memchr(line, '\r', length > 2 ? length - 2 : 0))
		refuse("%s:%d: lines must end in LF or CR LF, not CR alone", parse->path,
		       parse->line_number);

	start = line + strspn(line, " \t");
	if (*start == '#' || *start == ';')
		start = "\n";
	if (snprintf(buffer, size, "%s", start) >= size - 1)
		refuse("%s:%d: the line is longer than %d bytes", parse->path, parse->line_number,
		       size - 3);
	parse->has_comment = strstr(start, " ;") || strstr(start, "\t;");
	free(line);
	return buffer;
}

static void warn_if_public(const char *path)
{
	struct stat status;

	if (!stat(path, &status) && (status.st_mode & 0004))
		say("warning: every user can read the password in %s; run chmod o-r on it", path);
}

static FILE *open_file(const char *path)
{
	FILE *file = fopen(path, "re");

	if (!file)
		refuse("cannot read %s: %s", path, strerror(errno));
	return file;
}

static void read_file(struct config *config, const char *path)
{
	struct parse parse = { .config = config, .path = path, .file = open_file(path) };
	int bad_line = ini_parse_stream(read_line, &parse, on_setting, &parse);

	fclose(parse.file);
	if (bad_line)
		refuse("%s:%d: expected \"setting = value\"", path, bad_line);
	if (config->password)
		warn_if_public(path);

	if (config->tls_ca || config->tls_cert || config->tls_key) {
		if (parse.tls_refused)
			refuse("%s: tls = no, yet it names TLS files; remove one of the two", path);
		config->tls = true;
	}
}

static void read_password(struct config *config)
{
	FILE *file = open_file(config->password_file);
	char line[PASSWORD_BYTES_MAX + 2];

	if (!fgets(line, sizeof(line), file))
		line[0] = '\0';
	fclose(file);
	line[strcspn(line, "\r\n")] = '\0';
	if (!*line || strlen(line) > PASSWORD_BYTES_MAX)
		refuse("the first line of %s must be a password of 1 to %d bytes",
		       config->password_file, PASSWORD_BYTES_MAX);
	warn_if_public(config->password_file);
	set_text(&config->password, line);
}

static void split_broker(struct config *config)
{
	const char *host = config->broker;
	bool bracketed = *host == '[';
	size_t length;
	const char *rest;

	if (strpbrk(host, "/@"))
		refuse("the broker is HOST:PORT, not a URL; TLS and passwords go in --config");
	host += bracketed;
	length = strcspn(host, bracketed ? "]" : ":");
	rest = host + length + (bracketed && host[length]);
	config->host = must(strndup(host, length));
	config->port = config->tls ? 8883 : 1883;

	if (!length || strchr(host, ' ') || (bracketed && !host[length]) ||
	    (*rest && (*rest != ':' || !parse_number(rest + 1, 1, 65535, &config->port))))
		refuse("broker \"%s\" is not HOST:PORT or [IPV6]:PORT with a port of 1 to 65535",
		       config->broker);
}

static bool fits_topic(const char *value, const char *forbidden)
{
	return *value && strlen(value) <= NAME_BYTES_MAX && !strpbrk(value, forbidden) &&
	       mosquitto_validate_utf8(value, strlen(value)) == MOSQ_ERR_SUCCESS;
}

static void check_readable(const char *key, const char *path)
{
	if (path && access(path, R_OK))
		refuse("cannot read %s %s: %s", key, path, strerror(errno));
}

static void complete(struct config *config)
{
	if (!config->broker)
		refuse("no broker: give --broker HOST:PORT, or set broker in the --config file");
	split_broker(config);
	if (!config->name)
		refuse("no name: give --name NAME, or set name in the --config file");
	if (!fits_topic(config->name, "/+#"))
		refuse("the name must be 1 to %d bytes of UTF-8 text without /, + or #",
		       NAME_BYTES_MAX);
	if (!fits_topic(config->discovery_prefix, "+#"))
		refuse("discovery-prefix must be 1 to %d bytes of UTF-8 text without + or #",
		       NAME_BYTES_MAX);

	if (config->password && config->password_file)
		refuse("set password or password-file, not both");
	if (config->password_file)
		read_password(config);
	if (config->password && !config->username)
		refuse("a password needs a username");

	if (!config->tls_cert != !config->tls_key)
		refuse("tls-cert and tls-key go together");
	check_readable("tls-ca", config->tls_ca);
	check_readable("tls-cert", config->tls_cert);
	check_readable("tls-key", config->tls_key);
}

void config_load(struct config *config, int argc, char **argv)
{
	static const struct option options[] = {
		{ "config", required_argument, NULL, 'c' },
		{ "socket", required_argument, NULL, 's' },
		{ "broker", required_argument, NULL, 'b' },
		{ "name", required_argument, NULL, 'n' },
		{ "allow-unlock", no_argument, NULL, 'u' },
		{ "check", no_argument, NULL, 'k' },
		{ "help", no_argument, NULL, 'h' },
		{ }
	};
	const char *file = NULL, *socket = NULL, *broker = NULL, *name = NULL;
	bool allow_unlock = false;
	int option;

	*config = (struct config) {
		.person_names = true,
		.discovery = true,
		.discovery_prefix = must(strdup("homeassistant")),
		.replay_delay = 3,
		.mqtt5 = true,
		.keepalive = 30,
	};

	while ((option = getopt_long(argc, argv, "h", options, NULL)) != -1) {
		switch (option) {
		case 'c':
			file = optarg;
			break;
		case 's':
			socket = optarg;
			break;
		case 'b':
			broker = optarg;
			break;
		case 'n':
			name = optarg;
			break;
		case 'u':
			allow_unlock = true;
			break;
		case 'k':
			config->check_only = true;
			break;
		case 'h':
			fputs(usage, stdout);
			exit(EXIT_SUCCESS);
		default:
			refuse("try doormqtt --help");
		}
	}
	if (optind < argc)
		refuse("unexpected argument \"%s\"; try doormqtt --help", argv[optind]);

	if (file)
		read_file(config, file);
	if (socket || !config->socket)
		set_text(&config->socket, client_socket_path(socket));
	if (broker)
		set_text(&config->broker, broker);
	if (name)
		set_text(&config->name, name);
	config->allow_unlock |= allow_unlock;
	complete(config);
}
