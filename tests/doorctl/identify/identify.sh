#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# doorctl identify: a few readers, and what it says when it cannot tell.
# shellcheck source=common.sh
. "$TOP/tests/doorctl/identify/common.sh"

setup() {
	wire straight
	keypad=none present="wiegand $card"
}

test_an_inverted_and_swapped_rosslare_keypad() {
	check_reader inverted+swapped "keys bits=6 rosslare=1" "wiegand $card" 01234 $card h10301:99
}

test_a_keypad_that_sends_one_number() {
	check_reader straight number "wiegand 32:1ea68671" 7186A61E 32:1ea68671 uid-reversed
}

test_a_swapped_paxton_reader() {
	check_reader swapped none "aba 98949188" 98949188 aba:98949188 aba
}

test_an_inverted_125_khz_front_end() {
	check_reader inverted none "em4100 8201050d36" 0017108278 em4100:8201050d36 em4100-dec:130
}

test_enter_skips_a_step_and_other_settings_are_kept() {
	start wiegand label=front pull=off green=5 beeper=6 outputs-active-low=off \
		keypad=buffered pin-facility-code=7
	before=$(date +%s)
	identify "$(printf '99,01234\r\n\r\n\r')"
	within 0 5 $(($(date +%s) - before))
	has "$result" "card-format = h10301:99"
	has "$result" "
dtoverlay=wiegand,d0=17,d1=27,label=front,pull=off,keypad=buffered,pin-facility-code=7,green=5
dtparam=beeper=6,outputs-active-low=off
"
}

test_card_bits_is_advised_and_not_put_in_unasked() {
	start wiegand label=front
	identify "$(printf '\n\n\r')"
	has "$result" "label=front
"
	has "$result" 'This card has 26 bits. If all your cards do, you can add the line "dtparam=card-bits=26"'
}

# with_card_bits PARAMETER...: identify a reader that has these.
with_card_bits() {
	start wiegand label=front "$@"
	identify "$(printf '\n\n\r')"
	exec 3<&-
	dtoverlay -R
}

test_card_bits_is_kept_and_gains_the_length_of_the_card() {
	with_card_bits card-bits=34 card-bits3=37
	has "$result" "label=front,card-bits=34,card-bits2=37,card-bits3=26
"
	has "$result" "The line above adds that length"

	with_card_bits card-bits=26 card-bits2=34
	has "$result" "label=front,card-bits=26,card-bits2=34
"
	lacks "$result" "This card has"

	with_card_bits card-bits=32 card-bits2=34 card-bits3=35 card-bits4=37
	lacks "$result" card-bits=
	has "$result" "leaves card-bits out"

	present="aba 98949188"
	with_card_bits card-bits=26
	lacks "$result" card-bits
}

test_it_says_what_it_could_not_tell_and_shows_no_pin() {
	start wiegand label=front
	keypad="keys bits=10 period=1000 missing=10" present="wiegand 32:1ea68671"
	identify 4711
	same 1 "$status"
	has "$result" "could not tell whether they are swapped"
	has "$result" "Keypad:   could not tell; 16 frames came, the last of 9 bits"
	has "$result" "the printed number is not in what the reader sent"
	lacks "$result" card-format

	# Someone types a PIN when a card is asked for.
	keypad="buffered facility=99" present="pin 4711 facility=99"
	identify ""
	same 1 "$status"
	has "$result" "cannot be told from a PIN"
	lacks "$result" 4711
	lacks "$result" 26:
	same "result status" "$(echo *)"
}

run_tests
