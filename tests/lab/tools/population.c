// SPDX-License-Identifier: GPL-2.0-only
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "keypad_wave.h"
#include "population.h"
#include "spoil.h"

#define PRESENTATIONS	5
#define TYPED_DIGITS	4
#define UNEVEN		0.15
#define LATE		0.6
/* The silence before each frame, in which a slow wake can begin. */
#define LEAD_US		150000

const char *const family_names[FAMILIES] = {
	"Wiegand cards", "Keys of 4, 8 or 10 bits", "Keys of 6 bits", "Buffered PINs",
	"Number PINs", "BCD PINs", "Packed PINs", "Clock-and-data", "EM4100", "Scramblepad",
	"Scramblepad with echo",
};

const char *const trait_names[TRAITS] = {
	"Even", "Uneven", "Outer gaps", "Byte pause", "Slow wake", "Late", "Swapped", "Combined",
};

/* A tag and a pad have no gaps that could be uneven: their widths are the data. */
bool family_has_trait(enum family family, enum trait trait)
{
	if (family < FAMILY_EM4100)
		return true;
	return trait == TRAIT_NONE || (trait >= TRAIT_SLOW_WAKE && trait <= TRAIT_SWAPPED);
}

/* Small values are as likely as large ones. */
static double dice_scale(double low, double high)
{
	return low * pow(high / low, dice_between(0, 1));
}

static unsigned int draw_length(enum family family)
{
	static const unsigned int usual[] = { 26, 26, 32, 34, 35, 37, 48, 56, 58, 64 };
	static const unsigned int keys[] = { 4, 8, 10 };

	if (family == FAMILY_BURST)
		return keys[dice(3)];
	if (family == FAMILY_BURST6)
		return 6;
	return dice(2) ? usual[dice(10)] : (unsigned int)dice_scale(16, 257);
}

/* Returns how late an interrupt may be. */
static double draw_signal(struct specimen *specimen)
{
	switch (specimen->family) {
	case FAMILY_CLOCK_DATA:
		specimen->period_us = dice_scale(500, 3300);
		specimen->width_us = specimen->period_us / 3;
		specimen->setup_us = dice(2) ? 10 : specimen->width_us;
		return LATE * specimen->period_us;
	case FAMILY_EM4100:
		specimen->period_us = (dice(2) ? 512 : 256) * dice_between(0.8, 1.2);
		specimen->skew_us = specimen->period_us * dice_between(-0.15, 0.15);
		/* Falling edges are told apart by a quarter of a bit. */
		return specimen->period_us / 5;
	case FAMILY_PAD_ECHO:
		specimen->echo_us = 3 + dice(68);
		__attribute__((fallthrough));
	case FAMILY_PAD:
		specimen->delay_us = dice_scale(1, 5002) - 1;
		specimen->clock_percent = 80 + dice(41);
		return 150;
	default:
		specimen->period_us = dice_scale(200, 20000);
		specimen->width_us = dice_scale(20, fmin(specimen->period_us / 2, 1000));
		return LATE * specimen->period_us;
	}
}

static struct specimen draw_specimen(enum family family, enum trait trait)
{
	struct specimen specimen = { .family = family, .late_min_us = 7, .late_max_us = 20 };
	double late_us = draw_signal(&specimen);
	bool mixed = family == FAMILY_CARDS && dice(2);

	for (int i = 0; i < 3; i++)
		specimen.lengths[i] = i && !mixed ? specimen.lengths[0] : draw_length(family);
	while (trait == TRAIT_SWAPPED || !family_has_trait(family, trait))
		trait = dice(TRAIT_SWAPPED);

	if (trait == TRAIT_UNEVEN || trait == TRAIT_COMBINED)
		specimen.uneven = dice_between(0, UNEVEN);
	if (trait == TRAIT_OUTER_GAPS) {
		specimen.first_gap = dice_between(-UNEVEN, UNEVEN);
		specimen.last_gap = dice_between(-UNEVEN, UNEVEN);
	}
	if (trait == TRAIT_BYTE_PAUSE)
		specimen.pause = dice_between(0, family == FAMILY_BURST ? UNEVEN : 0.4);
	if (trait == TRAIT_SLOW_WAKE || trait == TRAIT_COMBINED)
		specimen.wake_us = dice_between(0, late_us - specimen.late_max_us);
	if (trait == TRAIT_LATE || trait == TRAIT_COMBINED) {
		specimen.late_min_us = 0;
		specimen.late_max_us = dice_between(20, late_us - specimen.wake_us);
	}
	return specimen;
}

