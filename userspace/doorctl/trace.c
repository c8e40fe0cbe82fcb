// SPDX-License-Identifier: GPL-2.0-only
/* doorctl trace: a reader's raw edges, as an .edges file or as VCD. */
#include <err.h>
#include <fcntl.h>
#include <inttypes.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "doorctl/cli.h"
#include "doorctl/diagnose.h"
#include "doorctl/tracer.h"

#define SECONDS_MAX	86400
/* The driver sends edges in batches, so the last ones come a little after their time. */
#define LAST_BATCH_MS	50

struct trace {
	struct tracer tracer;
	struct reader_values lines;	/* the levels last written */
	FILE *out;
	bool vcd;
	uint64_t next_us, edges, lost;
};

static volatile sig_atomic_t interrupted;

static void interrupt(int signal_number)
{
	interrupted = signal_number;
}

static void level_write(struct trace *trace, uint64_t time_us, unsigned int line, unsigned int level)
{
	if (trace->vcd)
		fprintf(trace->out, "#%" PRIu64 "\n%u%c\n", time_us, level, 'a' + line);
	else
		fprintf(trace->out, "%" PRIu64 " %s %u\n", time_us, trace->lines.item[line].key, level);
	trace->lines.item[line].value = level;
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
	const struct reader_values *lines = &trace->lines;

	comment_write(trace, "source", trace->tracer.reader.name);
	comment_write(trace, "protocol", trace->tracer.reader.driver);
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
}

static void edge_write(void *context, uint64_t time_us, unsigned int line, bool level)
{
	struct trace *trace = context;

	if (time_us < trace->next_us)
		time_us = trace->next_us;
	/* An interrupt that found the level unchanged stands for a pulse too short to see. */
	if (level == trace->lines.item[line].value)
		level_write(trace, time_us++, line, !level);
	level_write(trace, time_us, line, level);
	trace->edges++;
}

static void loss_write(void *context, uint32_t edges)
{
	struct trace *trace = context;

	trace->lost += edges;
	count_write(trace, "edges lost here", edges);
}

static void trace_record(struct trace *trace, double seconds)
{
	uint64_t end_us = seconds ? (uint64_t)(seconds * 1e6) : UINT64_MAX;
	struct tracer *tracer = &trace->tracer;

	signal(SIGINT, interrupt);
	signal(SIGTERM, interrupt);
	header_write(trace);
	while (!interrupted && tracer_now_us(tracer) < end_us && !fflush(trace->out))
		if (!tracer_receive(tracer, 100) && tracer_reader_is_gone(tracer)) {
			warnx("%s has gone", tracer->reader.name);
			break;
		}
	end_us = tracer_now_us(tracer) + LAST_BATCH_MS * 1000;
	while (tracer_now_us(tracer) < end_us)
		tracer_receive(tracer, LAST_BATCH_MS);

	if (trace->vcd)
		fprintf(trace->out, "#%" PRIu64 "\n", tracer_now_us(tracer));
	else
		count_write(trace, "duration_us", tracer_now_us(tracer));
}

static FILE *output_open(const char *path)
{
	int fd = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
	FILE *out = fd < 0 ? NULL : fdopen(fd, "w");

	if (!out)
		err(1, "cannot create %s", path);
	return out;
}

/* 0 stands for no limit. */
static double seconds_wanted(const json_t *params)
{
	const char *text = json_string_value(json_object_get(params, "seconds"));
	double seconds;
	char *end;

	if (!text)
		return 0;
	seconds = strtod(text, &end);
	if (*end || !(seconds > 0 && seconds <= SECONDS_MAX))
		errx(2, "--seconds takes a time of up to %d", SECONDS_MAX);
	return seconds;
}

static bool vcd_wanted(const json_t *params)
{
	const char *format = json_string_value(json_object_get(params, "format"));
	const char *extension = strrchr(field_text(params, "output"), '.');

	if (!format)
		return extension && !strcmp(extension, ".vcd");
	if (strcmp(format, "edges") && strcmp(format, "vcd"))
		cli_mistake("--format must be edges or vcd");
	return !strcmp(format, "vcd");
}

int cmd_trace(json_t *params)
{
	const char *path = json_string_value(json_object_get(params, "output"));
	double seconds = seconds_wanted(params);
	struct trace trace = {
		.tracer = { .on_edge = edge_write, .on_loss = loss_write, .context = &trace },
		.vcd = vcd_wanted(params),
	};

	if (!*cli.operand[0])
		cli_mistake("READER is empty");
	tracer_find(&trace.tracer, cli.operand[0]);
	tracer_start(&trace.tracer);
	trace.lines = trace.tracer.reader.lines;
	trace.out = path ? output_open(path) : stdout;
	warnx("warning: a trace holds every PIN and card that is presented. Use test ones, "
	      "and share it with care.%s", seconds ? "" : " Ctrl-C ends it.");
	trace_record(&trace, seconds);
	tracer_stop(&trace.tracer);

	if (ferror(trace.out) || fclose(trace.out))
		err(1, "cannot write %s", path ?: "the trace");
	warnx("%" PRIu64 " edges recorded, %" PRIu64 " lost", trace.edges, trace.lost);
	json_decref(params);
	return 0;
}
