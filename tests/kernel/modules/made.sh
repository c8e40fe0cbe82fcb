#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# Readers that new_device makes. Nothing here needs a device tree.
# shellcheck source=common.sh
. "$TOP/tests/kernel/modules/common.sh"

drivers=/sys/bus/platform/drivers
misc=/sys/class/misc
slowly="width=1000 period=20000 pause=200"

setup() {
	unload_drivers
	trap unload_drivers EXIT
	dmesg -c >/dev/null
}

unload_drivers() {
	exec 3<&- 4<&-
	for driver in scramblepad wiegand em4100; do
		[ ! -d /sys/module/$driver ] || rmmod $driver
	done
}

# write FILE TEXT: in one write, with a message if it fails.
write() {
	printf '%b' "$2" | dd of="$1" bs=8192 iflag=fullblock status=none
}

# make_reader DRIVER LINE
make_reader() {
	load "$1"
	echo "$2" >"$drivers/$1/new_device"
}

# fails ERROR CAUSE COMMAND...: COMMAND fails with ERROR, and the kernel's log names CAUSE.
fails() {
	error=$1 cause=$2
	shift 2
	has "$("$@" 2>&1 && echo succeeded)" "$error"
	has "$(dmesg -c)" "$cause"
}

readers() {
	find /dev -maxdepth 1 -name 'scramblepad*' -o -name 'wiegand*' -o -name 'em4100*' |
		sort | xargs -r basename -a | xargs
}

# All that making a reader adds to the system.
traces() {
	readers
	ls /sys/bus/platform/devices /sys/kernel/software_nodes
	awk 'NF > 3 { print $NF }' /proc/interrupts
}

test_insmod_gives_readers_on_gpio_lines() {
	insmod "$LAB_MODULES/wiegand.ko" new_device=chip=lab-gpio,label=front \
		new_device=chip=lab-gpio,d0=5,d1=6,card-bits2=34,green=7,outputs-active-low=off
	same front "$(cat $misc/wiegand0/label)"
	lacks "$(dmesg)" "no reader yet"
	listen /dev/wiegand0
	# shellcheck disable=SC2086 # three options
	sim wiegand $card $slowly
	has "$(events <&3)" "$card_event"
	listen /dev/wiegand1
	# shellcheck disable=SC2086
	sim wiegand $card d0=5 d1=6 $slowly
	heard "error wrong-length hint=card-bits"
	echo green on >&3
	same "1 green" "$(sim get 7) $(cat $misc/wiegand1/indicators)"
	[ ! -e $misc/wiegand1/inject ] || fail "a reader on wires takes injected events"
}

test_sysfs_gives_a_bus_and_a_front_end() {
	sim pad 3 on
	make_reader scramblepad chip=lab-gpio,tx=23,rx=24,label3=hall
	make_reader em4100 chip=lab-gpio,confirm-reads=2
	same "em4100-0 scramblepad0 scramblepad1" "$(readers)"
	same chip=lab-gpio,tx=23,rx=24,label3=hall "$(cat $misc/scramblepad1/device/settings)"
	same hall "$(cat $misc/scramblepad1/label)"
	listen /dev/scramblepad1
	sim pad 3 pin 0815
	has "$(events quiet=200 <&3)" "pin 0815"
	same up "$(cat $misc/scramblepad1/link)"
	listen /dev/em4100-0
	sim em4100 0102030405 bit=700 frames=8
	heard "card em4100:0102030405"
}

test_the_link_of_a_silent_pad_is_unknown_and_then_down() {
	make_reader scramblepad chip=lab-gpio,pad1=off,pad9,offline-timeout-ms=2000
	same unknown "$(cat $misc/scramblepad0/link)"
	eventually grep -qx down $misc/scramblepad0/link
}

test_a_module_without_a_reader_says_once_how_to_get_one() {
	for driver in scramblepad wiegand em4100; do
		load $driver
		same 1 "$(dmesg | grep -c "$driver: no reader yet.*$drivers/$driver/new_device")"
	done
}

