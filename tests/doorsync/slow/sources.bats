#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# The source is restored, replaced or doubled, and keys are changed.

# shellcheck source=../helpers.bash
. tests/doorsync/helpers.bash

# After the backup Bob is removed, Ada loses a card, and Dan is added.
backup_then_revoke() {
	ctl front set Ada --card $CAT
	ctl front backup "$DIR/backup"
	ctl front remove Bob
	ctl front lost $CAT
	ctl front add Dan --door '*'
	eventually in_step back
	same ok "$(show back $ADA)"
	eventually logged_once back
}

nothing_is_revived() {
	eventually in_step back
	same_list "${SOURCE:-front}" back
	refused 'Dan' ctl back show Dan
	answers back $BOB suspended
	answers back $CAT lost-card
	answers back $ADA ok
	eventually logged_once back
	ctl "${SOURCE:-front}" log --verify
}

@test "a restore at the source reaches the followers, and revives a card only when asked to" {
	pair
	backup_then_revoke
	has "$(ctl front restore "$DIR/backup")" 'did not get it back: 2'
	answers front $BOB suspended
	nothing_is_revived
	ctl front restore --revive "$DIR/backup"
	eventually answers back $BOB ok
	answers back $CAT ok
}

@test "a dead source is replaced from a backup, and cannot come back" {
	pair 'mode = any'
	echo 73195482 | ctl front set Ada --pin-stdin
	backup_then_revoke
	ctl front lockdown on
	eventually in_step back
	stop front.sync front.doord

	SOURCE=spare
	controller spare
	lead spare
	eventually said spare 'list comes from front.*doorctl restore'
	ctl spare restore "$DIR/backup"
	eventually in_step back
	same lockdown "$(show back $ADA)"
	ctl spare lockdown off
	nothing_is_revived
	at back site_pin back 73195482
	at back site_wait site_pulsed back 2

	daemon front
	lead front
	eventually said front 'two sources: spare is running'
	stop spare.sync
	eventually said front 'two sources: spare has published a newer version'
	wipe_server
	eventually said back 'ignoring an old list|no list for this key'
	stop front.sync
	lead front
	eventually alarm_says front 'the follower back has a newer list'
	refused 'Dan' ctl back show Dan
	stop front.sync
	lead spare
	follow front
	eventually alarm_says front 'an older copy'
}

@test "a follower takes the place of a dead source, and counts no use twice" {
	pair
	controller shed
	follow shed
	ctl front set Bob --uses 2
	eventually in_step shed
	same ok "$(show shed $BOB)"
	eventually logged_once shed
	ctl front remove Ada
	eventually in_step back
	stop front.sync front.doord back.sync

	lead back
	eventually said back 'controller leave'
	ctl back controller leave
	SOURCE=back
	eventually in_step shed
	eventually logged_once shed
	answers back $BOB ok
	answers shed $ADA unknown-card
	ctl back remove Bob
	eventually answers shed $BOB unknown-card
}

@test "a second source with another list changes nothing, even on a wiped server" {
	pair
	controller rival
	ctl rival add Cat --card $CAT --door '*'
	lead rival
	eventually said rival 'two sources: front is running'
	stop front.sync
	eventually said rival "two sources: this site's list comes from front"
	wipe_server
	eventually said back 'two sources: ignoring the list from rival'
	answers back $CAT unknown-card

	lead front
	ctl front remove Bob
	eventually answers back $BOB unknown-card
	answers back $CAT unknown-card
}

@test "new keys shut out a stolen follower, and a wrong key is named" {
	pair
	controller shed
	follow shed
	eventually in_step shed

	stop front.sync back.sync
	mv "$DIR/site.key" "$DIR/old.key"
	doorsync keygen "$DIR/site.key"
	doorsync invite --key "$DIR/site.key" back >"$DIR/back.key"
	ctl front controller forget shed
	follow back
	eventually said back 'wrong key'
	same ok "$(show back $ADA)"
	lead front
	ctl front add Cat --card $CAT --door '*'
	eventually answers back $CAT ok
	same unknown-card "$(show shed $CAT)"
	eventually logged_once back
	same '' "$(view shed .name)"
	same '' "$(ctl front log --json | jq -c 'select(.controller == "shed" and .type == "access")')"
}
