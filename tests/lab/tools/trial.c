// SPDX-License-Identifier: GPL-2.0-only
/*
 * Sends random credentials to a loaded driver, and prints four figures: how many
 * were read right, refused and read wrong, and the longest wait for read() in us.
 *
 *	trial wiegand|baseline|em4100|scramblepad COUNT [OPTION=VALUE]...
 *
 * stall=US adds one stall to each. With stall-from=US its length is random, from that
 * up to stall=. For Wiegand, at-start=1 or at-end=1 lays it over that end of the frame.
 */
#include <err.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "baseline.h"
#include "control.h"
#include "options.h"
#include "spoil.h"

#define VALUE_SIZE	300
#define QUIET_MS	100

static struct wave wave;
static char sent[2][VALUE_SIZE];
static int sent_count, right, refused, wrong;
static long long worst_wait_us;

static long long now_us(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1000000LL + now.tv_nsec / 1000;
}

static void score(const char *value)
{
	for (int i = 0; i < sent_count; i++)
		if (!strcmp(value, sent[i])) {
			right++;
			sent[i][0] = '\0';
			return;
		}
	wrong++;
}

/* Score what the device says until it falls quiet. Returns when its last credential was read. */
static long long collect(int device, int first_ms)
{
	struct pollfd input = { device, POLLIN, 0 };
	char text[4096], kind[8], value[VALUE_SIZE];
	long long read_us = 0;
	ssize_t size;

	while (poll(&input, 1, read_us ? QUIET_MS : first_ms) > 0 &&
	       (size = read(device, text, sizeof(text) - 1)) > 0) {
		long long time_us = now_us();

		text[size] = '\0';
		for (char *line = strtok(text, "\n"); line; line = strtok(NULL, "\n")) {
			if (sscanf(line, "%7s %299s", kind, value) != 2 || !strcmp(kind, "error") ||
			    !strcmp(kind, "link"))
				continue;
			score(value);
			read_us = time_us;
		}
	}
	return read_us;
}

static void note_wait(long long from_us, long long read_us)
{
	if (read_us && read_us - from_us > worst_wait_us)
		worst_wait_us = read_us - from_us;
}

static double stall_option(void)
{
	return stall_length(option("stall-from", option("stall", 0)), option("stall", 0));
}

static void add_stall(double first_us, double last_us)
{
	enum stall_place place = STALL_ANYWHERE;

	if (option("at-start", 0))
		place = STALL_AT_START;
	if (option("at-end", 0))
		place = STALL_AT_END;
	if (option("stall", 0))
		spoil_stall(&wave, first_us, last_us, stall_option(), place);
}

static void wiegand_build(struct wiegand_style style)
{
	static const int lengths[] = { 26, 32, 34, 35, 37, 48, 56, 58, 64, 75, 200 };
	int count = option("all-lengths", 0) ? lengths[dice(11)] : option("bits", 26);
	char bits[VALUE_SIZE] = "";
	double first_us;

	for (int line = 0; line < 2 && option("dip", 0); line++)
		wave_glitch(&wave, 0, style.line[line], option("dip", 0));
	if (option("lone-spike", 0))
		wave_glitch(&wave, 0, style.line[dice(2)], 2);
	wave.end_us = wave.count ? dice_between(30000, 200000) : 0;
	first_us = wave.end_us;
	style.spike_after_bit = style.spike_after_bit ? 1 + dice(count - 1) : 0;
	style.missing_bit = style.missing_bit ? 2 + dice(count - 2) : 0;

	for (sent_count = 0; sent_count < (option("apart", 0) ? 2 : 1); sent_count++) {
		int zeros = dice(12);

		for (int i = 0; i < count; i++)
			bits[i] = i >= zeros && dice(2) ? '1' : '0';
		wave.end_us += sent_count * option("apart", 0) * 1000;
		wave_wiegand(&wave, bits, &style);
		card_spell(sent[sent_count], bits);
	}
	if (option("stretch", 0))
		spoil_stretch(&wave, option("stretch", 0));
	if (option("couple", 0))
		spoil_couple(&wave, style.line, option("couple", 0));
	if (option("invert", 0))
		wave_invert(&wave);
	add_stall(first_us, wave.end_us + style.width_us);
}

/* The wait is from the start of the last bit. */
static void wiegand_trial(int device)
{
	long long start_us;

	wiegand_build(wiegand_options());
	start_us = lab_play(&wave, 0) / 1000;
	note_wait(start_us + (long long)wave.end_us, collect(device, 2 * QUIET_MS));
}

