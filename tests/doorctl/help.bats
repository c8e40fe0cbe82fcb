#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# The help and the man page. No doord runs here.

load ../doord/common

all_commands() {
	doorctl --help | sed -n 's/^  \([a-z][a-z-]*\( [a-z][a-z-]*\)\{0,1\}\)  *[A-Z].*/\1/p'
}

# help_of COMMAND: the command may be two words.
help_of() {
	# shellcheck disable=SC2086
	doorctl $1 --help
}

# heading_over COMMAND
heading_over() {
	doorctl --help | awk -v start="  $1  " '/^[A-Z]/ { heading = $0 }
		index($0, start) == 1 { print heading }'
}

@test "the commands are grouped by task" {
	same "People and their cards" "$(heading_over enrol)"
	same "Doors and alarms" "$(heading_over lockdown)"
	same "Readers and wiring (these need no doord)" "$(heading_over doctor)"
	[ "$(all_commands | wc -l)" -ge 49 ]
	same "" "$(all_commands | sort | uniq -d)"
}

@test "each command says what it does, explains each option, and fits 80 columns" {
	local command help option options=0

	while read -r command; do
		help=$(help_of "$command")
		echo "$help"
		has "$help" "usage: doorctl $command"
		awk -v RS= 'NR == 2' <<<"$help" | grep -q '^[A-Z].*\.'
		while read -r option; do
			grep -A1 -E -- "^  (-., )?$option( |\$)" <<<"$help" | grep -qE '^ {6}[A-Z]'
			options=$((options + 1))
		done < <(awk -v RS= 'NR == 1' <<<"$help" | grep -oE -- '--[a-z-]+')
		same "" "$(grep -E '.{81}' <<<"$help")"
	done < <(all_commands)
	[ $options -gt 90 ]
}

@test "each command has an example, which its parser accepts" {
	local command examples example said

	cd "$SITE"
	while read -r command; do
		examples=$(help_of "$command" | sed -n '/^Example/,$s/^  //p')
		has "$examples" "doorctl $command"
		while read -r example; do
			# Where the drivers are loaded, monitor never ends.
			said=$(timeout 2 bash -c "$example" 2>&1 <<<123456) || true
			lacks "$said" "usage:"
		done <<<"$examples"
	done < <(all_commands)
}

@test "help explains the words that a command uses, and only those" {
	has "$(doorctl lost --help)" "h10301:99:1234"
	has "$(doorctl check --help)" "RFC 3339"
	lacks "$(doorctl lost --help)" "RFC 3339"
}

@test "help COMMAND and -h are the same as --help, and ask for no PIN" {
	same "$(doorctl group set --help)" "$(doorctl help group set)"
	same "$(doorctl trace --help)" "$(doorctl trace -h)"
	same "$(doorctl add --help)" "$(doorctl add --pin-stdin --help </dev/null)"
}

@test "the help of a first word has the help of each of its commands" {
	for second in set remove list; do
		has "$(doorctl group --help)" "$(doorctl group $second --help)"
	done
	same "$(doorctl group --help)" "$(doorctl help group)"
	same "$(doorctl group --help)" "$(doorctl group -h)"
}

@test "the man page is up to date: if not, run make man" {
	doorctl --man-page | diff Documentation/man/doorctl.1 -
}
