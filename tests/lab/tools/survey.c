// SPDX-License-Identifier: GPL-2.0-only
/*
 * Runs one family of the population through a loaded driver, and prints a row of a table.
 * The status is 1 if a target is missed.
 *
 *	survey FAMILY_NUMBER READERS DEVICE|baseline
 */
#include <err.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "baseline.h"
#include "control.h"
#include "options.h"
#include "population.h"

/* Longer than the slowest frame takes to end, and than a tag takes to be forgotten. */
#define SETTLE_US	600000

static char credential[CREDENTIAL_SIZE];
static unsigned int lines[2];
static struct wave wave;
static int device;

static void score(const char *value, int *right, int *wrong)
{
	if (strcmp(value, credential))
		++*wrong;
	else
		++*right;
}

static void play(const struct specimen *specimen)
{
	lab_try("chip", "late %d %d", (int)specimen->late_min_us, (int)specimen->late_max_us);
	if (specimen->family < FAMILY_PAD) {
		specimen_signal(specimen, lines, &wave, credential);
		lab_play(&wave, 0);
	} else {
		char nibbles[CREDENTIAL_SIZE];

		pad_credential(nibbles, credential);
		lab_try("pads", "delay %u", specimen->delay_us);
		lab_try("pads", "echo %u", specimen->echo_us);
		lab_try("pads", "clock %u", specimen->clock_percent);
		lab_try("pads", "1 say %s", nibbles);
		/* A poll has 34 edges. */
		if (specimen->wake_us >= 1)
			lab_try("chip", "stall 34 %d %u", (int)specimen->wake_us, specimen->delay_us);
	}
	usleep(SETTLE_US);
}

static void present(const struct specimen *specimen, int *right, int *wrong)
{
	char text[4096] = "", kind[8], value[CREDENTIAL_SIZE];

	play(specimen);
	if (read(device, text, sizeof(text) - 1) < 0)
		return;
	for (char *line = strtok(text, "\n"); line; line = strtok(NULL, "\n"))
		if (sscanf(line, "%7s %79s", kind, value) == 2 &&
		    (!strcmp(kind, "card") || !strcmp(kind, "pin")))
			score(value, right, wrong);
}

static void present_to_baseline(const struct specimen *specimen, int *right, int *wrong)
{
	char bits[1024], value[sizeof(bits)];

	play(specimen);
	while (baseline_frame(device, bits, sizeof(bits))) {
		card_spell(value, bits);
		score(value, right, wrong);
	}
}

int main(int argc, char **argv)
{
	struct survey survey = { .present = present };

	if (argc != 4)
		errx(2, "usage: survey FAMILY_NUMBER READERS DEVICE|baseline");
	options = argv + argc;
	survey.family = atoi(argv[1]);
	survey.readers = atol(argv[2]);
	survey.is_baseline = !strcmp(argv[3], "baseline");
	if (survey.is_baseline) {
		survey.present = present_to_baseline;
		lines[0] = BASELINE_D0;
		lines[1] = BASELINE_D1;
		device = baseline_open(false);
	} else {
		lines[0] = line_of(survey.family == FAMILY_EM4100 ? "data" : "d0");
		lines[1] = line_of("d1");
		device = open(argv[3], O_RDONLY | O_NONBLOCK);
	}
	if (device < 0)
		err(1, "%s", argv[3]);
	if (survey.family == FAMILY_CARDS && !survey.is_baseline)
		survey_print_heading();
	return !survey_print_row(&survey);
}
