# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=sh source=../lab/tap.sh
. "$TOP/tests/lab/tap.sh"

examples=$TOP/Documentation/examples

# has_open PID FILE
has_open() {
	find "/proc/$1/fd" -lname "$2" | grep -q .
}

# The control bytes of the polls of pad 1 since "sim forget", without repeats.
polls() {
	sim frames | awk '$NF ~ /^.01.$/ { print substr($NF, 1, 2) }' | uniq | xargs
}

test_five_lines_light_green_for_the_right_pin_alone() {
	same 5 "$(wc -l <"$examples/green-on-pin.sh")"
	load scramblepad
	dtoverlay scramblepad
	"$examples/green-on-pin.sh" &
	eventually has_open $! /dev/scramblepad0
	sim forget
	sim pad 1 pin 4321
	sim pad 1 card 00001234
	sleep 1
	same 00 "$(polls)"
	sim pad 1 pin 1234
	sleep 3
	same "00 20 00" "$(polls)"
}

slow_test_python_answers_each_pin_with_a_light() {
	load scramblepad
	dtoverlay scramblepad
	"$examples/green-on-pin.py" &
	eventually has_open $! /dev/scramblepad0
	sim pad 1 card 00001234
	sleep 0.5
	same "" "$(cat /sys/class/misc/scramblepad0/indicators)"
	sim pad 1 pin 4321
	sleep 0.5
	same red "$(cat /sys/class/misc/scramblepad0/indicators)"
	sleep 2
	sim pad 1 pin 1234
	sleep 0.5
	same green "$(cat /sys/class/misc/scramblepad0/indicators)"
}

test_read_cards_follows_two_readers_until_one_goes() {
	load wiegand em4100
	dtoverlay wiegand beeper=16
	dtoverlay em4100
	"$TOP/build/tests/examples/read-cards" /dev/wiegand0 /dev/em4100-0 >cards 2>errors &
	eventually has_open $! /dev/em4100-0
	sleep 0.1
	sim forget
	sim wiegand 26:0c609a4
	sim keys '0815#'
	sim em4100 8201050d36
	same "/dev/wiegand0 26:0c609a4
/dev/em4100-0 em4100:8201050d36" "$(cat cards)"
	same "0 1" "$(sim outputs 16 | awk '{ print $3 }' | xargs)"
	dtoverlay -r em4100
	wait $! && fail "it ended as if all were well"
	has "$(cat errors)" "/dev/em4100-0: No such device"
}

test_pulse_strike_gives_one_pulse() {
	load ledtrig-pattern
	dtoverlay door
	sim forget
	"$examples/pulse-strike.sh" front:strike 700
	sleep 5
	same "1 0" "$(sim outputs 22 | awk '{ print $3 }' | xargs)"
	within 699 701 "$(sim outputs 22 | awk '{ width = $1 - last; last = $1 }
		END { print int(width / 1000) }')"
}

slow_test_config_txt_sets_up_a_large_site() {
	load scramblepad wiegand em4100 ledtrig-pattern
	for overlay in $("$TOP/tests/dts-overlays/config-txt" "$examples/config.txt"); do
		dtoverlay "${overlay%%,*}" "${overlay#*,}"
	done
	same 16 "$(find /dev -name 'scramblepad*' | wc -l)"
	same "back garage back-exit" "$(cd /sys/class/misc && cat wiegand[01]/label em4100-0/label | xargs)"
	same "back:strike front:heartbeat front:strike garage:strike" "$(cd /sys/class/leds && echo *:*)"
	same "back front garage" "$(cat /sys/devices/platform/door-keys*/input/*/name | sort | xargs)"
	same "0 0 0" "$(for line in 22 12 16; do sim get $line; done | xargs)"

	listen /dev/scramblepad15
	sim pad 16 on
	sim pad 16 pin 0815
	heard "link up" "pin 0815"
	listen /dev/wiegand1
	sim wiegand 32:1ea68671
	sim wiegand 26:0c609a4 d0=20 d1=21
	heard "pin 1234 keypad=buffered"
}

run_tests
