#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# A site that the release has used, opened by today's doord.

load ../doord/common

export SITE_RELEASED=1
LOST=32:00000003 SPARE=32:00000004 GUEST=32:00000005

# Run a function with the release's programs.
released() {
	PATH=$RELEASE/build/bin:$PATH "$@"
}

# doord keeps its database locked while it runs.
find_format() {
	site_start
	site_stop
	format=$(sql 'PRAGMA user_version')
	rm -r "$SITE/state"
}

use_the_site() {
	site_start
	doorctl schedule set office 'mon-fri 08:00-18:00' 'hol 22:00-06:00'
	doorctl holiday set Midwinter 2031-12-24 2031-12-26
	doorctl group set staff --door back@office
	echo 0815 | doorctl add Ada --card "$ADA" --pin-stdin --door front --group staff --uses 9
	doorctl add Gone
	doorctl add 'Zoë "Z" Okafor' --card "$BOB" --door '*' --valid-until 2031-01-31 --suspended
	doorctl remove Gone
	echo 'correct horse' | doorctl admin add alice --password-stdin
	ask '{"call":"bookmark.set","name":"mine","id":3}'
	site_pin front 0815
	site_card front "$BOB"
	site_pin front 08159
	decisions ok suspended ok
	((format < 2)) || use_format_2
	doorctl lockdown on
}

as_receptionist() {
	ask "{\"as_role\":\"receptionist\",\"call\":\"$1\",$2}" | jq -r '.error // .ok'
}

use_format_2() {
	doorctl add 'Sam Roy' --member-id M1 --card "$LOST" --card "$SPARE" --door front \
		--email sam@example.org --notes $'one\ntwo'
	doorctl add 'Sam Roy' --member-id M2
	doorctl lost "$LOST"
	echo 'battery staple' | doorctl admin add rita --role receptionist --password-stdin
	token=$(doorctl token add nightly --role viewer)
	revoked=$(doorctl token add old)
	doorctl token remove old
	same true "$(as_receptionist person.add \
		'"name":"Kim","cards":["'$GUEST'"],"doors":["front"],"valid_until":"2036-01-01"')"
}

format_2_works() {
	same 5 "$(doorctl show --member-id M2 --json | jq .id)"
	refused lost-card doorctl check --door front --card "$LOST"
	doorctl check --door front --card "$SPARE"
	doorctl found "$LOST"
	doorctl check --door front --card "$LOST"
	has "$(ask '{"call":"admin.login","name":"rita","password":"battery staple"}')" \
		'"role":"receptionist"'
	has "$(ask '{"call":"token.check","token":"'"$token"'"}')" '"role":"viewer"'
	has "$(ask '{"call":"token.check","token":"'"$revoked"'"}')" '"error":"refused"'
	doorctl check --door front --card "$GUEST"
	same true "$(as_receptionist person.set '"name":"Kim","doors":["back"]')"
	same forbidden "$(as_receptionist person.set '"name":"Ada","doors":["back"]')"
}

# Each reply is on a line, in the order of the calls.
replies() {
	((format < 2)) || ask '{"call":"token.list"}' '{"call":"admin.get","name":"rita"}'
	ask '{"call":"person.list"}' '{"call":"group.list"}' '{"call":"schedule.list"}' \
		'{"call":"holiday.list"}' '{"call":"admin.list"}' \
		'{"call":"admin.get","name":"alice"}' '{"call":"bookmark.get","name":"mine"}' \
		'{"call":"log","after":0,"limit":'"$events"'}'
}

setup() {
	site_new "$(site_folder)"
	site_door front 'mode = any'
	site_door back
	configure '[site]' 'duress-digit = 9'
	released find_format
	released use_the_site
	events=$((format < 2 ? 13 : 21)) people=$((format < 2 ? 2 : 5))
	replies >"$SITE/before"
	released doorctl backup "$SITE/backup"
	released doorctl export "$SITE/export.csv"
}

# Every value that the release gave is still in its place. Fields may have been added.
nothing_is_lost() {
	replies >"$SITE/after"
	same "$events" "$(tail -n 1 "$SITE/before" | jq '.events | length')"
	same '' "$(jq -nc --slurpfile before "$SITE/before" --slurpfile after "$SITE/after" '
		$before | paths(type != "object" and type != "array") as $path |
		select(getpath($path) != ($after | getpath($path))) | $path')"
	doorctl log --verify
	has "$(ask '{"call":"admin.login","name":"alice","password":"correct horse"}')" '"ok":true'

	doorctl lockdown off
	echo 0815 | doorctl check --door front --pin-stdin
	doorctl check --door front --card "$ADA"
	refused suspended doorctl check --door front --card "$BOB"
	# The id of the person who was removed stays taken.
	same $((people + 2)) "$(doorctl add New --json | jq .id)"
	((format < 2)) || format_2_works
}

@test "release: its database opens whole, with its lockdown and its duress alarm" {
	site_stop
	site_start
	same true "$(doorctl status --json | jq .lockdown)"
	alarmed duress
	nothing_is_lost
}

@test "release: its database opens whole after a kill, with changes still in the write-ahead log" {
	site_stop KILL
	[ -s "$SITE/state/doorwire.db-wal" ]
	site_start
	nothing_is_lost
}

@test "release: its backup restores whole on a new machine" {
	site_stop
	rm -r "$SITE/state"
	site_start
	doorctl restore "$SITE/backup"
	nothing_is_lost
}

@test "release: its export imports, and changes nobody" {
	site_stop
	site_start
	same "0 0 $people" "$(doorctl import "$SITE/export.csv" --json |
		jq -r '"\(.added) \(.updated) \(.unchanged)"')"
}

@test "release: each function of its client.h is still there, with the same type" {
	local old=$RELEASE/build/obj

	# With the old header first, a function whose type has changed does not compile.
	cc -std=gnu11 -D_GNU_SOURCE -Iuserspace -include "$RELEASE/userspace/lib/client.h" \
		-fsyntax-only userspace/lib/client.c
	same '' "$(comm -23 <(nm -gjU "$old/lib/client.o" | sort) \
		<(nm -gjU build/obj/lib/client.o | sort))"
}
