// SPDX-License-Identifier: GPL-2.0-only
#include <getopt.h>
#include <malloc.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/signalfd.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "doord/api/server.h"
#include "doord/replica/hooks.h"
#include "doord/site/config.h"
#include "doord/site/site.h"
#include "doord/store/person.h"
#include "lib/client.h"
#include "lib/thread.h"
#include "lib/version.h"

/* How long the last events may wait for the disk, and for an import that is being committed. */
#define LAST_EVENTS_MS	5000
#define LAST_IMPORT_MS	60000
#define MALLOC_RETURN	(128 << 10)

static const char usage[] =
	"usage: doord [--config FILE] [--state DIR] [--socket PATH] [--check]\n"
	"Decide who gets in. Runs in the foreground; SIGHUP reads the config again.\n\n"
	"  --config FILE  default /etc/doorwire/doorwire.conf\n"
	"  --state DIR    the database and its key; default /var/lib/doorwire\n"
	"  --socket PATH  default " DOORWIRE_SOCKET_DEFAULT "\n"
	"  --check        only check the config file\n"
	"  --version      show the version\n";

struct options {
	const char *config, *state, *socket;
	bool check;
};

static void parse_options(int argc, char **argv, struct options *options)
{
	static const struct option known[] = {
		{ "config", required_argument, NULL, 'c' },
		{ "state", required_argument, NULL, 'd' },
		{ "socket", required_argument, NULL, 's' },
		{ "check", no_argument, NULL, 'n' },
		{ "version", no_argument, NULL, 'v' },
		{ "help", no_argument, NULL, 'h' },
		{ }
	};

	for (;;) {
		int option = getopt_long(argc, argv, "h", known, NULL);

		if (option == -1 && optind == argc)
			return;
		if (option == 'c') {
			options->config = optarg;
		} else if (option == 'd') {
			options->state = optarg;
		} else if (option == 's') {
			options->socket = optarg;
		} else if (option == 'n') {
			options->check = true;
		} else if (option == 'v') {
			version_show("doord");
		} else {
			fputs(usage, option == 'h' ? stdout : stderr);
			exit(option == 'h' ? 0 : 2);
		}
	}
}

static void prepare_process(void)
{
	umask(0077);
	/* Memory holds the key, and PINs on their way to being hashed. */
	prctl(PR_SET_DUMPABLE, 0);
	/* Left alone, malloc raises these after an import, and keeps the memory. */
	mallopt(M_MMAP_THRESHOLD, MALLOC_RETURN);
	mallopt(M_TRIM_THRESHOLD, MALLOC_RETURN);
	tzset();
}

/* Before any thread starts, so that none of them takes a signal. Returns a signalfd, or -1. */
static int catch_signals(void)
{
	sigset_t signals;

	signal(SIGPIPE, SIG_IGN);
	/* A limit on file size is then one more way for the disk to be full. */
	signal(SIGXFSZ, SIG_IGN);
	sigemptyset(&signals);
	sigaddset(&signals, SIGHUP);
	sigaddset(&signals, SIGINT);
	sigaddset(&signals, SIGTERM);
	sigprocmask(SIG_BLOCK, &signals, NULL);
	return signalfd(-1, &signals, SFD_CLOEXEC);
}

struct daemon {
	int signal_fd;
	struct service service;
	struct server *server;
	struct site *site;
};

static int start(struct daemon *daemon, const char *state, struct config *config,
		 struct problem *problem)
{
	struct service *service = &daemon->service;

	daemon->signal_fd = catch_signals();
	if (daemon->signal_fd < 0 || sodium_init() < 0)
		return fail(problem, "unavailable", "cannot set up signals or libsodium");
	service->store = store_open(state, problem);
	if (!service->store)
		return -1;
	service->journal = journal_new(service->store);
	if (!service->journal)
		return fail(problem, "unavailable", "out of memory");
	replica_attach(service);
	/* Before any strike is touched: this is what finds another doord at work. */
	daemon->server = server_new(service, problem);
	if (!daemon->server)
		return -1;
	service_configure(service, config);
	journal_event(service->journal, &(struct event){ .type = "system", .reason = "started" });
	daemon->site = site_new(config, service->store, service->journal, problem);
	if (!daemon->site)
		return -1;
	service->mailbox = &daemon->site->mailbox;
	if (journal_start(service->journal, service->mailbox->fd) ||
	    thread_start(reload_print_warnings, service) || replica_start(service) ||
	    server_start(daemon->server))
		return fail(problem, "unavailable", "cannot start a thread");
	return 0;
}

/* Returns on SIGTERM or SIGINT. */
static void run(struct daemon *daemon)
{
	struct signalfd_siginfo info;

	for (;;) {
		loop_run(daemon->site, daemon->signal_fd);
		if (read(daemon->signal_fd, &info, sizeof(info)) < 0 || info.ssi_signo != SIGHUP)
			return;
		thread_start(reload_on_signal, &daemon->service);
	}
}

static void stop(struct daemon *daemon)
{
	struct journal *journal = daemon->service.journal;
	bool importing = bulk_stop();
	struct problem unused;

	site_stop(daemon->site);
	server_stop(daemon->server);
	journal_event(journal, &(struct event){ .type = "system", .reason = "stopped" });
	/* The journal has given up on a read-only disk, which may have been mended since. */
	if (store_reopen_writable(daemon->service.store))
		journal_write_now(journal, &unused);
	journal_settle(journal, importing ? LAST_IMPORT_MS : LAST_EVENTS_MS);
	store_close(daemon->service.store);
}

int main(int argc, char **argv)
{
	struct options options = {
		.config = "/etc/doorwire/doorwire.conf",
		.state = "/var/lib/doorwire",
		.socket = DOORWIRE_SOCKET_DEFAULT,
	};
	struct daemon daemon = { .service.lock = PTHREAD_MUTEX_INITIALIZER };
	struct problem problem;
	struct config *config;

	parse_options(argc, argv, &options);
	prepare_process();
	config = config_load(options.config, &problem);
	if (config && options.check) {
		free(config);
		return 0;
	}
	daemon.service.config_path = options.config;
	daemon.service.socket_path = options.socket;
	if (!config || start(&daemon, options.state, config, &problem)) {
		fprintf(stderr, "doord: %s\n", problem.message);
		return 1;
	}
	fprintf(stderr, "doord: listening on %s\n", options.socket);
	notify("READY=1");
	run(&daemon);
	notify("STOPPING=1");
	stop(&daemon);
	/* Other threads are still running, so skip the libraries' exit handlers. */
	_exit(0);
}
