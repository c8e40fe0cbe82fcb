#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# Cards that the driver reports with doubt=late. On a board that wakes slowly, that is every card.

load ../common

WHOLE=34:0a1b2c3d4
SHORT=33:0a1b2c3d4
WHY="a pulse came late, so it may have been misread"

# doubtful CARD...
doubtful() {
	for card in "$@"; do
		site_say front "card $card doubt=late"
	done
}

is_enrolling() {
	[[ $(doorctl status --json) == *'"enrolling":true'* ]]
}

# start_enrolling NAME [OPTION...]: $! is doorctl, and $SITE/said has its messages.
start_enrolling() {
	helper doorctl enrol "$@" 2>"$SITE/said"
	site_wait is_enrolling
}

asked_again() {
	[ "$(doorctl log --reason present-again --json | wc -l)" = "$1" ]
}

cards_of() {
	doorctl show "$1" --json | jq -r '.cards[]'
}

@test "doubtful cards are decided as usual, and unknown ones are no guesses" {
	site_door front "lockout-after = 2"
	site_start
	doorctl add Ada --door front --card "$ADA"
	doubtful 33:000000001 33:000000002 33:000000003 "$ADA parity=ok facility=99 number=1234"
	decisions unknown-card unknown-card unknown-card ok
	site_pulsed front 1
	calm lockout

	# Nor do they wipe out the guesses around them.
	site_card front 33:000000004
	doubtful 33:000000005
	site_card front 33:000000006
	site_wait alarmed lockout
}

@test "a wrong PIN after a doubtful card is still a guess" {
	site_door front "mode = card+pin" "lockout-after = 1"
	site_start
	doorctl add Ada --door front --card "$ADA" --pin-stdin <<<1234
	doubtful "$ADA"
	site_pin front 4321
	site_wait alarmed lockout
}

@test "the log says why a card is in doubt, and keeps the other hints" {
	longest=$(printf 'n%.0s' {1..128})
	site_door front
	site_start
	doorctl add "$longest" --card 32:1ea68671
	doubtful $SHORT "26:0c609a5 parity=bad" 32:e159798e
	site_card front $SHORT
	site_wait decided 4
	same "$WHY
$WHY; its parity is wrong
$WHY; this is a card of $longest with every bit inverted: are D0 and D1 swapped?
null" "$(doorctl log --type access --json | jq -r .detail)"
}

@test "enrol asks for a doubtful card again, and takes it within repeat-ms" {
	site_door front "repeat-ms = 60000"
	site_start
	start_enrolling Ada
	doubtful $WHOLE
	site_wait grep -q "Present it again" "$SITE/said"
	is_enrolling
	same "reader $WHOLE $WHY" \
		"$(doorctl log --reason present-again --json | jq -r '"\(.type) \(.card) \(.detail)"')"
	same "green off red 1000 beep 1000" "$(xargs <"$SITE/front.reader.commands")"

	doubtful $WHOLE
	wait $!
	same $WHOLE "$(cards_of Ada)"
	same "red off beep 200" "$(tail -n +4 "$SITE/front.reader.commands" | xargs)"
	site_pulsed front 0
	same "" "$(doorctl log --type access --json)"
}

@test "enrol takes a card without doubt at once, be it the same or another" {
	site_door front
	site_start
	start_enrolling Ada
	doubtful $SHORT
	site_card front $WHOLE
	wait $!
	same $WHOLE "$(cards_of Ada)"

	start_enrolling Bob
	doubtful "$BOB"
	site_card front "$BOB"
	wait $!
	same "$BOB" "$(cards_of Bob)"
}

@test "other cards between the two reads neither confirm a card nor start it afresh" {
	site_door front
	site_start
	doorctl add Bob --door front --card "$BOB"
	start_enrolling Ada
	doubtful 33:00000000{1..5} $WHOLE $SHORT "$BOB"
	site_wait asked_again 7
	decisions ok
	doorctl reload
	doubtful $WHOLE
	wait $!
	same $WHOLE "$(cards_of Ada)"
}

@test "a timeout after one doubtful read says so, and the next enrolment starts afresh" {
	site_door front
	site_start
	start_enrolling Ada --timeout 3
	doubtful $WHOLE
	wait $! || true
	has "$(cat "$SITE/said")" "may have been misread, and was not presented again in 3 s"
	refused Ada doorctl show Ada

	start_enrolling Ada
	doubtful $WHOLE
	site_wait asked_again 2
	is_enrolling
}
