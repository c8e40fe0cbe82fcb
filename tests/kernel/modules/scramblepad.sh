#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# scramblepad.ko, from its GPIO lines to its devices.
# shellcheck source=common.sh
. "$TOP/tests/kernel/modules/common.sh"

online() {
	start scramblepad "$@"
	sleep 1
	events <&3 >/dev/null
}

test_pins_cards_and_information_are_answered() {
	start scramblepad
	sleep 1
	sim pad 1 pin 0815
	sim pad 1 say C2D14E
	sim pad 1 card 00345678
	heard "link up" "pin 0815" "card match:00345678"
	sleep 0.1
	same 8 "$(pad_field 1 acks)"
}

test_pulses_are_within_5_us_and_acknowledges_prompt() {
	online
	sim forget
	sim pad 1 pin 1234
	sim pad 1 card 12345678
	sleep 6
	same 0 "$(pad_field bus bad-frames)"
	sim frames | awk '
		previous == "reply" { print "first", $3, $1 - end }
		previous == "041B" && $3 == "041B" { print "second", $3, $1 - end }
		{ previous = $3; end = $2 }' >acknowledges
	same 6 "$(grep -c 041B acknowledges)"
	within 0 5000 "$(pad_field bus worst-error-ns)"
	while read -r which _ delay; do
		case $which in
		first) within 1 2000 "$delay" ;;
		second) within 4995 5005 "$delay" ;;
		esac
	done <acknowledges
}

test_a_pad_is_polled_four_times_a_second() {
	online
	before=$(pad_field 1 polls)
	sleep 10
	within 39 42 $(($(pad_field 1 polls) - before))
}

test_every_control_reaches_the_pad() {
	online
	while read -r control command; do
		echo "$command" >&3
		sleep 0.1
		same "$command: $control" "$command: $(pad_field 1 control)"
	done <<-END
		10 red on
		30 green on
		70 yellow-left on
		f0 yellow-right on
		f8 beep on
		fa silent on
		fb scramble off
		eb red off
		e9 silent off
		e8 scramble on
		e8 green 300
	END
	sleep 0.3
	same c8 "$(pad_field 1 control)"
	echo prompt >&3
	sleep 0.1
	same 1 "$(pad_field 1 prompts)"
}

test_a_command_does_not_wait_for_the_next_poll() {
	online poll-interval-ms=5000
	sim forget
	asked=$(($(sim figure now-ns) / 1000))
	echo green on >&3
	sleep 0.2
	within 0 30000 $(($(sim frames | awk '$3 == "201D" { print $1 }') - asked))
}

test_the_link_goes_down_and_up() {
	online
	sim pad 1 off
	sleep 13
	heard
	sleep 3
	heard "link down"
	sim pad 1 on
	sleep 1
	heard "link up"
	same 1 "$(pad_field 1 reads-cards)"
}

test_a_pad_that_reboots_unnoticed_is_enabled_again() {
	online
	sim pad 1 on
	sleep 1
	same 0 "$(pad_field 1 reads-cards)"
	sleep 30
	sim pad 1 card 12345678
	heard "card match:12345678"
}

test_a_resend_is_acknowledged_and_reported_once() {
	online
	sim pad 1 miss-acks 2
	sim pad 1 pin 1234
	sleep 1
	heard "pin 1234"
	same 6 "$(pad_field 1 acks)"
	sim pad 1 pin 1234
	heard "pin 1234"
}

test_slow_and_fast_pads_are_read_with_late_interrupts() {
	online
	for clock in 80 120; do
		sim pads clock=$clock delay=$((clock * 50))
		same "6 0 0" "$(trial scramblepad 6 late=150 seed=$clock | cut -d' ' -f1-3)"
	done
}

test_a_long_cable_is_read_through_its_echo_and_stretch() {
	online
	for cable in "echo=3 delay=300" "echo=70 delay=300" "echo=0 stretch=280" stretch=350 \
		"echo=400 delay=2000"; do
		# shellcheck disable=SC2086 # two settings
		sim pads $cable
		sim pad 1 pin 0815
		sim pad 1 card 00345678
		same "$cable: pin 0815 card match:00345678" "$cable: $(events <&3 | xargs)"
	done
}

two_pins() {
	sim pad 1 pin 0815
	sim pad 1 pin 815
	events <&3 | xargs
}

