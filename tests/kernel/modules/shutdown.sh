#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# A real power-off, which the lab holds for a minute once the readers' devices have had their turn.
# The guest is of no use afterwards, so there is one test.
# shellcheck source=lights.sh
. "$TOP/tests/kernel/modules/lights.sh"

test_shutdown_turns_off_every_indicator_for_good() {
	echo hold >/sys/kernel/debug/lab/shutdown
	light_pads
	light_wiegand
	busybox poweroff -f -n &
	eventually grep -q held /sys/kernel/debug/lab/shutdown
	same "16 00, 1 1 1" "$(pad_controls), $(wiegand_levels)"

	sim forget
	echo red on >/dev/scramblepad0
	echo red on >/dev/wiegand0
	sleep 1
	same "16 00, 1 1 1" "$(pad_controls), $(wiegand_levels)"
	same "0 " "$(sim get 23) $(sim outputs 23)"
}

run_tests
