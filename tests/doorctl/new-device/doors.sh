#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# doord, udev and doorctl doctor, at doors whose readers are from new_device.
# shellcheck source=../../doord/devices/common.sh
. "$TOP/tests/doord/devices/common.sh"
# shellcheck source=common.sh
. "$TOP/tests/doorctl/new-device/common.sh"

setup() {
	unload_drivers
	load ledtrig-pattern
	export DOORWIRE_SOCKET="$PWD/socket"
	state=$PWD/state
}

test_a_wired_reader_opens_the_door_also_after_it_is_made_again() {
	dtoverlay door
	new_device wiegand chip=lab-gpio,label=street
	configure "reader = street" "mode = card" "unlock-ms = 500"
	start
	doorctl add Ada --door front --card $ADA
	sim wiegand $ADA
	sleep 1

	echo wiegand0 >/sys/bus/platform/drivers/wiegand/delete_device
	eventually shows missing
	new_device wiegand chip=lab-gpio,label=street,d0=20,d1=21
	sleep 2
	sim wiegand $ADA d0=20 d1=21
	sleep 1
	unlocks 500 500
	lacks "$(doorctl doctor --json)" virtual-reader
}

test_a_virtual_pad_opens_the_door_and_shows_green() {
	dtoverlay door
	new_device scramblepad virtual,label=desk
	configure "reader = desk" "mode = pin" "unlock-ms = 500"
	start
	echo 4711 | doorctl add Ada --door front --pin-stdin
	echo 'pin 4712' >/sys/class/misc/scramblepad0/inject
	eventually grep -x red /sys/class/misc/scramblepad0/indicators
	sleep 2
	echo 'pin 4711' >/sys/class/misc/scramblepad0/inject
	eventually grep -x green /sys/class/misc/scramblepad0/indicators
	sleep 1
	unlocks 500
}

test_doctor_names_each_door_that_has_a_virtual_reader() {
	new_device wiegand chip=lab-gpio,label=street
	new_device wiegand virtual,label=desk
	new_device wiegand virtual
	new_device wiegand virtual,label=unused
	ln -s /dev/wiegand2 link
	configure "reader = desk" \
		"[door back]" "strike = back:strike" "reader = street" \
		"[door side]" "strike = side:strike" "exit-reader = $PWD/link"
	start
	same "front wiegand1
side wiegand2" "$(doorctl doctor --json | jq -r '.[] | select(.code == "virtual-reader") |
		.subject + " " + (.advice | match("wiegand[0-9]").string)')"
}

slow_test_doctor_and_doord_name_a_label_that_two_readers_have() {
	dtoverlay door
	new_device wiegand virtual,label=side
	new_device wiegand virtual
	new_device em4100 virtual
	lacks "$(doorctl doctor --json)" shared-label
	new_device em4100 chip=lab-gpio,label=side
	has "$(doorctl doctor --json | jq -r '.[] | select(.code == "shared-label") | .subject + .advice')" wiegand0
	configure "reader = side"
	start
	eventually shows "several readers have this label"
}

test_udev_gives_the_group_the_devices_but_not_inject() {
	getent group doorwire || groupadd --system doorwire
	mkdir -p /run/udev/rules.d
	cp "$TOP/userspace/system/61-doorwire-readers.rules" /run/udev/rules.d
	/lib/systemd/systemd-udevd &
	eventually udevadm control --ping
	new_device wiegand chip=lab-gpio,label=street
	new_device scramblepad virtual,label=desk
	eventually test -e /dev/reader/street -a -e /dev/reader/desk
	same "660 doorwire 660 doorwire" "$(stat -Lc '%a %G' /dev/reader/street /dev/reader/desk | xargs)"
	same "200 root 400 root" \
		"$(cd /sys/class/misc/scramblepad0 && stat -c '%a %G' inject indicators | xargs)"

	echo scramblepad0 >/sys/bus/platform/drivers/scramblepad/delete_device
	eventually test ! -L /dev/reader/desk
}

run_tests
