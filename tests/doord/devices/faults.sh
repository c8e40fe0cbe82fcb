#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# The controller's own faults.
# shellcheck source=common.sh
. "$TOP/tests/doord/devices/common.sh"

test_after_kill_or_stop_during_an_unlock_the_door_locks_on_time() {
	wiegand_door "unlock-ms = 2000"
	for signal in STOP KILL; do
		sim wiegand $ADA
		unlocked
		kill -s $signal "$doord"
		sleep 10
		[ $signal = KILL ] || kill -s CONT "$doord"
		sleep 1
	done
	start
	sleep 3
	unlocks 2000 2000
}

test_a_kill_between_any_two_writes_to_the_strike_leaves_it_locked() {
	wiegand_door
	stop
	for moment in 1 2 3 4 5 6 7 8 9 10 11; do
		# A trigger that is not chosen yet, and so will repeat for ever until told otherwise.
		echo none >/sys/class/leds/front:strike/trigger
		LD_PRELOAD=$TOP/build/tests/doord/disk.so STRIKE_KILL=$moment \
			doord --config config --state "$state" --socket "$DOORWIRE_SOCKET" 2>/dev/null &
		doord=$!
		sleep 0.2
		doorctl unlock front --seconds 2 || true
		sleep 2.5
		doorctl unlock front || true
		sleep 0.2
		doorctl lock front || true
		kill "$doord" || true
		wait "$doord" || echo "$moment" >>killed
		sleep 3
		same 0 "$(sim get 22)"
		case $(high_for 22) in
		"" | 2000 | "2000 500" | "2000 "2??) ;;
		*) fail "killed after write $moment: unlocked for $(high_for 22)" ;;
		esac
		sim forget
	done
	same 11 "$(wc -l <killed)"
}

test_what_was_presented_while_doord_was_stopped_opens_nothing() {
	wiegand_door
	kill -s STOP "$doord"
	sim wiegand $ADA
	press $EXIT
	sleep 15
	kill -s CONT "$doord"
	sleep 1
	logged access too-late
	unlocks
}

test_starts_stops_reloads_and_overlays_never_pulse_the_strike() {
	wiegand_door
	# This leaves a pattern in the kernel, which a careless write would play again.
	sim wiegand $ADA
	sleep 1
	for signal in TERM KILL INT; do
		stop $signal
		start
		kill -s HUP "$doord"
		sleep 1
	done
	dtoverlay -r door
	dtoverlay door
	sleep 2
	rmmod ledtrig-pattern
	load ledtrig-pattern
	sleep 2
	stop
	unlocks 500
}

test_a_kernel_without_hr_pattern_works_too() {
	wiegand_door
	stop
	# An unprivileged doord that may not write it takes the same path as on older kernels.
	chown -R 60001 . /dev/wiegand0 /sys/class/leds/front:strike/pattern \
		/sys/class/leds/front:strike/repeat
	chmod 400 /sys/class/leds/front:strike/hr_pattern
	cp "$(command -v doord)" doord
	setpriv --reuid 60001 --regid 60001 --clear-groups ./doord --config config --state state \
		--socket socket 2>>doord.log &
	doord=$!
	eventually doorctl unlock front --seconds 12
	sleep 13
	within 11980 12100 "$(high_for 22)"
	sim forget
	sim wiegand $ADA
	kill -s KILL "$doord"
	sleep 2
	within 490 530 "$(high_for 22)"
}

test_with_the_clock_in_the_past_nobody_whose_end_date_is_near_gets_in() {
	wiegand_door
	doorctl add Bob --door front --card $BOB --valid-until 2030-01-13
	now=$(date +%s)
	for time in 86400 $((now - 86400)); do
		stop
		date -s "@$time"
		start
		sim wiegand $ADA $BOB pause=700
		shows "ALARM clock-wrong"
	done
	doorctl clock accept
	sim wiegand $BOB pause=700
	date -s "@$now"
	logged access ok clock-wrong ok clock-wrong ok
	unlocks 500 500 500
}

test_old_events_are_dropped_by_age() {
	wiegand_door "[site]" "log-max-days = 30"
	sim wiegand $BOB
	date -s '20 days'
	sim wiegand $ADA
	sleep 1
	logged access unknown-card ok
	date -s '20 days'
	sleep 2
	logged access ok
	date -s '40 days ago'
	doorctl log --verify
}

test_with_the_disk_full_doors_work_and_an_alarm_says_what_is_not_logged() {
	mkdir disk
	mount -t tmpfs -o size=2m disk disk
	trap 'umount -l disk' EXIT
	state=$PWD/disk
	wiegand_door "repeat-ms = 0"
	doorctl add Bob --door front --card $BOB --uses 1
	cat /dev/zero >disk/filler || true
	sim wiegand $ADA $BOB $BOB pause=700
	unlocks 500 500
	has "$(doorctl status)" "ALARM log-failing"
	has "$(doorctl status)" "4 events since"
	has "$(doorctl add Cy 2>&1)" "disk is full"
	has "$(cat doord.log)" "not logged: access front street granted ok Bob"
	rm disk/filler
	sleep 2
	logged access ok ok used-up
	logged alarm +log-failing -log-failing
	doorctl log --verify

	# It also starts on a full disk.
	stop
	cat /dev/zero >disk/filler || true
	start
	sim wiegand $ADA $BOB pause=700
	unlocks 500 500 500
}

run_tests
