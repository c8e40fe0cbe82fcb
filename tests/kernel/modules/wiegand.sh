#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# wiegand.ko, from its GPIO lines to its device.
# shellcheck source=common.sh
. "$TOP/tests/kernel/modules/common.sh"

check_condition() {
	# shellcheck disable=SC2046,SC2086 # split the options, and the four figures
	set -- $(trial wiegand 12 $options)
	case $expected in
	right) same "$name: 12 0 0" "$name: $1 $2 $3" ;;
	refused) same "$name: 0 12 0" "$name: $1 $2 $3" ;;
	esac
}

test_every_wiring_condition() {
	load wiegand
	each_condition check_condition
}

test_a_frame_is_delivered_within_three_periods() {
	start wiegand
	for period in 1000 2000 20000; do
		within $((2 * period)) $((3 * period)) "$(trial wiegand 3 period=$period | cut -d' ' -f4)"
	done
}

# A stall stops one CPU, and the lab's simulated reader may then run on the other.
need_one_cpu() {
	[ "$(nproc)" = 1 ] || skip "a stall needs a guest with one CPU"
}

# expect_trial LEAST_RIGHT COUNT OPTION...: so many are read, and none is wrong.
expect_trial() {
	least=$1 count=$2
	shift 2
	# shellcheck disable=SC2046 # split the four figures
	set -- "$*" $(trial wiegand "$count" width=50 period=1000 "$@")
	same "$1: 0 wrong" "$1: $4 wrong"
	within "$least" "$count" "$2"
}

test_late_interrupts_and_short_stalls_lose_no_card() {
	need_one_cpu
	start wiegand
	expect_trial 29 30 stall=850
	expect_trial 29 30 late=600
}

test_a_long_stall_makes_no_other_card_and_no_key() {
	need_one_cpu
	start wiegand card-bits=26
	expect_trial 4 4
	expect_trial 0 20 stall-from=2000 stall=7000
	expect_trial 0 20 stall-from=1000 stall=20000 at-start=1
	expect_trial 0 20 stall-from=1000 stall=20000 at-end=1
}

test_a_slow_wake_gives_the_card_with_a_doubt() {
	need_one_cpu
	start wiegand
	sim wiegand $card 34:08a640910 37:108a640910 wake=80
	heard "$card_event doubt=late" "card 34:08a640910 doubt=late" "card 37:108a640910 doubt=late"
	sim keys '0815#' wake=700
	same "pin 0815" "$(pins_and_errors)"
}

test_card_bits_removes_the_doubt_and_refuses_other_lengths() {
	need_one_cpu
	start wiegand card-bits=34 card-bits3=37
	sim wiegand $card 34:08a640910 37:108a640910 wake=80
	heard "error wrong-length hint=card-bits" "card 34:08a640910" "card 37:108a640910"
	! command -v doorctl >/dev/null || has "$(doorctl doctor --json)" '"code":"wrong-length"'
}

test_a_bad_card_bits_fails_the_probe() {
	load wiegand
	for parameters in card-bits=3 card-bits=257 card-bits=0 card-bits=26,clock-data; do
		dtoverlay wiegand "$parameters"
		[ ! -e /dev/wiegand0 ] || fail "$parameters gave a reader"
		has "$(dmesg | tail -n 3)" "card-bits"
		dtoverlay -R
	done
}

# spikes COUNT APART_US: write spikes.edges, with so many on D0.
spikes() {
	awk -v count="$1" -v apart="$2" 'BEGIN {
		print 0, "d0", 1
		for (i = 1; i <= count; i++)
			printf "%d d0 0\n%d d0 1\n", i * apart, i * apart + 2
	}' >spikes.edges
}

