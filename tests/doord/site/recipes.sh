#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# The manual's recipes, with their own lines for config.txt and doorwire.conf.
# shellcheck source=../devices/common.sh
. "$TOP/tests/doord/devices/common.sh"

# block HEADING LANGUAGE: print that code block of the recipe.
block() {
	sed -n "/^## $1/,/^## /p" "$TOP/Documentation/site/recipes.md" |
		sed -n "/^\`\`\`$2\$/,/^\`\`\`\$/p" | grep -v '^```'
}

# follow HEADING: the door is shut, and Ada may use it.
follow() {
	press $CONTACT
	for overlay in $(block "$1" config.txt | "$TOP/tests/dts-overlays/config-txt"); do
		dtoverlay "${overlay%%,*}" "${overlay#*,}"
	done
	block "$1" ini >config
	start
	doorctl add Ada --door '*' --card $ADA
}

test_an_electric_strike() {
	follow "An electric strike"
	sim wiegand $ADA
	sleep 4
	unlocked
	release $CONTACT
	same 0 "$(sim get 22)"
	press $CONTACT

	sleep 10
	release $CONTACT
	sleep 3
	logged alarm
	sleep 30
	logged alarm +held-open
}

test_a_magnetic_lock_with_a_motion_sensor() {
	follow "A magnetic lock"
	press $EXIT
	sleep 8
	release $CONTACT
	unlocked
	sleep 3
	press $CONTACT
	release $EXIT
	sleep 10

	sim wiegand $ADA
	release $CONTACT
	unlocked
	press $CONTACT
	sleep 10
	same 0 "$(sim get 22)"
	logged alarm

	release $CONTACT
	sleep 1
	logged alarm +forced
}

test_a_garage_door() {
	follow "A garage door"
	sim wiegand $ADA
	release $CONTACT
	sleep 5
	sim wiegand $ADA
	sleep 12
	press $OPEN
	unlocks 500
	sleep 5
	sim wiegand $ADA
	sleep 1
	unlocks 500 500
	logged alarm
}

test_a_machine() {
	running() { same "$1" "$((1 - $(sim get 4)))"; }

	follow "A machine"
	running 0
	sim wiegand $ADA
	sleep 60
	running 1
	sim wiegand $ADA
	running 0
	has "$(doorctl log --reason switched-off)" Ada

	sleep 5
	sim wiegand $ADA
	sleep 7190
	running 1
	sleep 11
	running 0

	sim wiegand $ADA
	running 1
	stop KILL
	sleep 5.1
	running 0
}

run_tests
