# SPDX-License-Identifier: GPL-2.0-only
# Take the commands for the drivers alone out of the README and the manual, and run them.
# shellcheck shell=sh source=../doord/devices/common.sh
. "$TOP/tests/doord/devices/common.sh"
# shellcheck source=../doorctl/new-device/common.sh
. "$TOP/tests/doorctl/new-device/common.sh"

devices=Documentation/drivers/devices.md

# The folder looks like a checkout after "make modules".
setup() {
	unload_drivers
	mkdir build
	ln -s "$LAB_MODULES" build/modules
	ln -s "$TOP/Documentation" "$TOP/README.md" .
}

# block PAGE HEADING NUMBER: print that block of shell commands, counting from the heading.
block() {
	awk -v heading="$2" -v wanted="$3" '
		/^```/ { code = $0 == "```sh"; number += code && found; next }
		sub(/^##+ /, "") && $0 == heading { found = 1 }
		code && number == wanted { print }' "$1" | grep .
}

on_the_lab_chip() {
	sed 's/pinctrl-bcm2711/lab-gpio/'
}

test_the_readme_starts_with_a_virtual_reader() {
	block README.md "Only the drivers" 1 >commands
	sh -e commands >output
	# The comments say what is printed.
	same "$(sed -n 's/.* # //p' commands)" "$(sed 's/seq=.*/seq=.../' output)"
	has "$(cat output)" "pin 1234"
}

test_the_readmes_script_works_on_that_reader() {
	block README.md "Only the drivers" 1 | head -n 1 | sh -e
	block README.md "Only the drivers" 2 >script
	same "$(tail -n +3 Documentation/examples/green-on-pin.sh)" "$(cat script)"
	sh script &
	sleep 1
	echo 'pin 1234' >/sys/class/misc/scramblepad0/inject
	eventually grep -x green /sys/class/misc/scramblepad0/indicators
}

slow_test_readers_are_made_deleted_and_kept_at_boot() {
	block $devices "Making a reader" 1 | on_the_lab_chip | sh -e
	same front "$(cat /sys/class/misc/wiegand*/label)"

	unload_drivers
	install_drivers
	block $devices "Making a reader" 2 | on_the_lab_chip | sh -e
	modprobe "$(cat /etc/modules-load.d/wiegand.conf)"
	rm /etc/modprobe.d/wiegand.conf /etc/modules-load.d/wiegand.conf
	listen /dev/wiegand0
	sim wiegand $BOB
	heard "card $BOB"
}

test_a_card_is_injected() {
	load wiegand
	block $devices "Virtual readers" 1 >commands
	head -n 1 commands | sh -e
	listen /dev/wiegand0
	tail -n +2 commands | sh -e
	has "$(events quiet=20 <&3)" "card $ADA"
}

# uid_column NUMBER: that column of the manual's table of UIDs.
uid_column() {
	grep '| `uid:' $devices | cut -d'`' -f$(($1 * 2))
}

slow_test_a_program_feeds_a_door_with_uids() {
	export DOORWIRE_SOCKET="$PWD/socket"
	state=$PWD/state
	load ledtrig-pattern
	dtoverlay door
	new_device wiegand virtual,label=nfc-other
	new_device wiegand virtual,label=nfc
	configure "reader = nfc" "mode = card" "unlock-ms = 500"
	start
	for card in $(uid_column 3); do
		doorctl add "Holder of ${card#uid:}" --door front --card "$card"
	done
	listen /dev/wiegand1

	uid_column 1 >uids
	echo 0badc0de >>uids
	cat >your-nfc-program <<-'END'
		#!/bin/sh
		while read -r uid; do echo "$uid" && sleep 3; done <uids
	END
	chmod +x your-nfc-program
	block $devices "Feeding a door from a program" 1 | PATH=$PWD:$PATH sh -e
	same "$(uid_column 2)" "$(events quiet=20 <&3 | head -n 2)"
	unlocks 500 500
	has "$(doorctl log --type access --last 1)" 32:0badc0de
}

slow_test_the_feeding_script_follows_its_label() {
	feed=$TOP/Documentation/examples/feed-uids.sh
	new_device wiegand virtual,label=nfc
	has "$(echo 1EA68671 | "$feed" nfd 2>&1 || echo failed)" "label nfd"
	mkfifo uids
	"$feed" nfc <uids &
	exec 4>uids
	sleep 1
	echo wiegand0 >/sys/bus/platform/drivers/wiegand/delete_device
	new_device wiegand virtual,label=other
	new_device wiegand virtual,label=nfc
	listen /dev/wiegand1
	printf '\n1E\tA6\t86\t71' >&4
	exec 4>&-
	wait $!
	same "card 32:1ea68671" "$(events quiet=20 <&3)"
}

run_tests