test_a_virtual_pad_gives_what_is_injected_and_shows_its_indicators() {
	insmod "$LAB_MODULES/scramblepad.ko" new_device=virtual,label=desk
	same "desk up" "$(cat $misc/scramblepad0/label $misc/scramblepad0/link | xargs)"
	listen /dev/scramblepad0
	write $misc/scramblepad0/inject 'pin 0815\ncard match:12345678\nerror cut\nlink down'
	same down "$(cat $misc/scramblepad0/link)"
	heard "pin 0815" "card match:12345678" "error cut" "link down"
	same "" "$(cat $misc/scramblepad0/indicators)"
	printf 'green 5000\nyellow-left on\nsilent on\n' >&3
	same "green yellow-left" "$(cat $misc/scramblepad0/indicators)"
	sleep 6
	same yellow-left "$(cat $misc/scramblepad0/indicators)"
	same "400 200 444" "$(cd $misc/scramblepad0 && stat -c %a indicators inject link | xargs)"
}

test_injected_cards_are_spelt_as_real_ones() {
	make_reader wiegand virtual
	make_reader wiegand virtual,clock-data
	make_reader em4100 virtual
	listen /dev/wiegand0
	write $misc/wiegand0/inject "card 26:C609A4\n$card_event doubt=late seq=9 time=1.5\nkey #"
	heard "$card_event" "$card_event doubt=late" "key #"
	longest=256:$(printf '%064d' 7)
	write $misc/wiegand0/inject "card $longest doubt=late\npin 815 keypad=buffered"
	heard "card $longest doubt=late" "pin 815 keypad=buffered"
	echo beep on >&3
	same beep "$(cat $misc/wiegand0/indicators)"
	listen /dev/wiegand1
	write $misc/wiegand1/inject "card aba:0012D3"
	heard "card aba:0012d3"
	listen /dev/em4100-0
	write $misc/em4100-0/inject "card em4100:8201050D36"
	heard "card em4100:8201050d36"
}

test_a_reader_takes_only_events_of_its_kind() {
	make_reader wiegand virtual
	make_reader wiegand virtual,clock-data
	make_reader scramblepad virtual
	make_reader em4100 virtual
	while read -r reader line <&4; do
		listen "/dev/$reader"
		has "$(write "$misc/$reader/inject" "$line" 2>&1 || true)" "Invalid argument"
		heard
	done 4<<-END
		wiegand0 card 26:4000000
		wiegand0 card 26:0
		wiegand0 card 3:1
		wiegand0 card 257:1
		wiegand0 card aba:12
		wiegand0 error checksum
		wiegand0 lost 5
		wiegand0 pin 7351\\nkey 10
		wiegand0 pin 7351\\0
		wiegand0 $(printf 'pin 7351\\n%.0s' $(seq 500))
		wiegand1 card $card
		wiegand1 card aba:000
		scramblepad0 card match:7351
		scramblepad0 key 1
		scramblepad0 pin 7351 keypad=buffered
		em4100-0 pin 7351
		em4100-0 link down
		em4100-0 card em4100:0000000000
	END
	has "$(dmesg)" "wiegand0: inject: this reader cannot give"
	lacks "$(dmesg | cut -d']' -f2-)" 7351
}

test_every_error_of_the_manual_can_be_injected() {
	make_reader wiegand virtual
	make_reader scramblepad virtual
	# shellcheck disable=SC2016 # the manual's own backquotes
	awk -F'|' '/^\| Wiegand or/ { reader = "wiegand0" } /^\| Scramblepad \|/ { reader = "scramblepad0" }
		!NF { reader = "" } reader && /^\| `/ { gsub(/[`,]/, "", $2); print reader, $2 }' \
		"$TOP/Documentation/drivers/devices.md" >errors
	within 20 100 "$(wc -l <errors)"
	while read -r reader reasons; do
		for reason in $reasons; do
			echo "error $reason" >"$misc/$reader/inject"
		done
	done <errors
}

test_a_bad_line_names_its_cause_and_leaves_nothing() {
	load wiegand scramblepad
	make_reader em4100 chip=lab-gpio,data=9
	before=$(traces)
	while IFS='|' read -r driver line error cause <&4; do
		fails "$error" "$cause" write "$drivers/$driver/new_device" "$line"
	done 4<<-END
		wiegand|d0=5|Invalid argument|chip is missing
		wiegand|virtual,tx=5|Invalid argument|tx is no parameter
		wiegand|virtual,d0=5|Invalid argument|d0 is not for a virtual reader
		wiegand|virtual\\nvirtual|Invalid argument|one write takes one line
		wiegand|virtual,label=$(printf '%02000d' 0)|Invalid argument|under 1024 bytes
		wiegand|chip=nosuch|No such device|no GPIO chip has the label nosuch
		wiegand|chip=lab-gpio,d1=64|Invalid argument|cannot get d1-gpios
		wiegand|chip=lab-gpio,d1=9|busy|cannot get d1-gpios
		wiegand|chip=lab-gpio,d0=27|busy|asks for chip=lab-gpio,d0=27,d1=27
		wiegand|chip=lab-gpio,green=17|busy|cannot get green-gpios
		wiegand|virtual,keypad=rotary|Invalid argument|keypad must be
		wiegand|chip=lab-gpio,pin-length=33|Invalid argument|pin-length must be a number from
		scramblepad|virtual,pad1=off|Invalid argument|has no pad
		scramblepad|chip=lab-gpio,pad2,label3=a/b|Invalid argument|label must be a file name
	END
	same "$before" "$(traces)"
}

