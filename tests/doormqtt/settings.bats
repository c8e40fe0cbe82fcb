#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# Wrong flags and settings are refused with their cause.

# shellcheck source=helpers.bash
. tests/doormqtt/helpers.bash

# refuses CAUSE ARGUMENT...
refuses() {
	local status=0

	doormqtt --check "${@:2}" 2>"$DIR/bridge.log" || status=$?
	same $status 2
	grep -F -- "$1" "$DIR/bridge.log"
	lacks s3cret "$DIR/bridge.log"
}

# refuses_file CAUSE LINE...
refuses_file() {
	settings "${@:2}"
	refuses "$1" --config "$DIR/mqtt.conf" --broker 127.0.0.1 --name house
}

@test "wrong flags" {
	refuses 'no broker' --name house
	refuses 'no name' --broker 127.0.0.1:1883
	refuses --help --broker 127.0.0.1 --name house --password s
	refuses 'unexpected argument' --broker 127.0.0.1 --name house yes
	refuses 'not a URL' --name house --broker mqtt://door:s3cret@127.0.0.1
	for broker in '' :1883 127.0.0.1: 127.0.0.1:0 127.0.0.1:65536 127.0.0.1:x ::1 '[::1' '[::1]1'; do
		refuses 'is not HOST:PORT' --name house --broker "$broker"
	done
	for name in '' a/b + 'a#' $'a\nb' $'\xff' "$(printf %049d 0)"; do
		refuses 'the name must be' --broker 127.0.0.1 --name "$name"
	done
	doormqtt --check --broker '[::1]:1883' --name "$(printf %048d 0)"
}

@test "wrong settings" {
	refuses 'cannot read' --config "$DIR/none"
	refuses 'Is a directory' --config "$DIR"
	refuses_file 'mqtt.conf:3: unknown setting "alow-unlock"' '' 'alow-unlock = yes'
	refuses_file 'mqtt.conf:2: expected' 'password s3cret'
	refuses_file 'not [door]' '[door]' 'name = x'
	refuses_file 'must be yes or no' 'allow-unlock = maybe'
	refuses_file 'set twice' 'allow-unlock = no' 'allow-unlock = yes'
	refuses_file 'has no value' 'tls ='
	refuses_file 'must be 5 to 3600' 'keepalive = 4'
	refuses_file 'must be 5 or 3.1.1' 'mqtt-version = 4'
	refuses_file 'discovery-prefix must' 'discovery-prefix = a/+'
	refuses_file 'needs a username' 'password = s3cret'
	refuses_file 'use password-file' 'username = a' 'password = s3cret ;more'
	refuses_file 'use password-file' 'username = a' 'password = "s3cret"'
	refuses_file 'without quotes or a # comment' 'username = a # me'
	refuses_file 'longer than' 'username = a' "password = s3cret$(printf %0300d 0)"
	refuses_file 'not both' 'password = s3cret' 'password-file = /dev/null'
	refuses_file 'must be a password' 'username = a' 'password-file = /dev/null'
	refuses_file 'go together' "tls-cert = $DIR/mqtt.conf"
	refuses_file 'cannot read tls-ca' "tls-ca = $DIR/none"
	refuses_file 'tls = no, yet' 'tls = no' "tls-ca = $DIR/mqtt.conf"
	printf '[mqtt]\n' | iconv -t UTF-16 >"$DIR/mqtt.conf"
	refuses UTF-16 --config "$DIR/mqtt.conf"
}

@test "a file saved on Windows, with indented lines, is read; flags override it" {
	doord_up
	broker_start
	printf '\xef\xbb\xbf[mqtt]\r\n  name = other\r\n\tbroker = localhost:%s ; here\r\n' "$PORT" \
		>"$DIR/mqtt.conf"
	bridge_run --config "$DIR/mqtt.conf" --name house
	retained_becomes availability online
}

@test "the sample config is valid, and the manual has each setting" {
	local sample=userspace/doormqtt/doormqtt.conf

	doormqtt --check --config $sample --broker 127.0.0.1 --name house
	sed -E "s/^#([a-z-]+ = )/\1/; /^password =/d; s|= /etc/.*|= $sample|" $sample >"$DIR/mqtt.conf"
	doormqtt --check --config "$DIR/mqtt.conf"
	while read -r key; do
		grep -qF "\`$key\`" Documentation/site/mqtt.md
	done < <(sed -n 's/^\t{ "\([a-z-]*\)", \(FIELD\|.set =\).*/\1/p' userspace/doormqtt/config.c | grep . ||
		 echo none-found)
}

@test "a user that doord does not know is told what to set" {
	[ "$(id -u)" = 0 ] || skip "needs root, to be another user"
	sed -i '/^operator/d' "$SITE/doorwire.conf"
	site_start
	broker_start
	bridge_run --broker "127.0.0.1:$PORT" --name house
	eventually said 'is this user an operator under [socket]'
}
