// SPDX-License-Identifier: GPL-2.0-only
/* doorctl trace: a reader's raw edges, as an .edges file or as VCD. */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <getopt.h>
#include <inttypes.h>
#include <netlink/genl/ctrl.h>
#include <netlink/genl/genl.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "doorctl/diagnose.h"
#include "lib/reader_netlink.h"

#define SECONDS_MAX	86400
/* The driver sends edges in batches, so the last ones come a little after their time. */
#define LAST_BATCH_MS	50

struct trace {
	const char *wanted;
	unsigned int matches;
	struct reader_info reader;	/* its lines hold the levels last written */
	FILE *out;
	bool vcd, begun;
	uint64_t start_ns, next_us, edges, lost;
};

static volatile sig_atomic_t interrupted;

static void interrupt(int signal_number)
{
	interrupted = signal_number;
}

static uint64_t now_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1000000000ULL + now.tv_nsec;
}

static void reader_match(enum doorwire_cmd what, const struct reader_info *reader, void *context)
{
	struct trace *trace = context;

	(void)what;
	if (strcmp(trace->wanted, reader->name) && strcmp(trace->wanted, reader->label))
		return;
	if (!trace->begun)
		trace->reader = *reader;
	trace->matches++;
}

static unsigned int readers_matching(struct trace *trace)
{
	int result;

	trace->matches = 0;
	result = readers_list(reader_match, trace);
	if (result < 0)
		errx(1, "cannot list the readers: %s", strerror(-result));
	return trace->matches;
}

static void level_write(struct trace *trace, uint64_t time_us, unsigned int line, unsigned int level)
{
	if (trace->vcd)
		fprintf(trace->out, "#%" PRIu64 "\n%u%c\n", time_us, level, 'a' + line);
	else
		fprintf(trace->out, "%" PRIu64 " %s %u\n", time_us,
			trace->reader.lines.item[line].key, level);
	trace->reader.lines.item[line].value = level;
	trace->next_us = time_us;
}

static void comment_write(struct trace *trace, const char *key, const char *value)
{
	fprintf(trace->out, trace->vcd ? "$comment %s: %s $end\n" : "# %s: %s\n", key, value);
}

static void count_write(struct trace *trace, const char *key, uint64_t count)
{
	char text[24];

	snprintf(text, sizeof(text), "%" PRIu64, count);
	comment_write(trace, key, text);
}

static void header_write(struct trace *trace)
{
	const struct reader_values *lines = &trace->reader.lines;

	comment_write(trace, "source", trace->reader.name);
	comment_write(trace, "protocol", trace->reader.driver);
	comment_write(trace, "warning", "holds the cards and PINs that were presented");
	if (trace->vcd) {
		fprintf(trace->out, "$timescale 1 us $end\n$scope module reader $end\n");
		for (size_t i = 0; i < lines->count; i++)
			fprintf(trace->out, "$var wire 1 %c %s $end\n", (int)('a' + i),
				lines->item[i].key);
		fprintf(trace->out, "$upscope $end\n$enddefinitions $end\n");
	}
	for (size_t i = 0; i < lines->count; i++)
		level_write(trace, 0, i, lines->item[i].value);
	trace->begun = true;
}

static void edge_write(struct trace *trace, const struct doorwire_edge *edge)
{
	uint64_t time_us = (edge->time_ns - trace->start_ns) / 1000;

	if (edge->line >= trace->reader.lines.count || edge->time_ns < trace->start_ns)
		return;
	if (time_us < trace->next_us)
		time_us = trace->next_us;
	/* An interrupt that found the level unchanged stands for a pulse too short to see. */
	if (edge->level == trace->reader.lines.item[edge->line].value)
		level_write(trace, time_us++, edge->line, !edge->level);
	level_write(trace, time_us, edge->line, edge->level);
	trace->edges++;
}

static int trace_message(struct nl_msg *message, void *context)
{
	struct nlmsghdr *header = nlmsg_hdr(message);
	struct nlattr *attrs[DOORWIRE_A_MAX + 1], *edges;
	struct trace *trace = context;
	struct doorwire_edge edge;

	if (genlmsg_parse(header, 0, attrs, DOORWIRE_A_MAX, NULL))
		return NL_SKIP;
	if (attrs[DOORWIRE_A_TIME] && reader_parse(header, trace->reader.driver, &trace->reader))
		trace->start_ns = nla_get_u64(attrs[DOORWIRE_A_TIME]);
	if (!trace->begun)
		return NL_OK;

	if (attrs[DOORWIRE_A_LOST] && nla_get_u32(attrs[DOORWIRE_A_LOST])) {
		trace->lost += nla_get_u32(attrs[DOORWIRE_A_LOST]);
		count_write(trace, "edges lost here", nla_get_u32(attrs[DOORWIRE_A_LOST]));
	}
	edges = attrs[DOORWIRE_A_EDGES];
	for (size_t at = 0; edges && at + sizeof(edge) <= (size_t)nla_len(edges);
	     at += sizeof(edge)) {
		/* Netlink aligns to only four bytes. */
		memcpy(&edge, (char *)nla_data(edges) + at, sizeof(edge));
		edge_write(trace, &edge);
	}
	return NL_OK;
}

static struct nl_sock *trace_start(struct trace *trace)
{
	struct nl_sock *sock = nl_socket_alloc();
	struct nl_msg *request = nlmsg_alloc();
	int family, error;

