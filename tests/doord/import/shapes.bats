#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# Files as other systems write them: headings, statuses, printed numbers and encodings.

load common

SAMPLES=tests/doord/import/samples

@test "import: the shape of Paxton Net2" {
	start_club
	refused "row 2, column Card Number: a card needs its format" doorctl import $SAMPLES/net2.csv
	doorctl import $SAMPLES/net2.csv --card-format aba
	same "Bea Okafor,Tor Emil Lindqvist" "$(names)"
	opens aba:12345678
	kept_out expired aba:23456789
	same "7 8" "$(doorctl list --json | jq -r .member_id | xargs)"
}

@test "import: the shapes of UniFi Access and ZKTeco" {
	start_club
	doorctl import $SAMPLES/unifi.csv --card-format uid
	opens uid:04a1b2c3
	kept_out suspended uid:04d4e5f6
	doorctl remove "Bea Okafor"
	doorctl remove "Tor Lindqvist"
	refused "is --card-format h10301:12 right" doorctl import $SAMPLES/zkteco.csv \
		--card-format h10301:12
	has "$(list --card-format id26 --dry-run <$SAMPLES/zkteco.csv)" "get no door"
	doorctl import $SAMPLES/zkteco.csv --card-format id26 --door back
	opens "$ADA" back
	kept_out no-access "$ADA"
	same 1,0 "$(doorctl list --json | jq '.cards | length' | paste -sd,)"
}

@test "import: the shape of Wild Apricot, where only active members get in" {
	start_club "[site]" "card-format = h10301:99"
	doorctl import $SAMPLES/wild-apricot.csv --group staff --sync
	opens h10301:99:1234
	kept_out suspended h10301:99:1235
	opens h10301:99:1236
	kept_out suspended h10301:99:1237
	same '["bea@example.org","Approved,\nwith a locker"]' \
		"$(doorctl show "Bea Okafor" --json | jq -c '[.. | objects | .email // empty, .notes // empty]')"
	sed s/Lapsed/Active/ $SAMPLES/wild-apricot.csv | list --group staff
	opens h10301:99:1235
	sed 's/shop,no/shop,yes/' $SAMPLES/wild-apricot.csv | list
	kept_out suspended h10301:99:1234
}

@test "import: the shape of uhppoted, with a column for each door and no names" {
	start_club
	doorctl add Ada --card "$ADA" --card "$BOB" --door back
	refused "row 4, column Back: write Y, N" doorctl import $SAMPLES/uhppoted.tsv --card-format h10301
	doorctl schedule set office "mon-fri 10:00-18:00"
	doorctl import $SAMPLES/uhppoted.tsv --card-format h10301 --sync
	same "Ada,Card 100,00042,Card 99,01235" "$(names)"
	opens "$BOB"
	kept_out no-access "$ADA" back
	kept_out expired h10301:99:1235
	kept_out outside-schedule h10301:100:42 back
	has "$(head -n 3 $SAMPLES/uhppoted.tsv | list --card-format h10301 --sync)" "2 unchanged, 1 suspended"
}

@test "import: headings of limits are understood, or can be explained" {
	start_club
	for heading in "Expiry date" "Expiration date" "Valid till" To "Renewal due"; do
		has "$(list --dry-run <<<"name,$heading"$'\nAda,2020-01-31')" "valid_until 2020-01-31"
	done
	list <<<$'name,card,doors,Activation date\nAda,csn32:1,front,2035-01-01'
	kept_out not-yet-valid csn32:1
	has "$(list <<<$'name,Gender,Weekend phone,Activities,State,ID\nBob,,,,,')" \
		"Ignored columns: Gender, Weekend phone, Activities, State, ID"
	has "$(list --dry-run <<<$'name,Renewal due,Expiry\nBob,2040-01-01,2041-01-01')" "-> 2041-01-01"
	refused "an earlier column means the same" list <<<$'name,Expiry date,Renewal due\nBob,,'
	file=$'Wer,Karte,Gültig bis,Fees paid\nCy,csn32:3,31.01.2020,x'
	refused "--map HEADING=name" list <<<"$file"
	list --map Wer=name --map '#2=card' --map 'gültig bis=valid_until' --ignore 'Fees paid' \
		--door front <<<"$file"
	kept_out expired csn32:3
	refused "the file does not have it" list --map Ablauf=valid_until <<<$'name\nCy'
	refused "valid_until, uses" list --map name=nonsense <<<$'name\nCy'
	# Beside a column of doors, nothing else gives a door on a guess.
	has "$(list <<<$'name,doors,Back,Access level\nCy,front,Y,staff')" "Ignored columns: Back, Access level"
	has "$(doorctl show Cy)" "doors front; until"
	refused "column Back: this column may" list --door back <<<$'name,Back\nFay,N'
	refused "--door is for a file that names no doors" list --door back <<<$'name,doors\nCy,'
	refused "no door called side" list --door side <<<$'name\nCy'
}

