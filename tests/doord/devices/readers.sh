#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# From a reader's wires to the strike.
# shellcheck source=common.sh
. "$TOP/tests/doord/devices/common.sh"

pad() {
	sim pads | sed -n "s/^1 .*$1=\([^ ]*\).*/\1/p"
}

scramblepad_door() {
	dtoverlay scramblepad
	dtoverlay door
	configure "reader = /dev/scramblepad0" "mode = card+pin"
	start
	echo 0815 | doorctl add Ada --door front --card match:12345678 --pin-stdin
	eventually shows ": up"
}

test_a_card_and_pin_on_a_scramblepad_open_the_door() {
	scramblepad_door
	sim pad 1 card 12345678
	sleep 0.3
	same 1 "$(pad prompts)"
	unlocks
	sim pad 1 pin 0815
	sleep 0.8
	same 20 "$(pad control)"
	sleep 0.4
	same 00 "$(pad control)"
	unlocks 500
	logged access ok
}

test_a_wrong_late_or_missing_pin_does_not() {
	scramblepad_door
	sim pad 1 card 12345678
	sim pad 1 pin 0816
	sleep 0.8
	same 10 "$(pad control)"
	sleep 0.4
	same 00 "$(pad control)"
	sim pad 1 card 12345678
	sleep 14
	logged access wrong-pin
	sleep 1.5
	sim pad 1 pin 0815
	sleep 1
	sim pad 1 card 87654321
	sleep 1
	same 2 "$(pad prompts)"
	logged access wrong-pin pin-timeout card-required unknown-card
	unlocks
}

test_a_wiegand_card_opens_its_own_door_and_lights_the_reader() {
	dtoverlay door label=back strike=12
	dtoverlay scramblepad label=side
	WIEGAND="green=20 red=21" wiegand_door "[door back]" "strike = back:strike" "reader = side"
	green=$(sim get 20) red=$(sim get 21)
	sim wiegand $ADA
	sleep 0.8
	same "$((1 - green)) $red" "$(sim get 20) $(sim get 21)"
	sleep 0.2
	sim wiegand $BOB
	sleep 0.8
	same "$green $((1 - red))" "$(sim get 20) $(sim get 21)"
	sleep 0.2
	same "$green $red" "$(sim get 20) $(sim get 21)"
	unlocks 500
	same "" "$(high_for 12)"
}

test_the_real_recording_opens_the_door_once_enrolled() {
	need_shared
	cp "$shared/captures/sr-wiegand34-45320488.edges" card.edges
	wiegand_door "unlock-ms = 100" "repeat-ms = 0"
	sim play card.edges
	logged access unknown-card unknown-card
	unlocks
	doorctl add Bob --door front --card h10306:17714:1160
	sim play card.edges
	sleep 1
	unlocks 100 100
}

slow_test_keypads_of_each_kind_open_it() {
	wiegand_door "mode = any"
	sim keys '815#'
	sim keys '0815#'
	sleep 1
	dtoverlay -r wiegand
	dtoverlay wiegand label=street keypad=buffered pin-facility-code=7
	sleep 0.2
	sim wiegand "$(doorctl decode h10301:7:815 | head -n 1)"
	sleep 1
	logged access unknown-pin ok ok
	unlocks 500 500
}

test_an_em4100_tag_is_enrolled_by_presenting_it() {
	load em4100
	dtoverlay em4100
	wiegand_door "reader = /dev/em4100-0"
	doorctl enrol Bob &
	eventually shows enrolling
	sim em4100 8201050d36
	wait $!
	unlocks
	sim em4100 8201050d36
	unlocks 500
	doorctl check --card em4100-dec:130:0017108278
}

test_swapped_wires_are_denied_with_a_hint() {
	wiegand_door
	sim wiegand $ADA d0=27 d1=17
	has "$(doorctl log)" "are D0 and D1 swapped?"
	unlocks
}

slow_test_hardware_may_come_late_go_and_return() {
	rmmod wiegand ledtrig-pattern
	configure "reader = street"
	start
	doorctl add Ada --door front --card $ADA
	sleep 11
	logged alarm +strike-fault +reader-offline
	for _ in 1 2; do
		load wiegand ledtrig-pattern
		# Another reader takes the first device's name: the label must still be followed.
		dtoverlay wiegand label=other d0=7 d1=8
		dtoverlay wiegand label=street
		press $CONTACT
		dtoverlay door contact=$CONTACT
		sleep 1.1
		same "front: locked, closed, mode card" "$(doorctl status | grep -v ': up')"
		sim wiegand $ADA d0=7 d1=8
		sim wiegand $ADA
		sleep 1
		dtoverlay -R
		rmmod wiegand ledtrig-pattern
		eventually shows "ALARM strike-fault"
		shows "ALARM reader-offline"
		shows "ALARM inputs-missing"
	done
	unlocks 500 500
}

test_a_pad_that_falls_silent_is_an_alarm() {
	scramblepad_door
	sim pad 1 off
	sleep 16
	shows "scramblepad0: down"
	sim pad 1 on
	eventually shows ": up"
	logged alarm +reader-offline -reader-offline
}

test_guessing_locks_the_reader_out_for_ever_longer_but_not_the_exit_button() {
	wiegand_door "mode = any" "lockout-after = 2" "lockout-seconds = 10" "repeat-ms = 0" \
		"exit-max-seconds = 0"
	sim wiegand $BOB
	sim keys '1111#'
	sim wiegand $ADA
	press $EXIT
	sleep 10
	sim wiegand $BOB $BOB
	stop KILL
	# As a controller without a clock battery would start.
	date -s '1 year ago'
	start
	sleep 17
	sim wiegand $ADA
	sleep 3
	sim wiegand $ADA
	sleep 1
	date -s '1 year'
	logged access unknown-card unknown-pin locked-out exit-button unknown-card unknown-card \
		locked-out ok
	unlocks 500 500
}

test_the_second_of_two_people_must_come_in_time() {
	wiegand_door "two-person = yes" "two-person-seconds = 5"
	doorctl add Bob --door front --card $BOB
	sim wiegand $ADA $ADA
	sleep 5
	sim wiegand $BOB
	unlocks
	sim wiegand $ADA
	sleep 1
	unlocks 500
	has "$(doorctl log --person Bob --result granted)" "with Ada"
}

run_tests