	if (!sock || !request || genl_connect(sock))
		errx(1, "cannot open a netlink socket");
	family = genl_ctrl_resolve(sock, trace->reader.driver);
	nl_socket_set_buffer_size(sock, 1 << 20, 0);
	nl_socket_disable_seq_check(sock);
	nl_socket_disable_auto_ack(sock);
	nl_socket_modify_cb(sock, NL_CB_VALID, NL_CB_CUSTOM, trace_message, trace);
	genlmsg_put(request, NL_AUTO_PORT, NL_AUTO_SEQ, family, 0, 0, DOORWIRE_CMD_TRACE,
		    DOORWIRE_GENL_VERSION);
	nla_put_string(request, DOORWIRE_A_NAME, trace->reader.name);
	error = family < 0 ? family : nl_send_auto(sock, request);
	nlmsg_free(request);
	while (error >= 0 && !trace->start_ns)
		error = nl_recvmsgs_default(sock);

	if (error >= 0)
		return sock;
	if (reader_errno(error) == -EPERM)
		errx(1, "a trace shows PINs, so it needs CAP_NET_ADMIN: use sudo");
	if (reader_errno(error) == -EBUSY)
		errx(1, "%s is being traced already", trace->reader.name);
	errx(1, "cannot trace %s: %s", trace->reader.name, nl_geterror(error));
}

/* Returns false if nothing came. */
static bool trace_receive(struct nl_sock *sock, int timeout_ms)
{
	struct pollfd input = { nl_socket_get_fd(sock), POLLIN, 0 };

	if (poll(&input, 1, timeout_ms) <= 0)
		return false;
	/* After an overrun, the next message says how much was lost. */
	nl_recvmsgs_default(sock);
	return true;
}

static void trace_record(struct trace *trace, struct nl_sock *sock, double seconds)
{
	uint64_t end_ns = seconds ? trace->start_ns + (uint64_t)(seconds * 1e9) : UINT64_MAX;
	uint64_t duration_us;

	signal(SIGINT, interrupt);
	signal(SIGTERM, interrupt);
	header_write(trace);
	while (!interrupted && now_ns() < end_ns && !fflush(trace->out))
		if (!trace_receive(sock, 100) && !readers_matching(trace)) {
			warnx("%s has gone", trace->reader.name);
			break;
		}
	for (end_ns = now_ns() + LAST_BATCH_MS * 1000000ULL; now_ns() < end_ns;)
		trace_receive(sock, LAST_BATCH_MS);

	duration_us = (now_ns() - trace->start_ns) / 1000;
	if (trace->vcd)
		fprintf(trace->out, "#%" PRIu64 "\n", duration_us);
	else
		count_write(trace, "duration_us", duration_us);
}

static FILE *output_open(const char *path)
{
	int fd = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
	FILE *out = fd < 0 ? NULL : fdopen(fd, "w");

	if (!out)
		err(1, "cannot create %s", path);
	return out;
}

static _Noreturn void exit_with_help(int status)
{
	fputs("usage: doorctl trace READER [--output FILE] [--format edges|vcd] [--seconds N]\n",
	      status ? stderr : stdout);
	exit(status);
}

int cmd_trace(int argc, char **argv)
{
	static const struct option options[] = {
		{ "output", required_argument, NULL, 'o' },
		{ "format", required_argument, NULL, 'f' },
		{ "seconds", required_argument, NULL, 's' },
		{ "help", no_argument, NULL, 'h' },
		{ 0 }
	};
	const char *path = NULL, *format = NULL;
	struct trace trace = { 0 };
	struct nl_sock *sock;
	char *end, *device;
	double seconds = 0;
	int option;

	optind = 0;
	while ((option = getopt_long(argc, argv, "o:", options, NULL)) != -1) {
		if (option == 'o') {
			path = optarg;
		} else if (option == 'f') {
			format = optarg;
		} else if (option == 's') {
			seconds = strtod(optarg, &end);
			if (*end || !(seconds > 0 && seconds <= SECONDS_MAX))
				errx(2, "--seconds takes a time of up to %d", SECONDS_MAX);
		} else {
			exit_with_help(option == 'h' ? 0 : 2);
		}
	}
	if (optind != argc - 1 || !*argv[optind] ||
	    (format && strcmp(format, "edges") && strcmp(format, "vcd")))
		exit_with_help(2);
	end = path ? strrchr(path, '.') : NULL;
	trace.vcd = format ? !strcmp(format, "vcd") : end && !strcmp(end, ".vcd");

	device = strchr(argv[optind], '/') ? realpath(argv[optind], NULL) : NULL;
	trace.wanted = device ? basename(device) : argv[optind];
	if (readers_matching(&trace) != 1)
		errx(1, "%s reader is called %s; see \"doorctl readers\"",
		     trace.matches ? "more than one" : "no", argv[optind]);

	sock = trace_start(&trace);
	trace.out = path ? output_open(path) : stdout;
	warnx("warning: a trace holds every PIN and card that is presented. Use test ones, "
	      "and share it with care.%s", seconds ? "" : " Ctrl-C ends it.");
	trace_record(&trace, sock, seconds);
	nl_socket_free(sock);
	free(device);

	if (ferror(trace.out) || fclose(trace.out))
		err(1, "cannot write %s", path ?: "the trace");
	warnx("%" PRIu64 " edges recorded, %" PRIu64 " lost", trace.edges, trace.lost);
	return 0;
}