struct tally survey_run(const struct survey *survey, enum trait trait)
{
	enum family family = survey->family;
	struct tally tally = { 0 };

	for (long reader = 0; reader < survey->readers; reader++) {
		struct specimen specimen;
		int read = 0;

		for (int i = 0; i < PRESENTATIONS; i++) {
			int right = 0, wrong = 0;

			/* A receiver's own use of the dice must not change the next signal. */
			dice_seed(((reader * PRESENTATIONS + i) * FAMILIES + family) * TRAITS + trait);
			if (!i || trait == TRAIT_SWAPPED)
				specimen = draw_specimen(family, trait);
			if (!i && survey->install)
				survey->install(&specimen);
			survey->present(&specimen, &right, &wrong);
			read += right == 1 && !wrong;
			tally.wrong += right > 1 || wrong;
		}
		tally.read += read;
		tally.sent += PRESENTATIONS;
		tally.never_read += !read;
	}
	return tally;
}

/* One frame in 1,000 may be lost, or one in 100 with all troubles at once. */
bool tally_is_good(const struct tally *tally, enum family family, enum trait trait)
{
	bool typed = family == FAMILY_BURST || family == FAMILY_BURST6;
	long frames = tally->sent * (typed ? TYPED_DIGITS + 1 : 1);
	long lost = tally->sent - tally->read;
	long one_in = trait == TRAIT_COMBINED ? 100 : 1000;

	/* Rounded up, since a small survey cannot show such a share. */
	return !tally->never_read && lost <= (frames + one_in - 1) / one_in;
}

void survey_print_heading(void)
{
	printf("| Read, %% |");
	for (enum trait trait = 0; trait < TRAITS; trait++)
		printf(" %s |", trait_names[trait]);
	printf("\n| --- |");
	for (enum trait trait = 0; trait < TRAITS; trait++)
		printf(" --: |");
	putchar('\n');
}

bool survey_print_row(const struct survey *survey)
{
	bool good = true;

	printf("| %s%s |", family_names[survey->family], survey->is_baseline ? ", baseline" : "");
	for (enum trait trait = 0; trait < TRAITS; trait++) {
		struct tally tally;

		if (!family_has_trait(survey->family, trait)) {
			printf(" |");
			continue;
		}
		tally = survey_run(survey, trait);
		printf(" %.2f", 100.0 * tally.read / tally.sent);
		if (!survey->is_baseline && !tally_is_good(&tally, survey->family, trait)) {
			printf(" **MISSED** (%ld readers never read)", tally.never_read);
			good = false;
		}
		printf(" |");
	}
	putchar('\n');
	return good;
}

/* The gap before bit @bit. */
static double gap_us(const struct specimen *specimen, size_t bit, size_t count)
{
	double periods = 1 + dice_between(-specimen->uneven, specimen->uneven);

	if (bit == 1)
		periods += specimen->first_gap;
	if (bit == count - 1)
		periods += specimen->last_gap;
	if (bit % 8 == 0)
		periods += specimen->pause;
	return periods * specimen->period_us;
}

static void begin_frame(const struct specimen *specimen, struct wave *wave)
{
	wave->end_us += LEAD_US;
	if (specimen->wake_us >= 1)
		spoil_stall_at(wave, wave->end_us - 1, specimen->wake_us);
}

static void add_frame(const struct specimen *specimen, const unsigned int line[2],
		      struct wave *wave, const char *bits)
{
	const struct wiegand_style style = {
		.line = { line[0], line[1] },
		.width_us = specimen->width_us,
	};
	size_t count = strlen(bits);

	begin_frame(specimen, wave);
	for (size_t i = 0; i < count; i++) {
		if (i)
			wave->end_us += gap_us(specimen, i, count);
		wave_wiegand(wave, (char []){ bits[i], '\0' }, &style);
	}
}

static void add_clock_data(const struct specimen *specimen, const unsigned int line[2],
			   struct wave *wave, const char *bits)
{
	size_t count = strlen(bits);

