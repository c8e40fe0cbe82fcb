// SPDX-License-Identifier: GPL-2.0-only
/*
 * Runs the population of sound signals through the drivers' state machines. It also
 * builds against those of each release, and then skips the families that they lack.
 *
 *	survey tap|table|counts READERS
 */
#include <err.h>

#include "board.h"
#include "em4100/decoder.h"
#include "lab/tools/population.h"
#include "scramblepad/link.h"
#include "wiegand/frame.h"

#if __has_include("wiegand/clock_data.h")
#include "wiegand/clock_data.h"
#define HAS_ALL_FAMILIES
#endif

#define BASELINE_TIMEOUT_US	22000

static const unsigned int lines[2] = { 0, 1 };
static char credential[CREDENTIAL_SIZE];
static int *rights, *wrongs;
static struct wave wave;
static s64 now_us;

static struct wiegand_receiver wiegand;
static struct em4100_decoder em4100;
static struct scramblepad_link bus;

static void score(struct reader_sink *sink, enum reader_event_kind kind, const char *value)
{
	size_t length = strcspn(value, " ");

	(void)sink;
	if (kind != READER_EVENT_CARD && kind != READER_EVENT_PIN)
		return;
	if (length == strlen(credential) && !strncmp(value, credential, length))
		++*rights;
	else
		++*wrongs;
}

static struct reader_sink sink = { score };

static void wiegand_interrupt(unsigned int line, bool level, s64 at_us)
{
	wiegand_edge(&wiegand, line, !level, at_us);
}

static s64 wiegand_timer(s64 at_us)
{
	return wiegand_advance(&wiegand, at_us);
}

static void em4100_interrupt(unsigned int line, bool level, s64 at_us)
{
	(void)line;
	em4100_edge(&em4100, level, at_us);
}

static s64 em4100_timer(s64 at_us)
{
	return em4100_advance(&em4100, at_us);
}

static void pad_interrupt(unsigned int line, bool level, s64 at_us)
{
	(void)line;
	scramblepad_link_edge(&bus, !level, at_us);
}

static s64 pad_timer(s64 at_us)
{
	scramblepad_link_timer(&bus, at_us);
	return bus.deadline_us;
}

static struct board board;

#ifdef HAS_ALL_FAMILIES
static struct clock_data_receiver clocked;

static void clocked_interrupt(unsigned int line, bool level, s64 at_us)
{
	wiegand_clocked_edge(&clocked, line, !level, at_us);
}

static s64 clocked_timer(s64 at_us)
{
	return wiegand_clocked_advance(&clocked, at_us);
}

static bool is_supported(enum family family)
{
	return family < FAMILIES;
}

static void install_later_families(enum family family)
{
	wiegand.keypad.pin_bits = family == FAMILY_NUMBER ? 34 : 26;
	if (family == FAMILY_BURST6)
		wiegand.keypad.mode = WIEGAND_KEYPAD_BURST6;
	if (family == FAMILY_NUMBER)
		wiegand.keypad.mode = WIEGAND_KEYPAD_NUMBER;
	if (family == FAMILY_BCD)
		wiegand.keypad.mode = WIEGAND_KEYPAD_BCD;
	if (family != FAMILY_CLOCK_DATA)
		return;
	clocked = (struct clock_data_receiver){ .keypad = wiegand.keypad };
	wiegand_clocked_listen(&clocked, 0, now_us);
	board.interrupt = clocked_interrupt;
	board.timer = clocked_timer;
}
#else
static bool is_supported(enum family family)
{
	return family != FAMILY_BURST6 && family != FAMILY_NUMBER && family != FAMILY_BCD &&
	       family != FAMILY_CLOCK_DATA;
}

static void install_later_families(enum family family)
{
	(void)family;
}
#endif

static void install(const struct specimen *specimen)
{
	now_us = 0;
	board = (struct board){ 0, 0, wiegand_interrupt, wiegand_timer, 1000000 };
	memset(&wiegand, 0, sizeof(wiegand));
	wiegand.keypad.sink = &sink;
	wiegand.keypad.timeout_ms = 5000;
	wiegand.keypad.pin_facility = WIEGAND_ANY_FACILITY;
	if (specimen->family == FAMILY_BUFFERED)
		wiegand.keypad.mode = WIEGAND_KEYPAD_BUFFERED;
	if (specimen->family == FAMILY_PACKED)
		wiegand.keypad.mode = WIEGAND_KEYPAD_PACKED;
	install_later_families(specimen->family);
	wiegand_listen(&wiegand, 0, now_us);

	if (specimen->family == FAMILY_EM4100) {
		em4100 = (struct em4100_decoder){ .sink = &sink, .confirm_reads = 3 };
		em4100_listen(&em4100, true);
		board = (struct board){ 0, 0, em4100_interrupt, em4100_timer, 10000 };
	}
	if (specimen->family >= FAMILY_PAD)
		board = (struct board){ 0, 0, pad_interrupt, pad_timer, 10000 };
}

