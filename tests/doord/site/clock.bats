#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# A board without a battery for its clock.
# shellcheck disable=SC2030,SC2031 # each test is a subshell, and keeps to itself
# shellcheck disable=SC2016 # the inner shells expand these

load ../common
load common

restart_at() {
	site_stop
	start_at "$1"
}

@test "with the clock behind, only those whom the time cannot matter to get in" {
	site_door front
	start_at "2029-06-01 12:00"
	doorctl schedule set always "mon-sun 00:00-24:00"
	doorctl add Far --door front --card 32:00000001 --valid-from 2029-01-01 --valid-until 2030-01-01
	doorctl add Near --door front --card 32:00000002 --valid-until 2029-06-07
	doorctl add Later --door front --card 32:00000003 --valid-from 2029-06-02
	doorctl add Timed --door front@always --card 32:00000004
	doorctl add Gone --door front --card 32:00000005 --valid-until "2029-06-01 11:30"
	for time in "2029-06-01 11:10" "1970-01-02 00:00"; do
		restart_at "$time"
		site_wait alarmed clock-wrong
		doorctl check --card 32:00000001
		for number in 2 3 4 5; do
			refused clock-wrong doorctl check --card "32:0000000$number"
		done
	done
}

@test "the time that doord has run with its clock behind counts, also after a restart" {
	export MONTH_PASSED=$SITE/month-passed
	site_door front
	start_at "2029-06-01 12:00"
	doorctl add Ada --door front --card "$ADA" --valid-until 2029-06-20
	restart_at "1970-01-02 00:00"
	doorctl check --card "$ADA"
	touch "$MONTH_PASSED"
	refused clock-wrong doorctl check --card "$ADA"
	restart_at "1970-01-02 00:00"
	refused clock-wrong doorctl check --card "$ADA"
}

@test "a clock that has never been right, or must be synchronised, lets no end date in" {
	site_door front
	start_at "1970-01-02 00:00"
	doorctl add Far --door front --card "$ADA" --valid-until 2040-01-01
	refused clock-wrong doorctl check --card "$ADA"
	restart_at "2029-06-01 12:00"
	configure "[site]" "require-clock-sync = yes"
	restart_at "2029-06-01 11:10"
	refused clock-wrong doorctl check --card "$ADA"
}

@test "a clock that was years ahead has not made a start date come" {
	site_door front
	start_at "2040-01-01 12:00"
	doorctl add Later --door front --card "$ADA" --valid-from 2035-01-01
	restart_at "2029-06-01 12:00"
	refused clock-wrong doorctl check --card "$ADA"
}

# move_on_to TIME: log one more event, restart at that time, and set $adas_log.
move_on_to() {
	doorctl add "Someone $RANDOM$RANDOM" >/dev/null
	restart_at "$1"
	adas_log=$(doorctl log --person Ada)
}

@test "a clock that leaps years ahead deletes no event before it is log-max-days old" {
	configure "[site]" "log-max-days = 30"
	start_at "2029-06-01 12:00"
	doorctl add Ada
	restart_at "2036-06-01 12:00"
	move_on_to "2036-06-02 12:00"
	has "$adas_log" Ada
	doorctl backup "$SITE/backup"
	doorctl restore "$SITE/backup"
	move_on_to "2036-06-30 12:00"
	has "$adas_log" Ada
	move_on_to "2036-07-02 12:00"
	move_on_to "2036-07-02 13:00"
	lacks "$adas_log" Ada
}

@test "after clock accept, a leap counts as time that has passed" {
	configure "[site]" "log-max-days = 30"
	start_at "2029-06-01 12:00"
	doorctl add Ada
	restart_at "2036-06-01 12:00"
	doorctl clock accept
	move_on_to "2036-06-01 13:00"
	move_on_to "2036-06-01 14:00"
	lacks "$adas_log" Ada
}

@test "doord follows a change of the time zone" {
	needs_own_mounts
	site_door front "unlock-schedule = now"
	cp /usr/share/zoneinfo/UTC "$SITE/zone"
	touch -d "1 hour ago" "$SITE/zone"
	unset TZ
	start_with_mounts 'mount --bind "$SITE/zone" /etc/localtime'
	hour=$(TZ=Asia/Tokyo date +%H)
	doorctl schedule set now "mon-sun $hour:00-$(TZ=Asia/Tokyo date -d '2 hours' +%H):00"
	is locked .doors[0].lock
	cat /usr/share/zoneinfo/Asia/Tokyo >"$SITE/zone"
	# Without a call: reading a date has always looked at the zone.
	site_wait grep -q '^1 ' "$SITE/front.strike/pattern"
	has "$(doorctl add Ada --valid-until 2040-01-01 --json)" "2040-01-01T23:59:59+09:00"
}
