#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# Kernels whose timers are coarse. The suite boots one with each of the two words below.
# shellcheck source=common.sh
. "$TOP/tests/kernel/modules/common.sh"

test_a_kernel_without_high_resolution_is_refused() {
	grep -qw highres=off /proc/cmdline || skip "needs highres=off"
	for driver in scramblepad wiegand em4100; do
		load $driver
		dtoverlay $driver
		has "$(dmesg | grep " $driver ")" "needs high-resolution timers"
		same "" "$(find /dev -name "$driver*")"
	done
}

# As for a built-in driver: the kernel switches only once it has a good clock source.
test_a_probe_just_before_the_switch_to_high_resolution_works() {
	grep -qw clocksource=jiffies /proc/cmdline || skip "needs clocksource=jiffies"
	clocks=/sys/devices/system/clocksource/clocksource0
	same jiffies "$(cat $clocks/current_clocksource)"
	load wiegand
	dtoverlay wiegand &
	sleep 1
	same "" "$(find /dev -name 'wiegand*')"
	cut -d' ' -f1 $clocks/available_clocksource >$clocks/current_clocksource
	wait
	listen /dev/wiegand0
	sim wiegand $card
	heard "$card_event"
}

run_tests
