#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# doorctl doctor and readers, on a machine with no config.txt. No doord runs.
# shellcheck source=../../lab/tap.sh
. "$TOP/tests/lab/tap.sh"
# shellcheck source=common.sh
. "$TOP/tests/doorctl/new-device/common.sh"

setup() {
	unload_drivers
}

findings() {
	doorctl doctor --json | jq -r 'map(.subject + ":" + .code) | join(" ")'
}

# Run the first command that doctor quotes, with the lab's chip and the pins from 40 up.
follow_advice() {
	advice=$(doorctl doctor) || true
	lacks "$advice" config.txt
	eval "$(echo "$advice" | cut -d'"' -f2 | sed 's/CHIP/lab-gpio/; s/PIN/40/; s/PIN/41/')"
}

test_the_advice_for_no_driver_gives_a_reader() {
	install_drivers
	same readers:missing-overlay "$(findings)"
	has "$(with_config_txt doorctl doctor)" '"dtoverlay=em4100" to config.txt'
	follow_advice
	listen /dev/wiegand0
	sim wiegand 32:1ea68671 d0=40 d1=41
	heard "card 32:1ea68671"
	same "Nothing is wrong with the 1 reader." "$(doorctl doctor)"
}

slow_test_the_advice_for_an_idle_driver_gives_a_reader() {
	for name in scramblepad wiegand em4100; do
		load $name
		same $name:missing-overlay "$(findings)"
		has "$(with_config_txt doorctl doctor)" "\"dtoverlay=$name\" to config.txt"
		follow_advice
		same $name "$(doorctl readers --json | jq -r '.[].driver')"
		lacks "$(findings)" missing-overlay
		unload_drivers
	done
}

test_only_a_reader_with_wires_has_findings_about_them() {
	new_device wiegand virtual
	new_device scramblepad virtual
	new_device em4100 virtual
	echo 'link down' >/sys/class/misc/wiegand0/inject
	echo 'link down' >/sys/class/misc/scramblepad0/inject
	eventually grep -x down /sys/class/misc/scramblepad0/link
	same "Nothing is wrong with the 3 readers." "$(doorctl doctor)"

	new_device wiegand chip=lab-gpio
	sleep 0.1
	sim set 27 0
	sleep 0.3
	same wiegand1:stuck-line "$(findings)"
}

test_readers_lists_both_kinds() {
	new_device wiegand chip=lab-gpio,label=front
	new_device scramblepad virtual,label3=desk,pad1=off
	sleep 0.1
	same '["scramblepad0","desk",3,"up",{}]
["wiegand0","front",null,"up",{"d0":1,"d1":1}]' \
		"$(doorctl readers --json | jq -c '.[] | [.name, .label, .address, .link, .lines]')"
	has "$(doorctl readers)" "scramblepad0 (desk), address 3: link up"
}

run_tests
