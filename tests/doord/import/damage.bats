#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# The file says only what it says: short rows, footers, comments and stray quotes.
# test_damage.c tries every cell.

load common

@test "import: a missing cell changes nothing, and gives a warning" {
	start_club
	start='name,card,doors,valid_until\nAda,csn32:1,front'
	unended "$start,2020-01-31"
	for rest in "" "," "\n"; do
		said=$(unended "$start$rest")
		has "$said" "warning: row 2, column valid_until: the row ends"
		has "$said" "1 unchanged"
	done
	same "0 added, 0 updated, 1 unchanged" "$(unended "$start" --complete)"
	kept_out expired csn32:1
	for lifted in ',\n' ',""'; do
		has "$(unended "$start$lifted" --dry-run)" "1 person gains access"
	done
	unended "$start," --complete
	list <<<$'name,valid_until,groups,doors\nAda,'
	opens csn32:1
	list <<<$'name,Card 1,Card 2,Front,Back\nAda,csn32:1,csn32:2,Y,Y'
	list <<<$'name,Card 1,Card 2,Front,Back\nAda,csn32:3'
	list <<<$'name,Front,Back\nAda,N'
	has "$(doorctl show Ada)" "cards 32:00000003, 32:00000002; no PIN; doors back"
	lacks "$(list --dry-run <<<$'name,notes,pin\nAda,482913')" 482913
	list <<<$'Member ID,First name,Surname\n1,Sam,Roy'
	has "$(list <<<$'Member ID,First name,Surname\n1,Sam')" "1 unchanged"
}

@test "import: a missing status lets nobody new in, and shuts nobody out" {
	start_club
	header=member_id,name,card,until,status
	printf '%s\n' $header 1,In,csn32:1,,Active 2,Lapsed,csn32:2,,Lapsed 3,Left,csn32:3,,Active \
		4,Expired,csn32:4,2020-01-01,Active | list --door front
	printf '%s\n' member_id 1 2 4 | list --sync
	for _ in once again; do
		printf '%s\n' $header 1,In,csn32:1, 2,Lapsed,csn32:2, 3,Left,csn32:3, 4,Expired,csn32:4, \
			5,New,csn32:5, | list --door front --sync
		opens csn32:1
		for card in 2 3 4 5; do
			kept_out suspended csn32:$card
		done
	done
}

@test "import: a last line needs no end, and rows may be short or have a trailing comma" {
	start_club "[site]" "card-format = h10301:41"
	unended 'name,doors,card\nAda,front,77'
	unended 'name,doors,card,pin\nBob,front,78,4711'
	unended 'name,doors,card,pin\nCy,front,79,'
	list <<<$'name,doors,card,notes,phone\nDee,front,80\nEve,front,81,,,\nFay,front,82,,'
	list <<<$'name,doors,card,\nGus,front,83,\nHal,front,84,a remark'
	for card in {77..84}; do
		opens "$card"
	done
	said=$({ echo name,card,phone; seq 100 130 | sed 's/.*/P&,&/'; } | list --door front)
	same 11 "$(grep -c warning <<<"$said")"
	has "$said" "31 rows have fewer"
}

@test "import: footers are skipped, and people who sound like one are not" {
	start_club
	for footer in "Exported on 2026-12-01 by admin" "2 members" "Page 1 of 1,,," "End of report" \
		"Generated,2026-12-01" "Count: 2"; do
		has "$(list <<<$'name,card,doors\nJimmy Page\nPage Turner,,\n'"$footer")" "skipped row 4"
		has "$(list <<<$'card,name,doors\n,Jimmy Page,\n'"$footer")" "skipped row 3"
		has "$(list <<<$'Member ID,name,card,doors\n1,Member 1,,\n'"$footer")" "skipped row 3"
	done
	has "$(list <<<$'Member ID,name,until\n1,Member 1,\nRiverside Rowing Club,,')" "skipped row 3"
	refused "row 2, column name: the name is empty" list <<<$'Member ID,name,until\n1,,'
	same "Jimmy Page,Member 1,Page Turner" "$(names)"
}

@test "import: rows that start with # are skipped and reported" {
	start_club "[site]" "card-format = h10301:41"
	said=$(list --door front <<<$'# name,card,pin,notes\nname,card\n#Ines,77\n # Olu,78\nAda,79\n#')
	for row in 1 3 4 6; do
		has "$said" "skipped row $row: it starts with #"
	done
	same Ada "$(names)"
	list <<<$'# name,card\nBob,80'
	list <<<$'#,name,card\n1,Cy,81\n#2,Ines,77'
	list <<<$'Member ID,name\n#1001,Dee\n#1002,Eve\n##1003,Olu'
	has "$(list --sync <<<$'Member ID,name\n#1001,Dee\n#1002,Eve\n#1003,Olu\n1004,Fay')" "2 unchanged"
	same Ada,Bob,Cy,Dee,Eve,Fay "$(names)"
	refused "row 2, column Member ID: a spreadsheet has put an error" list <<<$'Member ID,name\n#N/A,Gus'
}

@test "import: a list without a header is read by the numbers of its columns" {
	start_club "[site]" "card-format = h10301:41"
	for file in $'77,Ines\n78,Olu' $'# card holders\n7105;Roy, Sam\n#9;Gone' $',Ada,x\n79,Bob' \
		$'Karte,Wer\n80,Cy' $'Liste 2026,\nKarte 1,Wer\n81,Dee' '82,Person'; do
		list --map '#1=card' --map '#2=name' --door front <<<"$file"
	done
	same "Ada,Bob,Cy,Dee,Ines,Olu,Person,Roy, Sam" "$(names)"
	opens 77
	refused "row 2, column 3: this column may limit" list --map '#1=card' --map '#2=name' \
		<<<$'77,Ines,\n78,Olu,Banned'
	refused "--map '#2=name'" list <<<$'7105,Ines'
}

@test "import: stray quotes and separators are refused with their row" {
	start_club
	refused "row 2, column desk: the quote that opens" list <<<$'name,desk\nAda,"4\nBob,5\n"Roy, Sam",6'
	refused "row 2, column desk: this cell seems to hold" list <<<$'name,desk,until\nAda,",2020-01-01\nBob,",'
	refused "row 2, column name: this cell has a stray quote" list <<<$'name\nA"da'
	refused "row 2, column 3: this cell has no heading" list <<<$'name,desk\nRoy, Sam,4'
	same "" "$(names)"
	has "$(list <<<$'name,desk,until,phone\nBob,,,\nAda,4,,2020-01-01,')" "row 3: the row has more separators"
	lacks "$(list --door front <<<$'name,card\nAda,csn32:1,\nBob,csn32:2,')" warning
	list <<<$'name,desk\nSam "Sparks" Roy,5" shelf'
}
