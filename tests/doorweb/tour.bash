# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# A walk through every page of a made-up site, in Chromium and in each role. The
# script that sources this defines "look NAME", which is called at each stop.

# shellcheck source=web.bash
. tests/doorweb/web.bash
# shellcheck source=webdriver.bash
. tests/doorweb/webdriver.bash

tour_site_new() {
	web_site_new
	trap 'browser_stop; web_site_remove' EXIT
	printf '[site]\ncard-format = h10301:99\n' >>"$SITE/doorwire.conf"
	site_door front "mode = card" "unlock-schedule = Open"
	site_door lathe "mode = card+pin" "type = toggle"
	site_door garage "mode = any" "type = garage" "travel-seconds = 120"
	# Readers by a short relative name, as a real site has labels.
	sed -i "s|^reader = $SITE/|reader = ./|" "$SITE/doorwire.conf"
}

# Once doord runs.
tour_add_people() {
	local name number=0

	add_admin alice
	add_admin rex --role receptionist
	add_admin vera --role viewer
	web_start
	log_in
	post /schedule name=Office days0={mon,tue,wed,thu,fri} from0=07:30 to0=19:00 \
		days1=sat from1=09:00 to1=13:00
	post /schedule name=Nights days0={mon,wed,fri} from0=22:00 to0=05:00
	post /holiday "name=Summer closing" from=2027-08-02 to=2027-08-13
	post /group name=Staff doors={front,garage,lathe}
	post /group name=Cleaners 'doors=*@Nights'
	for name in Ada Grace Linus Margaret Dennis Radia Ken Barbara Niklaus; do
		number=$((number + 1))
		add_person "name=$name" groups=Staff "card=1${number}07" "pin=7${number}391" \
			"member_id=M-10$number" "email=${name,}@example.org" valid_until=2036-12-31
	done
	post /card/add id=1 card=1099
	post /card/lost id=1 card=1099
	add_person "name=Night crew" groups=Cleaners card=20
	add_person "name=Visitor 12" doors=front@Office card=21 valid_until=2020-01-01
	post /person/suspend "id=$ID" suspended=yes
	add_person "name=$HOSTILE" doors=front
	mapfile -t CARDS < <(doorctl list --json |
		jq -rs 'flatten[] | select(.groups == ["Staff"]).cards[]')
}

tour_pages() {
	local page

	for page; do
		visit "/$page"
		look "$ROLE-${page//[^A-Za-z0-9]/-}"
	done
}

# The past date under "Contract end" makes the import ask about that column.
tour_import() {
	printf '%s\n' "Member ID,First name,Card number,Renewal due,Contract end,Desk" \
		M-101,Ada,1107,2037-12-31,2020-01-31,4 M-102,"Grace H.",1208,2036-12-31,,7 \
		M-110,Edsger,2007,2037-06-30,,9 >"$SITE/members.csv"
	visit /data
	type_into '[type=file]' "$SITE/members.csv"
	click '[name=sync]'
	click '#preview'
	shows main "Needs your choice"
	look import-errors
	click 'option[value="#5=ignore"]'
	click '#preview'
	shows '#suspended' "7 people would be suspended"
	evaluate 'document.querySelector("details.flush").open = true' >/dev/null
	look import-preview
	click '[name=force]'
	click '#confirm'
	shows '[role=status]' "1 added, 2 updated, 0 unchanged, 7 suspended"
	look import-done
}

tour_conflict() {
	visit "/person?id=1"
	post /person id=1 name=Ada groups=Cleaners valid_until=2030-01-01
	type_into '[name=notes]' "Has the key to the shed."
	click '#save'
	shows '#conflict' Cleaners
	look conflict
	click '#save'
	shows '[role=status]' Saved.
	person_is Ada '.groups == ["Cleaners"] and .notes == "Has the key to the shed."'
}

tour_trouble() {
	# The garage has not been opened yet, so nothing excuses this.
	site_switch garage contact 0
	site_wait page_has /live "Forced open"
	site_switch garage contact 1
	site_wait page_has /live ack-forced-garage
	post /door/unlock door=garage
	post /door/lock door=front
	site_say garage "link down"
	site_switch front bell 1
	site_wait page_has /live "The bell rang"
	visit /
	look trouble
	click '#ack-forced-garage'
	shows '[role=status]' "You acknowledged"
	click '#lockdown'
	shows h1 "Lock down the site?"
	look lockdown-question
	click '#confirm'
	shows '#alarms' "in lockdown"
	look lockdown
}

tour_as() {
	ROLE=$1
	webdriver DELETE /cookie >/dev/null
	browser_log_in "$2"
}

tour() {
	local door

	tour_as manager alice
	click '#warnings summary'
	look warnings
	post /schedule name=Open days0={mon,tue,wed,thu,fri,sat,sun,hol} from0=00:00 to0=00:00
	for door in front lathe garage; do
		site_say $door "link up"
	done
	site_switch front contact 1
	site_switch garage contact 1
	site_card front "${CARDS[3]}"
	site_card front "${CARDS[0]}"
	site_card front 26:0c609a4
	site_card lathe "${CARDS[0]}"
	site_pin lathe 71391
	site_wait page_has /live "Switched on by"
	visit /
	look doors
	tour_pages people people/new person?id=1 card?card=26:0c609a4 groups group?name=Staff \
		schedules schedule?name=Office holidays holiday log log?result=denied log?person_id=1 \
		attendance data account missing
	visit "/person?id=1"
	evaluate 'waiting.querySelector("span").append("front"), waiting.showModal()' >/dev/null
	look enrol
	tour_import
	tour_conflict
	tour_trouble

	tour_as receptionist rex
	tour_pages people/new
	tour_as viewer vera
	tour_pages "" person?id=1
	click .account\ button
	shows h1 "Log in"
	look login
}
