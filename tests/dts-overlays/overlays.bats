# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bats

load trees

setup_file() {
	echo '/dts-v1/; / { gpio: gpio { phandle = <99>; }; };' |
		dtc -q -@ -O dtb -o "$BATS_FILE_TMPDIR/bare.dtb"
}

# Print a bare tree with these overlays applied.
bare_with() {
	cp "$BATS_FILE_TMPDIR/bare.dtb" "$BATS_TEST_TMPDIR/bare.dtb"
	apply "$BATS_TEST_TMPDIR/bare.dtb" "$@" && flatten "$BATS_TEST_TMPDIR/bare.dtb"
}

cases() {
	grep "^$1," tests/dts-overlays/parameters
	[ "$1" = scramblepad ] || return 0
	for pad in {1..16}; do
		printf 'scramblepad,pad%d: pad@%x status okay\n' "$pad" "$pad"
		printf 'scramblepad,label%d=hall: pad@%x label hall; pad@%x status okay\n' \
			"$pad" "$pad" "$pad"
	done
}

check_parameters() {
	local names before plain

	plain=$(bare_with "$1")
	while read -r overlay changes; do
		echo "$overlay"
		overlay=${overlay%:} before=$plain
		[ "${overlay%,*}" = "$1" ] || before=$(bare_with "${overlay%,*}")
		same "$(sort <<<"${changes//; /$'\n'}")" \
			"$(bare_with "$overlay" | comm -13 <(echo "$before") -)"
	done < <(cases "$1")

	names=$(fdtget -p "build/overlays/$1.dtbo" /__overrides__ | sort)
	same "$names" "$(cases "$1" | sed 's/: .*//; s/.*,//; s/=.*//' | sort -u)"
	# The manual has a row for each.
	same "$(grep -vE '^(pad|label)([2-9]|1[0-5])$' <<<"$names")" \
		"$(sed -n "/^## $1\$/,/^## /p" Documentation/drivers/overlays.md | grep '^| `' |
			cut -d'|' -f2 | grep -oE '[a-z0-9-]+' | grep -vx to | sort)"
}

@test "each scramblepad parameter changes its own cells and no others" {
	check_parameters scramblepad
}

@test "each wiegand parameter changes its own cells and no others" {
	check_parameters wiegand
}

@test "each em4100 parameter changes its own cells and no others" {
	check_parameters em4100
}

@test "each door parameter changes its own cells and no others" {
	check_parameters door
}

@test "two instances of each overlay coexist" {
	for second in scramblepad,tx=9,rx=10 wiegand,d0=9,d1=10 em4100,data=9 door,strike=9; do
		same "$({ bare_with "${second%%,*}" && bare_with "$second"; } | grep -v pinctrl-0 | sort -u)" \
			"$(bare_with "${second%%,*}" "$second" | grep -v pinctrl-0 | uniq)"
	done
}

@test "the default pins clash neither with each other nor with I2C, SPI or the UART" {
	pins=$(bare_with scramblepad wiegand em4100 door | awk '$2 ~ /gpios$/ { print $4 }')
	[ "$(wc -l <<<"$pins")" = 12 ]
	# shellcheck disable=SC2086 # one word a pin
	same "" "$(printf '%s\n' $pins 0 1 2 3 7 8 9 10 11 14 15 | sort | uniq -d)"
}

@test "the strike is low from power-on" {
	tree=$(bare_with door)
	read -r _ _ _ pin flags < <(grep '^led-strike gpios' <<<"$tree")
	# A Pi resets with pins 0 to 8 pulled up, and 9 to 27 pulled down.
	((pin >= 9 && pin <= 27 && flags == 0))
	same "door-pins brcm,function 0
door-pins brcm,pins $pin
door-pins brcm,pull 1
led-strike default-state off" "$(grep -E '^(door-pins brcm|led-strike default-state)' <<<"$tree")"
}

@test "every spelling of off that the firmware takes is off, and another word is refused" {
	flags=(strike-active-low {contact,exit,tamper,open,bell}-inverted)
	plain=$(bare_with door)
	for off in 0 0x0 n no off false; do
		same "$plain" "$(bare_with "door$(printf ',%s' "${flags[@]}" "${flags[@]/%/=$off}")")"
	done
	for flag in "${flags[@]}"; do
		run bare_with "door,$flag=Off"
		[[ $status != 0 && $output = *'"Off" is not a number'* ]]
	done
}

@test "an optional pin that is off is not used" {
	for off in n no off false; do
		tree=$(bare_with "door$(printf ",%s=$off" contact exit tamper open bell heartbeat)")
		same 6 "$(grep -cE '^(switch-|led-heartbeat).* status disabled' <<<"$tree")"
	done
}

@test "the manual's lines for a transistor and a relay board have the polarity that it draws" {
	tree=$(bare_with "$(grep -o 'wiegand,.*green=.*' Documentation/drivers/wiring.md)")
	grep -x 'wiegand green-gpios 99 16 0' <<<"$tree"

	tree=$(bare_with "$(sed -n 's/^dtoverlay=\(door,.*strike-active-low\)/\1/p' Documentation/drivers/wiring.md)")
	read -r _ _ _ pin flags < <(grep '^led-strike gpios' <<<"$tree")
	((pin <= 8 && flags == 1))
	grep -x 'door-pins brcm,pull 2' <<<"$tree"
	grep -x "gpio=$pin=op,dh,pu" Documentation/drivers/wiring.md
}

@test "the overlays apply to a Pi 3" {
	build_board "$(tests/lab/kernel-source)" bcm2837-rpi-3-b "$BATS_TEST_TMPDIR/pi.dtb"
	check_board "$BATS_TEST_TMPDIR/pi.dtb"
}

@test "the overlays apply to a Pi 4" {
	build_board "$(tests/lab/kernel-source)" bcm2711-rpi-4-b "$BATS_TEST_TMPDIR/pi.dtb"
	check_board "$BATS_TEST_TMPDIR/pi.dtb"
}