test_spikes_from_the_mains_are_reported_and_let_cards_through() {
	start wiegand
	spikes 450 20000
	sim play spikes.edges &
	sleep 6
	heard "error noise"
	# With D0 idle for all but one bit, the two players seldom meet on it.
	sim wiegand 34:3fffffffd 34:3ffffffef width=400 period=2350 pause=500
	same "card 34:3fffffffd card 34:3ffffffef" "$(events <&3 | cut -d' ' -f1,2 | xargs)"
	wait
	! command -v doorctl >/dev/null || has "$(doorctl doctor --json)" '"code":"noise"'
}

test_a_card_that_spikes_have_damaged_is_blamed_on_noise() {
	start wiegand
	spikes 60 20000
	sim play spikes.edges &
	sleep 0.5
	sim wiegand 34:3fffffffd width=400 period=2350 missing=13
	wait
	has "$(events quiet=200 <&3 | head -n 1)" "error noise"
}

test_a_spike_is_left_out_after_a_slow_wake_too() {
	start wiegand
	for bit in 2 9 20; do
		sim wiegand $card spike=$bit wake=80
		heard "$card_event doubt=late"
	done
	for bit in 2 3; do
		sim keys '1234#' spike=$bit wake=100
		same "pin 1234" "$(pins_and_errors)"
	done
}

test_four_spikes_are_no_digit_of_a_pin() {
	start wiegand
	spikes 4 900
	sim play spikes.edges
	sleep 1
	sim keys '7319#' width=400 period=2350
	same "error noise" "$(pins_and_errors)"
	sim keys '07319#' width=20 period=900
	same "pin 07319" "$(pins_and_errors)"
}

test_keys_are_read_although_the_worker_is_kept_waiting() {
	need_one_cpu
	start wiegand
	# The first key takes 60 ms, and is over 50 ms later. The second begins at 260 ms.
	for delay in 0.01 0.07 0.08 0.1; do
		sim keys 57 period=20000 pause=200 &
		sleep $delay
		sim hog 300000
		wait
		heard "key 5" "key 7"
	done
}

test_doctor_names_interrupt_latency() {
	need_one_cpu
	command -v doorctl >/dev/null || skip "this guest has no doorctl"
	start wiegand
	expect_trial 0 6 stall=5000
	has "$(events <&3)" "error late-interrupt"
	has "$(doorctl doctor --json)" '"code":"interrupt-latency"'
	lacks "$(doorctl doctor --json)" frame-gap-us
}

test_cards_keep_every_bit() {
	start wiegand
	long=256:$(printf '%063d' 0)1
	sim wiegand $card 26:2c609a4 32:00000001 35:400000000 "$long"
	heard "$card_event" "card 26:2c609a4 parity=bad" "card 32:00000001" "card 35:400000000" \
		"card $long"
}

test_more_than_256_bits_is_an_error() {
	start wiegand
	sim wiegand "257:$(printf '%065d' 5)" "1024:$(printf '%0256d' 5)" $card period=500
	heard "error too-long" "error too-long" "$card_event"
}

test_the_real_recording_gives_its_two_cards() {
	need_shared
	start wiegand
	sim play "$shared/captures/sr-wiegand34-45320488.edges"
	heard "card 34:08a640910" "card 34:08a640910"
	need_one_cpu
	sim play "$shared/captures/sr-wiegand34-45320488.edges" wake=700
	heard "card 34:08a640910 doubt=late" "card 34:08a640910 doubt=late"
}

test_dips_and_spikes_make_nothing() {
	start wiegand
	sim dip 17 27 width=2000
	sim dip 17 27 width=60000
	sim dip 17
	sim dip 27 width=40
	heard
}

test_lines_held_low_take_the_link_down() {
	start wiegand
	sim dip 17 27 width=2000000 pause=200
	sim wiegand $card
	heard "link down" "link up" "$card_event"
}

test_a_floating_input_is_throttled_and_recovers() {
	start wiegand
	before=$(sim figure irqs)
	sim noise 17 seconds=12
	within 1 20000 $(($(sim figure irqs) - before))
	sleep 0.9
	sim wiegand $card
	heard "error storm" "$card_event"
}

