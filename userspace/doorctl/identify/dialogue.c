// SPDX-License-Identifier: GPL-2.0-only
/* doorctl identify: asks for a card and some keys, and listens while the user answers. */
#include <err.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <unistd.h>

#include "doorctl/cli.h"
#include "doorctl/diagnose.h"
#include "doorctl/identify/report.h"
#include "doorctl/identify/settings.h"
#include "doorctl/tracer.h"
#include "lib/text.h"

/* Time enough to walk to the door. */
#define STEP_TIMEOUT_US	60000000
/* Longer than the pause inside any frame, and than the driver holds edges back. */
#define QUIET_MS	100
#define IDLE_MS		5000
/* A 125 kHz line is never quiet, so it is looked at in pieces. */
#define TAG_WINDOW_US	600000
#define ANSWER_SIZE	80

struct session {
	struct tracer tracer;
	struct recording recording;
	bool flooded, input_ended;
	uint64_t keys_us;	/* when the keys were asked for */
	char printed[ANSWER_SIZE];
	struct findings findings;
};

enum input {
	INPUT_NOTHING,
	INPUT_EDGES,
	INPUT_ENTER,
};

static void record_edge(void *context, uint64_t time_us, unsigned int line, bool level)
{
	struct session *session = context;
	struct recording *recording = &session->recording;

	if (recording->count == RECORDING_EDGES_MAX)
		session->flooded = true;
	else
		recording->edges[recording->count++] = (struct recorded_edge){ time_us, line, level };
}

static void record_loss(void *context, uint32_t edges)
{
	struct session *session = context;

	(void)edges;
	session->flooded = true;
}

static void forget_edges(struct recording *recording)
{
	for (size_t i = 0; i < recording->count; i++)
		recording->first_level[recording->edges[i].line] = recording->edges[i].level;
	explicit_bzero(recording->edges, recording->count * sizeof(recording->edges[0]));
	recording->count = 0;
}

/* A byte at a time, so that no later line is hidden from poll(). False if the input has ended. */
static bool read_answer(struct session *session, char answer[ANSWER_SIZE])
{
	char line[ANSWER_SIZE] = "", byte = '\0';
	size_t length = 0;

	while (!session->input_ended && byte != '\n') {
		session->input_ended = read(STDIN_FILENO, &byte, 1) != 1;
		if (!session->input_ended && byte != '\r' && byte != '\n' && length + 1 < sizeof(line))
			line[length++] = byte;
	}
	text_copy(answer, text_trim(line), ANSWER_SIZE);
	return !session->input_ended;
}

/* Wait for edges, and for Enter if the user @may_skip the step. */
static enum input wait_for(struct session *session, int timeout_ms, bool may_skip)
{
	struct pollfd inputs[] = {
		{ tracer_fd(&session->tracer), POLLIN, 0 },
		{ STDIN_FILENO, POLLIN, 0 },
	};
	char unused[ANSWER_SIZE];

	poll(inputs, may_skip && !session->input_ended ? 2 : 1, timeout_ms);
	if (tracer_receive(&session->tracer, 0))
		return INPUT_EDGES;
	if (inputs[1].revents && read_answer(session, unused))
		return INPUT_ENTER;
	return INPUT_NOTHING;
}

static void check_reader(const struct session *session)
{
	if (tracer_reader_is_gone(&session->tracer))
		errx(1, "%s has gone", session->tracer.reader.name);
}

static void analyse_so_far(struct session *session)
{
	analyse(&session->recording, session->keys_us, session->printed, &session->findings);
}

/* Listen until the findings are @enough, the user presses Enter, or the time is up. */
static void listen_until(struct session *session, bool (*enough)(const struct findings *),
			 bool may_skip)
{
	uint64_t end_us = tracer_now_us(&session->tracer) + STEP_TIMEOUT_US;
	size_t analysed = session->recording.count;

	while (!session->flooded && tracer_now_us(&session->tracer) < end_us) {
		int timeout_ms = analysed == session->recording.count ? IDLE_MS : QUIET_MS;
		enum input input = wait_for(session, timeout_ms, may_skip);

		if (input == INPUT_ENTER)
			break;
		if (input == INPUT_EDGES || analysed == session->recording.count)
			continue;
		analysed = session->recording.count;
		analyse_so_far(session);
		if (enough(&session->findings))
			return;
	}
	check_reader(session);
	analyse_so_far(session);
}

static bool has_card(const struct findings *findings)
{
	return findings->card[0];
}

static bool has_keypad(const struct findings *findings)
{
	return findings->keypad.kind;
}

static bool is_sure_of_keypad(const struct findings *findings)
{
	return !findings->keypad.may_be_number;
}

static void ask_for_number(struct session *session)
{
	struct pollfd inputs[] = {
		{ tracer_fd(&session->tracer), POLLIN, 0 },
		{ STDIN_FILENO, POLLIN, 0 },
	};

	fputs("Type the number that is printed on the card, and press Enter. "
	      "If it has none, just press Enter.\n", stderr);
	/* A tag may lie on the reader meanwhile, and its edges must not pile up. */
	while (poll(inputs, ARRAY_SIZE(inputs), -1) < 0 || !inputs[1].revents)
		tracer_receive(&session->tracer, 0);
	read_answer(session, session->printed);
}

