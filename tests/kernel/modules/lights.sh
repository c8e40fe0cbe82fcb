# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=sh
# Sixteen Scramblepads and a Wiegand reader, for the tests of their indicators.
# shellcheck source=common.sh
. "$TOP/tests/kernel/modules/common.sh"

# Print each control byte that a pad has, after the number of pads that have it.
pad_controls() {
	sim pads | sed -n 's/.* control=\([0-9a-f]*\).*/\1/p' | sort | uniq -c | xargs
}

pads_show() {
	[ "$(pad_controls)" = "$1" ]
}

# Print the levels of red, green and the beeper, which are on while low.
wiegand_levels() {
	echo "$(sim get 5) $(sim get 6) $(sim get 12)"
}

light_pads() {
	sixteen_pads
	for device in /dev/scramblepad*; do
		printf 'green on\nbeep on\n' >"$device"
	done
	eventually pads_show "16 28"
}

light_wiegand() {
	start wiegand red=5 green=6 beeper=12
	printf 'green on\nbeep on\n' >&3
	same "1 0 0" "$(wiegand_levels)"
}
