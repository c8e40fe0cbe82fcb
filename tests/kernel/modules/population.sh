#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# The population of sound signals, through the loaded modules. Usage: population.sh READERS
# shellcheck source=common.sh
. "$TOP/tests/kernel/modules/common.sh"

readers=$1 family=0 status=0

# row DEVICE OVERLAY [PARAMETER]...: the families come in the order of population.h.
row() {
	device=$1
	shift
	dtoverlay "$@"
	sleep 1
	survey $family "$readers" "/dev/$device" || status=1
	dtoverlay -R
	sim reset
	family=$((family + 1))
}

load wiegand em4100 scramblepad
row wiegand0 wiegand
row wiegand0 wiegand
row wiegand0 wiegand keypad=burst6
row wiegand0 wiegand keypad=buffered
row wiegand0 wiegand keypad=number pin-bits=34
row wiegand0 wiegand keypad=bcd
row wiegand0 wiegand keypad=packed
row wiegand0 wiegand clock-data
row em4100-0 em4100
row scramblepad0 scramblepad
row scramblepad0 scramblepad
survey 0 "$readers" baseline
exit $status