@test "import: a status that is not known must be explained" {
	start_club
	file=$'name,card,Membership status\nAda,csn32:1,Honorary\nBob,csn32:2,Alumni'
	refused "row 2, column Membership status: may someone" list --door front <<<"$file"
	list --door front --map Honorary=active --map alumni=inactive <<<"$file"
	opens csn32:1
	kept_out suspended csn32:2
	file=$'name,State\nCy,Active\nDee,Lapsed'
	refused "row 3, column State: this column may limit" list <<<"$file"
	list --ignore State <<<"$file"
}

@test "import: printed card numbers" {
	start_club
	list --card-format h10301:99 --door front \
		<<<$'Surname,First name,Card number,Expiry date\nOkafor,Bea,1234,31/12/2037'
	has "$(opens "$ADA")" "Bea Okafor"
	list --card-format h10301 --door front <<<$'name,Facility code,Card 1,Card 2\nBob,7,00012,13'
	opens h10301:7:12
	opens h10301:7:13
	list --card-format h10301:99 --door front <<<$'name,card\nCy,"98,00005|6"\nDee,9900007.0'
	for card in 98:5 99:6 99:7; do
		opens h10301:$card
	done
	for unclear in '"12,345"' '"1234,5678"' '12 345'; do
		refused "makes this number unclear" list --card-format h10301:99 <<<$'name,card\nEve,'"$unclear"
	done
	refused "has no facility code" list --card-format h10301 <<<$'name,card\nEve,8'
	has "$(list <<<$'name,card\nEve,20:12345')" "warning: row 2, column card: 20:12345 was taken as 20 bits"
}

@test "import: other code pages are named, or noticed" {
	start_club
	for case in "windows-1250 Michał Wiśniewski" "windows-1250 Jiří Dvořák" "shift-jis 山田 太郎" \
		"gbk 王小明" "windows-1251 Иван Петров"; do
		printf 'name\n%s\n' "${case#* }" | iconv -t "${case%% *}" >"$SITE/file"
		refused "--encoding" doorctl import "$SITE/file"
		doorctl import "$SITE/file" --encoding "${case%% *}"
		doorctl show "${case#* }"
	done
	printf '%s\n' name "João Gonçalves" "Þórður Määttä" "Irène Cœur-Núñez" "Søren Größe" |
		iconv -t windows-1252 >"$SITE/file"
	has "$(list <"$SITE/file")" "was taken for Windows-1252"
	doorctl show "Þórður Määttä"
	refused "no encoding called klingon" doorctl import "$SITE/file" --encoding klingon
	refused "no slash" doorctl import "$SITE/file" --encoding ascii//IGNORE
	refused "line 2 is not utf-8" doorctl import "$SITE/file" --encoding utf-8
}

@test "import: totals, fences and repeated headers are skipped, and short years are told" {
	start_club
	said=$(list <<<$'```csv\nname,card,pin,uses\nAda,,,1\nname,card,pin,uses\nTotal,,,45\n```')
	has "$said" $'skipped row 4: it repeats the header\nskipped row 5: it is a total or a footer\nskipped row 6:'
	list <<<$'Members\nname,Fees 2026\nTotal: 45 members,all paid'
	same Ada "$(names)"
	refused "1999 or in 2099" list <<<$'name,until\nAda,31-Dec-99'
	has "$(list <<<$'name,until\nAda,31-Dec-36')" "31-Dec-36 was taken as 2036-12-31"
}

@test "import: a refusal says what each column was taken for, and quotes no PIN" {
	start_club
	run doorctl import - <<<$'name,doors,until,status\nAda,73519428,73519428,73519428'
	has "$output" "3 errors"
	lacks "$output" 73519428
	file=$'Surname,Desk,Fees paid\nRoy,4,no'
	same '["last_name guessed","ignore unknown"," doubt","map",true]' "$(
		ask "{\"call\":\"import\",\"size\":$((${#file} + 1))}" "$file" |
			jq -c '[(.columns[] | .field + " " + .how), .errors[0].option, (.fields | contains(["door:back"]))]')"
}
