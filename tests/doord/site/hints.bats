#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# What the log says about cards and PINs that open nothing.
# shellcheck disable=SC2030,SC2031 # each test is a subshell, and keeps to itself

load ../common
load common

# hint CARD: present it, see it denied, and print the event's detail.
hint() {
	local before
	before=$(doorctl log --type access --json | wc -l)
	site_card front "$(doorctl decode "$1" --json | jq -r .card)"
	site_wait decided $((before + 1))
	doorctl log --type access --json | tail -n 1 |
		jq -er 'select(.reason == "unknown-card") | .detail // "none"'
}

@test "a tag that another kind of reader sends in another form is denied, and its owner named" {
	site_door front "lockout-after = 0"
	site_start
	doorctl add Ada --door front --card uid:22d3dad6
	doorctl add Bob --door front --card em4100:8201050d36
	doorctl add Cy --door front --card id26:1193046
	for card in uid34 uid34-reversed uid26-{first,last}{,-reversed}; do
		has "$(hint "$card:22d3dad6")" "probably Ada's card 32:22d3dad6"
	done
	for card in uid34:01050d36 uid26-last:01050d36; do
		has "$(hint "$card")" "probably Bob's card em4100:8201050d36"
	done
	for card in uid34:ab123456 em4100:01ab123456; do
		has "$(hint "$card")" "probably Cy's card"
	done
	for card in uid:22d3dad7 uid:99d3dad6 uid26-last:0022d3db 16:22d3 em4100:8301050d36; do
		same none "$(hint "$card")"
	done
	site_pulsed front 0
}

@test "a list of UIDs can be imported for readers of 26 and 34 bits" {
	site_door front
	site_start
	printf 'name,card\nAda,22:D3:DA:D6\nBob,04a1b2c3d4e5f6\n' >"$SITE/list.csv"
	doorctl import "$SITE/list.csv" --door front --card-format uid26-first-reversed
	has "$(doorctl check --card id26:$((0xdad322)))" Ada
	has "$(doorctl check --card id26:$((0xb2a104)))" Bob
	sed -i /Bob/d "$SITE/list.csv"
	doorctl import "$SITE/list.csv" --card-format uid34-reversed
	has "$(doorctl check --card uid34:d6dad322)" Ada
	refused "whole UID" doorctl decode uid26-last:d3dad6
}

@test "a UID that may be a phone's is warned of by enrol, and hinted at in the log" {
	site_door front
	site_start
	for card in uid:08a1b2c3 uid34:08a1b2c3 uid34-reversed:08a1b2c3; do
		has "$(hint "$card")" "phone"
	done
	same none "$(hint uid:08a1b2c3d4e5f6)"
	for card in 32:08112233 32:09445566; do
		helper doorctl enrol Ada --door front >"$SITE/$card" 2>&1
		site_wait is true .doors[0].enrolling
		site_card front "$card"
		wait $!
	done
	has "$(cat "$SITE/32:08112233")" phone
	lacks "$(cat "$SITE/32:09445566")" phone
}

@test "a PIN that over 100 people have opens no door by itself, and still does with a card" {
	site_door front "mode = pin"
	site_door back "mode = card+pin"
	site_start
	sharers() {
		echo name,cards,pin,doors
		for number in $(seq "$1"); do
			printf 'P%d,32:%08x,1234,back\n' "$number" "$number"
		done
	}
	doorctl add Ada --door front --pin-stdin <<<1234
	sharers 99 | doorctl import -
	site_pin front 1234
	decisions ok
	lacks "$(doorctl doctor 2>&1)" "same PIN"
	sharers 100 | doorctl import -
	has "$(doorctl doctor 2>&1)" "more than 100 people have the same PIN"
	site_pin front 1234
	decisions ok ambiguous-pin
	site_say back "card 32:00000064" "pin 1234"
	decisions ok ambiguous-pin ok
}
