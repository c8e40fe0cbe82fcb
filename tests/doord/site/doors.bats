#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# The doors' states and commands, from outside. Their timing is in core/test_doors.c.
# shellcheck disable=SC2030,SC2031 # each test is a subshell, and keeps to itself

load ../common
load common

@test "a held tag is one use and one line, and renews the unlock until it is revoked" {
	site_door front "repeat-ms = 60000" "lockout-after = 2"
	site_start
	doorctl add Ada --door front --card "$ADA" --uses 1
	site_say front "card $ADA" "card $BOB" "card $ADA" "card $BOB" "card $BOB"
	decisions ok unknown-card
	doorctl lock front
	pulses=$(site_pulses front)
	site_card front "$ADA"
	site_wait site_pulsed front $((pulses + 1))
	doorctl suspend Ada
	site_say front "card $ADA" "card $ADA"
	decisions ok unknown-card suspended
	site_pulsed front $((pulses + 1))
	has "$(doorctl show Ada)" "used 1 of 1"
}

@test "an ended alarm is listed apart, over a restart, until it is acknowledged" {
	site_door front
	site_start
	site_switch front contact 1
	site_switch front tamper 0
	site_switch front contact 0
	site_wait alarmed forced
	site_switch front contact 1
	site_wait is tamper '.alarms[].alarm'
	has "$(doorctl status)" $'"doorctl ack":\n  forced at front, from '
	same 0 "$(doorctl ack --alarm tamper --json | jq .acknowledged)"
	site_stop KILL
	site_start
	same '["forced","tamper"]' "$(state '[.ended_alarms[].alarm]')"
	refused "no door called side" doorctl ack side
	refused "only forced" doorctl ack --alarm duress
	same 2 "$(doorctl ack --json | jq .acknowledged)"
	site_stop KILL
	site_start
	same "[]" "$(state .ended_alarms)"
}

@test "a toggle says who switched it on, and is off after a lockdown or a restart" {
	site_door lathe "type = toggle"
	site_start
	doorctl add Ada --door lathe --card "$ADA"
	site_card lathe "$ADA"
	site_wait is Ada .doors[0].toggle.by
	has "$(doorctl status)" "lathe: on (Ada, since "
	doorctl reload
	doorctl lockdown on
	doorctl lockdown off
	has "$(doorctl status)" "lathe: off"
	SUDO_USER=cy doorctl unlock lathe
	same cy "$(state .doors[0].toggle.by)"
	SUDO_USER=cy doorctl lock lathe
	site_card lathe "$ADA"
	decisions ok remote ok
	site_stop KILL
	site_start
	same "0 1 0 0" "$(tail -n 1 "$SITE/lathe.strike/pattern")"
	same "Ada: lockdown, cy: switched off by cy, Ada: doord went down while it was on" \
		"$(doorctl log --reason switched-off --json | jq -rs 'map((.person // .actor) + ": " +
			(.detail | sub("^on for [0-9]+ s; "; ""))) | join(", ")')"
}

@test "a travelling garage refuses a second press" {
	site_door garage "type = garage" "travel-seconds = 600"
	site_start
	site_switch garage contact 0
	site_wait is open .doors[0].position
	doorctl unlock garage
	refused "still moving" doorctl unlock garage
	has "$(doorctl status)" "open, now closing"
	site_pulsed garage 1
	site_switch garage contact 1
	site_wait is null .doors[0].travel
	doorctl unlock garage
}

@test "the first person in starts the schedule, which outlasts a restart but not its span" {
	site_door front "unlock-schedule = day" "unlock-first-in = yes"
	start_at "2030-01-07 09:00"
	doorctl schedule set day "mon-sun 08:00-18:00"
	doorctl add Ada --door front --card "$ADA"
	doorctl resume-schedule front
	has "$(doorctl status)" "front: locked (the schedule waits for the first person in)"
	site_card front "$ADA"
	decisions ok
	site_stop KILL
	start_at "2030-01-07 17:00"
	has "$(doorctl status)" "front: unlocked (schedule)"
	site_stop KILL
	start_at "2030-01-08 09:00"
	same '["locked",true]' "$(state '.doors[0] | [.lock, .awaiting_first_in]')"
}

@test "a bell, from the push or a keypad, is an event and no failure" {
	site_door front "lockout-after = 1"
	site_door back
	site_start
	site_say front "key bell" "key bell" "key f1"
	site_switch back bell 1
	rung() { [ "$(doorctl log --reason bell --json | jq -r .door | sort | xargs)" = "back front" ]; }
	site_wait rung
	same "[false,true,[]]" "$(state '[.doors[].has_bell, .alarms]')"
}

@test "a renamed door keeps its state, and it and a misspelt schedule are warned of" {
	site_door front "unlock-schedule = office" "mode = pin"
	configure "[site]" "duress-digit = 9"
	site_start
	doorctl schedule set office "mon-sun 00:00-24:00"
	doorctl add Ada --door front@office --pin-stdin <<<1234
	site_pin front 12349
	site_wait alarmed duress
	doorctl lock front
	same "" "$(doorctl reload 2>&1)"
	sed -i 's/^\[door front/[door street/' "$SITE/doorwire.conf"
	has "$(doorctl reload 2>&1)" "a door called front, but the config has none"
	same '[true,"street"]' "$(state '[.doors[0].manual_lock, .alarms[0].door]')"
	doorctl log >/dev/null
	site_stop KILL
	sed -i 's/= office/= ofice/' "$SITE/doorwire.conf"
	site_start
	same street "$(state .alarms[0].door)"
	site_wait grep -q "warning: the unlock-schedule of door street is ofice" "$SITE/doord.log"
	same "unknown-schedule ofice unknown-door front" \
		"$(ask '{"call":"warnings"}' | jq -r '.warnings[] | .warning, .name' | xargs)"
	has "$(doorctl doctor 2>&1 || true)" "is ofice"
}

@test "config.md has a row for each key, and for no other" {
	keys=$(sed -n 's/^\t{ "\([a-z-]*\)", \(DOOR\|SITE\|.set\).*/\1/p' userspace/doord/site/config.c)
	# shellcheck disable=SC2016 # Markdown's quotes
	same "$(sort <<<"$keys")" "$(sed -n 's/^| `\([a-z-]*\)` |.*/\1/p' Documentation/site/config.md | sort)"
}