test_a_bad_parameter_fails_insmod_and_undoes_the_good_ones() {
	before=$(traces)
	fails "could not insert" "colour is no parameter" insmod "$LAB_MODULES/wiegand.ko" \
		new_device=chip=lab-gpio new_device=virtual,colour=red
	same "$before" "$(traces)"
	insmod "$LAB_MODULES/wiegand.ko" new_device=chip=lab-gpio
}

test_any_pad_deletes_its_bus_and_wakes_its_files() {
	load scramblepad
	before=$(traces)
	make_reader scramblepad chip=lab-gpio,pad2
	make_reader scramblepad virtual
	listen /dev/scramblepad0
	cat <&3 >/dev/null 2>error &
	echo scramblepad1 >$drivers/scramblepad/delete_device
	wait
	has "$(cat error)" "No such device"
	same scramblepad2 "$(readers)"
	fails "No such device" "no reader called scramblepad1" \
		write $drivers/scramblepad/delete_device scramblepad1
	echo scramblepad.1 >$drivers/scramblepad/unbind
	echo scramblepad.1 >$drivers/scramblepad/delete_device
	same "$before" "$(traces)"
}

test_unloading_removes_what_was_made() {
	before=$(traces)
	insmod "$LAB_MODULES/scramblepad.ko" new_device=chip=lab-gpio,pad2 new_device=virtual
	make_reader wiegand chip=lab-gpio
	make_reader em4100 virtual
	unload_drivers
	same "$before" "$(traces)"
}

test_a_driver_makes_64_readers() {
	for _ in 1 2 3 4; do
		make_reader scramblepad "virtual$(seq -f ,pad%g 16 | tr -d '\n')"
	done
	same 64 "$(readers | wc -w)"
	fails "No space left" "at most 64 readers" write $drivers/scramblepad/new_device virtual
	echo scramblepad40 >$drivers/scramblepad/delete_device
	make_reader scramblepad virtual
	same 49 "$(readers | wc -w)"
}

# come_and_go DRIVER LINE NAME...
come_and_go() {
	driver=$1 line=$2
	shift 2
	for _ in $(seq 20); do
		echo "$line" >"$drivers/$driver/new_device" || true
		sleep 0.01
		for name; do
			echo "$name" >"$drivers/$driver/delete_device" || true
		done
	done 2>/dev/null
}

# use NAME EVENT: until the file "over" is there. What gets through goes to NAME.heard.
use() (
	set +e
	while [ ! -e over ]; do
		{
			echo "$2" >"$misc/$1/inject"
			echo beep 1 | dd of="/dev/$1" conv=nocreat status=none
			cat "$misc/$1/indicators" "$misc/$1/device/settings" >/dev/null
			cat >>"$1.heard"
		} <"/dev/$1"
		sleep 0.003
	done 2>/dev/null
	true
)

slow_test_readers_come_and_go_under_open_files_and_injection() {
	load scramblepad wiegand
	before=$(traces)
	use scramblepad0 "pin 1234" &
	use scramblepad1 "link down" &
	use wiegand0 "card $card" &
	come_and_go scramblepad virtual,pad2 scramblepad0 scramblepad2 &
	makers=$!
	come_and_go scramblepad chip=lab-gpio scramblepad1 scramblepad0 scramblepad2 &
	makers="$makers $!"
	come_and_go wiegand virtual wiegand0
	# Whether a short-lived reader is heard is chance. The last one stays until it is.
	make_reader wiegand virtual
	eventually grep -qF "$card_event" wiegand0.heard
	# shellcheck disable=SC2086 # a list
	wait $makers
	touch over
	for name in $(readers); do
		echo "$name" >"$drivers/${name%%[0-9]*}/delete_device" 2>/dev/null || true
	done
	wait
	same "$before" "$(traces)"
}

run_tests