static void ask_for_keys(struct session *session)
{
	session->keys_us = tracer_now_us(&session->tracer);
	fputs("On the reader, press these keys: " TEST_KEYS "\n"
	      "If nothing happens then, or it has no keys, press Enter here.\n", stderr);
	listen_until(session, has_keypad, true);
	if (!has_keypad(&session->findings)) {
		fputs("It may send a whole PIN at once. On the reader, press: 1234#\n"
		      "If nothing happens then, or it has no keys, press Enter here.\n", stderr);
		listen_until(session, has_keypad, true);
	}
	if (!is_sure_of_keypad(&session->findings)) {
		fputs("Now try a longer PIN. On the reader, press: 123456#\n"
		      "If nothing happens then, press Enter here.\n", stderr);
		listen_until(session, is_sure_of_keypad, true);
	}
}

static int identify_two_lines(struct session *session)
{
	/* From a pipe, the first line is the printed number, whenever it comes. */
	bool terminal = isatty(STDIN_FILENO);

	session->keys_us = UINT64_MAX;
	fputs("Present a card to the reader.", stderr);
	fputs(terminal ? " If it reads no cards, press Enter.\n" : "\n", stderr);
	listen_until(session, has_card, terminal);
	if (has_card(&session->findings))
		ask_for_number(session);
	if (!session->flooded)
		ask_for_keys(session);
	if (session->flooded)
		errx(1, "too many edges came: a line may be floating; see \"doorctl doctor\"");
	return report_two_lines(&session->tracer.reader, &session->findings, session->printed);
}

static void record_for(struct session *session, uint64_t span_us)
{
	uint64_t end_us = tracer_now_us(&session->tracer) + span_us;

	forget_edges(&session->recording);
	while (tracer_now_us(&session->tracer) < end_us)
		wait_for(session, QUIET_MS, false);
}

static int identify_tag(struct session *session)
{
	struct tag tag;

	fputs("Hold a tag on the reader.\n", stderr);
	while (tracer_now_us(&session->tracer) < STEP_TIMEOUT_US) {
		record_for(session, TAG_WINDOW_US);
		if (tag_find(&session->recording, &tag)) {
			ask_for_number(session);
			return report_tag(&session->tracer.reader, &tag, session->printed);
		}
	}
	check_reader(session);
	return report_tag(&session->tracer.reader, NULL, "");
}

/* A pad sends only when the driver polls it, so its card is read from the driver. */
static void await_pad_card(struct session *session, char card[CARD_SIZE])
{
	struct pollfd device = { .events = POLLIN };
	char path[64], text[256];

	snprintf(path, sizeof(path), "/dev/%s", session->tracer.reader.name);
	device.fd = open(path, O_RDONLY | O_CLOEXEC);
	if (device.fd < 0)
		err(1, "cannot open %s", path);
	fputs("Present a card to the pad.\n", stderr);
	while (!*card && tracer_now_us(&session->tracer) < STEP_TIMEOUT_US) {
		const char *event;

		if (poll(&device, 1, IDLE_MS) <= 0)
			continue;
		memset(text, 0, sizeof(text));
		if (read(device.fd, text, sizeof(text) - 1) < 0)
			err(1, "cannot read %s", path);
		event = strstr(text, "card ");
		if (event && sscanf(event, "card %71s", card) != 1)
			*card = '\0';
	}
	explicit_bzero(text, sizeof(text));
	close(device.fd);
}

/* Replies are short, so the line rests at the level that it has for most of the time. */
static bool rests_high(struct session *session)
{
	uint64_t start_us = tracer_now_us(&session->tracer), last_us = start_us, high_us = 0;
	const struct recording *recording = &session->recording;
	bool level;

	record_for(session, 1000000);
	level = recording->first_level[0];
	for (size_t i = 0; i < recording->count; i++) {
		const struct recorded_edge *edge = &recording->edges[i];

		if (edge->time_us > last_us) {
			high_us += level * (edge->time_us - last_us);
			last_us = edge->time_us;
		}
		level = edge->level;
	}
	high_us += level * (tracer_now_us(&session->tracer) - last_us);
	return 2 * high_us > tracer_now_us(&session->tracer) - start_us;
}

static int identify_pad(struct session *session)
{
	const struct reader_info *reader = &session->tracer.reader;
	bool high = rests_high(session);
	char card[CARD_SIZE] = "";
	struct settings settings;

	settings_read(reader, &settings);
	if (high == settings_rx_is_active_low(&settings))
		await_pad_card(session, card);
	if (*card)
		ask_for_number(session);
	return report_pad(reader, high, card, session->printed);
}

int cmd_identify(json_t *params)
{
	const struct reader_info *reader;
	struct session *session;
	int status;

	json_decref(params);
	if (!*cli.operand[0])
		cli_mistake("READER is empty");
	session = calloc(1, sizeof(*session));
	if (!session)
		err(2, "cannot start");
	/* Someone may type a real PIN meanwhile, and a core file would keep it. */
	prctl(PR_SET_DUMPABLE, 0);
	session->tracer.on_edge = record_edge;
	session->tracer.on_loss = record_loss;
	session->tracer.context = session;
	tracer_find(&session->tracer, cli.operand[0]);
	tracer_start(&session->tracer);
	reader = &session->tracer.reader;
	for (size_t i = 0; i < ARRAY_SIZE(session->recording.first_level); i++)
		session->recording.first_level[i] = reader->lines.item[i].value;

	if (!strcmp(reader->driver, DOORWIRE_FAMILY_EM4100))
		status = identify_tag(session);
	else if (!strcmp(reader->driver, DOORWIRE_FAMILY_SCRAMBLEPAD))
		status = identify_pad(session);
	else
		status = identify_two_lines(session);
	tracer_stop(&session->tracer);
	explicit_bzero(session, sizeof(*session));
	free(session);
	return status;
}
