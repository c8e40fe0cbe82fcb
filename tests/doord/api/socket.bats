#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# shellcheck disable=SC2030,SC2031 # each test is a subshell, and keeps to itself

load ../common

# as UID REQUEST...
as() {
	printf '%s\n' "${@:2}" | setpriv --reuid "$1" --regid "$1" --clear-groups \
		socat -t 60 - "UNIX-CONNECT:$DOORWIRE_SOCKET"
}

errors() {
	jq -r '.error // "ok"' | xargs
}

@test "socket: each user gets only their role's calls, and others nothing" {
	[ "$(id -u)" = 0 ] || skip "needs root, to be other users"
	chmod 755 "$SITE"
	site_door front
	configure "[socket]" "viewer = 60001" "operator = 60002" "manager = 60003"
	site_start
	calls=('{"call":"status"}' '{"call":"unlock","door":"front","actor":"hall"}'
		'{"call":"person.add","name":"Eve"}' '{"call":"lockdown","on":false}'
		'{"call":"admin.set","name":"eve","password":"12345678"}')
	same "ok forbidden forbidden forbidden forbidden" "$(as 60001 "${calls[@]}" | errors)"
	same "ok ok forbidden forbidden forbidden" "$(as 60002 "${calls[@]}" | errors)"
	same "ok ok ok ok forbidden" "$(as 60003 "${calls[@]}" | errors)"
	same "hall 60002 hall 60003" "$(doorctl log --reason remote --json | jq -r '.actor, .user' | xargs)"
	lacks "$(as 60004 "${calls[@]}" 2>&1)" '"ok":true'
	# Even if the file's permissions let them in.
	setpriv --reuid 60004 --regid 60004 --clear-groups test ! -w "$DOORWIRE_SOCKET" ||
		same 666 "$(stat -c %a "$DOORWIRE_SOCKET")"
	chmod 666 "$DOORWIRE_SOCKET"
	lacks "$(as 60004 "${calls[@]}" 2>&1)" '"ok":true'

	as 60001 '{"call":"bookmark.set","name":"a","id":7}'
	has "$(as 60001 '{"call":"bookmark.get","name":"a"}')" '"id":7'
	has "$(as 60002 '{"call":"bookmark.get","name":"a"}')" '"id":null'
}

@test "socket: bad requests get an error, and the connection goes on" {
	site_door front
	site_start
	same "invalid invalid invalid unknown-call invalid invalid invalid invalid not-found invalid ok" \
		"$(ask 'hello' '[]' '{}' '{"call":"open"}' '{"call":"unlock"}' \
		'{"call":"unlock","door":7}' '{"call":"unlock","door":"front","seconds":-1}' \
		'{"call":"person.add","name":"A","valid_untill":"2020-01-01"}' \
		'{"call":"lock","door":"side"}' '{"call":"person.add","name":"A\u0000b"}' \
		'{"call":"hello"}' | errors)"
	same too-large "$(ask '{"call":"import","size":999999999999}' | errors)"
	same too-large "$(head -c 65537 /dev/zero | socat -t 60 - "UNIX-CONNECT:$DOORWIRE_SOCKET" | errors)"
	site_pulsed front 0
}

@test "socket: silent, deaf and too many clients hold up no door" {
	site_door front
	site_start
	doorctl add Ada --door front --card "$ADA"
	printf '{"call":"import","size":1000}\nname' >"$SITE/half-a-file"
	printf '{"call":"sta' >"$SITE/half-a-line"
	yes '{"call":"status"}' | head -n 5000 >"$SITE/never-reads"
	for file in half-a-file half-a-line never-reads; do
		helper socat -u "OPEN:$SITE/$file,ignoreeof" "UNIX-CONNECT:$DOORWIRE_SOCKET"
	done
	doorctl add Bob
	for _ in $(seq 70); do
		helper socat -u "UNIX-CONNECT:$DOORWIRE_SOCKET" /dev/null
	done
	# An administrator's connections beyond the limit take the places of idle ones.
	full() { [ "$(jobs -rp | wc -l)" -le 68 ]; }
	site_wait full
	doorctl lock front
	site_card front "$ADA"
	site_wait site_pulsed front 1
	end_helpers
	site_wait site_answers
}

@test "socket: a door opens in the middle of an import" {
	site_door front
	site_start env LD_PRELOAD="$PWD/build/tests/doord/disk.so" DISK_STALL="$SITE/stall"
	doorctl add Ada --door front --card "$ADA"
	{ echo name,card,doors; seq 100 20100 | sed 's/.*/p&,csn32:&,front/'; } >"$SITE/many.csv"
	touch "$SITE/stall"
	helper doorctl import "$SITE/many.csv"
	importing() { grep -q memfd: "/proc/$DOORD_PID/maps"; }
	[ "$(id -u)" != 0 ] || site_wait importing
	site_say front "card 32:00000064" "card $ADA"
	site_wait site_pulsed front 1
	rm "$SITE/stall"
	wait $!
	site_card front 32:00000064
	decisions unknown-card ok ok
}

@test "socket: a subscriber gets every event after its id, in order, and the state" {
	site_door front "lockout-after = 0"
	site_start
	yes "card $BOB" | head -n 250 >"$SITE/front.reader"
	site_wait decided 250
	site_stop KILL
	site_start
	echo '{"call":"subscribe","after":3,"state":true}' >"$SITE/request"
	helper socat -t 600 - "UNIX-CONNECT:$DOORWIRE_SOCKET" <"$SITE/request" >"$SITE/stream"
	site_wait grep -q '"state".*"lock":"locked"' "$SITE/stream"
	doorctl unlock front --seconds 60
	site_wait grep -q '"state".*"unlocked_by":"remote"' "$SITE/stream"
	site_wait grep -q '"event".*"remote"' "$SITE/stream"
	same "$(seq 4 253 | xargs)" "$(jq '.event.id // empty' "$SITE/stream" | xargs)"
}

@test "administrators: Argon2id, logged logins, and a stamp that follows the password" {
	site_start
	refused "8 to 1024" doorctl admin add alice --password-stdin <<<short
	doorctl admin add alice --password-stdin <<<"correct horse"
	login() { ask "{\"call\":\"admin.login\",\"name\":\"$1\",\"password\":\"$2\"}"; }
	stamp=$(login Alice "correct horse" | jq -er .stamp)
	same "refused refused" "$({ login alice wrong; login "correct horse" x; } | errors)"
	same "ok alice failed alice failed null" \
		"$(doorctl log --type login --json | jq -r '.result, .actor' | xargs)"
	has "$(ask '{"call":"admin.get","name":"alice"}')" "$stamp"
	doorctl admin add alice --password-stdin <<<"battery staple"
	lacks "$(ask '{"call":"admin.get","name":"alice"}')" "$stamp"
	same alice "$(doorctl admin list)"
	# shellcheck disable=SC2016 # not a variable
	grep -q '$argon2id$v=19' "$SITE"/state/*
	run grep -l "horse\|staple" "$SITE"/state/*
	same 1 "$status"
	doorctl admin remove alice
	same refused "$(login alice "battery staple" | errors)"
}
