#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# doorctl and a doord that does not answer.

load ../doord/common

enrolling() {
	[[ $(doorctl status --json) == *'"enrolling":true'* ]]
}

@test "a stopped doord: doorctl gives up, says what may still happen, and leaves no unlock" {
	local status=0

	site_door front
	site_start
	timeout 60 doorctl enrol Ada --door front --timeout 600 2>"$SITE/said" 3>&- &
	site_wait enrolling
	kill -STOP "$DOORD_PID"

	refused "was not sent" timeout 60 doorctl unlock front
	wait $! || status=$?
	same 2 "$status"
	has "$(cat "$SITE/said")" "may still carry out this command"

	kill -CONT "$DOORD_PID"
	doorctl lock front
	site_pulsed front 0
}
