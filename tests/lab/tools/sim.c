// SPDX-License-Identifier: GPL-2.0-only
/* The hands of a test: presents cards, presses keys, and watches lines. */
#include <err.h>
#include <errno.h>
#include <poll.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "control.h"
#include "edges_file.h"
#include "keypad_wave.h"
#include "options.h"
#include "spoil.h"

/* The words between the command and its options. */
static char **words;
static struct wave wave;

static void must(int error)
{
	if (error == ENOMEDIUM)
		errx(1, "the pad's card reader has not been enabled");
	if (error)
		errx(1, "the lab refused: %s", strerror(error));
}

static void play(unsigned int repeats)
{
	if (option("invert", 0))
		wave_invert(&wave);
	if (option("wake", 0))
		spoil_slow_wakes(&wave, option("wake", 0));
	lab_play(&wave, repeats);
}

static void add_wiegand(const char *bits, double pause_ms)
{
	struct wiegand_style style = wiegand_options();

	wave_wiegand(&wave, bits, &style);
	wave.end_us += option("pause", pause_ms) * 1000;
}

static void sim_wiegand(void)
{
	for (char **value = words; value < options; value++) {
		char bits[1200], *end = bits, *hex;
		long count = strtol(*value, &hex, 10);

		if (*hex++ != ':' || count < 1 || count > 1024 ||
		    strlen(hex) != (size_t)(count + 3) / 4)
			errx(1, "%s: expected BITS:HEX, such as 26:0c609a4", *value);
		for (; *hex; hex++)
			end = bits_spell(end, strtoul((char []){ *hex, '\0' }, NULL, 16), 4);
		add_wiegand(end - count, 100);
	}
	play(0);
}

static uint64_t monotonic_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1000000000ULL + now.tv_nsec;
}

/* Keep the processor from every other task, with interrupts on. */
static void sim_hog(void)
{
	const struct sched_param highest = { sched_get_priority_max(SCHED_FIFO) };
	const struct sched_param ordinary = { 0 };
	uint64_t end_ns = monotonic_ns() + atol(words[0]) * 1000;

	if (sched_setscheduler(0, SCHED_FIFO, &highest))
		err(1, "real-time priority");
	/* Nothing but the clock at this priority: with more, a PREEMPT_RT guest hangs. */
	while (monotonic_ns() < end_ns)
		for (volatile int i = 0; i < 100000; i++)
			;
	sched_setscheduler(0, SCHED_OTHER, &ordinary);
}

static void sim_keys(void)
{
	unsigned int count = option("bits", 4);
	char bits[KEYPAD_BITS_SIZE];

	for (const char *key = words[0]; *key; key++) {
		if (!burst_spell(bits, *key, count, option("rosslare", 0)))
			errx(1, "keys are 0-9, * and #, in 4, 6, 8 or 10 bits");
		add_wiegand(bits, 100 - 2.0 * (count - 1));
	}
	play(0);
}

static void sim_pin(void)
{
	bool packed = option("packed", 0), nibbles = packed || option("bcd", 0);
	uint64_t field = strtoull(words[0], NULL, nibbles ? 16 : 10);
	unsigned int count = option("bits", 26);
	char bits[KEYPAD_BITS_SIZE];

	if (strlen(words[0]) > 15 || count < 4 || count > 66)
		errx(1, "a PIN has up to 15 digits, in a frame of 4 to 66 bits");
	if (packed)
		bits_spell(bits, field * 16 + 11, 4 * strlen(words[0]) + 4);
	else
		pin_frame_spell(bits, field + ((uint64_t)option("facility", 0) << 16), count);
	add_wiegand(bits, 100);
	play(0);
}

static void add_clock_data(const char *characters)
{
	const struct clock_data_style style = {
		.data = line_of("d0"),
		.clock = line_of("d1"),
		.period_us = option("period", 600),
		.width_us = option("width", 200),
		.setup_us = option("setup", 200),
		.ring_us = option("ring", 0),
		.uneven = option("uneven", 0) / 100,
	};
	size_t flip = option("flip", 0);
	double start_us = wave.end_us;
	char bits[KEYPAD_BITS_SIZE];

	aba_spell(bits, characters, 10);
	if (flip && flip <= strlen(bits))
		bits[flip - 1] ^= 1;
	wave_clock_data(&wave, bits, &style);
	if (option("stall", 0))
		spoil_stall(&wave, start_us + option("stall", 0), wave.end_us, option("stall", 0),
			    STALL_ANYWHERE);
	wave.end_us += option("pause", 100) * 1000;
}

