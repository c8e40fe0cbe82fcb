// SPDX-License-Identifier: GPL-2.0-only
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "doorctl/identify/instructions.h"
#include "doorctl/identify/report.h"

#define EXIT_UNSURE	1

static void list_formats(const char *card)
{
	json_t *decoded = card_decode(card), *spelling;
	size_t i;

	json_array_foreach(json_object_get(decoded, "spellings"), i, spelling)
		printf("  It could be %s\n", json_string_value(spelling));
	json_decref(decoded);
}

static void advise_on_card(const char *card, const char *printed)
{
	char reversed[CARD_SIZE];
	struct card_style style;

	if (card_find_style(card, printed, &style)) {
		printf("\nIn /etc/doorwire/doorwire.conf, under [site], add:\n\ncard-format = %s\n",
		       style.text);
		return;
	}
	fputs("\nCould not tell the card format: ", stdout);
	if (!*printed)
		puts("no printed number was given.");
	else if (card_reverse(card, reversed) && card_find_style(reversed, printed, &style))
		puts("the reader sends the bytes of the printed number in the other order.");
	else
		puts("the printed number is not in what the reader sent.");
	list_formats(card);
	puts("The cards still work if you enrol each one by presenting it.");
}

static void advise_on_length(const struct settings *settings, enum card_bits_change change,
			     unsigned int bits)
{
	if (change == CARD_BITS_TOO_MANY)
		puts("\nA line takes only four lengths of card, and this reader needs more.\n"
		     "So the line above leaves card-bits out, and cards of any length are read.");
	else if (change == CARD_BITS_EXTENDED)
		printf("\nThis card has %u bits, which card-bits did not allow. "
		       "The line above adds that length.\n", bits);
	else if (change == CARD_BITS_UNSET && bits && settings->from_new_device)
		printf("\nThis card has %u bits. If all your cards do, you can add \",card-bits=%u\" to the\n"
		       "settings, and the reader will refuse a card that has lost or gained a bit.\n",
		       bits, bits);
	else if (change == CARD_BITS_UNSET && bits)
		printf("\nThis card has %u bits. If all your cards do, you can add the line "
		       "\"dtparam=card-bits=%u\"\n"
		       "below it, and the reader will refuse a card that has lost or gained a bit.\n",
		       bits, bits);
}

static void explain_no_frames(const struct findings *findings)
{
	fputs("Could not tell what this reader is: ", stdout);
	if (findings->kind == SIGNAL_STUCK)
		puts("one line rests high and the other low.\n"
		     "Look for a short circuit or a broken wire.");
	else if (findings->kind == SIGNAL_ONE_LINE)
		printf("only D%u has pulses.\nCheck the wire and the pin of D%u.\n",
		       findings->moving_line, !findings->moving_line);
	else if (findings->kind == SIGNAL_UNKNOWN)
		puts("its signal is neither Wiegand nor clock-and-data.\n"
		     "Check the common ground, and see if the reader can be set to Wiegand.");
	else
		puts("it sent nothing.\n"
		     "Check its power, the common ground and the pins, and try another card.");
}

static void describe_signal(const struct findings *findings)
{
	printf("Protocol: %s\n", findings->kind == SIGNAL_WIEGAND ? "Wiegand" : "clock-and-data");
	printf("Timing:   a pulse of %u us every %u us%s\n", findings->width_us, findings->period_us,
	       findings->frame_gap_us ? ", with no steady beat" : "");
	printf("Polarity: %s\n", findings->active_low ? "active low, as usual" : "inverted");
	if (!findings->order_known)
		puts("Lines:    could not tell whether they are swapped");
	else if (findings->swapped)
		puts("Lines:    swapped; the line below corrects that, so leave the wires as they are");
	else
		puts("Lines:    in the right order");
}

