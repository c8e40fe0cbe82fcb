#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# What happens to a controller's SD card over the years.
# shellcheck disable=SC2030,SC2031 # each test is a subshell, and keeps to itself
# shellcheck disable=SC2016 # the inner shells expand these

load ../common
load ../site/common

alarm_detail() {
	state ".alarms[] | select(.alarm == \"$1\") | .detail"
}

# The doors work from memory, and everything that would be lost says why.
works_as_on_a_full_disk() {
	site_card front "$ADA"
	site_wait site_pulsed front 1
	site_card front "$ADA"
	site_wait grep -q "not logged: access front.*used-up" "$SITE/doord.log"
	has "$(alarm_detail log-failing)" "read-only"
	calm database
	has "$(doorctl list)" Ada
	refused "read-only" doorctl add Bob --door front --card "$BOB"
	refused "in force, but would not survive a restart" doorctl lockdown on
	same true "$(state .lockdown)"
}

@test "a card that is read-only at boot opens doors, after a clean stop and after a power cut" {
	needs_own_mounts
	site_door front
	for signal in TERM KILL; do
		rm -rf "$SITE/state" "$SITE/doord.log"
		: >"$SITE/front.strike/pattern"
		site_start
		doorctl add Ada --door front --card "$ADA" --uses 1
		site_stop "$signal"
		start_with_mounts 'mount --bind -o ro "$SITE/state" "$SITE/state"'
		works_as_on_a_full_disk
		site_stop
	done
}

@test "a restart after the card was mended keeps what happened while it was read-only" {
	needs_own_mounts
	site_door front
	site_start
	doorctl add Ada --door front --card "$ADA" --uses 1
	site_stop
	start_with_mounts 'mount --bind -o ro "$SITE/state" "$SITE/state"'
	site_card front "$ADA"
	site_wait site_pulsed front 1
	refused read-only doorctl backup "$SITE/backup"
	nsenter -m -t "$DOORD_PID" mount -o remount,rw,bind "$SITE/state"
	site_stop
	site_start
	site_card front "$ADA"
	decisions ok used-up
}

@test "a card that turns read-only while doord runs opens doors" {
	site_door front
	site_start env LD_PRELOAD="$PWD/build/tests/doord/disk.so" DISK_READ_ONLY="$SITE/read-only"
	doorctl add Ada --door front --card "$ADA" --uses 1
	touch "$SITE/read-only"
	works_as_on_a_full_disk
}

@test "state on an overlay in RAM is warned of by status, doctor and each change" {
	needs_own_mounts
	site_door front
	site_start
	doorctl add Ada --door front --card "$ADA" 2>"$SITE/said"
	same "" "$(cat "$SITE/said")"
	calm state-in-ram
	site_stop
	start_on_ram_overlay
	has "$(doorctl status)" "lost at the next reboot"
	has "$(doorctl doctor 2>&1)" "lost at the next reboot"
	has "$(doorctl lost "$ADA" 2>&1)" "lost at the next reboot"
	has "$(doorctl group set staff --door front 2>&1)" "lost at the next reboot"
	has "$(printf 'name\nBob\n' | doorctl import - 2>&1)" "lost at the next reboot"
	has "$(doorctl lockdown on 2>&1)" "lost at the next reboot"
	lacks "$(doorctl list 2>&1)" reboot
}

@test "a stop during a long import drops the import, and keeps the use of a one-use card" {
	site_door front
	site_start
	doorctl add Ada --door front --card "$ADA" --uses 1
	awk 'BEGIN { print "name,cards"; for (i = 9; i < 900000; i++) printf "P%d,32:%08x\n", i, i }' \
		>"$SITE/people.csv"
	kilobytes() { awk '/^RssAnon/ { print $2 }' "/proc/$DOORD_PID/status"; }
	importing() { [ "$(kilobytes)" -gt $((before + 5000)) ]; }
	before=$(kilobytes)
	helper doorctl import "$SITE/people.csv"
	site_wait importing
	site_card front "$ADA"
	site_wait site_pulsed front 1
	site_stop
	site_start
	site_card front "$ADA"
	decisions ok used-up
	same 1 "$(doorctl list --json | wc -l)"
}

@test "a restore never hands out a person's id again" {
	site_start
	doorctl add Ada
	doorctl backup "$SITE/backup"
	bob=$(doorctl add Bob --json | jq .id)
	doorctl restore "$SITE/backup"
	[ "$(doorctl add Cy --json | jq .id)" -gt "$bob" ]
}

@test "a lockdown outlasts a database that will not open, or is removed, and its restore" {
	site_door front
	site_start
	doorctl add Ada --door front --card "$ADA"
	doorctl backup "$SITE/backup"
	for damage in 'echo damaged >doorwire.db' 'rm doorwire.*'; do
		doorctl lockdown on
		site_stop
		(cd "$SITE/state" && eval "$damage")
		site_start
		doorctl restore "$SITE/backup"
		same true "$(state .lockdown)"
		site_stop KILL
		site_start
		refused lockdown doorctl check --card "$ADA"
	done
	doorctl lockdown off
	site_stop
	echo damaged >"$SITE/state/doorwire.db"
	site_start
	doorctl restore "$SITE/backup"
	doorctl check --card "$ADA"
}

@test "a lockdown that begins while the database is damaged outlasts a restart, and says no other" {
	site_door front
	site_start
	doorctl backup "$SITE/backup"
	site_stop
	echo damaged >"$SITE/state/doorwire.db"
	site_start
	doorctl lockdown on
	refused "would not survive a restart" doorctl lock front
	site_stop KILL
	site_start
	doorctl restore "$SITE/backup"
	same true "$(state .lockdown)"
}
