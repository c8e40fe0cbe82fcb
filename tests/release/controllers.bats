#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# A site is upgraded one controller at a time, in either order.

# shellcheck source=../doorsync/helpers.bash
. tests/doorsync/helpers.bash

# Run a function with the release's programs.
released() {
	PATH=$RELEASE/build/bin:$PATH "$@"
}

# upgrade CONTROLLER follow|lead
upgrade() {
	stop "$1.sync" "$1.doord"
	daemon "$1"
	"$2" "$1"
}

# The list, a lockdown, a command, a use and events all travel. This is the Nth time.
works() {
	eventually in_step back
	ctl front add "Guest $1" --card "32:0000000$1" --door '*'
	eventually answers back "32:0000000$1" ok
	ctl front lost "32:0000000$1"
	eventually answers back "32:0000000$1" lost-card
	ctl front lockdown on
	eventually locked_down back
	ctl front lockdown off
	eventually fails locked_down back
	eventually ctl front unlock back
	same ok "$(show back $BOB)"
	eventually has_used front Bob "$1"
	eventually in_step back
	has_used back Bob "$1"
	eventually logged_once back
	eventually calm front
	eventually calm back
}

# in_order FIRST ROLE SECOND ROLE
in_order() {
	released pair
	ctl front set Bob --uses 9
	works 1
	upgrade "$1" "$2"
	works 2
	stop back.doord
	if [ "$1" = back ]; then daemon back; else released daemon back; fi
	works 3
	upgrade "$3" "$4"
	works 4
}

@test "release: a follower is upgraded before its source" {
	in_order back follow front lead
}

@test "release: a source is upgraded before its follower" {
	in_order front lead back follow
}

@test "release: its follower takes the place of a source of today" {
	pair
	released controller shed
	released follow shed
	eventually in_step shed
	stop front.sync front.doord shed.sync
	ctl shed controller leave
	released lead shed
	ctl shed remove Bob
	eventually answers back $BOB unknown-card
	upgrade shed lead
	ctl shed remove Ada
	eventually answers back $ADA unknown-card
	SOURCE=shed eventually in_step back
}
