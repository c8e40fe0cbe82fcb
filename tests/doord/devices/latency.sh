#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# In the guest: for each FOLDER, present its cards to a doord with its state, and write the
# microseconds from each event to the strike's edge to FOLDER/latency. If it has more.csv, do
# that again while that is being imported, and again during backups.
# shellcheck source=common.sh
. "$TOP/tests/doord/devices/common.sh"

# explain COUNT: say what became of that many cards.
explain() {
	echo "latency.sh: $1 cards gave $(grep -c '^card ' events) card events," \
		"$(grep -vc '^card ' events) other events and $(wc -l <pulses) strike pulses:"
	{
		sed 's/\(.*\) time=\(.*\)/\2 \1/' events
		sed 's/......$/.& strike/' pulses
	} | sort -n
	cat doord.log
}

# present CARD...: print the microseconds that each took.
present() {
	sim forget
	# While a backup fills memory, Linux's page allocator keeps interrupts off for 0.3 ms at
	# a time. Bits must be further apart than that, or the driver has to refuse some frames.
	sim wiegand "$@" period=1000 width=50 pause=35
	sim drain <&3 >events
	sim outputs 22 | awk '$3 { print $1 }' >pulses
	if [ "$(grep -c '^card ' events) $(wc -l <events) $(wc -l <pulses)" != "$# $# $#" ]; then
		explain $# >&2
		return 1
	fi
	sed 's/.*time=//; s/\.//' events | paste - pulses | awk '{ print $2 - $1 }'
}

# measure COUNT
measure() {
	head -n "$1" cards | xargs -n 20 | while read -r cards; do
		# shellcheck disable=SC2086 # a list
		present $cards
	done >latency
	same "$1" "$(wc -l <latency)" >&2
	cat latency
}

# during COMMAND...: with it running again and again.
during() {
	touch measuring
	(while [ -e measuring ]; do "$@" >/dev/null || exit; done) &
	sleep 0.2
	measure 100
	rm measuring
	wait $! && return
	echo "latency.sh: \"$*\" failed" >&2
	return 1
}

start_doord() {
	doord --config config --state state --socket socket 2>doord.log &
	doord=$!
	until grep -q listening doord.log; do sleep 1; done
	# As doord.service does.
	chrt --fifo --reset-on-fork --pid 1 $doord
}

set -e
cd /run
setup
dtoverlay wiegand label=street
dtoverlay door
configure "reader = street" "unlock-ms = 50" "repeat-ms = 0"
listen /dev/wiegand0
for folder; do
	cp -r "$folder/state" "$folder/cards" .
	start_doord
	measure 300 >"$folder/latency"
	if [ -f "$folder/more.csv" ]; then
		during doorctl backup - >"$folder/latency-backup"
		during doorctl import "$folder/more.csv" >"$folder/latency-import"
	fi
	stop TERM
	rm -r state doord.log
done