test_slow_noise_that_goes_on_is_throttled_too() {
	start wiegand
	before=$(sim figure irqs)
	sim noise 17 rate=20000 seconds=2
	within 4000 13000 $(($(sim figure irqs) - before))
	sleep 0.9
	sim wiegand $card
	# Noise on either side of a rest may also be refused as a frame.
	same "error storm
$card_event" "$(events <&3 | grep -E '^(error storm|card|key|pin)')"
}

test_an_uneven_reader_is_pointed_to_frame_gap_us() {
	start wiegand
	sim wiegand $card uneven=150
	result=$(events <&3)
	has "$result" "hint=frame-gap-us"
	lacks "$result" card
}

test_an_idle_reader_sets_no_timer() {
	start wiegand
	sim keys 1
	has "$(cat /proc/timer_list)" worker_deadline_timer
	sleep 6
	lacks "$(cat /proc/timer_list)" "[wiegand]"
	lacks "$(cat /proc/timer_list)" worker_
}

test_keys_make_pins_at_ten_a_second() {
	start wiegand
	for bits in 4 8; do
		sim keys '0815#' bits=$bits
		heard "key 0" "key 8" "key 1" "key 5" "key #" "pin 0815"
	done
}

pins_and_errors() {
	events <&3 | grep -v '^key' | xargs
}

test_pins_are_cleared_timed_out_and_dropped() {
	start wiegand
	sim keys '12*34##'
	sim keys 1
	sleep 5
	sim keys '2345#'
	sim keys '12C#'
	sim keys 12
	sim wiegand 8:e2
	sim keys "#$(printf '%033d' 7)#"
	same "pin 34 pin 2345 error bad-key error bad-key error pin-too-long" "$(pins_and_errors)"
}

test_pin_length_and_key_timeout_are_settable() {
	start wiegand pin-length=4 key-timeout-ms=500
	sim keys 9
	sleep 0.5
	sim keys 0815
	same "pin 0815" "$(pins_and_errors)"
}

test_a_buffered_keypad_shows_no_damaged_bits() {
	start wiegand keypad=buffered pin-facility-code=99
	sim wiegand $card 26:0c60001 26:0c609a5 25:0c609a4 26:22a7c24
	heard "pin 1234 keypad=buffered" "error bad-pin-frame" "error bad-pin-frame" \
		"card 26:22a7c24 parity=ok facility=21 number=15890"
}

test_a_packed_keypad_shows_no_damaged_bits() {
	start wiegand keypad=packed
	sim wiegand 20:0815b 32:1234567b 32:1234567a 31:1234567b 4:b $card
	heard "pin 0815" "pin 1234567" "error bad-pin-frame" "error bad-pin-frame" "$card_event"
}

test_leds_and_beeper_follow_commands() {
	start wiegand red=5 green=6 beeper=12
	same "1 1 1" "$(sim get 5) $(sim get 6) $(sim get 12)"
	sim forget
	printf 'red on\nbeep 150\n' >&3
	same "0 1 0" "$(sim get 5) $(sim get 6) $(sim get 12)"
	sleep 1
	within 149000 151000 "$(sim outputs 12 | awk '{ span = $1 - last; last = $1 } END { print span }')"
	refused "not supported" 'yellow-left on\n'
	refused "not supported" 'prompt\n'
	dtoverlay -r
	same 1 "$(sim get 5)"
}

test_several_readers_work_at_once() {
	start wiegand
	dtoverlay wiegand d0=5 d1=6
	exec 4</dev/wiegand1
	sleep 0.1
	sim wiegand 32:1ea68671 32:7186a61e d0=5 d1=6 period=1100 width=100 &
	sim wiegand $card $card width=100
	wait
	heard "$card_event" "$card_event"
	same "card 32:1ea68671 card 32:7186a61e" "$(events <&4 | xargs)"
}

run_timed_tests