/* Start a bus, and make the answer to its first poll, which is about to go out. */
static void make_pad_signal(const struct specimen *specimen)
{
	unsigned int address = 1 + dice(16), sum = address;
	char nibbles[CREDENTIAL_SIZE + 2];
	struct scramblepad_link rehearsal;
	double poll_us = 0;

	bus = (struct scramblepad_link){ .pad_count = 1, .pads[0].address = address };
	bus.pads[0].sink = &sink;
	scramblepad_link_defaults(&bus);
	scramblepad_link_listen(&bus, false, 1000000);
	while (!bus.pads[0].counters[SCRAMBLEPAD_POLLS])
		pad_timer(bus.deadline_us);
	now_us = bus.deadline_us;

	wave_clear(&wave);
	for (rehearsal = bus; rehearsal.state != SCRAMBLEPAD_LISTENING;) {
		poll_us = rehearsal.deadline_us - now_us;
		if (specimen->echo_us)
			wave_glitch(&wave, poll_us, 0, specimen->echo_us);
		scramblepad_link_timer(&rehearsal, rehearsal.deadline_us);
	}
	/* The reply keeps the line active, if it begins before the last echo is over. */
	if (specimen->echo_us >= specimen->delay_us && specimen->echo_us)
		wave.count--;

	pad_credential(nibbles, credential);
	for (const char *nibble = nibbles; *nibble; nibble++)
		sum += strtoul((char []){ *nibble, '\0' }, NULL, 16);
	sprintf(nibbles + strlen(nibbles), "%X%X", address % 16, -sum % 16);
	wave.end_us = poll_us + specimen->delay_us;
	if (specimen->wake_us >= 1)
		spoil_stall_at(&wave, wave.end_us + 0.5, specimen->wake_us);
	wave.end_us += 1;
	wave_pad_reply(&wave, 0, nibbles, specimen->clock_percent / 100.0);
}

static void play(const struct specimen *specimen, int *right, int *wrong)
{
	rights = right;
	wrongs = wrong;
	board.late_min_us = specimen->late_min_us;
	board.late_max_us = specimen->late_max_us;
	board_play(&board, &wave, now_us);
	now_us += wave.end_us + 2000000;
}

static void present(const struct specimen *specimen, int *right, int *wrong)
{
	if (specimen->family >= FAMILY_PAD)
		make_pad_signal(specimen);
	else
		specimen_signal(specimen, lines, &wave, credential);
	play(specimen, right, wrong);
}

/* The plain receiver: every leading edge is a bit, and a fixed silence ends the frame. */
static struct {
	char bits[2048];
	size_t count;
	bool low[2];
	s64 end_us;
} baseline;

static void baseline_interrupt(unsigned int line, bool level, s64 at_us)
{
	bool only_an_end = level && baseline.low[line];

	baseline.low[line] = !level;
	if (only_an_end)
		return;
	baseline.bits[baseline.count++] = '0' + line;
	baseline.end_us = at_us + BASELINE_TIMEOUT_US;
}

static s64 baseline_timer(s64 at_us)
{
	char card[sizeof(baseline.bits)];

	if (!baseline.count)
		return READER_NEVER;
	if (at_us < baseline.end_us)
		return baseline.end_us;
	card_spell(card, baseline.bits);
	score(&sink, READER_EVENT_CARD, card);
	memset(baseline.bits, 0, baseline.count);
	baseline.count = 0;
	return READER_NEVER;
}

static void install_baseline(const struct specimen *specimen)
{
	(void)specimen;
	board = (struct board){ 0, 0, baseline_interrupt, baseline_timer, 1000000 };
}

static bool print_table(long readers)
{
	struct survey survey = { .readers = readers, .install = install, .present = present };
	bool good = true;

	survey_print_heading();
	for (survey.family = 0; survey.family < FAMILIES; survey.family++)
		if (is_supported(survey.family))
			good &= survey_print_row(&survey);
	survey.family = FAMILY_CARDS;
	survey.install = install_baseline;
	survey.is_baseline = true;
	survey_print_row(&survey);
	return good;
}

static void print_line(const struct survey *survey, enum trait trait, bool tap)
{
	const char *family = family_names[survey->family];
	struct tally tally = survey_run(survey, trait);

	if (tap)
		printf("1..1\n%sok - %s, %s: %ld of %ld read, %ld wrong, %ld readers never read\n",
		       tally_is_good(&tally, survey->family, trait) ? "" : "not ", family,
		       trait_names[trait], tally.read, tally.sent, tally.wrong, tally.never_read);
	else
		printf("%s, %s\t%ld\t%ld\t%ld\n", family, trait_names[trait], tally.read,
		       tally.sent, tally.never_read);
}

int main(int argc, char **argv)
{
	struct survey survey = { .install = install, .present = present };

	if (argc != 3)
		errx(2, "usage: survey tap|table|counts READERS");
	survey.readers = atol(argv[2]);
	if (!strcmp(argv[1], "table"))
		return !print_table(survey.readers);
	for (survey.family = 0; survey.family < FAMILIES; survey.family++)
		for (enum trait trait = 0; trait < TRAITS; trait++)
			if (is_supported(survey.family) && family_has_trait(survey.family, trait))
				print_line(&survey, trait, !strcmp(argv[1], "tap"));
	return 0;
}
