#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# The recipes of controllers.md, as written. Each Pi's folder stands for its /, and the
# functions below for the commands that only a real one has.

# shellcheck source=helpers.bash
. tests/doorsync/helpers.bash

sudo() {
	local words=() word

	for word in "$@"; do
		[[ $word != /@(etc|var)/* ]] || word=$DIR/$PI$word
		words+=("$word")
	done
	"${words[@]}"
}

apt() {
	command -v "$2" >/dev/null
}

# There are no such users here.
install() {
	local words=()

	while [ $# != 0 ]; do
		if [[ $1 == -[og] ]]; then shift; else words+=("$1"); fi
		shift
	done
	command install "${words[@]}"
}

scp() {
	local to=${*: -1}

	cp "${@:1:$#-1}" "$DIR/${to%.local:}/home"
}

systemctl() {
	local service=${*: -1} config=$DIR/$PI/${*: -1}.conf

	[ "$1" != enable ] || return 0
	[ -z "${PID[$PI.$service]:-}" ] || stop "$PI.$service"
	[[ $1 == *start ]] || return 0
	if [ "$service" = doorsync ]; then
		sed "s,/etc,$DIR/$PI&,; s/front.local/$NET.1/" "$DIR/$PI/etc/doorwire/doorsync.conf" >"$config"
		start "$PI.$service" "$DIR/$PI/sync.log" doorsync --config "$config"
	else
		sed "s,/var,$DIR/$PI&," "$DIR/$PI/etc/nats-server.conf" >"$config"
		start "$PI.$service" "$DIR/server.log" nats-server -c "$config" -a "$NET.1"
	fi
}

# on PI HEADING N [SED-SCRIPT]: run the Nth block of commands under that heading.
on() {
	local commands top=$PWD

	commands=$(awk -v heading="## $2" -v wanted="$3" '/^## / { inside = $0 == heading }
		/^```$/ { printing = 0 }
		printing
		inside && /^```sh$/ { printing = ++count == wanted }' Documentation/site/controllers.md | sed "${4:-}")
	[ -n "$commands" ]
	PI=$1
	export DOORWIRE_SOCKET=$DIR/$1/socket
	cd "$DIR/$1/home" || return
	eval "$commands"
	cd "$top" || return
}

# add_follower PI NAME: steps 2 and 3, with the site key that is there.
add_follower() {
	on front 'Setting up' 2 "/keygen/d; s/back/$2/g; s/$2.local/$1.local/"
	on "$1" 'Setting up' 3 "1s/.*/name=$2 source=no/"
	eventually in_step "$2"
}

set_up() {
	on front 'Setting up' 1
	on front 'Setting up' 2
	on front 'Setting up' 3
	on back 'Setting up' 3 '1s/.*/name=back source=no/'
	eventually in_step back
}

three_pis() {
	for name in front back shed; do
		controller $name
		mkdir -p "$DIR/$name"/{home,etc/doorwire}
	done
	ctl front add Ada --door '*' --card $ADA
	set_up
	add_follower shed shed
}

@test "the manual: setting up with a password, a stolen follower, renaming and retiring" {
	three_pis
	answers back $ADA ok
	has "$(printf 'PING\r\n' | socat -t 5 - "TCP:$NET.1:4222")" 'Authorization Violation'

	rm "$DIR/front/home/front.key"
	set_up
	ctl front controller forget shed
	ctl front remove Ada
	eventually answers back $ADA unknown-card
	answers shed $ADA ok
	eventually calm front

	add_follower back rear
	same '' "$(view back .name)"
	add_follower back back
	on back 'Renaming, cloning and retiring a follower' 1
	on front 'Renaming, cloning and retiring a follower' 2
	same front "$(ctl front controller list --json | jq -r '.controllers[].name')"
	ctl back add Cat
}

@test "the manual: a follower takes the place of a source that died with the server" {
	three_pis
	ctl front lost $ADA
	eventually in_step back
	stop front.doord front.doorsync front.nats-server
	rm -r "$DIR/front/var/lib/nats"
	PI=front systemctl start nats-server
	cp "$DIR/front/home/front.key" "$DIR/back/home"
	on back 'Replacing a dead source' 1
	ctl back add Bob --door '*' --card $BOB
	eventually answers shed $BOB ok
	answers shed $ADA lost-card
	eventually calm back
}