	begin_frame(specimen, wave);
	for (size_t i = 0; i < count; i++) {
		double fall_us = wave->end_us + specimen->setup_us;

		if (i && bits[i] != bits[i - 1])
			wave_edge(wave, wave->end_us, line[0], bits[i] == '0');
		wave_edge(wave, fall_us, line[1], 0);
		wave_edge(wave, fall_us + specimen->width_us, line[1], 1);
		wave->end_us += gap_us(specimen, i + 1, count);
	}
}

/* The tag arrives in mid-frame, and stays for five whole ones. */
static void add_tag(const struct specimen *specimen, unsigned int line, struct wave *wave,
		    char credential[CREDENTIAL_SIZE])
{
	const struct em4100_style style = { line, specimen->period_us, specimen->skew_us };
	unsigned long long id = (unsigned long long)dice(256) << 32 | (1 + dice(UINT32_MAX - 1));
	char bits[65];

	snprintf(credential, CREDENTIAL_SIZE, "em4100:%010llx", id);
	em4100_spell(bits, id);
	begin_frame(specimen, wave);
	wave_manchester(wave, bits + 1 + dice(63), &style);
	for (int frame = 0; frame < 5; frame++)
		wave_manchester(wave, bits, &style);
	wave_edge(wave, wave->end_us + style.bit_us, line, 1);
}

static void random_digits(char *digits, unsigned int count)
{
	for (unsigned int i = 0; i < count; i++)
		digits[i] = '0' + dice(10);
	digits[count] = '\0';
}

static void random_card(char *bits, unsigned int count)
{
	/* Real cards often begin with many zeros. */
	unsigned int zeros = dice(count / 2);

	do {
		for (unsigned int i = 0; i < count; i++)
			bits[i] = i >= zeros && dice(2) ? '1' : '0';
		bits[count] = '\0';
	} while (!strchr(bits, '0') || !strchr(bits, '1'));
}

static void random_pin_frame(enum family family, char *bits, char pin[CREDENTIAL_SIZE])
{
	if (family == FAMILY_PACKED) {
		random_digits(pin, 3 + dice(6));
		bits_spell(bits, strtoull(pin, NULL, 16) * 16 + 11, 4 * strlen(pin) + 4);
		return;
	}
	snprintf(pin, CREDENTIAL_SIZE, "%u", 1 + dice(65534));
	pin_frame_spell(bits, strtoull(pin, NULL, family == FAMILY_BCD ? 16 : 10),
			family == FAMILY_NUMBER ? 34 : 26);
}

void specimen_signal(const struct specimen *specimen, const unsigned int line[2],
		     struct wave *wave, char credential[CREDENTIAL_SIZE])
{
	unsigned int length = specimen->lengths[dice(3)];
	char bits[KEYPAD_BITS_SIZE];

	wave_clear(wave);
	switch (specimen->family) {
	case FAMILY_CARDS:
		random_card(bits, length);
		card_spell(credential, bits);
		add_frame(specimen, line, wave, bits);
		break;
	case FAMILY_BURST:
	case FAMILY_BURST6:
		/* The * is for what an earlier PIN may have left behind. */
		random_digits(credential, TYPED_DIGITS);
		for (int i = -1; i <= TYPED_DIGITS; i++) {
			burst_spell(bits, i < 0 ? '*' : credential[i] ?: '#', length, false);
			add_frame(specimen, line, wave, bits);
		}
		break;
	case FAMILY_CLOCK_DATA:
		snprintf(credential, CREDENTIAL_SIZE, "aba:1");
		random_digits(credential + 5, 5 + dice(12));
		aba_spell(bits, credential + 4, 10);
		add_clock_data(specimen, line, wave, bits);
		break;
	case FAMILY_EM4100:
		add_tag(specimen, line[0], wave, credential);
		break;
	default:
		random_pin_frame(specimen->family, bits, credential);
		add_frame(specimen, line, wave, bits);
	}
}

void pad_credential(char nibbles[CREDENTIAL_SIZE], char credential[CREDENTIAL_SIZE])
{
	bool card = !dice(4);
	char digits[13];

	random_digits(digits, card ? 8 : 3 + dice(10));
	snprintf(nibbles, CREDENTIAL_SIZE, "%s%sD", card ? "C1" : "", digits);
	snprintf(credential, CREDENTIAL_SIZE, "%s%s", card ? "match:" : "", digits);
}
