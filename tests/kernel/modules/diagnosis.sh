#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# Netlink, through doorctl readers, monitor, trace and doctor. No doord runs.
# shellcheck source=common.sh
. "$TOP/tests/kernel/modules/common.sh"

setup() {
	# A guest of another architecture has the drivers and the lab's tools, but no doorctl.
	[ -e /usr/bin/jq ] || skip "this guest has no jq"
	rmmod scramblepad wiegand em4100 2>/dev/null || true
}

# reader_field NAME FIELD
reader_field() {
	doorctl readers --json | jq -r ".[] | select(.name == \"$1\") | $2"
}

advice() {
	doorctl doctor --json | jq -r 'map(.subject + ":" + .code) | join(" ")'
}

as_nobody() {
	cp "$(command -v doorctl)" /run/doorctl
	setpriv --reuid=65534 --regid=65534 --clear-groups /run/doorctl "$@"
}

test_readers_lists_state_counters_and_timing() {
	start wiegand label=back
	sim pad 13 on
	start scramblepad pad1=off label13=front
	start em4100
	sim wiegand $card period=1500 width=100
	sim dip 17
	sim em4100 8201050d36 bit=256
	same "back up 1 1" \
		"$(reader_field wiegand0 '"\(.label) \(.link) \(.counters.cards) \(.counters.spikes)"')"
	within 1495 1505 "$(reader_field wiegand0 .timing_us.period)"
	within 85 115 "$(reader_field wiegand0 .timing_us.pulse)"
	same "front 13 up" "$(reader_field scramblepad0 '"\(.label) \(.address) \(.link)"')"
	within 1130 1190 "$(reader_field scramblepad0 .timing_us.one)"
	within 250 262 "$(reader_field em4100-0 .timing_us.period)"
	has "$(doorctl readers)" "scramblepad0 (front), address 13: link up"
}

test_a_spoilt_frame_is_counted() {
	start scramblepad
	sim stall 5 1500
	sleep 1
	same 1 "$(reader_field scramblepad0 '.counters["spoilt-frames"]')"
}

slow_test_all_sixteen_pads_are_listed() {
	sixteen_pads
	same "$(seq 16 | xargs)" "$(doorctl readers --json | jq '.[].address' | xargs)"
}

test_other_users_learn_nothing_of_a_pin() {
	start wiegand
	sim keys 77
	has "$(doorctl readers)" "d1-pulses=6"
	same '[{},null,null,null,0]' "$(as_nobody readers --json |
		jq -c '.[0] | [.lines, (.counters | .["d1-pulses"], .keys, .interrupts, .errors)]')"
	has "$(as_nobody trace wiegand0 --seconds 1 2>&1)" CAP_NET_ADMIN
}

test_other_users_see_the_figures_of_cards_and_not_of_keys() {
	start wiegand
	sim wiegand $card period=1500 ring=30
	before=$(as_nobody readers --json)
	within 1495 1505 "$(echo "$before" | jq '.[0].timing_us.period')"
	within 20 26 "$(echo "$before" | jq '.[0].counters.ringing')"
	sim keys 7 ring=30 crosstalk=1 width=100
	sim keys 1 width=3
	same "$before" "$(as_nobody readers --json)"
	within 1990 2010 "$(reader_field wiegand0 .timing_us.period)"
	sim wiegand $card
	same "$(echo "$before" | jq -c '.[0].counters | [.ringing, .crosstalk]')" \
		"$(as_nobody readers --json | jq -c '.[0].counters | [.ringing, .crosstalk]')"
}

# How long a reply takes tells how many of its bits are ones.
test_other_users_cannot_time_a_pads_reply() {
	start scramblepad
	sleep 2
	before=$(as_nobody readers --json)
	sim pad 1 pin 7777
	same "$before" "$(as_nobody readers --json)"
	same 1 "$(reader_field scramblepad0 .counters.pins)"
	sleep 1
	same 1 "$(as_nobody readers --json | jq '.[0].counters.pins')"
}

slow_test_monitor_follows_drivers_readers_and_links() {
	doorctl monitor --json >changes &
	sleep 1
	for _ in 1 2; do
		load wiegand
		sleep 0.2
		dtoverlay wiegand
		sim dip 17 width=300000 pause=200
		rmmod wiegand
		sleep 0.2
		dtoverlay -r
	done
	cycle="added up link down link up removed up"
	same "$cycle $cycle" "$(jq -r '.event + " " + .link' changes | xargs)"
}

