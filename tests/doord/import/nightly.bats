#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# A nightly list lets the right people in. test_year.c mixes these cases at random.

load common

HEADER="Member ID,Name,Card,Expiry date,Status"

setup() {
	site_new "$(site_folder)"
	site_door pins "mode = pin"
	start_club "[site]" "card-format = h10301:41"
}

# nightly ROW... [-- OPTION...]
nightly() {
	local rows=()
	while [ $# != 0 ] && [ "$1" != -- ]; do
		rows+=("$1")
		shift
	done
	printf '%s\n' "$HEADER" "${rows[@]}" | list --door front --sync "${@:2}"
}

# club EXPIRY STATUS [OPTION...]: the same for all of 40 members.
club() {
	{ echo "$HEADER"; seq 40 | sed "s/.*/&,Member &,&,$1,$2/"; } | list --door front --sync "${@:3}"
}

pin_opens() {
	doorctl check --door pins --pin-stdin <<<"$1"
}

# add_visitor NAME CARD UNTIL
add_visitor() {
	has "$(ask "$(jq -cn --args '$ARGS.positional as [$name, $card, $until] | {call: "person.add",
		as_role: "receptionist", $name, cards: [$card], doors: ["front"], valid_until: $until}' "$@")")" \
		'"visitor":true'
}

@test "import: harmless columns are ignored and listed" {
	while IFS='|' read -r heading cell; do
		said=$(list --door front <<<"name,$heading"$'\n'"Ada,$cell")
		has "$said" "Ignored columns: $heading"
		lacks "$said" warning
	done <<-END
		Volunteer hours|0
		Dietary restrictions|No
		Date paid|2020-01-01
		Amount due|0
		Amount paid|0
		Approved by|Sam
		Referred from|A friend
		Assigned to|Sam
		Last access date|2020-01-01
		Left handed|Yes
		Handedness|Left
		Member since|2020-01-01
		Board member|No
		Life member|No
		Fees|0
		State|Oregon
		Membership|Gold
		Member type|Junior
		Membership|Active
		Current member|Yes
		Newsletter|Cancelled
		Locker status|Expired
		First aid expires|2020-01-01
		Email enabled|No
		Auto renew|No
		Contract start|2020-01-01
		Blacklisted|No
		Access needs|None
		Check-in|2020-01-31
		Opt out|Yes
	END
}

@test "import: a column that is not read stops it if a cell plainly keeps someone out" {
	while IFS='|' read -r heading cell; do
		refused "row 3, column $heading: this column may limit" list --door front \
			<<<"name,$heading"$'\nAda,\n'"Bob,$cell"
		list --dry-run --ignore "$heading" <<<"name,$heading"$'\n'"Bob,$cell"
		list --dry-run --door front <<<"name,status,$heading"$'\n'"Bob,Lapsed,$cell"
	done <<-END
		Membership|Cancelled
		Membership|Lapsed
		Membership|No
		State|Banned
		Dues|Unpaid
		Dues 2026|Overdue
		Member type|Former
		Category|Ex-member
		Current member|No
		Is member?|FALSE
		In good standing|N
		Fees paid|0
		Blacklisted|Yes
		On hold|x
		Situation|Suspended
		Membership|Cancelled (moved away)
		Access|None
		Access level|No access
		Booking status|No show
		Lease end|2020-01-31
		Move out date|2020-01-31
		Check-in|2090-01-31
		ContractEnd|2020-01-31
		Gültig bis|01.02.2020
		To (incl.)|2020-01-31
		Date left|2020-01-31
		Contract start|2090-01-31
		Suspended until|2090-01-31
	END
	same "" "$(names)"
	has "$(list <<<$'name,Contract end\nBob,2090-01-31')" "warning: row 2, column Contract end: this column is not read"
}

@test "sync: a visitor is not matched by name, and their card passes on only if the file gives it" {
	add_visitor "Kim Lee" 602 2020-01-01
	add_visitor "Sam Roy" 603 2090-01-01
	doorctl add "Tor Berg" --card 604 --door front --valid-until 2020-01-01
	has "$(nightly "9,Kim Lee,,2099-01-01,Active" "10,Sam Roy,,2099-01-01,Active" \
		"11,Tor Berg,,2099-01-01,Active")" "3 added"
	kept_out expired 602
	kept_out expired 604
	add_visitor Guest 605 2020-01-01
	has "$(list <<<$'name,until\nGuest,2099-01-01')" "1 added"
	kept_out expired 605
	has "$(doorctl export | list)" "0 added, 0 updated, 8 unchanged"
	refused "card 00603 belongs to Sam Roy" nightly "9,Kim Lee,603,2099-01-01,Active"
	nightly "9,Kim Lee,602,2099-01-01,Active"
	opens 602
}

@test "sync: a leaver's member ID under another name needs force, and makes a new person" {
	nightly 1,Ines,77,,Active 2,Bea,78,,Active
	doorctl set Ines --pin-stdin <<<4711
	nightly 2,Bea,78,,Active
	refused "has another name in row 2" nightly 1,Olu,,,Active 2,Bea,78,,Active
	has "$(nightly 1,Olu,,,Active -- --dry-run)" "will need --force"
	has "$(nightly "1,INES,,,Active" -- --dry-run)" "1 person gains access"
	has "$(nightly 1,Olu,,,Active 2,Bea,78,,Active -- --force)" "1 added"
	kept_out suspended 77
	has "$(doorctl show Olu)" "no PIN"
	same "0 added, 0 updated, 2 unchanged" "$(nightly 1,Olu,,,Active 2,Bea,78,,Active)"
	nightly 1,Olu,,,Active 3,Ines,,,Active
	kept_out suspended 77
}

@test "sync: the same holds for a member who has lapsed or expired, unless part of the name stays" {
	nightly "1,Ines Roth,77,,Lapsed" 2,Bea,78,2020-01-01,Active
	refused "has another name in row 2" nightly 1,Olu,,,Active 2,Bea,78,2020-01-01,Active
	refused "has another name in row 3" nightly "1,Ines Roth,77,,Lapsed" 2,Tor,,2099-01-01,Active
	nightly "1,Ines Berg,,,Active" 2,Tor,,2099-01-01,Active -- --force
	opens 77
	kept_out suspended 78
}

@test "sync: shutting out many by any means needs force, and so does lifting many expiries" {
	has "$(club 2099-01-01 Active)" "40 people gain access, and 0 lose it"
	for night in "2099-01-01 " "2099-01-01 Lapsed" "2020-01-01 Active"; do
		refused "would shut out 40 people" club "${night% *}" "${night#* }"
	done
	refused "would shut out 40 people" club 2099-01-01 Active --card-format h10301:42
	{ echo member_id,doors; seq 40 | sed 's/$/,back/'; } | refused "would shut out 40" list --sync
	{ echo member_id,uses; seq 40 | sed 's/$/,0/'; } | refused "would shut out 40" list --sync
	opens 40
	has "$(club 2020-01-01 Active --force)" "0 people gain access, and 40 lose it"
	refused "take the expiry date from 40 people" club "" Active
	kept_out expired 40
	# They cannot come in as it is.
	has "$(nightly "1,Member 1,1,2099-01-01,Active")" "39 suspended"
	club 2099-01-01 Active
	opens 40
}

@test "sync: members who are renewing get in, and applicants do not" {
	nightly "1,Ada,1,,Pending - Renewal" "2,Bob,2,,Pending - Level change" "3,Cy,3,,Pending - New"
	opens 1
	opens 2
	kept_out suspended 3
}

@test "sync: a replacement card stays while the file lists the lost one" {
	nightly '1,Ines,76|77,,Active'
	doorctl lost 77
	doorctl set Ines --card 88
	for _ in once again; do
		has "$(nightly '1,Ines,76|77,,Active')" "1 unchanged"
	done
	nightly '1,Ines,75|77,,Active'
	opens 88
	kept_out lost-card 77
	kept_out unknown-card 76
	nightly 1,Ines,89,,Active
	kept_out unknown-card 88
}

@test "sync: a card passes from someone who has lapsed or expired, but not from a banned person" {
	nightly 1,Ines,77,,Active 3,Bea,78,2020-01-01,Active 5,Tor,79,,Active
	rows=("1,Ines,,,Lapsed" "2,Olu,77,,Active" "4,Sam,78,,Active" "3,Bea,78,2020-01-01,Active" "5,Tor,,,Lapsed")
	nightly "${rows[@]}"
	has "$(opens 77)" Olu
	has "$(opens 78)" Sam
	has "$(nightly "${rows[@]}")" "5 unchanged"
	refused "row 3, column Card: card 00077 belongs to Olu" nightly 2,Olu,,,Active 1,Ines,77,,Active
	doorctl suspend Tor
	refused "belongs to Tor" nightly "${rows[@]}" 6,Kim,79,,Active
}

@test "sync: an old row that still lists a card is warned of, and gets it back once it is free" {
	nightly 1,Ines,77,,Active
	nightly 1,Ines,77,,Lapsed 2,Olu,77,,Active
	has "$(nightly 1,Ines,77,,Lapsed 2,Olu,77,,Active)" "belongs to Olu, so Ines does not get it"
	nightly 1,Ines,77,,Lapsed 2,Olu,78,,Active
	kept_out suspended 77
	nightly 1,Ines,none,,Active 2,Olu,78,,Active
	kept_out unknown-card 77
}

@test "sync: a PIN passes from a guest whose booking has ended" {
	bookings() { printf '%s\n' "Member ID,Name,PIN,Expiry date" "$@" | list --door pins --sync; }
	bookings b1,Ines,4711,2020-01-01 b2,Bea,4712,2099-01-01 b3,Tor,4713,2020-01-01
	refused "choose another PIN" bookings b2,Bea,,2099-01-01 b4,Olu,4712,2099-01-01
	rows=("b4,Olu,4711,2099-01-01" "b5,Sam,4712,2099-01-01" "b3,Tor,4713,2020-01-01" "b6,Kim,4713,2099-01-01")
	bookings "${rows[@]}"
	has "$(pin_opens 4711) $(pin_opens 4712) $(pin_opens 4713)" "Olu"
	has "$(pin_opens 4712)" Sam
	has "$(pin_opens 4713)" Kim
	has "$(bookings "${rows[@]}")" "4 unchanged"
}

@test "sync: a row without a member ID gives a warning" {
	has "$(nightly 1,Ines,77,,Active ,Olu,78,,Active)" "warning: row 3, column Member ID: this row has no member ID"
}

@test "import: any row settles the order of day and month, unless rows disagree" {
	nightly 1,Ines,,05.04.2099,Active 2,Olu,,31.12.2099,Active
	has "$(doorctl show Ines)" 2099-04-05
	nightly 2,Olu,,12/31/2099,Active 1,Ines,,05/04/2099,Active
	has "$(doorctl show Ines)" 2099-05-04
	nightly 1,Ines,,31/12/2099,Active 2,Olu,,12/31/2099,Active
	refused --date-order nightly 1,Ines,,31/12/2099,Active 2,Olu,,12/31/2099,Active 3,Bea,,05/04/2099,Active
	refused --date-order nightly 1,Ines,,05/05/2099,Active 2,Olu,,05/04/2099,Active
}

@test "import: the result names who gets back in" {
	nightly 1,Ines,77,,Active
	doorctl export "$SITE/old.csv"
	doorctl suspend Ines
	has "$(doorctl import "$SITE/old.csv")" "update  Ines (1): suspended yes -> no"
}

@test "import: errors, dry runs and events have the printed number, the true cause, once" {
	nightly 1,Ines,77,,Active
	has "$(nightly 1,Ines,78,,Active -- --dry-run)" "cards 00077 -> 00078"
	has "$(doorctl log --person Ines)" "cards 00077"
	refused "card 00077 belongs to Ines" doorctl add Olu --card 77
	doorctl lost 77
	has "$(doorctl log --last 1)" "lost cards 00077"
	for cell in n/a - "no card" TBC; do
		said=$(nightly "1,Ines,$cell,,Active") || true
		has "$said" "row 2, column Card: this is not a card number"
		lacks "$said" format
	done
	refused "1 error," list <<<$'Card,Front\n99999999999,Y'
}
