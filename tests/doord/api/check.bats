#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# Asked about a person, "check" answers as the door would answer their card or PIN.

load ../common

@test "check: a person whose PIN very many people have gets in only with a card" {
	site_door keypad "mode = pin"
	site_door either "mode = any"
	site_door both "mode = card+pin"
	site_door hall "mode = card+pin"
	site_start
	doorctl add Ada --door keypad --door either --door both --pin-stdin <<<1234
	doorctl check --door keypad --person Ada
	doorctl check --door either --person Ada
	for number in $(seq 100); do
		printf 'P%d,32:%08x,1234,hall\n' "$number" "$number"
	done | sed 1iname,cards,pin,doors | doorctl import -
	refused "(ambiguous-pin): Ada" doorctl check --door keypad --person Ada
	refused "(ambiguous-pin): Ada" doorctl check --door either --person Ada
	refused "(no-access): P1" doorctl check --door keypad --person P1
	doorctl set Ada --card "$ADA"
	refused ambiguous-pin doorctl check --door keypad --person Ada
	doorctl check --door either --person Ada
	doorctl check --door both --person Ada
}

@test "check: PINs that clash under a new config keep out those whom the keypad cannot tell apart" {
	configure "[site]" "duress-digit = 9"
	site_door front "mode = card+pin"
	site_start
	doorctl add Ada --door front --pin-stdin <<<1234
	doorctl add Bob --door front --pin-stdin <<<12349
	doorctl add Cy --door front --pin-stdin <<<5555
	doorctl add Di --door front --pin-stdin <<<5555
	doorctl add Ed --door front --pin-stdin <<<7777
	doorctl add Flo --pin-stdin <<<7777
	site_stop
	sed -i 's/card+pin/pin/' "$SITE/doorwire.conf"
	site_start
	for pin in 1234 12349 5555 7777; do
		site_pin front "$pin"
	done
	decisions ok ambiguous-pin ambiguous-pin ok
	doorctl check --person Ada
	refused "(ambiguous-pin): Bob" doorctl check --person Bob
	refused "(ambiguous-pin): Cy" doorctl check --person Cy
	has "$(doorctl check --person Ed)" "granted (ok): Ed"
	refused "(no-access): Flo" doorctl check --person Flo
}

@test "check: leading zeros tell PINs apart, also before the duress digit" {
	configure "[site]" "duress-digit = 9"
	site_door front "mode = card+pin"
	site_start
	pins=(0815 00815 008159 05678 56789)
	for pin in "${pins[@]}"; do
		doorctl add "P$pin" --door front --pin-stdin <<<"$pin"
	done
	site_stop
	sed -i 's/card+pin/pin/' "$SITE/doorwire.conf"
	site_start
	for pin in "${pins[@]}"; do
		site_pin front "$pin"
	done
	decisions ok ok ambiguous-pin ok ok
	same "ok ok ambiguous-pin ok ok" "$(for pin in "${pins[@]}"; do
		doorctl check --person "P$pin" --json | jq -r .reason
	done | xargs)"
}

@test "check: a person is told that their card is lost, or what they lack" {
	site_door card
	site_door keypad "mode = pin"
	site_door either "mode = any"
	site_door both "mode = card+pin"
	site_start
	doorctl add Ada --door '*'
	refused "needs a card, and they have none" doorctl check --door card --person Ada
	refused "needs a PIN, and they have none" doorctl check --door keypad --person Ada
	refused "they have no card and no PIN" doorctl check --door either --person Ada
	doorctl set Ada --card "$ADA"
	doorctl lost "$ADA"
	for door in card either both; do
		refused "(lost-card): Ada: their card has been" doorctl check --door $door --person Ada
	done
	refused "needs a PIN, and they have none" doorctl check --door keypad --person Ada
	doorctl set Ada --pin-stdin <<<0815
	doorctl check --door either --person Ada
	doorctl check --door keypad --person Ada
	refused lost-card doorctl check --door both --person Ada
	doorctl set Ada --card "$BOB"
	doorctl check --door card --person Ada
	doorctl check --door both --person Ada
	refused "this card has been reported lost" doorctl check --door card --card "$ADA"
}

@test "check: one of two people with the same name is chosen by member ID or by id" {
	site_door front
	site_start
	doorctl add Sam --member-id 7 --card "$ADA" --door front
	doorctl add Sam --member-id 8 --card "$BOB"
	refused "by member ID or by id" doorctl check --person Sam
	doorctl check --member-id 7
	doorctl check --id 1
	refused no-access doorctl check --member-id 8
	refused no-access doorctl check --id 2
	refused "nobody has member ID 9" doorctl check --member-id 9
	refused "nobody has this id" doorctl check --id 9
	refused "only one" doorctl check --person Sam --member-id 7
	refused "only one" doorctl check --card "$ADA" --member-id 8
}
