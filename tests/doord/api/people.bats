#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# shellcheck disable=SC2030,SC2031 # each test is a subshell, and keeps to itself

load ../common

@test "people: add, change, list and remove" {
	site_door front
	site_door back
	site_start
	doorctl add Ada --door front --card h10301:99:1234 --card csn32:1 --pin-stdin <<<0815
	doorctl set ada --rename "Ada L" --door BACK --remove-door front --remove-card 32:00000001 \
		--valid-until 2036-07-01 --uses 3
	same '{"id":1,"name":"Ada L","cards":["26:0c609a4"],"has_pin":true,"doors":["back"],"groups":[],"valid_from":null,"valid_until":"2036-07-01T23:59:59+02:00","uses":3,"used":0,"suspended":false,"inside":[]}' \
		"$(doorctl list --json)"
	has "$(doorctl check --door back --card id26:6489298)" "granted (ok): Ada L"
	refused no-access doorctl check --door front --card "$ADA"
	refused unknown-card doorctl check --door back --card csn32:1
	doorctl suspend "Ada L"
	refused suspended doorctl check --door back --person "Ada L"
	doorctl resume "Ada L"
	doorctl remove "Ada L"
	refused unknown-card doorctl check --door back --card "$ADA"
	has "$(doorctl add Bob --card "$ADA" --json)" '"id":2,'
}

@test "people: bad input is refused with its cause, and changes nothing" {
	site_door front
	site_start
	doorctl add Ada --card "$ADA"
	refused "already called ADA" doorctl add ADA
	refused "belongs to Ada" doorctl add Bob --card csn32:2 --card h10301:99:1234
	refused "no door called side" doorctl add Bob --door side
	refused "no schedule called day" doorctl add Bob --door front@day
	refused "no group called staff" doorctl add Bob --group staff
	refused "control characters" doorctl add $'Bob\e[2J'
	refused "UTF-8" doorctl add $'Bob\xff'
	refused "at most 128" doorctl add "$(printf %0129d 1)"
	refused "before valid_from" doorctl add Bob --valid-from 2030-01-02 --valid-until 2030-01-01
	refused "ambiguous" doorctl add Bob --valid-until 01/02/2030
	refused "4 to 15 digits" doorctl add Bob --pin-stdin <<<123
	refused "4 to 15 digits" doorctl add Bob --pin-stdin <<<1234567890123456
	refused "4 to 15 digits" doorctl add Bob --pin-stdin <<<12a4
	refused "all zeros" doorctl add Bob --pin-stdin <<<00000
	refused "--pin-stdin" doorctl add --pin 1234
	# shellcheck disable=SC2046 # one word an option
	refused "room for 32 cards" doorctl add Bob $(seq -f --card=csn32:%g 33)
	same Ada "$(doorctl list --json | jq -r .name)"
	doorctl add Bob --card csn32:2 --pin-stdin <<<123456789012345
}

@test "people: search takes text as text, and pages reach everyone" {
	site_door front
	site_start
	{ echo name,card; seq 2500 | sed 's/.*/p&,csn32:&/'; } | doorctl import -
	doorctl add "100%_'); DROP TABLE people; -- <b>🚪"
	same 2501 "$(doorctl list | sort -u | wc -l)"
	same "100%_'); DROP TABLE people; -- <b>🚪" "$(doorctl list --search %_ --json | jq -r .name)"
	same p77 "$(doorctl list --search uid:0000004d --json | jq -r .name)"
	same '[111,true,"p24"]' "$(ask '{"call":"person.list","search":"P24","limit":5}' |
		jq -c '[.total, .more, .people[0].name]')"
}

@test "a PIN reaches neither the disk, the log, an export nor a backup" {
	site_door front "mode = any"
	site_start
	doorctl add Ada --door front --pin-stdin <<<73519428
	printf 'name,pin\nBob,61728394\n' | doorctl import -
	site_say front "key 7" "pin 73519428" "pin 99887766"
	decisions ok unknown-pin
	doorctl export "$SITE/export"
	doorctl backup "$SITE/backup"
	doorctl log --json >"$SITE/log"
	run grep -rlD skip '73519428\|61728394\|99887766' "$SITE"
	same 1 "$status"
	same "700 600 600 600" "$(stat -c %a "$SITE"/{state,state/doorwire.{db,key},backup} | xargs)"
}

@test "PINs that a keypad could confuse are refused, by whichever change" {
	site_door front "mode = pin"
	site_door back "mode = card+pin"
	configure "[site]" "duress-digit = 9"
	site_start
	doorctl add Ada --door front --pin-stdin <<<12349
	for pin in 12349 123499 1234 012349; do
		refused "choose another PIN" doorctl add Bob --door front --pin-stdin <<<$pin
	done
	doorctl group set staff --door back
	doorctl add Bob --group staff --pin-stdin <<<1234
	refused "choose another PIN" doorctl set Bob --door '*'
	refused "Ada and Bob" doorctl group set staff --door front
	refused "row 2, column pin" doorctl import - <<<$'name,pin,doors\nCy,123499,front'
	doorctl set Ada --door back
	sed -i 's/card+pin/any/' "$SITE/doorwire.conf"
	refused "Ada and Bob" doorctl reload

	# Started with such a config, doord can only refuse at the reader.
	site_stop
	site_start
	site_pin back 12349
	site_pin back 1234
	decisions ambiguous-pin ok
	site_wait grep -q "Ada and Bob" "$SITE/doord.log"
	doorctl suspend Bob
}

