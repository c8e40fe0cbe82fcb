#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# Looking after a membership: printed numbers, forms that are out of date, histories and imports.
# shellcheck disable=SC2030,SC2031 # each test sets FORM for itself

bats_require_minimum_version 1.5.0
# shellcheck source=web.bash
. tests/doorweb/web.bash

setup_file() {
	web_site_new
	printf '[site]\ncard-format = h10301:99\n' >>"$SITE/doorwire.conf"
	site_door front "mode = card"
	site_door back "mode = card"
	site_start
	add_admin alice
	web_start
	log_in
}

teardown_file() {
	web_site_remove
}

# open_form PATH FIELD...: sets FORM to those hidden fields of the page.
open_form() {
	get "$1"
	mapfile -t FORM < <(hidden_fields "${@:2}")
}

# present PRINTED-NUMBER [DOOR]: and wait until it is in the log.
present() {
	local last card
	last=$(doorctl status --json | jq .last_event)
	card=$(doorctl decode "h10301:99:$1" --json | jq -r .card)
	site_card "${2:-front}" "$card"
	site_wait logged ".id > $last and .card == \"$card\""
}

@test "the number printed on a card can be typed and searched for, and is what pages show" {
	add_person name=Printed card=01234 doors=front
	person_is Printed '.cards == ["26:0c609a4"]'
	get "/person?id=$ID"
	has "<code>01234</code>"
	get "/people?search=1234"
	has "Card 01234"
	present 1234
	present 777
	get "/log?card=01234"
	has "<code>01234</code>"
	lacks 26:0c609a4
	get /live
	has 'aria-label="Enrol 00777"'
}

@test "a lost card is refused in its owner's name until it is found" {
	add_person name=Loser card=20 doors=front
	post /card/lost "id=$ID" card=20
	sent_to "/person\?id=$ID"
	get "/person?id=$ID"
	has ">Lost<"
	present 20
	get "/log?person_id=$ID&result=denied"
	has "Lost card"
	post /card/found "id=$ID" card=20
	doorctl check --door front --card 20
}

@test "member ID, email and notes are stored, searched, and kept by a form that lacks them" {
	add_person name=Noted member_id=M-17 email=noted@example.org $'notes=one\r\n<b>two'
	person_is Noted '.member_id == "M-17" and .notes == "one\n<b>two"'
	for search in M-17 noted@example; do
		get "/people?search=$search"
		has ">Noted<"
	done
	post /person "id=$ID" name=Noted
	get "/person?id=$ID"
	[ "$(field_value member_id) $(field_value email)" = "M-17 noted@example.org" ]
	has $'one\n&#60;b&#62;two</textarea>'
	post /person "id=$ID" name=Noted email=
	person_is Noted '.email == null and .member_id == "M-17"'
}

@test "a form that was opened before a revocation cannot bring the access back" {
	add_person name=Revoked card=30 doors={front,back} valid_until=2999-01-01
	open_form "/person?id=$ID" id revision seen
	post /person "id=$ID" name=Revoked doors=back valid_until=2998-01-01
	local typed=(name=Revoked doors={front,back} valid_until=2999-01-01 email=new@example.org)
	post /person "${FORM[@]}" "${typed[@]}"
	status_is 409
	has "<del><bdi>front, back</bdi></del> → <ins><bdi>back</bdi></ins>"
	has "<del><bdi>2999-01-01</bdi></del> → <ins><bdi>2998-01-01</bdi></ins>"
	run -1 doorctl check --door front --card 30
	# The new form has the revocation and the typed email, so saving it as it is does no harm.
	lacks '"front" selected'
	[ "$(field_value valid_until) $(field_value email)" = "2998-01-01 new@example.org" ]

	# Nor does a mistake in the old form get it a fresh revision with the old doors.
	post /person "${FORM[@]}" "${typed[@]}" uses=many
	status_is 409
	lacks '"front" selected'
	mapfile -t FORM < <(hidden_fields id revision seen)
	present 30 back
	post /person "${FORM[@]}" name=Revoked doors=back email=new@example.org
	status_is 303
	person_is Revoked '.doors == ["back"] and .email == "new@example.org"'
}

