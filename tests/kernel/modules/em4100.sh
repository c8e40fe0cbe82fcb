#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# em4100.ko, from its GPIO line to its device.
# shellcheck source=common.sh
. "$TOP/tests/kernel/modules/common.sh"

test_a_tag_is_reported_once_for_each_visit() {
	start em4100
	sim em4100 8201050d36 frames=40
	sim em4100 8201050d36 0102030405 frames=4
	heard "card em4100:8201050d36" "card em4100:8201050d36" "card em4100:0102030405"
}

test_an_electra_fob_is_confirmed_like_any_tag() {
	start em4100
	sim em4100 8201050d36+7E1EAAAAAAAAAAAA frames=2
	heard
	sim em4100 8201050d36+7E1EAAAAAAAAAAAA frames=12
	sim em4100 0102030405+7E71000000000000 frames=3 bit=256
	heard "card em4100:8201050d36" "card em4100:0102030405"
}

test_two_frames_or_id_zero_make_no_card() {
	start em4100
	sim em4100 8201050d36 frames=2
	sim em4100 0000000000 frames=6
	heard
}

test_every_clock_and_skew_is_read() {
	start em4100
	for options in bit=205 bit=256 bit=307 bit=410 bit=614 skew=84 skew=-84 "bit=256 skew=60"; do
		# shellcheck disable=SC2086 # there may be two
		same "$options: 2 0 0" "$options: $(trial em4100 2 $options | cut -d' ' -f1-3)"
	done
}

test_a_tag_is_read_out_of_noise_at_most_a_frame_later() {
	start em4100
	# shellcheck disable=SC2046 # four figures
	set -- $(trial em4100 10 noise=35500)
	same "10 0 0" "$1 $2 $3"
	within 0 42000 "$4"
}

test_a_line_that_chatters_as_its_interrupt_comes_back_is_throttled() {
	start em4100
	sim late 0 0
	before=$(sim figure irqs)
	echo chatter 25 20000 >/sys/kernel/debug/lab/chip
	sim noise 25 seconds=0.2
	echo chatter 25 0 >/sys/kernel/debug/lab/chip
	within 100 1000 $(($(sim figure irqs) - before))
	sim em4100 8201050d36
	heard "card em4100:8201050d36"
}

test_an_inverting_front_end_needs_active_low() {
	start em4100 active-low=1
	sim em4100 8201050d36
	heard
	sim em4100 8201050d36 invert=1
	heard "card em4100:8201050d36"
}

slow_test_every_recording_gives_its_expected_result() {
	need_shared
	load em4100
	played=0
	recordings=$(grep -l '^# protocol: em4100' "$shared"/captures/*.edges)
	for file in $recordings; do
		frames=$(sed -n 's/.*; \([0-9]*\) whole frame.*/\1/p' "$file")
		# Recordings of other things must give nothing even at the lowest setting.
		dtoverlay em4100 confirm-reads=$((${frames:-1} < 3 ? ${frames:-1} : 3))
		listen /dev/em4100-0
		expected=$(sed -n 's/^# expect: em4100 \([0-9A-F]*\).*/card em4100:\L\1/p' "$file")
		for wake in 0 90; do
			# The debug kernel stalls while it frees the last commands' memory.
			sleep 0.1
			sim play "$file" wake=$wake
			same "$file $expected" "$file $(events quiet=600 <&3)"
		done
		dtoverlay -r
		played=$((played + 1))
	done
	within 20 100 $played
}

run_timed_tests
