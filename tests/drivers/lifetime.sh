#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# Readers come and go in mid-frame. ROUNDS says how often.
# shellcheck source=common.sh
. "$TOP/tests/drivers/common.sh"

drivers="scramblepad wiegand em4100"

setup() {
	# shellcheck disable=SC2086 # three names
	load $drivers
	for name in $drivers; do
		dtoverlay "$name"
	done
}

# churn REMOVE RESTORE [BLOCK]: with every wire busy, and readers blocked if BLOCK is given.
churn() {
	while :; do sim wiegand "200:$(printf '%050d' 5)" pause=0; done &
	wiegand_traffic=$!
	while :; do sim em4100 8201050d36 frames=9 bit=614 pause=0; done &
	em4100_traffic=$!
	for round in $(seq "${ROUNDS:-5}"); do
		blocked=
		for device in ${3:+/dev/scramblepad0 /dev/wiegand0 /dev/em4100-0}; do
			# shellcheck disable=SC2034 # the lines are thrown away
			{ while read -r line; do :; done; } <"$device" 2>/dev/null &
			blocked="$blocked $!"
		done
		echo "beep 30" >/dev/scramblepad0
		sleep "0.0$((round % 8 + 2))"
		$1
		same 0 "$(sim get 23)"
		# shellcheck disable=SC2086 # each must wake up and end
		[ -z "$blocked" ] || wait $blocked
		$2
	done
	kill $wiegand_traffic $em4100_traffic
	sleep 2
	all_work
}

all_work() {
	listen /dev/wiegand0
	sim wiegand $card
	heard "$card_event"
	listen /dev/em4100-0
	sim em4100 0102030405
	heard "card em4100:0102030405"
	listen /dev/scramblepad0
	sim pad 1 pin 1234
	has "$(events <&3)" "pin 1234"
}

binding() {
	for device in scramblepad@17 wiegand@11 em4100@19; do
		echo $device >"/sys/bus/platform/drivers/${device%@*}/$1"
	done
}

remove_overlays() {
	for name in $drivers; do
		echo "remove $name" >/sys/kernel/debug/lab/overlays
	done
}

apply_overlays() {
	for name in $drivers; do
		[ -e "$name.dtbo" ] || dtparams "$LAB_OVERLAYS/$name.dtbo" "$name.dtbo"
		echo "apply $name $PWD/$name.dtbo" >/sys/kernel/debug/lab/overlays
	done
}

test_unbinding() {
	churn "binding unbind" "binding bind" block
}

test_removing_overlays() {
	churn remove_overlays apply_overlays block
}

test_unloading() {
	churn "rmmod $drivers" "load $drivers"
}

test_an_open_file_holds_the_module_but_not_the_device() {
	listen /dev/wiegand0
	has "$(rmmod wiegand 2>&1)" "in use"
	binding unbind
	binding bind
	has "$(cat <&3 2>&1)" "No such device"
	all_work
}

test_suspend_drops_a_pin_and_resume_carries_on() {
	echo 0 >/sys/module/suspend/parameters/pm_test_delay
	echo platform >/sys/power/pm_test
	listen /dev/wiegand0
	echo red on >/dev/scramblepad0
	sim keys 12
	for _ in 1 2 3; do
		echo freeze >/sys/power/state
	done
	sleep 0.1
	sim keys '34#'
	has "$(events <&3)" "pin 34"
	sim pad 1 on
	sleep 1
	same 10 "$(pad_field 1 control)"
	all_work
}

test_suspend_in_a_storm() {
	echo 0 >/sys/module/suspend/parameters/pm_test_delay
	echo platform >/sys/power/pm_test
	for line in 17 24 25; do
		sim noise $line seconds=0.2
		echo freeze >/sys/power/state
	done
	sleep 1
	all_work
}

run_tests
