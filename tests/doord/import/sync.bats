#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# Who a row is about, keeping in step with a list, and what the preview and the log say.

load common

# members FIRST LAST
members() {
	echo member_id,name,card,doors
	seq "$1" "$2" | sed 's/.*/m&,Member &,csn32:&,front/'
}

@test "import: member IDs tell namesakes apart, and follow a new name" {
	start_club
	refused "row 2 has the same name" list <<<$'name\nSam Roy\nSam Roy'
	list --door front <<<$'Member ID,name,card\n1,Sam Roy,csn32:1\n2,Sam Roy,csn32:2'
	refused "several people have this name" list <<<$'name,doors\nSam Roy,back'
	refused "row 2 is about the same person" list <<<$'Member ID,name\n1,Sam\n1,Tom'
	has "$(list <<<$'Member ID,name\n2,Sam Okafor')" "0 added, 1 updated"
	has "$(opens csn32:2)" "Sam Okafor"
	has "$(list --dry-run <<<$'Member ID,name\n01,Sam Roy')" "stored under another member ID"
	list <<<$'Member ID,until\n1.0,2020-01-01'
	kept_out expired csn32:1
}

@test "import: someone who is already stored gets their member ID, unless that is a guess" {
	start_club
	doorctl add "Sam Roy" --card csn32:1
	refused "either could be the person" list <<<$'member_id,name,card\n2,Sam Roy,csn32:2\n1,Sam Roy,csn32:1'
	has "$(list <<<$'member_id,name,card\n1,Sam Roy,csn32:1\n2,Sam Roy,csn32:2')" "1 added, 1 updated"
}

@test "import: spellings of one name are one person" {
	start_club
	doorctl add "Zoë Roy"
	for name in $'Zoe\xcc\x88 Roy' $'Zoë\xc2\xa0Roy' "ZOË ROY"; do
		same "0 added, 0 updated, 1 unchanged" "$(list <<<$'name\n'"$name")"
	done
}

@test "sync: leavers are suspended until they are back, and others are left alone" {
	start_club
	doorctl add Cleaner --card csn32:99 --door front
	members 1 4 | list --sync
	has "$(members 1 3 | list --sync --dry-run)" "suspend Member 4 (m4)"
	members 1 3 | list
	opens csn32:4
	has "$(members 1 3 | list --sync)" "3 unchanged, 1 suspended"
	kept_out suspended csn32:4
	opens csn32:99
	members 4 4 | list
	kept_out suspended csn32:4
	members 1 4 | list --sync
	opens csn32:4
	refused "--map HEADING=member_id" list --sync <<<$'name\nMember 1'
	refused "lists nobody" list --sync --force <<<member_id,name
}

@test "sync: more than five people and more than a tenth needs force" {
	start_club
	members 1 60 | list --sync
	has "$(members 1 54 | list --sync)" "6 suspended"
	has "$(members 1 48 | list --sync --dry-run)" "will need --force"
	members 1 48 | refused "suspend 6 people" list --sync
	opens csn32:54
	members 1 8 | list --sync --force
	kept_out suspended csn32:9
	has "$(members 1 3 | list --sync)" "5 suspended"
}

@test "sync: a leaver's card passes to a new member, but not if it was lost" {
	start_club
	members 1 3 | list --sync
	doorctl lost csn32:2
	members 1 1 | sed '$a m5,New,csn32:2,front' | refused "belongs to Member 2" list --sync
	members 1 1 | sed '$a m5,New,csn32:3,front' | list --sync
	has "$(opens csn32:3)" New
}

@test "import: only a plain no ends a suspension by hand, and nothing revives a lost card" {
	start_club
	members 1 3 | list --sync
	doorctl suspend "Member 1"
	doorctl lost csn32:2
	list <<<$'member_id,status\nm3,Lapsed'
	members 2 3 | list --sync
	list <<<$'member_id,card\nm2,none'
	has "$(members 1 3 | list --sync)" "row 3, column card: this card is marked as lost"
	has "$(list <<<$'member_id,status\nm1,Active')" "suspended by hand, and stays so"
	kept_out suspended csn32:1
	kept_out denied csn32:2
	kept_out suspended csn32:3
	has "$(list <<<$'member_id,suspended\nm1,no')" "ends a suspension that was made by hand"
	opens csn32:1
}

@test "import: the preview and the log say who changed, from what to what, but no PIN" {
	start_club
	list <<<$'name,pin,until\nAda,73519428,2030-01-31\nBob,,'
	file=$'name,pin,until\nAda,61728394,2031-02-28\nBob,,'
	has "$(list --dry-run <<<"$file")" "update  Ada: pin set -> changed; valid_until 2030-01-31T23:59:59+01:00 -> 2031-02-28"
	lacks "$(list --dry-run --json <<<"$file")" 61728394
	list <<<"$file"
	list <<<"$file"
	same "import.add Ada import.add Bob import import.update Ada import import" \
		"$(doorctl log --json | jq -r 'select(.reason | startswith("import")?) | .reason, .person // empty' | xargs)"
	has "$(doorctl log --person Ada)" "2031-02-28T23:59:59+01:00 (was 2030-01-31"
	doorctl log --verify
}

@test "export: everything comes back unchanged, here and on a new controller" {
	start_club
	members 1 4 | list --sync
	members 1 3 | list --sync
	doorctl lost csn32:2
	doorctl add Total
	list <<<$'member_id,name,email,notes\n,Sam,,\n007,Sam,,\n,#1 Fan,,\n=8,Sam,t@example.org,"=one,\n""two"""'
	doorctl export "$SITE/export.csv"
	same "0 added, 0 updated, 9 unchanged" "$(doorctl import --sync "$SITE/export.csv")"
	site_stop
	rm -r "$SITE/state"
	site_start
	list <"$SITE/export.csv"
	doorctl export | cmp - "$SITE/export.csv"
	kept_out denied csn32:2
}