static void baseline_trial(int lines)
{
	struct wiegand_style style = wiegand_options();
	char bits[VALUE_SIZE * 3], value[VALUE_SIZE];

	style.line[0] = BASELINE_D0;
	style.line[1] = BASELINE_D1;
	wiegand_build(style);
	lab_play(&wave, 0);
	usleep(QUIET_MS * 1000);
	worst_wait_us = BASELINE_TIMEOUT_MS * 1000LL;
	while (baseline_frame(lines, bits, sizeof(bits))) {
		card_spell(value, bits);
		/* Nobody would take fewer bits for a key or a card. */
		if (strlen(bits) >= 4)
			score(value);
	}
}

/* The tag comes out of the noise in mid-frame. The wait is from the end of its third whole frame. */
static void em4100_trial(int device)
{
	struct em4100_style style = { line_of("data"), option("bit", 512), option("skew", 0) };
	unsigned long long id = (unsigned long long)dice(256) << 32 | (1 + dice(UINT32_MAX - 1));
	char bits[65];
	double third_us;
	pid_t player;

	sprintf(sent[0], "em4100:%010llx", id);
	em4100_spell(bits, id);
	if (option("noise", 0))
		wave_noise(&wave, style.line, option("noise", 0), dice_between(20000, 40000));
	wave_manchester(&wave, bits + 1 + dice(63), &style);
	third_us = wave.end_us + 3 * 64 * style.bit_us;
	for (int frame = 0; frame < 5; frame++)
		wave_manchester(&wave, bits, &style);
	add_stall(0, wave.end_us);

	player = fork();
	if (!player) {
		lab_play(&wave, 0);
		_exit(0);
	}
	/* The player starts a millisecond after it is asked to. */
	third_us += now_us() + 1000;
	note_wait(third_us, collect(device, 500));
	usleep(100000);
}

/* The wait is from the reply's last edge. */
static void scramblepad_trial(int device)
{
	long long start_us, end_us, read_us, last_us = 0;
	int digits = 4 + dice(8);
	char content[8];
	FILE *frames;

	for (int i = 0; i <= digits; i++)
		sent[0][i] = i < digits ? '0' + dice(10) : '\0';
	lab_try("pads", "forget");
	while (lab_try("pads", "1 say %sD", sent[0]))
		usleep(10000);
	/* The next poll has 34 edges, and a nibble of the reply takes about 5 ms. */
	if (option("stall", 0))
		lab_try("chip", "stall 34 %d %d", (int)stall_option(), dice((digits + 4) * 5000));
	read_us = collect(device, 2000);

	frames = lab_report("frames");
	while (fscanf(frames, "%lld %lld %7s", &start_us, &end_us, content) == 3)
		if (!strcmp(content, "reply") && end_us < read_us)
			last_us = end_us;
	fclose(frames);
	note_wait(last_us, read_us);
}

int main(int argc, char **argv)
{
	static const struct {
		const char *name, *device;
		void (*run)(int device);
	} kinds[] = {
		{ "wiegand", "/dev/wiegand0", wiegand_trial },
		{ "baseline", NULL, baseline_trial },
		{ "em4100", "/dev/em4100-0", em4100_trial },
		{ "scramblepad", "/dev/scramblepad0", scramblepad_trial },
	};
	int kind = 0, device;

	while (argc > 2 && kind < 4 && strcmp(argv[1], kinds[kind].name))
		kind++;
	if (argc < 3 || kind == 4)
		errx(2, "usage: trial wiegand|baseline|em4100|scramblepad COUNT [OPTION=VALUE]...");
	options = argv + 3;
	dice_seed(option("seed", 1));
	if (option("late", 0))
		lab_try("chip", "late 0 %d", (int)option("late", 0));
	device = kinds[kind].device ? open(kinds[kind].device, O_RDONLY) :
				      baseline_open(option("invert", 0));
	if (device < 0)
		err(1, "%s", kinds[kind].device);
	usleep(QUIET_MS * 1000);

	for (int left = atoi(argv[2]); left > 0; left -= sent_count) {
		int scored = right + wrong;

		wave_clear(&wave);
		sent_count = 1;
		kinds[kind].run(device);
		if (right + wrong - scored < sent_count)
			refused += sent_count - (right + wrong - scored);
	}
	printf("%d %d %d %lld\n", right, refused, wrong, worst_wait_us);
	return 0;
}
