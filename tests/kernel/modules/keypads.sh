#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# wiegand.ko with each kind of keypad, and with clock-and-data readers.
# shellcheck source=common.sh
. "$TOP/tests/kernel/modules/common.sh"

# all_but_keys EXPECTED: the other events since the last look, on one line.
all_but_keys() {
	same "$1" "$(events <&3 | grep -v '^key' | xargs)"
}

restart() {
	exec 3<&-
	dtoverlay -R
	start wiegand "$@"
}

test_ten_bit_keys_and_function_keys() {
	start wiegand
	sim wiegand 10:3c2 8:3c
	sim keys 'D0#' bits=10
	heard "key 1" "key f1" "key f2" "key 0" "key #" "pin 10"
	restart bell-key=f1
	sim keys CD bits=8
	heard "key bell" "key f2"
}

test_both_tables_of_six_bit_keys() {
	start wiegand keypad=burst6
	sim wiegand 6:02 6:04 6:01 6:29 6:37
	sim keys '9*1234567890#' bits=6
	all_but_keys "pin 1204 pin 1234567890"
	restart keypad=burst6-rosslare
	sim wiegand 6:02 6:04 6:34 6:29 6:19 $card
	sim keys '9*1234567890#' bits=6 rosslare=1
	all_but_keys "pin 1204 $card_event pin 1234567890"
}

test_a_pin_as_one_number() {
	start wiegand keypad=number
	sim wiegand 26:003c481 26:003c480 25:003c481 32:1ea68671
	heard "pin 123456 keypad=buffered" "error bad-pin-frame" "error bad-pin-frame" \
		"card 32:1ea68671"
	restart keypad=number pin-bits=34
	sim wiegand 34:20003c480 $card
	heard "pin 123456 keypad=buffered" "$card_event"
	restart keypad=number pin-bits=30
	sim wiegand 30:0178c29d
	sim pin 815 bits=30
	heard "pin 12345678 keypad=buffered" "pin 815 keypad=buffered"
}

test_a_pin_in_bcd() {
	start wiegand keypad=bcd
	sim wiegand 26:02468ac 26:02468ad
	sim pin 0815 bcd=1
	heard "pin 123456 keypad=buffered" "error bad-pin-frame" "pin 815 keypad=buffered"
}

test_a_buffered_keypads_error_code_is_no_pin() {
	start wiegand keypad=buffered
	sim wiegand 26:001ffff
	heard "error no-pin"
}

test_supervision_or_a_lying_tag_does_not_cut_a_pin() {
	start wiegand
	for frame in 8:aa $card $card; do
		sim keys 12
		sim wiegand "$frame"
		sim keys '34#'
	done
	all_but_keys "pin 1234 $card_event pin 1234 $card_event pin 1234"
	has "$(doorctl readers)" supervisions=1
}

test_the_tail_after_a_damaged_key_is_no_pin() {
	start wiegand
	for damage in 8:e2 7:61 "8:c3 missing=4"; do
		sim keys 12 bits=8
		# shellcheck disable=SC2086 # it may have an option
		sim wiegand $damage
		sim keys '45#6#' bits=8
		same "pin 6" "$(events <&3 | grep ^pin)"
	done
	sim wiegand 8:c3 missing=4
	sim keys '45#' bits=8
	lacks "$(events <&3)" pin
}

test_a_blank_frame_is_an_error() {
	start wiegand
	sim wiegand 26:0000000 26:3ffffff 34:000000000 32:ffffffff
	heard "error blank" "error blank" "error blank" "error blank"
}

test_the_clock_and_data_recordings_give_their_results() {
	need_shared
	start wiegand clock-data
	for file in "$shared"/clock-data/*.edges; do
		for wake in 0 300; do
			sim play "$file" wake=$wake
			sleep 0.1
			# The keys also make a PIN: * has dropped 1 to 9, and 0 is left.
			same "$(sed -n 's/^# expect: //p' "$file")" "$(events <&3 | grep -vx 'pin 0')"
		done
	done
}

test_clock_and_data_cards_and_keys() {
	start wiegand clock-data
	sim aba 98949188 0102d36
	sim aba 12345 period=1500 width=500 setup=10
	sim aba 12345 flip=20
	sim paxton '*B08#'
	heard "card aba:98949188" "card aba:0102d36" "card aba:12345" "error bad-message" \
		"key *" "key bell" "key 0" "key 8" "key #" "pin 08"
	sleep 6
	lacks "$(cat /proc/timer_list)" worker_

	# Here the clock's interrupt is served before the data's.
	restart clock-data d0=27 d1=17 keypad=bcd pin-length=4
	sim aba 0815 98949188 d0=27 d1=17 period=1500 width=500 setup=1
	heard "pin 0815" "card aba:98949188"
}

test_a_stall_gives_no_wrong_clock_and_data_card() {
	start wiegand clock-data
	# Five periods are one character, and a message without a 0 is still valid.
	# shellcheck disable=SC2046 # one word a card
	sim aba $(yes 10000002 | head -n 8) stall=3000
	results=$(events <&3)
	has "$results" "error uneven"
	lacks "$(echo "$results" | grep -vx 'card aba:10000002')" card
}

test_settings_that_do_not_go_together_are_named() {
	load wiegand
	while IFS='|' read -r message parameters; do
		dmesg -C
		dtoverlay wiegand "$parameters"
		has "$(dmesg)" "$message"
		[ ! -e /dev/wiegand0 ]
		dtoverlay -R
	done <<-END
		pin-bits needs|pin-bits=34
		pin-bits must be a number|keypad=number,pin-bits=67
		with bcd, pin-bits must|keypad=bcd,pin-bits=27
		bell-key must be|bell-key=f3
		with clock-data, keypad must|clock-data,keypad=buffered
		bcd needs pin-length|clock-data,keypad=bcd
	END
}

run_timed_tests
