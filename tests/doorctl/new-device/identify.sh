#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# doorctl identify, for readers from new_device. The tests do what it prints.
# shellcheck source=../identify/common.sh
. "$TOP/tests/doorctl/identify/common.sh"
# shellcheck source=common.sh
. "$TOP/tests/doorctl/new-device/common.sh"

setup() {
	unload_drivers
	wire straight
	keypad=none present="wiegand $card"
}

# The guest's user is root already.
sudo() {
	"$@"
}

run_printed_commands() {
	eval "$(grep '^echo ' result)"
}

# settings_are READER LINE
settings_are() {
	same "$2" "$(cat "/sys/class/misc/$1/device/settings")"
}

# Write the printed line for modprobe.d, and load the drivers as a boot would.
boot_with_result() {
	exec 3<&-
	unload_drivers
	install_drivers
	grep '^options ' result >"$(grep -o '/etc/modprobe.d/[a-z0-9]*.conf' result)"
	modprobe "$(cat "/etc/modules-load.d/$1.conf")"
	rm "/etc/modprobe.d/$1.conf" "/etc/modules-load.d/$1.conf"
}

test_a_miswired_keypad_works_now_and_after_a_boot() {
	wire inverted+swapped
	keypad="keys bits=6 rosslare=1"
	new_device wiegand chip=lab-gpio,label=front,green=5,outputs-active-low=no,pin-length=4
	identify 01234
	same 0 "$status"
	lacks "$result" config.txt
	lacks "$result" dtparam
	has "$result" 'add ",card-bits=26" to the'
	line=chip=lab-gpio,d0=27,d1=17,label=front,active-low=off,keypad=burst6-rosslare
	line=$line,pin-length=4,green=5,outputs-active-low=no

	run_printed_commands
	settings_are wiegand0 $line
	listen /dev/wiegand0
	present_card
	heard "$card_event"

	boot_with_result wiegand
	settings_are wiegand0 $line
	listen /dev/wiegand0
	press 2580
	heard "key 2" "key 5" "key 8" "key 0" "pin 2580"
}

test_the_old_line_is_read_as_the_driver_reads_it() {
	wiring="d0=20 d1=21"
	old="chip=lab-gpio,d0=5,label=back,clock-data, d0 = 20,,d1=0x15,label=front,clock-data=n"
	new_device wiegand "$old,card-bits3=34,key-timeout-ms=900"
	identify "$(printf '\n\n\r')"
	run_printed_commands
	settings_are wiegand0 \
		chip=lab-gpio,d0=20,d1=21,label=front,card-bits=34,card-bits2=26,key-timeout-ms=900
}

test_an_inverted_125_khz_front_end() {
	wire inverted
	present="em4100 8201050d36"
	new_device em4100 chip=lab-gpio,label=front,active-low=off,confirm-reads=2
	identify 0017108278
	run_printed_commands
	settings_are em4100-0 chip=lab-gpio,label=front,confirm-reads=2,active-low=on
	listen /dev/em4100-0
	present_card
	heard "card em4100:8201050d36"
}

slow_test_a_bus_keeps_its_pads_whatever_their_labels() {
	present=
	pads="chip=lab-gpio,label=front,label3=Ada's \$room,pad4"
	new_device scramblepad "$pads,rx-active-low=false"
	identify ""
	has "$result" "RX is set the wrong way round"
	run_printed_commands
	settings_are scramblepad0 "$pads"

	boot_with_result scramblepad
	settings_are scramblepad0 "$pads"
	eventually grep -x up /sys/class/misc/scramblepad0/link
}

test_a_built_in_driver_is_set_on_the_command_line() {
	new_device wiegand chip=lab-gpio,label=front
	# This is how sysfs shows a driver that is no module.
	mount -t tmpfs none /sys/module/wiegand
	identify "$(printf '\n\n\r')"
	umount /sys/module/wiegand
	has "$result" "
wiegand.new_device=chip=lab-gpio,d0=17,d1=27,label=front
"
	lacks "$result" modprobe.d
}

test_config_txt_is_named_only_where_it_made_the_reader() {
	start wiegand label=front
	identify "$(printf '\n\n\r')"
	has "$result" "this machine has no config.txt"
	with_config_txt identify "$(printf '\n\n\r')"
	has "$result" "In /boot/firmware/config.txt, replace"

	dtoverlay -R
	new_device wiegand chip=lab-gpio,label=front
	with_config_txt identify "$(printf '\n\n\r')"
	lacks "$result" config.txt
}

test_identify_and_trace_refuse_a_virtual_reader_at_once() {
	for driver in scramblepad wiegand em4100; do
		new_device $driver virtual,label=$driver-desk
		for command in identify "trace --output edges"; do
			# shellcheck disable=SC2086 # with its options
			timeout 1 doorctl $command $driver-desk 2>errors && status=0 || status=$?
			same 1 "$status"
			has "$(cat errors)" "$driver-desk is a virtual reader, so it has no wires"
		done
	done
	same errors "$(echo *)"
}

run_tests