static void sim_aba(void)
{
	for (char **card = words; card < options; card++)
		add_clock_data(*card);
	play(0);
}

static void sim_paxton(void)
{
	char characters[5];

	for (const char *key = words[0]; *key; key++) {
		if (!paxton_spell(characters, *key))
			errx(1, "keys are 0-9, *, # and B");
		add_clock_data(characters);
		add_clock_data("C99E");
	}
	play(0);
}

static void sim_em4100(void)
{
	struct em4100_style style = { line_of("data"), option("bit", 512), option("skew", 0) };
	char bits[129], *rest;

	for (char **id = words; id < options; id++) {
		em4100_spell(bits, strtoull(*id, &rest, 16));
		/* An Electra fob sends 64 more bits after each frame. */
		if (*rest == '+')
			bits_spell(bits + 64, strtoull(rest + 1, NULL, 16), 64);
		for (int frame = 0; frame < option("frames", 5); frame++)
			wave_manchester(&wave, bits, &style);
	}
	wave.end_us += option("pause", 1000) * 1000;
	play(0);
}

static void sim_play(void)
{
	edges_file_read(&wave, words[0], line_of);
	play(option("repeat", 0));
}

static void sim_noise(void)
{
	wave_noise(&wave, atoi(words[0]), option("rate", 100000), 100000);
	play(option("seconds", 1) * 10 - 1);
}

static void sim_dip(void)
{
	for (char **line = words; line < options; line++)
		wave_glitch(&wave, 0, atoi(*line), option("width", 2));
	wave.end_us = option("width", 2) + option("pause", 100) * 1000;
	play(0);
}

static bool pad_is_waiting(int address)
{
	FILE *report = lab_report("pads");
	bool waiting = false;
	char line[160];

	while (fgets(line, sizeof(line), report))
		waiting |= atoi(line) == address && strstr(line, "waiting=1");
	fclose(report);
	return waiting;
}

/* Give a pad something to say, and wait until it has said it. */
static void pad_send(int address, const char *verb, const char *text)
{
	int error, patience = 500;

	while ((error = lab_try("pads", "%d %s %s", address, verb, text)) == EBUSY && patience--)
		usleep(10000);
	must(error);
	while (option("wait", 1) && pad_is_waiting(address)) {
		if (patience-- <= 0)
			errx(1, "nobody polls pad %d", address);
		usleep(10000);
	}
}

static void pad_send_exactly(int address, const char *nibbles)
{
	char spans[8192], *end = spans;

	if (strlen(nibbles) > 120)
		errx(1, "a reply has at most 120 nibbles");
	wave_pad_reply(&wave, 0, nibbles, 1);
	if (option("spike", 0))
		wave_glitch(&wave, option("spike", 0), 0, option("width", 2));
	wave.count -= 2 * (size_t)option("cut", 0);
	for (size_t i = 1; i < wave.count; i++)
		end += sprintf(end, ",%llu",
			       (wave.edges[i].time_ns - wave.edges[i - 1].time_ns) / 1000);
	pad_send(address, "raw", spans + 1);
}

static void sim_pad(void)
{
	const char *verb = words[1], *text = words + 2 < options ? words[2] : "";
	int address = atoi(words[0]);
	char nibbles[160];

	if (!strcmp(verb, "pin") || !strcmp(verb, "card")) {
		snprintf(nibbles, sizeof(nibbles), "%s%sD", *verb == 'c' ? "C1" : "", text);
		pad_send(address, "say", nibbles);
	} else if (!strcmp(verb, "say") || !strcmp(verb, "raw")) {
		pad_send(address, verb, text);
	} else if (!strcmp(verb, "exactly")) {
		pad_send_exactly(address, text);
	} else {
		must(lab_try("pads", "%d %s %s", address, verb, text));
	}
}

static void print_report(const char *file, const char *only)
{
	FILE *report = lab_report(file);
	char line[160];

	while (fgets(line, sizeof(line), report))
		if (strstr(line, only))
			fputs(line, stdout);
	fclose(report);
}

static void sim_pads(void)
{
	static const char *const settings[] = { "clock", "delay", "echo", "stretch", NULL };

	for (const char *const *name = settings; *name; name++)
		if (option(*name, -1) >= 0)
			must(lab_try("pads", "%s %d", *name, (int)option(*name, 0)));
	if (!*options)
		print_report("pads", "");
}

static void sim_frames(void)
{
	print_report("frames", "");
}

