#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# A follower's doors, as the source sees and commands them.

# shellcheck source=helpers.bash
. tests/doorsync/helpers.bash

@test "the source shows, unlocks and locks down a follower; a repeated command does nothing" {
	pair
	ctl front unlock back --seconds 600
	eventually shown 'back: unlocked'
	ctl front lock back
	eventually shown 'back: locked'
	at back site_switch back tamper 1
	at back site_switch back tamper 0
	eventually shown 'ALARM tamper at back'
	at back site_switch back tamper 1
	eventually shown 'not acknowledged: tamper at back'
	same 1 "$(ctl front ack --door back --json | jq .acknowledged)"
	refused 'no door called cellar' ctl front unlock cellar
	same $'done\nignored a command that was repeated or old' "$(tamper site back unlock twice)"
	same 2 "$(access_count back)"

	ctl front lockdown on
	eventually locked_down back
	refused lockdown ctl front unlock back
	refused 'ended only there' ctl back lockdown off
	stop back.doord
	daemon back
	same lockdown "$(show back $ADA)"
	# Its own lockdown outlasts the source's.
	ctl back lockdown on
	ctl front lockdown off
	eventually in_step back
	locked_down back
	ctl back lockdown off
	same ok "$(show back $ADA)"
	eventually logged_once back
	ctl front log --verify
}

@test "a follower decides alone, is named as unconfirmed, raises the alarm, and catches up" {
	FLAGS=(--alarm-after 1)
	pair
	stop back.sync
	has "$(ctl front remove Bob 2>&1)" 'controller back has not confirmed'
	same ok "$(show back $BOB)"
	eventually alarmed back source-lost
	eventually alarmed front controller-lost
	eventually offline back
	refused 'back is offline' ctl front unlock back

	follow back
	eventually answers back $BOB unknown-card
	eventually fails alarmed back source-lost
	eventually logged_once back
	same 1 "$(at back site_pulses back)"
}