@test "groups, schedules and holidays, across a change of time" {
	site_door front
	site_start
	doorctl schedule set night "sat 22:00-06:00" "hol 10:00-11:00"
	doorctl group set guards --door front@night
	doorctl add Ada --card "$ADA" --group guards
	at() { doorctl check --card "$ADA" --at "$1" --json | jq -r .reason; }
	same ok "$(at 2026-03-29T03:59:59Z)"
	same outside-schedule "$(at 2026-03-29T04:00:00Z)"
	same ok "$(at 2026-10-25T04:59:59Z)"
	same outside-schedule "$(at 2026-10-25T05:00:00Z)"
	doorctl holiday set Autumn 2026-10-23 2026-10-24
	same holiday "$(at '2026-10-25 01:00')"
	same ok "$(at '2026-10-23 10:30')"
	same "night: sat 22:00-06:00; hol 10:00-11:00" "$(doorctl schedule list)"
	same "guards: members 1; doors front@night" "$(doorctl group list)"
	same "Autumn: 2026-10-23 to 2026-10-24" "$(doorctl holiday list)"
	doorctl group set guard
	doorctl add bob --group guards --suspended
	doorctl add Cy --group guard --group guards
	listed() { ask "{\"call\":\"person.list\",$1}" | jq -r '.people[].name' | xargs; }
	same "Ada bob Cy, bob Cy, Cy, bob" "$(listed '"group":"GUARDS"'), \
$(listed '"group":"guards","after":"ADA"'), $(listed '"group":"guard"'), $(listed '"suspended":true')"
	lacks "$(ask '{"call":"group.list","members":false}')" members
	doorctl remove bob
	doorctl remove Cy
	doorctl group remove guard
	refused "used by guards" doorctl schedule remove night
	refused "used by Ada" doorctl group remove guards
	doorctl set Ada --remove-group guards
	doorctl group remove guards
	doorctl schedule remove night
	doorctl holiday remove autumn
	same "" "$(doorctl group list; doorctl schedule list; doorctl holiday list)"
}

@test "enrol takes the next card at the door, which stays locked" {
	site_door front
	site_door back
	site_start
	enrolling() { doorctl status | grep -q enrolling; }
	helper doorctl enrol Ada --door front
	site_wait enrolling
	refused "someone else is enrolling" doorctl enrol Bob --door front
	site_card back "$BOB"
	decisions unknown-card
	site_card front "$ADA"
	wait $!
	site_pulsed front 0

	# One that is abandoned must not swallow the next card.
	helper doorctl enrol Bob --door front
	site_wait enrolling
	kill $!
	site_wait eval '! enrolling'
	site_card front "$ADA"
	decisions unknown-card ok
	refused "no card was presented" doorctl enrol Bob --door front --timeout 1
	same Ada "$(doorctl list --json | jq -r .name)"
}

@test "decode needs no doord, and shows every format that fits" {
	same "26:0c609a4 h10301:99:1234 id26:6489298 ind26:1584:1234" "$(doorctl decode "$ADA" | xargs)"
	same '[]' "$(doorctl decode 26:0c609a5 --json | jq -c .spellings)"
	refused "is it running?" doorctl list
}

@test "list says so if there is no such group" {
	site_start
	doorctl group set staff
	has "$(doorctl list --group nosuch 2>&1)" "there is no group called nosuch"
	lacks "$(doorctl list --group Staff 2>&1)" "no group"
	same "" "$(doorctl list --door '*' 2>&1)"
}

@test "log says so if nobody has or had the name" {
	site_start
	doorctl add Ada
	doorctl add Bob
	doorctl remove Bob
	has "$(doorctl log --person Adda 2>&1)" "the log has no event of anyone called Adda"
	lacks "$(doorctl log --person ada --type access 2>&1)" "anyone"
	lacks "$(doorctl log --person Bob 2>&1)" "anyone"
}

@test "a no-break space in the config is a space" {
	local space=$'\xc2\xa0' narrow=$'\xe2\x80\xaf'
	site_door front
	sed -i "s/^reader = /reader$space=$narrow/; s/^\[door /[door$space/" "$SITE/doorwire.conf"
	configure "unlock-ms =${space}700$space ; a comment"
	site_start
	doorctl add Ada --door front --card "$ADA"
	site_card front "$ADA"
	site_wait grep -q "^1 700" "$SITE/front.strike/pattern"
}