static void sim_outputs(void)
{
	char line[16];

	snprintf(line, sizeof(line), " %d ", atoi(words[0]));
	print_report("outputs", line);
}

static void sim_get(void)
{
	printf("%d\n", (int)(lab_figure("levels") >> (atoi(words[0]) % LAB_LINES) & 1));
}

static void sim_figure(void)
{
	printf("%llu\n", (unsigned long long)lab_figure(words[0]));
}

/* set, late and stall go to the chip as they are. */
static void sim_chip(void)
{
	must(lab_try("chip", "%s %s %s", words[-1], words[0], words[1]));
}

static void sim_forget(void)
{
	must(lab_try("chip", "forget"));
	must(lab_try("pads", "forget"));
}

static void sim_reset(void)
{
	for (int line = 0; line < LAB_LINES; line++)
		must(lab_try("chip", "set %d 1", line));
	for (int address = 1; address <= 16; address++)
		must(lab_try("pads", "%d %s", address, address == 1 ? "on" : "off"));
	must(lab_try("chip", "late 7 20"));
	/* Or a test's latencies would depend on how many interrupts the tests before it had. */
	must(lab_try("chip", "reseed"));
	must(lab_try("chip", "stall 0 0"));
	must(lab_try("pads", "clock 100"));
	must(lab_try("pads", "delay 2000"));
	must(lab_try("pads", "echo 0"));
	must(lab_try("pads", "stretch 0"));
	sim_forget();
}

static void sim_drain(void)
{
	struct pollfd input = { .events = POLLIN };
	char text[4096];
	ssize_t size;

	while (poll(&input, 1, option("quiet", 20)) > 0 && (size = read(0, text, sizeof(text))) > 0)
		fwrite(text, 1, size, stdout);
}

static const struct command {
	const char *name;
	void (*run)(void);
	int words;
	const char *usage;
} commands[] = {
	{ "wiegand", sim_wiegand, 1, "BITS:HEX... [d0= d1= width= period= pause= FAULT=]" },
	{ "keys", sim_keys, 1, "KEYS [bits=4|6|8|10 rosslare=1] [the options of wiegand]" },
	{ "pin", sim_pin, 1, "DIGITS [bits= facility= bcd=1 packed=1] [the options of wiegand]" },
	{ "aba", sim_aba, 1, "CHARACTERS... [d0= d1= period= width= setup= pause= FAULT=]" },
	{ "paxton", sim_paxton, 1, "KEYS [the options of aba]" },
	{ "em4100", sim_em4100, 1, "ID[+16_HEX_DIGITS]... [data= bit= skew= frames= pause= invert=1]" },
	{ "hog", sim_hog, 1, "MICROSECONDS" },
	{ "play", sim_play, 1, "FILE.edges [d0= d1= data= rx= repeat=]" },
	{ "noise", sim_noise, 1, "LINE [rate= seconds=]" },
	{ "dip", sim_dip, 1, "LINE... [width= pause=]" },
	{ "pad", sim_pad, 2, "ADDRESS on|off|pin|card|say|exactly|raw|miss-acks [VALUE]" },
	{ "pads", sim_pads, 0, "[clock= delay= echo= stretch=]" },
	{ "frames", sim_frames, 0, "" },
	{ "set", sim_chip, 2, "LINE 0|1" },
	{ "get", sim_get, 1, "LINE" },
	{ "outputs", sim_outputs, 1, "LINE" },
	{ "late", sim_chip, 2, "MIN_US MAX_US" },
	{ "stall", sim_chip, 2, "AFTER_OUTPUT_EDGES US" },
	{ "figure", sim_figure, 1, "irqs|irq-ns|now-ns|idle-us" },
	{ "forget", sim_forget, 0, "" },
	{ "reset", sim_reset, 0, "" },
	{ "drain", sim_drain, 0, "[quiet=MS]" },
	{ 0 }
};

int main(int argc, char **argv)
{
	const struct command *command;

	for (command = commands; argc > 1 && command->name; command++) {
		if (strcmp(argv[1], command->name))
			continue;
		words = argv + 2;
		/* The first word may be a path with "=" in it. */
		options = words + (argc > 2 && command->words);
		while (*options && !strchr(*options, '='))
			options++;
		if (options - words < command->words)
			errx(2, "usage: sim %s %s", command->name, command->usage);
		dice_seed(option("seed", 1));
		command->run();
		return 0;
	}
	for (command = commands; command->name; command++)
		fprintf(stderr, "usage: sim %s %s\n", command->name, command->usage);
	return 2;
}
