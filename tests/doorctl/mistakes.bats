#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# A wrong command line: doorctl names the cause, and then shows the usage. No doord runs here.

bats_require_minimum_version 1.5.0
load ../doord/common

# mistake CAUSE ARGUMENT...
# shellcheck disable=SC2154 # bats sets stderr and stderr_lines
mistake() {
	run -2 --separate-stderr doorctl "${@:2}" </dev/null
	same "" "$output"
	has "${stderr_lines[0]}" "$1"
	has "${stderr_lines[1]}" "usage: doorctl "
}

@test "a missing operand is named" {
	mistake "NAME is missing" add
	mistake "DATE is missing" holiday set Christmas
	mistake "READER is missing" trace
	mistake "READER is empty" trace ""
	mistake "READER is empty" identify ""
	mistake "give NAME, --member-id or --id" show
	mistake "a command is missing"
	mistake "group needs one of these words after it: set, remove, list" group
	mistake "group needs one of these words" group make
}

@test "an operand too many" {
	mistake "status takes no arguments" status front
	mistake "doctor takes no arguments" doctor front
	mistake "too many arguments: add takes NAME. Put quotes" add Ada Lovelace
	mistake "--pin-stdin reads standard input" add Ada --pin-stdin 4711
	mistake "the door is named twice" unlock front --door back
}

@test "a missing option" {
	mistake "a new account needs --password-stdin" admin add x
	mistake "nothing to change" set Ada
}

@test "a bad word, or options that do not go together" {
	mistake "must be on or off" lockdown maybe
	mistake "--format must be edges or vcd" trace front --format png
	mistake "--csv or --json" log --csv --json
	mistake "--verify checks the whole log" log --verify --door front
}

@test "a bad option" {
	mistake "argument 2 after \"add\" is not one of its options" add Ada --xyzzy
	mistake "Did you mean --door?" add --dor front Ada
	mistake "Did you mean --valid-from or --valid-until?" add Ada --valid 2026-01-01
	mistake "argument 1 after \"identify\"" identify --json front
	mistake "--door needs a value: DOOR" check --door
	mistake "--output needs a value: FILE" trace front -o
	mistake "--socket needs a value: PATH" status --socket
	mistake "--socket needs a value: PATH" --socket
	mistake "--suspended takes no value" add Ada --suspended=yes
}

@test "what may be a PIN or a password is never repeated" {
	local secret line

	for secret in 9753 Zq9753; do
		for line in "add Ada @" "add Ada --pin-stdin @" "add Ada --pin-stdin=@" \
			"add Ada --pin @" "add Ada --pn=@" "add Ada --pin@" "add Ada -p@" "add Ada -@" \
			"admin add x @" "admin add x --pass=@" "admin @" "lockdown @" "check @" \
			"@" "--pin=@ check"; do
			# shellcheck disable=SC2086 # the line is several words
			run -2 doorctl ${line/@/$secret} </dev/null
			has "${lines[0]}" "doorctl: "
			[[ $output != *[Z9753]* ]]
		done
	done
}

@test "options still come before or after operands, shortened, and up to --" {
	site_door front
	site_start
	doorctl add --door front --susp -- --Ada
	same '["--Ada",["front"],true]' "$(doorctl list --json | jq -c '[.name, .doors, .suspended]')"
	refused "--seconds takes a time" doorctl trace front --s 1 --s 0 -o $'\xff'
}
