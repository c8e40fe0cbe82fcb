#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# What each page shows and changes, checked against doord.

bats_require_minimum_version 1.5.0
# shellcheck source=web.bash
. tests/doorweb/web.bash

setup_file() {
	web_site_new
	site_door front "mode = card"
	site_door back "mode = any" "lockout-after = 2"
	site_start
	add_admin alice
	web_start
	log_in
}

teardown_file() {
	web_site_remove
}

@test "unlock and lock reach the strike, and are logged under the administrator" {
	post /door/unlock door=front seconds=600
	sent_to /
	site_wait page_has /live "<strong>Unlocked"
	[ "$(site_pulses front)" -ge 1 ]
	site_pulsed back 0
	site_wait logged '.reason == "remote" and .door == "front" and .actor == "alice"'
	post /door/lock door=front
	get /live
	lacks "<strong>Unlocked"
	post /door/unlock door=attic
	status_is 404
	has attic
}

@test "a lockdown shows, refuses an unlock, and ends" {
	post /lockdown on=yes
	post /door/unlock door=back
	status_is 403
	has "The site is in lockdown"
	site_pulsed back 0
	post /lockdown on=no
	get /live
	lacks "The site is in lockdown"
	logged '.reason == "lockdown" and .type == "change" and .actor == "alice"'
}

@test "alarms, position and reader health show, and a lockout can be cleared" {
	site_say front "link down"
	site_switch front contact 1
	site_wait page_has /live ">Closed<"
	# A door may open for a second after the unlock of an earlier test.
	sleep 1.1
	site_switch front contact 0
	site_wait page_has /live "Forced open at front"
	has ">Open<"
	has ">Offline<"
	site_switch front contact 1
	site_say front "link up"

	site_say back "pin 1111" "pin 2222"
	site_wait page_has /live "id=\"clear-lockout-back\""
	has "Locked out"
	post /alarm/clear alarm=lockout door=back
	sent_to /
	get /live
	lacks "Locked out"
}

@test "a person is added, edited, suspended and deleted under the administrator's name" {
	add_person "name= Ada Lovelace " card=h10301:99:1234 pin=073915 doors={front,} uses=5 \
		valid_from=2020-01-02 valid_from_time=08:30 valid_until=2999-12-31
	person_is "Ada Lovelace" '.cards == ["26:0c609a4"] and .has_pin and .doors == ["front"] and
		.uses == 5 and (.valid_from | test("^2020-01-02T08:30:00")) and
		(.valid_until | test("^2999-12-31T23:59:59"))'
	get "/person?id=$ID"
	has "Added Ada Lovelace."
	has h10301:99:1234
	lacks 073915
	[ "$(field_value valid_from_time)" = 08:30 ]
	[ "$(field_value valid_until)/$(field_value valid_until_time)" = 2999-12-31/ ]

	post /person "id=$ID" name=Ada doors=back pin=
	person_is Ada '.has_pin and .doors == ["back"] and .uses == null and .valid_until == null and
		(.cards | length) == 1'
	post /person "id=$ID" name=Ada doors=back remove_pin=yes
	person_is Ada '.has_pin | not'

	post /person/suspend "id=$ID" suspended=yes
	run -1 doorctl check --door back --card 26:0c609a4
	get "/people?suspended=yes"
	has ">Ada<"
	post /person/suspend "id=$ID" suspended=no
	doorctl check --door back --card 26:0c609a4

	post /person/delete "id=$ID"
	sent_to /people
	get "/person?id=$ID"
	status_is 404
	for call in add set remove; do
		logged ".reason == \"person.$call\" and .actor == \"alice\""
	done
}

@test "a refused form names the cause and keeps what was typed, but for the PIN" {
	add_person name=Owner card=h10301:1:1
	post /people/new name=Second card=h10301:1:1 pin=864209 doors=back uses=3
	status_is 409
	has Owner
	[ "$(field_value name)/$(field_value card)/$(field_value uses)" = Second/h10301:1:1/3 ]
	has '<option value="back" selected>'
	lacks 864209
	post /person "id=$ID" name=Renamed uses=many
	status_is 400
	has "whole number"
	[ "$(field_value name)" = Renamed ]
	person_is Owner true
}

