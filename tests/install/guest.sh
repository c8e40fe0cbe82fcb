# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=sh
# What both boots need. $1 is the route: packages or clone.

. tests/lab/tap.sh
. tests/install/steps.sh

# shellcheck disable=SC2034 # the boots use it
route=$1
card=26:0c609a4
cp "$(command -v sim)" /run/sim

as_user() {
	HOME=/home/pi setpriv --reuid="$1" --regid="$1" --init-groups sh -ec "cd /home/pi; $2"
}

manual() {
	as_user pi "$(tests/install/manual "$1")"
}

pulses() {
	sim outputs 22 | grep -c ' 1$' || true
}

doord_has() {
	systemctl show --value -p "$1" doord.service
}

boots_locked() {
	same "" "$(systemctl --failed --plain --no-legend)"
	same active "$(doord_has ActiveState)"
	ls -d /sys/module/wiegand /sys/module/ledtrig_pattern
	same 0 "$(pulses)"
}

door_is_ready() {
	doorctl status --json | grep '"strike":"ok"' | grep -q '"link":"up"'
}

card_opens_the_door() {
	eventually door_is_ready
	before=$(pulses)
	sim wiegand "$card"
	sleep 3
	same $((before + 1)) "$(pulses)"
	within 480 540 "$(sim outputs 22 | awk '{ width = $1 - last; last = $1 }
		END { print int(width / 1000) }')"
}

# All that the user has stored, but for the newest lines of the log.
data() {
	doorctl list --json
	doorctl log --json --result granted
	cat /etc/doorwire/*.conf /var/lib/doorwire/doorwire.key | sha256sum
}

data_is_whole() {
	same "$(cat /root/data)" "$(data)"
	doorctl log --verify
	echo 0815 | doorctl check --door front --card "$card" --pin-stdin
}
