#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# What viewers and receptionists can do, and everyone's own password.

bats_require_minimum_version 1.5.0
# shellcheck source=web.bash
. tests/doorweb/web.bash

# Who may use what, written out apart from the source. Every other route is for managers alone.
ANYONE="GET:/login POST:/login POST:/logout GET:/style.css GET:/script.js GET:/icon.svg
	GET:/account POST:/account/password"
VIEWERS="$ANYONE GET:/ GET:/live GET:/people GET:/person GET:/groups GET:/schedules GET:/holidays
	GET:/log GET:/log/csv POST:/log/verify GET:/attendance GET:/attendance/csv"
RECEPTIONISTS="$VIEWERS POST:/door/unlock POST:/door/lock POST:/door/resume-schedule POST:/alarm/ack
	GET:/people/new POST:/people/new POST:/person POST:/person/suspend POST:/person/forgive
	POST:/person/delete GET:/card POST:/card/add POST:/card/remove POST:/card/lost POST:/card/found
	POST:/card/enrol"

setup_file() {
	web_site_start
	add_admin vera --role viewer
	add_admin rex --role receptionist
	doorctl add Member --door front --card h10301:99:1
	web_start
}

teardown_file() {
	web_site_remove
}

all_routes() {
	sed -n 's|^\t{ "\(/[^"]*\)".*ROUTE_POST.*|POST:\1|p; s|^\t{ "\(/[^"]*\)".*|GET:\1|p' \
		userspace/doorweb/pages/routes.c
}

# refused_for_role ROUTE...: print those that the present login is refused because of its role.
refused_for_role() {
	local route calls=()

	for route; do
		calls+=(--next -s --noproxy '*' -b "$JAR" -w "\nroute $route %{http_code}\n")
		[[ $route == GET:* ]] || calls+=(-d "csrf=$CSRF")
		calls+=("$URL${route#*:}")
	done
	curl -q "${calls[@]:1}" | awk '/^This needs the role/ { refused = 1 }
		/^route / { if (refused && $3 == 403) print $2; refused = 0 }'
}

# only_allowed NAME ROUTES
only_allowed() {
	local routes
	mapfile -t routes < <(all_routes | grep -vx POST:/logout)
	[ ${#routes[@]} -gt 50 ]
	log_in "$1"
	diff <(printf '%s\n' "${routes[@]}" | grep -vxFf <(xargs -n 1 <<<"$2")) \
		<(refused_for_role "${routes[@]}")
}

@test "every route is held to its role" {
	only_allowed vera "$VIEWERS"
	only_allowed rex "$RECEPTIONISTS"
	doorctl status --json | jq -e '.lockdown == false'
}

@test "a viewer's pages show the facts, and no button that would be refused" {
	log_in vera
	for page in "" people "person?id=1" groups log; do
		get "/$page"
		status_is 200
		run -1 grep -vxE 'action="(/logout|/log/verify)"' <(grep -o 'action="[^"]*"' <<<"$BODY")
		lacks 'href="/data"'
	done
	get "/person?id=1"
	has h10301:99:1
	has "Doors</span> <bdi>front"
}

@test "a receptionist unlocks and adds a visitor with an end date, and cannot touch a member" {
	log_in rex
	post /door/unlock door=front
	site_wait logged '.reason == "remote" and .actor == "rex"'
	post /people/new name=Guest doors=front
	status_is 403
	has "end date"
	add_person name=Guest doors=front valid_until=2999-01-01 card=h10301:99:2 email= notes=
	doorctl check --door front --card h10301:99:2
	post /person "id=$ID" name=Guest doors=front valid_until=
	status_is 403

	local before path
	before=$(doorctl show Member --json)
	for path in /person /person/{suspend,forgive,delete} /card/{remove,lost,enrol}; do
		post "$path" id=1 name=Member valid_until=2999-01-01 card=h10301:99:1 door=front
		status_is 403
	done
	post /card/add id=1 card=h10301:99:3
	status_is 403
	[ "$(doorctl show Member --json)" = "$before" ]
}

@test "a change of role applies to a session that is already open" {
	add_admin dee
	log_in dee
	get /data
	status_is 200
	doorctl admin add dee --role viewer
	get /data
	status_is 403
}

@test "changing one's password needs the present one, and ends the other sessions" {
	add_admin pat --role viewer
	JAR=$SITE/elsewhere log_in pat
	log_in pat
	post /account/password "password=$PASSWORD" new_password=brand-new-1 repeated=brand-new-2
	status_is 400
	post /account/password password=wrong-password new_password=brand-new-1 repeated=brand-new-1
	status_is 403
	lacks brand-new
	post /account/password "password=$PASSWORD" new_password=brand-new-1 repeated=brand-new-1 \
		name=alice
	sent_to /account
	get /account
	has "Your password is changed."
	has "You are a viewer."
	JAR=$SITE/elsewhere get /
	sent_to /login
	try_login pat brand-new-1
	sent_to /
}

@test "guesses at the present password are throttled" {
	log_in vera
	CURL_FLAGS=(--interface 127.0.0.3)
	for _ in {1..6}; do
		post /account/password password=wrong-password new_password=brand-new repeated=brand-new
	done
	status_is 429
}

@test "only a manager is told whether a person would get in now" {
	local name page

	# A visitor, because a receptionist gets the whole page for one.
	log_in rex
	add_person name=Asked doors=front "valid_until=$(date -d tomorrow +%F)"
	page="/person?id=$ID"
	for name in vera rex; do
		rm "$JAR"
		log_in $name
		get "$page"
		status_is 200
		lacks "Would they get in now?"
	done
	rm "$JAR"
	log_in alice
	get "$page"
	has "Would they get in now?"
}
