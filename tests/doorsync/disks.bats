#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# Disks that fill, and disks that are copied.

# shellcheck source=helpers.bash
. tests/doorsync/helpers.bash

@test "a lockdown begins and ends while either disk is full, or both" {
	pair
	for full in front back "front back"; do
		for name in $full; do
			touch "$DIR/$name.full"
		done
		ctl front lockdown on || true
		PATIENCE=4 eventually answers back $ADA lockdown
		ctl front lockdown off || true
		eventually answers back $ADA ok
		rm "$DIR"/*.full
		eventually in_step back
	done
	touch "$DIR/back.full"
	has "$(ctl front remove Bob 2>&1)" 'back has not confirmed'
	eventually alarm_says back 'disk is full'
}

restart_back_on_a_full_disk() {
	eventually test -e "$DIR/back/state/$1"
	stop back.doord
	daemon back
	answers back $ADA lockdown
	rm "$DIR/back.full"
}

@test "a follower that restarts on a full disk remembers whose lockdown it has" {
	pair
	touch "$DIR/back.full"
	ctl front lockdown on || true
	restart_back_on_a_full_disk lockdown-by-source
	refused 'can be ended only there' ctl back lockdown off
	ctl front lockdown off || true
	eventually answers back $ADA ok

	ctl front lockdown on || true
	eventually in_step back
	touch "$DIR/back.full"
	ctl back lockdown on || true
	restart_back_on_a_full_disk lockdown
	ctl front lockdown off || true
	eventually fails test -e "$DIR/back/state/lockdown-by-source"
	answers back $ADA lockdown
	ctl back lockdown off
	answers back $ADA ok
}

@test "a follower that loses its database in a lockdown can end it by itself" {
	pair
	ctl front lockdown on || true
	eventually test -e "$DIR/back/state/lockdown-by-source"
	stop back.sync back.doord
	rm "$DIR"/back/state/doorwire.*
	daemon back
	locked_down back
	ctl back lockdown off
	fails locked_down back
}

damage() {
	stop "$1.doord"
	rm -f "$DIR/$1/state/doorwire.db-wal"
	echo damaged >"$DIR/$1/state/doorwire.db"
	daemon "$1"
}

@test "the source's lockdown stays the source's while a follower is damaged and restored" {
	pair
	ctl back backup "$DIR/backup"
	ctl front lockdown on || true
	eventually test -e "$DIR/back/state/lockdown-by-source"
	damage back
	refused 'can be ended only there' ctl back lockdown off
	ctl back restore "$DIR/backup"
	eventually in_step back
	answers back $ADA lockdown
	ctl front lockdown off || true
	eventually answers back $ADA ok
}

@test "a follower that is restored to stand alone can end the source's lockdown by itself" {
	pair
	controller shed
	ctl shed backup "$DIR/backup"
	ctl front lockdown on || true
	eventually test -e "$DIR/back/state/lockdown-by-source"
	stop back.sync
	damage back
	ctl back restore "$DIR/backup"
	locked_down back
	ctl back lockdown off
	fails locked_down back
}

@test "a damaged source says that its lockdown may not have reached the followers" {
	pair
	damage front
	has "$(ctl front lockdown on 2>&1)" 'no other controller has confirmed it'
	locked_down front
}

@test "a renamed follower and a clone add no event or use twice" {
	pair
	ctl front set Bob --uses 5
	eventually in_step back
	same ok "$(show back $BOB)"
	eventually has_used front Bob 1
	stop back.sync
	same ok "$(show back $BOB)"
	take_image back

	controller shed
	put_image back shed
	follow shed
	eventually has_used front Bob 2
	follow back --name rear --key "$DIR/site.key"
	same ok "$(show shed $BOB)"
	same unknown-card "$(show back $CAT)"
	eventually at_source $CAT 1
	eventually at_source $BOB 3
	for name in front back shed; do
		eventually has_used $name Bob 3
	done
	eventually in_step rear
	same 'front rear shed' "$(ctl front controller list --json | jq -r '.controllers[].name' | xargs)"
}

@test "a follower from a disk image, or one that has left and joined again, sends its events" {
	pair
	take_image back
	for card in 1 2 3; do
		show back 32:0000000$card
	done
	eventually at_source 32:00000003 1
	put_image back back
	show back 32:00000004
	eventually at_source 32:00000004 1

	stop back.sync
	show back 32:00000005
	ctl back controller leave
	show back 32:00000006
	follow back --replace
	for card in 1 2 3 4 5 6; do
		eventually at_source 32:0000000$card 1
	done
	eventually in_step back
	calm front
}

@test "a follower whose database is deleted copies the list at once" {
	pair
	stop back.doord
	rm -r "$DIR/back/state"
	daemon back
	PATIENCE=15 eventually answers back $ADA ok
}

@test "two followers of one name raise an alarm, and confirm nothing until one is renamed" {
	pair
	controller shed
	follow shed --name back --key "$DIR/back.key"
	eventually alarm_says front 'two controllers are called back'
	stop shed.sync
	has "$(ctl front remove Bob 2>&1)" 'back has not confirmed'
	stop front.doord
	daemon front
	eventually answers back $BOB unknown-card
	fails in_step back
	alarmed front controller-twice

	follow shed
	eventually in_step shed
	eventually in_step back
	eventually calm front
}

@test "so do the clone of a running follower, and two that take turns" {
	pair
	take_image back
	controller shed
	put_image back shed
	follow shed --name back --key "$DIR/back.key"
	eventually alarmed front controller-twice
	stop shed.sync
	ctl front controller forget back
	eventually in_step back

	stop back.sync
	controller cellar
	follow cellar --name back --key "$DIR/back.key"
	eventually shown 'cellar: locked'
	eventually in_step back
	stop cellar.sync
	follow back
	eventually alarmed front controller-twice
}

@test "a controller that leaves stays alone, though doorsync runs with replace" {
	server
	controller front
	controller back
	lead front
	follow back --replace
	eventually in_step back
	ctl back controller leave
	ctl back add Cat --card $CAT --door back
	ctl front add Ada
	eventually alarm_says back 'has left its site'
	answers back $CAT ok
	fails in_step back
}

@test "the source warns of a follower's other clock, zone, duress digit or door name" {
	pair
	same '' "$(ctl front status | grep Warning)"
	site_new "$DIR/shed"
	site_door front
	printf '%s\n' '[site]' 'duress-digit = 3' >>"$DIR/shed/doorwire.conf"
	daemon shed env TZ=Asia/Tokyo CLOCK_SHIFT=600
	follow shed --key "$DIR/site.key"
	eventually in_step shed
	for warning in '10 minutes ahead' 'another time zone' 'another duress-digit' 'a door called front'; do
		shown "$warning"
		has "$(ctl front reload 2>&1)" "$warning"
	done
}