test_a_trace_replays_to_the_same_cards() {
	start wiegand label=back
	doorctl trace back --output fault.edges --seconds 2 2>messages &
	sleep 0.5
	has "$(doorctl trace wiegand0 2>&1)" "being traced already"
	sim wiegand $card
	# Too late to see the pulses, but evenly so: an end that is later than the rest gives a doubt.
	sim late 100 105
	sim wiegand 32:1ea68671
	wait
	heard "$card_event" "card 32:1ea68671"
	has "$(cat messages)" "holds every PIN"
	same 600 "$(stat -c %a fault.edges)"
	sim reset
	sim play fault.edges
	heard "$card_event" "card 32:1ea68671"
}

slow_test_a_trace_is_written_as_vcd_and_ends_with_its_reader() {
	start em4100
	doorctl trace /dev/em4100-0 --format vcd >tag.vcd 2>messages &
	sleep 0.5
	sim dip 25 width=500
	dtoverlay -r
	wait
	has "$(cat messages)" "em4100-0 has gone"
	has "$(cat tag.vcd)" "\$var wire 1 a data \$end"
	same "1a 0a 1a" "$(grep '^[01]a' tag.vcd | xargs)"
	within 470 530 "$(awk '/^#/ { t[n++] = substr($1, 2) } END { print t[2] - t[1] }' tag.vcd)"
}

test_a_killed_trace_frees_the_reader() {
	start wiegand
	doorctl trace wiegand0 >/dev/null 2>&1 &
	sleep 0.5
	kill -KILL $!
	wait || true
	has "$(doorctl trace wiegand0 --seconds 0.1 2>&1)" "0 edges recorded"
	has "$(doorctl trace nosuch 2>&1)" "no reader is called nosuch"
}

test_doctor_finds_nothing_wrong_with_good_readers() {
	start scramblepad
	start wiegand
	start em4100
	sim wiegand $card $card
	sim keys '1234#'
	sim noise 25 rate=35000
	sim em4100 8201050d36
	same "Nothing is wrong with the 3 readers." "$(doorctl doctor)"
}

slow_test_doctor_finds_what_is_missing() {
	same readers:missing-overlay "$(advice)"
	load em4100
	same em4100:missing-overlay "$(advice)"
	dtoverlay em4100 confirm-reads=99
	dtoverlay wiegand
	dtoverlay door
	same "wiegand@11:missing-module em4100@19:not-bound front:strike:missing-module" "$(advice)"
	! doorctl doctor >/dev/null || fail "doctor found faults, and exited with 0"
}

slow_test_doctor_finds_wiegand_faults() {
	load wiegand
	while read -r code action; do
		dtoverlay wiegand
		sleep 0.1
		eval "$action"
		sleep 0.3
		doorctl readers
		same "wiegand0:$code" "$(advice)"
		dtoverlay -r
		sim reset
	done <<-END
		stuck-line sim set 27 0
		floating-line sim noise 17 seconds=0.2
		ringing sim wiegand $card ring=30
		crosstalk sim wiegand $card crosstalk=1 width=100
		swapped-lines sim wiegand $card d0=27 d1=17
		dead-line sim wiegand $card d0=5
		uneven-rhythm sim wiegand $card uneven=300
		wrong-polarity sim set 17 0; sim set 27 0; sleep 1; sim wiegand $card invert=1
	END
}

slow_test_doctor_finds_pad_and_tag_faults() {
	start scramblepad pad2
	start em4100
	sim em4100 8201050d36 invert=1
	sleep 10
	same "scramblepad1:no-answer em4100-0:wrong-polarity" "$(advice)"
	dtoverlay -R
	exec 3<&-
	rmmod em4100
	start scramblepad rx-active-low=0
	sleep 2
	same "scramblepad0:stuck-line" "$(advice)"
}

slow_test_doctor_finds_a_cables_echo_and_stretch() {
	load scramblepad
	while read -r expected cable; do
		sim pad 1 on
		# shellcheck disable=SC2086 # there may be two settings
		sim pads $cable
		dtoverlay scramblepad
		sleep 1
		same "$cable: ${expected%-}" "$cable: $(advice)"
		dtoverlay -r
		sim reset
	done <<-END
		- clock=120 stretch=50
		scramblepad0:echo echo=3
		scramblepad0:stretched-pulses stretch=280 clock=90
	END
}

slow_test_doctor_finds_pins_that_are_wrong() {
	start wiegand green=off
	load ledtrig-pattern
	dtoverlay door exit=off strike-active-low
	dtoverlay door strike=off label=back
	same "door-leds@0:not-bound wiegand@11:reserved-pin door-leds@16:strike-starts-on" "$(advice)"
}

run_timed_tests