@test "a form that arrives a byte at a time is read whole" {
	local body="name=Split+%F0%9F%9A%AA%26%3D&pin=&doors=&doors=back&csrf=$CSRF&uses=" i line
	exec {web}<>"/dev/tcp/127.0.0.1/$PORT"
	printf '%s\r\n' "POST /people/new HTTP/1.1" "Host: localhost" "Content-Length: ${#body}" \
		"Content-Type: application/x-www-form-urlencoded" \
		"Cookie: $(awk '$6 == "doorweb-session" { print $6 "=" $7 }' "$JAR")" "" >&"$web"
	for ((i = 0; i < ${#body}; i++)); do
		printf %s "${body:i:1}" >&"$web"
		sleep 0.001
	done
	read -r line <&"$web"
	[[ $line == "HTTP/1.1 303"* ]]
	person_is "Split 🚪&=" '.doors == ["back"] and (.has_pin | not)'
}

@test "a person who is out of date or out of entries is marked" {
	add_person name=Marked valid_until=2020-01-01 uses=0
	get "/people?search=marked"
	has ">Expired<"
	has ">Used up<"
	post /person "id=$ID" name=Marked valid_from=2999-01-01
	get "/people?search=marked"
	has ">Not yet valid<"
	lacks ">Expired<"
}

@test "an enrolment ends when the browser leaves, and the next card stays unknown" {
	add_person name=Gone doors=front
	curl -q -s --noproxy '*' -b "$JAR" -d "csrf=$CSRF&id=$ID&door=front" "$URL/card/enrol" 3>&- &
	site_wait enrolling true
	kill $!
	site_wait enrolling false
	site_card front 26:0c60002
	site_wait logged '.card == "26:0c60002" and .reason == "unknown-card"'
	person_is Gone '.cards == []'
}

@test "a doubtful card is enrolled the second time, and the pages say that it is wanted" {
	add_person name=Twice doors=front
	get "/person?id=$ID"
	has "present the card again"
	curl -q -s --noproxy '*' -b "$JAR" -d "csrf=$CSRF&id=$ID&door=front" "$URL/card/enrol" 3>&- &
	site_wait enrolling true
	site_say front "card 34:0a1b2c3d4 doubt=late"
	site_wait page_has /live "To enrol this card, present it again"
	site_say front "card 34:0a1b2c3d4 doubt=late"
	wait $!
	person_is Twice '.cards == ["34:0a1b2c3d4"]'
}

@test "schedules, groups and holidays decide who gets in" {
	post /schedule new=yes name=Nights days0={mon,tue} from0=22:00 to0=06:00 from1= to1= \
		days2=sun from2=00:00 to2=00:00
	sent_to /schedules
	post /group new=yes name=Cleaners doors={front@Nights,}
	add_person name=Cleaner card=h10301:2:2 groups=Cleaners
	opens() { doorctl check --door front --card h10301:2:2 --at "$1"; }
	opens "2035-01-02 05:00"
	opens "2035-01-07 23:59"
	run -1 opens "2035-01-02 12:00"

	post /holiday new=yes name=Break from=2035-01-07 to=
	run -1 opens "2035-01-07 12:00"
	get /holidays
	has 2035-01-07
	post /holiday/delete name=Break
	opens "2035-01-07 12:00"

	get "/schedule?name=Nights"
	has "name=days0 value=tue checked"
	has 'name=to1 value="00:00"'
	post /schedule name=Nights days0=mon from0=22:00 to0=06:00 remove0=yes \
		days1=sun from1=00:00 to1=00:00
	run -1 opens "2035-01-02 05:00"
	get /groups
	has "1 person"
}

@test "a rule is not replaced by accident, half filled in, or deleted while in use" {
	post /schedule new=yes name=Kept days0=mon from0=08:00 to0=09:00
	post /schedule new=yes name=kept days0=fri from0=10:00 to0=11:00
	status_is 409
	post /schedule name=Kept from0=10:00 to0=11:00
	status_is 400
	has "at least one day"
	post /group new=yes name=Keepers doors={front@Kept,front}
	post /schedule/delete name=Kept
	status_is 409
	has 08:00–09:00
	# Both entries for one door come back, so saving loses neither.
	get "/group?name=Keepers"
	has '"front@Kept" selected'
	has '"front" selected'
}

@test "an import changes nothing until its preview is confirmed, once" {
	printf 'Name;Card;PIN;Doors;Desk\r\nZoë;h10301:3:1;507183;front;4\r\n' |
		iconv -t UTF-16 >"$SITE/in.csv"
	upload "$SITE/in.csv"
	status_is 200
	has "1 to add"
	has Zoë
	has "<code>Desk</code>"
	lacks 507183
	run ! person_is Zoë true
	local token
	token=$(field_value upload)
	post /import/confirm "upload=$token"
	sent_to /people
	person_is Zoë '.has_pin and .doors == ["front"]'
	logged '.reason == "import" and .actor == "alice"'
	post /import/confirm "upload=$token"
	status_is 409
}

@test "a preview confirms only its own file, and not after Cancel" {
	printf 'name\nFirst tab\n' >"$SITE/first.csv"
	printf 'name\nSecond tab\n' >"$SITE/second.csv"
	upload "$SITE/first.csv"
	local token
	token=$(field_value upload)
	upload "$SITE/second.csv"
	post /import/confirm "upload=$token"
	status_is 409
	upload "$SITE/first.csv"
	post /import/cancel
	post /import/confirm "upload=$token"
	status_is 409
	get "/people?search=+tab"
	has "Nobody matches"
}

@test "an import's errors name row and column, and the date order can be chosen" {
	printf 'name,card,valid_until\nFine,,\nDated,,01/02/2031\n' >"$SITE/in.csv"
	upload "$SITE/in.csv"
	status_is 400
	has "Row 3<td><code>valid_until</code>"
	upload "$SITE/in.csv" -F date_order=dmy
	has "until 2031-02-01"
	post /import/confirm "upload=$(field_value upload)" date_order=dmy
	person_is Dated '.valid_until | test("^2031-02-01")'
	: >"$SITE/in.csv"
	upload "$SITE/in.csv"
	status_is 400
}

@test "paging through a search shows everyone once" {
	{ echo name; printf 'Paged & #%03d\n' {1..120}; } >"$SITE/many.csv"
	doorctl import "$SITE/many.csv"
	local next="/people?search=paged+%26" seen='' pattern='rel=next href="([^"]*)"'
	get "$next"
	has "120 people"
	while :; do
		seen+=$(grep -o 'Paged &#38; #[0-9]*' <<<"$BODY")$'\n'
		[[ $BODY =~ $pattern ]] || break
		get "/people${BASH_REMATCH[1]//&#38;/\&}"
	done
	[ "$seen" = "$(printf 'Paged &#38; #%03d\n' {1..120})"$'\n' ]
}

@test "the log filters, charts, pages and verifies" {
	add_person name=Logged card=h10301:4:4 doors=front
	local card i
	card=$(doorctl show Logged --json | jq -r '.cards[0]')
	for i in {1..52}; do
		site_card front "$card"
	done
	site_wait page_has "/log?person=Logged&type=access" "52 granted</span>"
	has "0 denied</span>"
	has "<rect class=granted"
	[ "$(grep -o 'good">Granted' <<<"$BODY" | wc -l)" = 50 ]
	[[ $BODY =~ before=([0-9]+) ]]
	get "/log?person=Logged&type=access&before=${BASH_REMATCH[1]}"
	[ "$(grep -o 'good">Granted' <<<"$BODY" | wc -l)" = 2 ]
	get "/log?person=Logged&by=alice"
	has "Person added"
	lacks 'good">Granted'
	for filter in door=back result=denied until=2020-01-01; do
		get "/log?person=Logged&$filter"
		has "No events."
	done
	get "/log?since=yesterday-ish"
	status_is 400
	post /log/verify
	get /log
	has "intact"
}

@test "export gives doorctl's file, and a backup can be restored" {
	add_person name=Saved pin=390417
	post /export
	has_header 'Content-Disposition: attachment; filename="people-.*\.csv"'
	doorctl export | cmp - "$SITE/body"
	lacks 390417
	post /backup
	status_is 200
	cp "$SITE/body" "$SITE/backup"
	logged '.reason == "backup" and .actor == "alice"'
	post /person/delete "id=$ID"
	doorctl restore "$SITE/backup"
	person_is Saved .has_pin
}

@test "markup in an administrator's name or a query stays text" {
	add_admin "$HOSTILE"
	JAR=$SITE/hostile
	log_in "$HOSTILE"
	has "<bdi>$HOSTILE_ESCAPED</bdi>"
	local name query=()
	for name in search group after card door name person by chart; do
		query+=(--data-urlencode "$name=$HOSTILE")
	done
	for path in /log /people /people/new /card /group; do
		get $path -G "${query[@]}"
		lacks "<img"
	done
	JAR=$SITE/stranger try_login "$HOSTILE" wrong-password
	has "value=\"$HOSTILE_ESCAPED\""
}

# The lines of the page's answer to "would they get in now", without their markup.
door_answers() {
	grep -oP '<ul class=parts id=answers>\K.*?(?=</ul>)' <<<"$BODY" |
		sed 's/<li>/\n/g' | sed 's/<[^>]*>/ /g; s/  */ /g; s/^ //; s/ $//; /^$/d'
}

@test "a person's page says for each door whether they would get in now, and why" {
	local first second

	first=$(doorctl add Twin --member-id t1 --card h10301:77:1 --door front --json | jq .id)
	second=$(doorctl add Twin --member-id t2 --card h10301:77:2 --door back --json | jq .id)
	get "/person?id=$first"
	diff - <(door_answers) <<-END
		front The rules allow it: they have this door at any time. Yes
		back Neither they nor their groups have this door. No
	END

	get "/person?id=$second"
	diff - <(door_answers) <<-END
		front Neither they nor their groups have this door. No
		back The rules allow it: they have this door at any time. Yes
	END

	doorctl suspend --id "$second"
	get "/person?id=$second"
	door_answers | grep -x "back They are suspended. No"
}
