#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# No LED or beeper stays on at removal or suspend. shutdown.sh has the third way to stop.
# shellcheck source=lights.sh
. "$TOP/tests/kernel/modules/lights.sh"

now_ms() {
	echo $(($(sim figure now-ns) / 1000000))
}

# The kernel waits a second with its devices suspended. On the lab's clock that can be 0.1 s.
suspend_and_resume() {
	echo 1 >/sys/module/suspend/parameters/pm_test_delay
	echo devices >/sys/power/pm_test
	echo freeze >/sys/power/state
}

# Print the control byte of the last poll that each pad had before the bus fell silent.
controls_in_suspend() {
	sim frames | awk '$3 == "reply" { next }
		end && $1 - end > 50000 { for (pad in control) print control[pad]; exit }
		{ end = $2 }
		$3 !~ /^(04|15|16)/ { control[substr($3, 3, 1)] = substr($3, 1, 2) }' |
		sort | uniq -c | xargs
}

slow_test_removal_turns_off_sixteen_pads_within_a_second() {
	light_pads
	before=$(now_ms)
	dtoverlay -r
	within 0 1000 $(($(now_ms) - before))
	same "16 00" "$(pad_controls)"
	same 0 "$(sim get 23)"
}

slow_test_removal_turns_off_pads_whose_answers_are_noise() {
	light_pads
	# Too slow for a storm, so each poll listens for as long as it may.
	sim noise 24 rate=2000 seconds=5 &
	sleep 0.1
	dtoverlay -r
	same "16 00" "$(pad_controls)"
}

test_unloading_turns_off_a_pad_though_a_frame_is_spoilt() {
	start scramblepad poll-interval-ms=10000
	echo red on >&3
	exec 3<&-
	sleep 1
	same 10 "$(pad_field 1 control)"
	sim forget
	sim stall 5 1500
	rmmod scramblepad
	same "1 00" "$(pad_field bus bad-frames) $(pad_field 1 control)"
}

test_removal_turns_off_a_wiegand_reader() {
	light_wiegand
	dtoverlay -r
	same "1 1 1" "$(wiegand_levels)"
}

slow_test_suspend_turns_off_sixteen_pads_until_resume() {
	light_pads
	sim forget
	suspend_and_resume
	eventually pads_show "16 28"
	same "16 00" "$(controls_in_suspend)"
}

slow_test_suspend_ends_a_timed_indicator_and_keeps_the_modes() {
	start scramblepad poll-interval-ms=20
	printf 'red on\nbeep 60000\nsilent on\nscramble off\n' >&3
	eventually pads_show "1 1b"
	sim forget
	suspend_and_resume
	eventually pads_show "1 13"
	same "1 03" "$(controls_in_suspend)"
}

slow_test_suspend_turns_off_a_wiegand_reader_until_resume() {
	light_wiegand
	echo red 60000 >&3
	sim forget
	suspend_and_resume
	for line in 6 12; do
		same "1 0" "$(sim outputs $line | awk '{ print $3 }' | xargs)"
		within 50000 5000000 \
			"$(sim outputs $line | awk '{ span = $1 - last; last = $1 } END { print span }')"
	done
	same "1 0 0" "$(wiegand_levels)"
}

run_timed_tests