static void describe_keypad(const struct findings *findings)
{
	const char *unit = findings->kind == SIGNAL_WIEGAND ? "bits" : "characters";
	const struct keypad *keypad = &findings->keypad;

	if (keypad->kind == KEYPAD_PACKED)
		puts("Keypad:   packed");
	else if (keypad->kind)
		printf("Keypad:   %s, in frames of %u %s\n", keypad_name(keypad->kind),
		       keypad->length, unit);
	else if (findings->key_frames)
		printf("Keypad:   could not tell; %u frames came, the last of %u %s\n",
		       findings->key_frames, findings->key_frame_length, unit);
	else
		puts("Keypad:   no keys came, so its setting was not checked");
}

int report_two_lines(const struct reader_info *reader, const struct findings *findings,
		     const char *printed)
{
	bool unknown_keypad = findings->key_frames && !findings->keypad.kind;
	enum card_bits_change card_bits;
	struct settings settings;

	if (findings->kind != SIGNAL_WIEGAND && findings->kind != SIGNAL_CLOCK_DATA) {
		explain_no_frames(findings);
		return EXIT_UNSURE;
	}
	describe_signal(findings);
	if (!findings->card_clashes)
		printf("Card:     %s\n", findings->card[0] ? findings->card : "none came");
	describe_keypad(findings);
	settings_read(reader, &settings);
	card_bits = settings_correct_wiegand(&settings, findings);
	instructions_print(reader, &settings);
	advise_on_length(&settings, card_bits, findings->card_bits);
	if (findings->card_bits && findings->period_us <= READER_SLOWEST_WAKE_US &&
	    !card_has_good_parity(findings->card))
		puts("This reader is so fast that an idle processor can miss its first bit. Check the\n"
		     "length in the card's data sheet, and run \"doorctl doctor\", before you rely on it.");
	if (findings->card[0])
		advise_on_card(findings->card, printed);

	if (unknown_keypad)
		puts("\nDo not type a real PIN on this keypad yet: it could be logged as a card.\n"
		     "Try again, or set the keypad to send each key by itself, in 4 or 8 bits.");
	if (findings->card_clashes)
		puts("\nThe card cannot be told from a PIN, so with this line only the keypad works.\n"
		     "Set the keypad to send each key by itself, or to another length or facility code.");
	if (unknown_keypad || findings->card_clashes)
		return EXIT_UNSURE;
	return findings->card[0] || findings->keypad.kind ? 0 : EXIT_UNSURE;
}

int report_tag(const struct reader_info *reader, const struct tag *tag, const char *printed)
{
	struct settings settings;
	char card[CARD_SIZE];

	if (!tag) {
		puts("Could not tell what this reader is: no EM4100 tag was read.\n"
		     "Check the front end's power and its pin, and try another tag.");
		return EXIT_UNSURE;
	}
	snprintf(card, sizeof(card), "em4100:%010" PRIx64, tag->id);
	puts("Protocol: EM4100");
	printf("Polarity: %s\n", tag->active_low ? "inverted" : "active high, as usual");
	printf("Card:     %s\n", card);
	settings_read(reader, &settings);
	settings_correct_em4100(&settings, tag->active_low);
	instructions_print(reader, &settings);
	advise_on_card(card, printed);
	return 0;
}

int report_pad(const struct reader_info *reader, bool rx_rests_high, const char *card,
	       const char *printed)
{
	struct settings settings;
	bool polarity_wrong;

	settings_read(reader, &settings);
	polarity_wrong = rx_rests_high != settings_rx_is_active_low(&settings);
	if (!*card && !polarity_wrong) {
		puts("Could not tell what this reader is: the pad sent no card.\n"
		     "\"doorctl doctor\" says whether it answers at all, and what to check.");
		return EXIT_UNSURE;
	}
	puts("Protocol: Scramblepad");
	if (polarity_wrong)
		puts("Polarity: RX is set the wrong way round, unless wire B has a short circuit");
	else
		printf("Polarity: right as it is\nCard:     %s\n", card);
	settings_correct_scramblepad(&settings, rx_rests_high);
	instructions_print(reader, &settings);
	if (*card)
		advise_on_card(card, printed);
	else
		puts("\nCould not tell the card format yet. Run this again with the new settings.");
	return 0;
}
