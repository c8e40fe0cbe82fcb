#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# Uses and anti-passback across controllers.

# shellcheck source=helpers.bash
. tests/doorsync/helpers.bash

@test "uses add up over controllers, and one that the source has not counted yet is not undone" {
	pair
	ctl front set Bob --uses 4
	eventually in_step back
	same ok "$(show back $BOB)"
	eventually has_used front Bob 1
	same ok "$(show front $BOB)"
	eventually has_used back Bob 2

	# The follower takes a version that lacks its own latest use.
	stop back.sync
	same ok "$(show back $BOB)"
	same ok "$(show front $BOB)"
	eventually has_used front Bob 3
	ctl front add Cat --card $CAT --door '*'
	publish_and_stop
	follow back
	eventually answers back $CAT ok
	has_used back Bob 4
	lead front
	eventually has_used front Bob 4
	eventually in_step back
	has_used back Bob 4
	same used-up "$(show front $BOB)"
}

@test "anti-passback follows a person from one controller to another" {
	server
	for name in front back; do
		site_new "$DIR/$name"
		site_door $name "exit-reader = $(site_reader out)" 'anti-passback = yes' 'area = hall'
		daemon $name
	done
	ctl front add Ada --door '*' --card $ADA
	lead front
	follow back --key "$DIR/site.key"
	eventually in_step back
	same ok "$(show back $ADA)"
	eventually answers front $ADA passback
	same ok "$(show front $ADA out)"
	eventually answers back $ADA ok
	same ok "$(show front $ADA)"
	eventually answers back $ADA passback
	same ok "$(show back $ADA out)"
	eventually answers front $ADA ok
}
