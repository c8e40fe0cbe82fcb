#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only

terminal() {
	tmux -u -S "$BATS_TEST_TMPDIR/tmux" "$@"
}

teardown() {
	terminal capture-pane -p
	terminal kill-server
}

# Wait until the screen matches a pattern.
await() {
	for _ in $(seq 1800); do
		screen=$(terminal capture-pane -p)
		[[ ! $screen =~ $1 ]] || return 0
		sleep 0.1
	done
	return 1
}

browse() {
	curl -fsS --noproxy '*' -b "$BATS_TEST_TMPDIR/jar" -c "$BATS_TEST_TMPDIR/jar" \
		"http://127.0.0.1:$port$1" "${@:2}"
}

# submit PAGE ACTION CURL_ARGUMENT...: post a form with the token of a page.
submit() {
	[[ $(browse "$1") =~ name=\"?csrf[^\>]*value=\"([^\"]*) ]]
	browse "$2" -d "csrf=${BASH_REMATCH[1]}" "${@:3}"
}

@test "in a terminal the scrambled keypad opens a door, and so do the exit button and the host's browser" {
	port=$((20000 + $$ % 10000))
	terminal new-session -d -x 100 -y 30 "make -s demo WEB=1 WEB_PORT=$port; echo ended \$?; sleep 600"
	await "Press Enter for the panel"
	terminal send-keys Enter
	await "front: Scramblepad"
	terminal send-keys a
	await "w [0-9] +e [0-9].* b [0-9]"
	keypad=$screen
	for digit in 4 7 1 1; do
		[[ $keypad =~ \ ([wersdfxcvb])\ $digit\  ]]
		terminal send-keys "${BASH_REMATCH[1]}"
	done
	terminal send-keys Enter
	await "UNLOCKED +locked +locked"
	terminal send-keys k
	await "locked +UNLOCKED +locked"
	await "locked +locked +locked"
	terminal send-keys p
	await "UNLOCKED +locked +locked.*front .*exit"

	[[ $screen =~ password\ ([[:alnum:]]+) ]]
	password=${BASH_REMATCH[1]}
	submit /login /login -d name=demo -d "password=$password"
	submit / /door/unlock -d door=shed
	await "UNLOCKED *"$'\n'
	await "shed granted remote, by demo"
	terminal send-keys q
	await "ended 0"
}

@test "with SITE=1 the user cuts the link between two controllers, and mends it" {
	terminal new-session -d -x 120 -y 50 "make -s demo SITE=1; echo ended \$?; sleep 600"
	await "stayed locked \(unknown-card\).*Your turn"
	terminal send-keys c r a
	await "link is cut.*back has not confirmed.*back door opened"
	terminal send-keys c
	for _ in $(seq 100); do
		terminal send-keys a
		sleep 0.3
		[[ $(terminal capture-pane -p) != *"stayed locked (suspended)"* ]] || break
	done
	await "stayed locked \(suspended\)"
	terminal send-keys q
	await "ended 0"
}
