# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# The demo, in the guest. Usage: site.bash CAPTURE WEB_PORT (either may be empty)
set -eu

capture=$1 port=$2
pad_card=12345678 pad_pin=4711 wiegand_card=26:0c609a4 tag=8201050d36
declare -A strike_line=([front]=22 [back]=12 [shed]=16)
exit_line=6 shed_reader=data=25,label=shed
lab=/sys/kernel/debug/lab
export DOORWIRE_SOCKET=/run/demo/socket
bold='' plain=''
[ ! -t 1 ] || bold=$'\e[1m' plain=$'\e[0m'

heading() {
	printf '\n%s%s%s\n' "$bold" "$*" "$plain"
}

# Show a command, and run it.
show() {
	echo "  \$ ${*//$LAB_MODULES\//}"
	"$@" >/run/demo/output
	sed 's/^/    /' /run/demo/output
}

# try DOOR opens|stays-locked FUNCTION [ARGUMENT]...: the verdict comes from the strike's pin.
try() {
	local door=$1 expected=$2 outcome=stays-locked logged

	shift 2
	logged=$(doorctl log | wc -l)
	sim forget
	"$@"
	sleep 2.2
	doorctl log | tail -n +$((logged + 1)) | sed 's/^/  log: /'
	if sim outputs "${strike_line[$door]}" | grep -q ' 1$'; then
		outcome=opens
		sim outputs "${strike_line[$door]}" | awk -v door="$door" '$3 { start = $1; next } {
			printf "  The %s door opened: GPIO %d was high for %d ms.\n", door, $2,
				($1 - start + 500) / 1000 }'
	else
		echo "  The $door door stayed locked."
	fi
	[ "$outcome" = "$expected" ] || { echo "That should not have happened." >&2 && exit 1; }
}

card_and_pin() {
	sim pad 1 card $pad_card
	sleep 0.5
	sim pad 1 pin "$1"
}

# load_reader DRIVER PARAMETERS
load_reader() {
	show insmod "$LAB_MODULES/$1.ko" "new_device=chip=lab-gpio,$2"
}

# show_new_device DRIVER PARAMETERS: one more reader for a driver that is loaded.
show_new_device() {
	local file=/sys/bus/platform/drivers/$1/new_device

	echo "  \$ echo chip=lab-gpio,$2 >$file"
	echo "chip=lab-gpio,$2" >"$file"
}

# The lab gives each door what the door overlay would: a strike, and perhaps an exit button.
make_doors() {
	insmod "$LAB_MODULES/ledtrig-pattern.ko"
	echo "front ${strike_line[front]} $exit_line" >$lab/doors
	echo "back ${strike_line[back]}" >$lab/doors
	echo "shed ${strike_line[shed]}" >$lab/doors
}

start_site() {
	mkdir -p /run/demo
	make_doors
	heading "Linux $(uname -r) is up, with three doors. Load a driver for each door's reader."
	load_reader scramblepad tx=23,rx=24,label=front
	load_reader wiegand d0=17,d1=27,red=20,green=21,label=back
	load_reader em4100 $shed_reader
	doord --config tests/demo/doorwire.conf --state /run/demo/state --socket $DOORWIRE_SOCKET \
		2>/run/demo/doord.log &
	until doorctl status >/dev/null 2>&1; do
		kill -0 $! 2>/dev/null || { cat /run/demo/doord.log >&2 && exit 1; }
		sleep 0.1
	done

	heading "doord is running. Enrol three people."
	show doorctl add Ada --door front --card match:$pad_card --pin-stdin <<<$pad_pin
	show doorctl add Courier --door back --card h10301:99:1234
	show doorctl add Gardener --door shed --card em4100:$tag
	sleep 1
}

scripted_part() {
	heading "Ada shows her card at the Scramblepad, and types her PIN."
	try front opens card_and_pin $pad_pin
	heading "The same card, with a wrong PIN."
	try front stays-locked card_and_pin 9999
	heading "A Wiegand card at the back door."
	try back opens sim wiegand $wiegand_card
	heading "A 125 kHz tag at the shed."
	try shed opens sim em4100 $tag pause=0
}

play_and_show() {
	sim play "$capture"
	sim drain quiet=100 <&3 | tee /run/demo/events | sed "s|^|  $device: |"
}

play_capture() {
	local door=back device=/dev/wiegand0 frames card

	heading "The recording ${capture##*/}"
	if grep -qE '^[0-9.]+\s+rx\s' "$capture"; then
		echo "  A Scramblepad only answers polls, so its recordings cannot be replayed." >&2
		exit 1
	elif grep -qE '^[0-9.]+\s+data\s' "$capture"; then
		door=shed device=/dev/em4100-0
		frames=$(sed -n 's/^#.*; \([12]\) whole frame.*/\1/p' "$capture")
		if [ -n "$frames" ]; then
			echo em4100-0 >/sys/bus/platform/drivers/em4100/delete_device
			show_new_device em4100 "$shed_reader,confirm-reads=$frames"
			sleep 2
		fi
	fi
	exec 3<$device
	play_and_show
	card=$(awk '$1 == "card" { print $2; exit }' /run/demo/events)
	[ -n "$card" ] || { echo "  It holds no card." && return; }

	sleep 3
	doorctl log --last 1 | sed 's/^/  log: /'
	doorctl check --door $door --card "$card" >/dev/null && return
	heading "Enrol its card, and play it again."
	show doorctl clear lockout
	show doorctl add Recording --door $door --card "$card"
	try $door opens play_and_show
}

start_web() {
	local password

	password=$(head -c 9 /dev/urandom | base64 | tr +/ xy)
	doorctl admin add demo --password-stdin <<<"$password" >/dev/null
	# Only the host's loopback is forwarded to this address.
	doorweb --socket $DOORWIRE_SOCKET --listen "0.0.0.0:$port" --allow-plain-http \
		2>/run/demo/doorweb.log &
	until grep -qs listening /run/demo/doorweb.log; do
		kill -0 $! 2>/dev/null || { cat /run/demo/doorweb.log >&2 && exit 1; }
		sleep 0.1
	done
	web_hint="Open http://127.0.0.1:$port/ and log in as demo, password $password"
	heading "$web_hint"
}

web_hint=
start_site
scripted_part
[ -z "$capture" ] || play_capture
[ -z "$port" ] || start_web

if [ -t 0 ]; then
	heading "Your turn. Press Enter for the panel."
	read -r
	# shellcheck source=panel.bash
	. tests/demo/panel.bash
elif [ -n "$port" ]; then
	echo "Ctrl-C ends the demo."
	wait
else
	heading "That is the demo. In a terminal, you can go on to work the doors yourself."
fi