@test "nor can a group's, a schedule's or a holiday's form undo a change or a deletion" {
	post /group name=Team doors={front,back}
	open_form "/group?name=Team" name seen
	post /group name=Team doors=back
	post /group "${FORM[@]}" doors={front,back}
	status_is 409
	has "<ins><bdi>back</bdi></ins>"
	lacks '"front" selected'
	# A new member is no change to the form.
	mapfile -t FORM < <(hidden_fields name seen)
	add_person name=Joiner groups=Team
	post /group "${FORM[@]}" doors=front
	sent_to /groups

	post /schedule name=Hours days0=mon from0=08:00 to0=20:00
	open_form "/schedule?name=Hours" name seen
	post /schedule name=Hours days0=mon from0=08:00 to0=12:00
	post /schedule "${FORM[@]}" days0=mon from0=08:00 to0=20:00
	status_is 409
	has "<ins><bdi>Mon 08:00–12:00</bdi></ins>"

	post /holiday name=Gone from=2035-01-01
	open_form "/holiday?name=Gone" name seen
	post /holiday/delete name=Gone
	post /holiday "${FORM[@]}" from=2035-01-01
	status_is 409
	has "someone deleted"
}

@test "a history outlives a rename, and leaves out whoever takes the old name" {
	add_person name=Before card=40 doors=front
	local first=$ID
	present 40
	post /person "id=$ID" name=After doors=front
	add_person name=Before card=41 doors=front
	present 40
	present 41
	get "/person?id=$first"
	has "href=\"/log?person_id=$first\">History"
	get "/log?person_id=$first"
	has "History of <bdi>After"
	has "2 granted</span>"
	lacks 00041
	post /person/delete "id=$first"
	get "/log?person_id=$first"
	status_is 200
	has "2 granted</span>"
}

@test "who came: one row for each person and day, with namesakes apart and the refused left out" {
	add_person name=Twin member_id=T1 card=50 doors={front,back}
	local one=$ID today
	add_person name=Twin member_id=T2 card=51 doors=back
	present 50 back
	present 51 back
	present 50 back
	present 50 front
	present 51 front
	today=$(doorctl log --json | jq -rs 'max_by(.id).time[:10]')
	get "/attendance?door=back"
	has "$(LC_ALL=C date -d "$today" '+%A %F')"
	has "person_id=$one\"><bdi>Twin"
	get "/attendance/csv?since=$today"
	grep -E "^\"$today\",\"Twin\",$one,\"[0-9:]{8}\",\"[0-9:]{8}\",3$" <<<"$BODY"
	grep -E "\"Twin\",$ID,.*,1$" <<<"$BODY"
	get "/attendance?until=2020-01-01"
	has "Nobody came"
	for query in since=2020-02-30\&until=2020-03-05 since=2020-01-01 since=2999-01-01 until=soon; do
		[ "$(statuses "/attendance?$query /attendance/csv?$query" -b "$JAR")" = "400 " ]
	done
}

@test "the log as CSV has every event once, under the page's filters, and no formula" {
	{ echo name; printf '"=1+%d, ""x"""\n' {1..2100}; } >"$SITE/many.csv"
	doorctl import "$SITE/many.csv"
	get "/log/csv?reason=import.add"
	has_header 'Content-Disposition: attachment; filename="log-.*\.csv"'
	[ "$(head -n 1 <<<"$BODY" | cut -d, -f1-3)" = $'\xef\xbb\xbfid,time,type' ]
	[ "$(wc -l <<<"$BODY")" = 2101 ]
	diff <(seq 2100) <(sed -n "s/.*\"import.add\",\"'=1+\([0-9]*\), \"\"x\"\"\",.*/\1/p" <<<"$BODY")
	get "/log/csv?since=yesterday-ish"
	status_is 400
}

