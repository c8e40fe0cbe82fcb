#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# A source never publishes over a list that may be newer than its own.

# shellcheck source=../helpers.bash
. tests/doorsync/helpers.bash

lose_bobs_card() {
	ctl front lost $BOB
	eventually answers back $BOB lost-card
}

die_with_the_server() {
	stop front.sync front.doord
	wipe_server
	SOURCE=spare
	controller spare
}

@test "source and server die together: last week's backup stops, unless it is to revive" {
	pair
	ctl front backup "$DIR/backup"
	lose_bobs_card
	ctl front lockdown on
	eventually in_step back
	die_with_the_server
	ctl spare restore "$DIR/backup"
	lead spare
	eventually alarm_says spare 'the follower back has a newer list'
	has "$(ctl spare remove Ada 2>&1)" 'back has not confirmed'
	answers back $BOB lost-card
	sleep 5
	locked_down back

	ctl spare restore --revive "$DIR/backup"
	eventually in_step back
	locked_down back
	ctl spare lockdown off
	eventually answers back $BOB ok
	eventually calm spare
}

@test "a source from a disk image does not overwrite a follower that was away, at any version" {
	pair
	stop front.sync
	take_image front
	lead front
	lose_bobs_card
	stop back.sync front.sync
	wipe_server
	put_image front front
	lead front
	for guest in 1 2 3 4 5 6; do
		ctl front add "Guest $guest"
		eventually said front 'published the whole list'
		sleep 0.2
	done
	stop front.sync
	follow back
	eventually alarm_says back 'lacks changes that this controller has'
	lead front
	eventually alarm_says front 'the follower back has a newer list'
	fails in_step back
	answers back $BOB lost-card
	ctl front lockdown on
	eventually locked_down back
	ctl front lockdown off
	eventually fails locked_down back

	# The administrator decides for the source's list.
	stop back.sync
	ctl back controller leave
	follow back --replace
	eventually in_step back
	eventually calm front
}

@test "a backup from before doorsync is compared with the server's list, or stops" {
	server
	controller front
	controller back
	ctl front add Ada --door '*' --card $ADA
	ctl front add Bob --door '*' --card $BOB
	ctl front backup "$DIR/backup"
	lead front
	follow back
	eventually in_step back
	lose_bobs_card
	stop front.sync front.doord
	SOURCE=second
	controller second
	ctl second restore "$DIR/backup"
	lead second
	eventually in_step back
	answers second $BOB lost-card
	ctl second restore "$DIR/backup"
	answers second $BOB lost-card

	stop second.sync second.doord
	wipe_server
	SOURCE=third
	controller third
	ctl third restore "$DIR/backup"
	lead third
	eventually alarmed third sync-trouble
	has "$(ctl third remove Ada 2>&1)" 'back has not confirmed'
}

@test "uses stay spent after a restore, and none is counted twice" {
	pair
	ctl front set Ada --uses 1
	ctl front set Bob --uses 3
	ctl front backup "$DIR/backup"
	eventually in_step back
	same ok "$(show front $ADA)"
	same ok "$(show back $BOB)"
	eventually has_used front Bob 1
	ctl front restore "$DIR/backup"
	answers front $ADA used-up
	eventually logged_once back
	eventually in_step back
	answers back $ADA used-up
	has_used front Bob 1
	has_used back Bob 1
}

@test "undoing a restore brings everyone back, but for whoever was removed since" {
	pair
	ctl front backup "$DIR/backup"
	ctl front add Cat --card $CAT --door '*'
	ctl front restore "$DIR/backup"
	ctl front lost $BOB
	eventually answers back $CAT unknown-card
	ctl front restore "$DIR/front/state/replaced.db"
	eventually answers back $CAT ok
	answers back $BOB lost-card
	answers back $ADA ok
}

@test "an emptied consumer or stream is made again" {
	pair
	card=0
	for file in 'obs/source/meta.inf' 'meta.inf'; do
		eventually logged_once back
		stop server1
		truncate -s 0 "$DIR"/server1/jetstream/*/streams/doorwire-*/$file
		server
		show back 32:0000000$((++card))
		eventually at_source 32:0000000$card 1
	done
}

@test "a server that takes no list raises an alarm, is asked less and less, and passes a lockdown" {
	pair
	prlimit --pid "${PID[server1]}" --fsize=0:
	ctl front remove Bob
	eventually alarmed front sync-trouble
	sleep 10
	before=$(own_version)
	sleep 10
	(($(own_version) - before <= 3))
	ctl front lockdown on
	PATIENCE=4 eventually locked_down back
	stop server1
	server
	eventually in_step back
	eventually calm front
}

own_version() {
	echo '{"call":"sync.state"}' | socat -t 60 - "UNIX-CONNECT:$DIR/front/socket" | jq .version
}

@test "doorsync reconnects after the clock is set back an hour during an outage" {
	pair
	stop back.sync
	echo +0 >"$DIR/clock"
	WRAPPER=(env LD_PRELOAD="$PWD/build/tests/doorsync/clock.so" CLOCK_FILE="$DIR/clock")
	DOORSYNC=doorsync follow back
	eventually said back connected
	stop server1
	eventually said back 'lost the server'
	echo -3600 >"$DIR/clock"
	sleep 1
	server
	ctl front remove Bob
	PATIENCE=30 eventually answers back $BOB unknown-card
}
