#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# Either program can be down without harming the other.

bats_require_minimum_version 1.5.0
# shellcheck source=web.bash
. tests/doorweb/web.bash

setup() {
	web_site_start
	web_start
	log_in
}

teardown() {
	web_site_remove
}

@test "without doord the pages say so, and the session works again when it is back" {
	site_stop
	get /people
	status_is 503
	has "Cannot reach doord"
	get /live
	status_is 503
	JAR=$SITE/other try_login alice "$PASSWORD"
	status_is 503
	site_start
	get /people
	status_is 200
}

@test "the door works as before when doorweb dies while enrolling" {
	add_person name=Ada card=h10301:99:1234 doors=front
	post /card/enrol "id=$ID" door=front 3>&- &
	site_wait enrolling true
	kill -KILL "$WEB_PID"
	WEB_PID=
	site_wait enrolling false
	site_card front 26:0c609a4
	site_wait site_pulsed front 1
}

@test "doorweb stops cleanly while a page waits for a card" {
	add_person name=Ada
	post /card/enrol "id=$ID" door=front 3>&- &
	site_wait enrolling true
	web_stop
	site_wait enrolling false
}

@test "a change that an overlay in RAM will lose says so" {
	# shellcheck source=../doord/site/common.bash
	. tests/doord/site/common.bash
	needs_own_mounts
	add_person name=Ada card=h10301:99:1234 doors=front
	site_stop
	start_on_ram_overlay
	post /card/lost "id=$ID" card=h10301:99:1234
	get "/person?id=$ID"
	has "Warning: the state folder is on an overlay in RAM"
}