@test "namesakes on either side of a page's end are both listed" {
	{ echo "member id,name"; printf 'N%d,Sam Roy\n' {1..60}; } >"$SITE/same.csv"
	doorctl import "$SITE/same.csv"
	get "/people?search=sam+roy"
	[[ $BODY =~ rel=next\ href=\"([^\"]*)\" ]]
	get "/people${BASH_REMATCH[1]//&#38;/\&}"
	[ "$(grep -o '>N[0-9]*<' <<<"$BODY" | xargs)" = "$(echo '>N'{51..60}'<')" ]
}

@test "people can be listed by door and by end date" {
	add_person "name=Ends soon" doors=back "valid_until=$(date -d '+3 days' +%F)"
	add_person "name=Ends no more" doors=front valid_until=2020-01-01
	for query in expiry=7 door=back; do
		get "/people?search=ends&$query"
		has ">Ends soon<"
		lacks ">Ends no more<"
	done
	get "/people?search=ends&expiry=past"
	has ">Ends no more<"
	lacks ">Ends soon<"
}

@test "an import shows each column's meaning, and a doubtful one is settled without a new upload" {
	add_person name=Mapped member_id=X1 valid_until=2030-01-01
	printf '%s\n' "Member ID,Name,Fob ref,Locker ends,Standing" "X1,Mapped,60,2031-05-06,Gold" \
		"X2,Gone,61,,Lapsed" >"$SITE/in.csv"
	upload "$SITE/in.csv"
	status_is 400
	has "Member ID (guessed)"
	has "Needs your choice"
	lacks --map
	lacks id=confirm
	local choices=("$(hidden_fields upload)" "map=#3=card" "map=#4=valid_until" "map=#5=status"
		active_words="Silver, Gold" door=front)
	post /import/preview "${choices[@]}"
	status_is 200
	has '"#4=valid_until" selected'
	has "<del><bdi>2030-01-01</bdi></del> → <ins><bdi>2031-05-06</bdi></ins>"
	has "<ins><bdi>00060</bdi></ins>"
	post /import/confirm "${choices[@]}" "$(hidden_fields previewed)"
	sent_to /people
	doorctl check --door front --card 60 --at 2031-05-06
}

@test "an import is not confirmed once its choices or the people differ from the preview" {
	add_person name=Racer member_id=R1 doors=front
	printf '%s\n' "member id,name,doors,desk" "R1,Racer,front,4" >"$SITE/in.csv"
	upload "$SITE/in.csv"
	mapfile -t FORM < <(hidden_fields upload previewed)
	post /import/confirm "${FORM[@]}" "map=#4=notes"
	status_is 409
	post /person "id=$ID" name=Racer doors=back
	post /import/confirm "${FORM[@]}"
	status_is 409
	has "<del><bdi>back</bdi></del> → <ins><bdi>front</bdi></ins>"
	person_is Racer '.doors == ["back"] and .notes == null'
}

@test "an import's refusals speak of the form, and a list without a header can be explained" {
	printf 'PK\3\4' >"$SITE/in.xlsx"
	upload "$SITE/in.xlsx"
	has "save it as CSV"
	lacks "Settle it below"
	printf '%s\n' "name,card,until,status" "Ada,csn32:71,01/02/2031,Gold" >"$SITE/in.csv"
	upload "$SITE/in.csv" -F sync=yes
	has "needs a column of member IDs"
	lacks " --"
	upload "$SITE/in.csv"
	has "Order of dates</a>"
	lacks " --"
	printf '%s\n' 7105,Ines 7106,Olu >"$SITE/in.csv"
	upload "$SITE/in.csv"
	has "Column 2"
	lacks 7105
	post /import/preview "$(hidden_fields upload)" "map=#1=card" "map=#2=name" door=front
	has "2 people gain access, and 0 lose it."
}

@test "a sync names whom it would suspend, and needs a tick to suspend many" {
	{ echo "member id,name"; seq 10 | sed 's/.*/L&,Leaver &/'; } >"$SITE/all.csv"
	doorctl import "$SITE/all.csv"
	head -n 2 "$SITE/all.csv" >"$SITE/in.csv"
	upload "$SITE/in.csv" -F sync=yes
	has "people would be suspended"
	has "<bdi>Leaver 2</bdi> <bdi class=hint>L2"
	mapfile -t FORM < <(hidden_fields upload previewed)
	post /import/confirm "${FORM[@]}" sync=yes
	status_is 409
	person_is "Leaver 2" '.suspended | not'
	post /import/confirm "${FORM[@]}" sync=yes force=yes
	sent_to /people
	get "/people?search=leaver+2"
	has "Suspended: not in the member list"
}