# A pad sends again after an error, so the test also fails on any error.
test_a_reply_is_read_however_soon_it_starts() {
	online poll-interval-ms=20
	for pad in "clock=100 stretch=0" "clock=80 stretch=0" "clock=120 stretch=350"; do
		for timing in 0,0 0,40 0,150 0,600 3,0 3,15 30,35 70,0 70,40 70,72 70,76 70,150; do
			settings="$pad echo=${timing%,*} delay=${timing#*,}"
			# shellcheck disable=SC2086 # four settings
			sim pads $settings
			got=$(two_pins)
			# The debug kernel's own checks now and then keep interrupts off for a
			# whole bit.  A fault of the driver's comes again with the same timing.
			if [ "$LAB_FLAVOUR" = debug ] && [ "$got" != "pin 0815 pin 815" ]; then
				got=$(two_pins)
			fi
			same "$settings: pin 0815 pin 815" "$settings: $got"
		done
	done
}

test_a_key_that_is_no_digit_is_acknowledged_and_is_no_pin() {
	online
	acks=$(pad_field 1 acks)
	sim pad 1 say 1234A5D
	sleep 1
	heard "error grammar"
	same $((acks + 2)) "$(pad_field 1 acks)"
}

test_damaged_replies_get_an_error_and_no_acknowledge() {
	online
	while read -r reason reply; do
		acks=$(pad_field 1 acks)
		# shellcheck disable=SC2086 # the reply is several words
		sim pad 1 $reply
		sleep 0.05
		heard "error $reason"
		same "$acks" "$(pad_field 1 acks)"
		sim pad 1 pin 4711
		heard "pin 4711"
		sleep 0.4
	done <<-END
		checksum exactly 1234D19
		address exactly 1234D27
		cut exactly 1234D18 cut=3
		grammar exactly 12A4D12
		merged-edges exactly 1234D18 spike=700
		merged-edges exactly 1234D18 spike=1100
		pulse-width exactly 1234D18 spike=700 width=100
		pulse-width raw 480,440,2780,440,480
		too-long exactly $(printf '%090d' 0)
	END
}

test_a_stuck_line_is_reported_once_and_recovers() {
	online
	sim set 24 0
	sleep 3
	same "error stuck" "$(events <&3 | tail -n 1)"
	sleep 3
	heard
	sim set 24 1
	sim pad 1 pin 1234
	has "$(events <&3)" "pin 1234"
}

test_noise_is_throttled_and_the_leds_still_work() {
	online
	sim noise 24 seconds=3 &
	sleep 1
	echo red on >&3
	sleep 1
	same 10 "$(pad_field 1 control)"
	wait
	sleep 1
	same "" "$(events <&3 | grep -v '^error ')"
	sim pad 1 pin 1234
	heard "pin 1234"
}

test_a_frame_spoilt_by_a_late_timer_is_sent_again() {
	online poll-interval-ms=10000
	sim forget
	sim stall 5 1500
	echo prompt >&3
	sleep 0.2
	same "1 1" "$(pad_field bus bad-frames) $(pad_field 1 prompts)"
}

slow_test_sixteen_pads_are_served_fairly() {
	sixteen_pads
	sleep 5
	for address in 13 14 16; do
		listen /dev/scramblepad$((address - 1))
		sim pad $address pin 13$address
		sim pad $address card 000000$address
		heard "pin 13$address" "card match:000000$address"
	done
	sim forget
	while :; do
		echo "red 20" >/dev/scramblepad0
		sleep 0.04
	done &
	sleep 10
	sim frames | awk '$3 ~ /^00/ && $3 !~ /^001/ { polls[substr($3, 3, 1)]++ }
		END { for (pad in polls) print polls[pad] }' | sort -n >polls
	same 15 "$(wc -l <polls)"
	within 7 40 "$(head -n 1 polls)"
	within 0 1 $(($(tail -n 1 polls) - $(head -n 1 polls)))
}

test_tx_is_left_idle_on_removal_in_mid_pulse() {
	load scramblepad
	cut_short=0
	for round in $(seq 12); do
		dtoverlay scramblepad
		sleep "0.00$((round % 10))"
		echo remove scramblepad >/sys/kernel/debug/lab/overlays
		same 0 "$(sim get 23)"
		sim outputs 23 | tail -n 2 | awk '{ span = $1 - last; last = $1 } END {
			exit (span - 480) ^ 2 < 400 || (span - 1160) ^ 2 < 400 || (span - 2780) ^ 2 < 400
		}' && cut_short=$((cut_short + 1))
	done
	within 1 12 $cut_short
}

run_timed_tests
