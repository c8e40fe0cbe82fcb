#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# The HTTP API, as a script would use it.

bats_require_minimum_version 1.5.0
# shellcheck source=web.bash
. tests/doorweb/web.bash

setup_file() {
	web_site_start
	for role in viewer receptionist manager; do
		new_token $role $role
	done
	web_start
}

teardown_file() {
	web_site_remove
}

# new_token NAME ROLE
new_token() {
	echo "Authorization: Bearer $(doorctl token add "$1" --role "$2")" >"$SITE/$1.header"
}

# api TOKEN-NAME CALL [CURL-ARGUMENT...]
api() {
	get "/api/$2" -X POST -H "@$SITE/$1.header" "${@:3}"
}

# refused STATUS ERROR
refused() {
	status_is "$1"
	has_header "Content-Type: application/json"
	has "{\"ok\":false,\"error\":\"$2\",\"message\":\""
}

@test "a call is answered as the socket answers it, and logged under the token's name" {
	api manager person.add --json '{"name": "Ada", "doors": ["front"], "pin": "507183"}'
	status_is 200
	[ "$(jq -c .person <<<"$BODY")" = "$(doorctl show Ada --json | jq -c .)" ]
	logged '.reason == "person.add" and .actor == "token:manager"'
	api viewer status
	has '"doors":[{"name":"front"'
	api manager export
	doorctl export | cmp - "$SITE/body"
	api manager backup
	doorctl restore "$SITE/body"
}

@test "a token does no more than its role, and cannot choose its role or its name" {
	for call in export backup; do
		api receptionist $call
		refused 403 forbidden
	done
	api viewer unlock --json '{"door": "front"}'
	refused 403 forbidden
	api receptionist lockdown --json '{"on": true}'
	refused 403 forbidden
	api receptionist person.add --json '{"name": "Stays", "doors": ["front"]}'
	refused 403 forbidden
	api receptionist import -F 'file=name'
	refused 403 forbidden
	api manager admin.login --json '{"name": "alice", "password": "a guess"}'
	refused 403 forbidden
	api manager token.add --json '{"name": "more"}'
	refused 403 forbidden
	for extra in '"as_role": "manager"' '"as_role": null' '"actor": "alice"' '"call": "status"'; do
		api viewer unlock --json "{\"door\": \"front\", $extra}"
		refused 400 invalid
	done
	site_pulsed front 0
	api receptionist unlock --json '{"door": "front"}'
	site_wait logged '.reason == "remote" and .actor == "token:receptionist"'
}

@test "a cookie is no token, a token opens no page, and a revoked one stops at once" {
	get /people -H "@$SITE/manager.header"
	status_is 303
	log_in
	post /api/status
	refused 401 unauthorized
	has_header "WWW-Authenticate: Bearer"
	new_token brief viewer
	api brief status
	status_is 200
	doorctl token remove brief
	api brief status
	refused 401 unauthorized
}

@test "bad input gets a JSON error with its status, changes nothing and repeats no PIN" {
	api manager no.such.call
	refused 404 unknown-call
	api manager person.get --json '{"name": "Nobody"}'
	refused 404 not-found
	api manager person.add --json '{"name": "Ada"}'
	refused 409 conflict
	for body in '{"name": "Bad", "pin": 0507183}' '[]' 'name=Bad' $'{"name": "B\xff"}' \
		'{"name": "Bad", "name": "Twice"}' '{"name": "Bad", "size": 9}' '{"nam": "Bad"}'; do
		api manager person.add --data-binary "$body"
		refused 400 invalid
		lacks 507183
	done
	api manager %ff
	refused 400 invalid
	api manager subscribe
	refused 400 invalid
	printf 'name\nBad\n' >"$SITE/bad.csv"
	api manager "import?dry_run=true" -F "file=@$SITE/bad.csv"
	refused 400 invalid
	api manager import -F dry_run=true -F "file=@$SITE/bad.csv"
	refused 400 invalid
	api manager import -F 'params={}' -F 'params={"dry_run": true}' -F "file=@$SITE/bad.csv"
	refused 400 invalid
	api manager import -F params= -F "file=@$SITE/bad.csv" -F "file=@$SITE/bad.csv"
	refused 400 invalid
	api manager import
	refused 400 invalid
	run ! person_is Bad true

	api manager status -X GET
	refused 405 invalid
	api manager status -d x -H "Content-Length: 65537"
	refused 413 too-large
	api manager import -F file=x -H "Content-Length: 40000000"
	refused 413 too-large
	api manager status -H "Host: other.invalid"
	refused 421 invalid
}

@test "wrong tokens are throttled by address, even side by side; right ones are not" {
	local urls=()
	for _ in {1..12}; do
		urls+=(-o /dev/null "$URL/api/hello")
	done
	side_by_side() {
		curl -q -s --noproxy '*' --no-progress-meter --parallel --parallel-immediate -X POST \
			-w '%{http_code}\n' --interface 127.0.0.4 -H "$1" "${urls[@]}" | sort | uniq -c | xargs
	}
	for _ in {1..20}; do
		[ "$(side_by_side "@$SITE/viewer.header")" = "12 200" ]
	done
	[ "$(side_by_side "Authorization: Bearer wrong")" = "5 401 7 429" ]
	api viewer hello --interface 127.0.0.4
	refused 429 busy
	has_header "Retry-After: [1-5]$"
	api viewer hello
	status_is 200
	site_wait logged '.type == "login" and .result == "failed" and (.detail | test("127.0.0.4"))'
}

@test "an enrolment ends when its caller leaves" {
	curl -q -s --noproxy '*' -H "@$SITE/manager.header" --json '{"name": "Ada", "door": "back"}' \
		"$URL/api/enrol" 3>&- &
	site_wait enrolling true
	kill $!
	site_wait enrolling false
}

@test "the manual's nightly sync suspends who has left, and fails loudly on a doubtful file" {
	local make sync
	make=$(manual_block Documentation/site/http-api.md sh "token add")
	sync=$(manual_block Documentation/site/http-api.md sh members.csv)
	cd "$SITE"
	sh -ec "${make/sudo /}"
	[ "$(stat -c %a token.header)" = 600 ]
	nightly() { no_proxy='*' sh -ec "${sync/https:\/\/doors.example.org/$URL}"; }

	{ echo "Member ID,Name,Doors"; seq 20 | sed 's/.*/&,Member &,front/'; } >all.csv
	cp all.csv members.csv
	nightly
	grep -v "^7," all.csv >members.csv
	nightly
	person_is "Member 7" .suspended
	logged '.reason == "import.suspend" and .actor == "token:nightly"'
	head -n 5 all.csv >members.csv
	run -22 nightly
	[[ $output == *'"option":"force"'* ]]
	person_is "Member 20" '.suspended | not'
}
