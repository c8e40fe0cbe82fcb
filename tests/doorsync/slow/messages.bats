#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# Forged, altered, old and oversize messages; TLS and the server's logins.

# shellcheck source=../helpers.bash
. tests/doorsync/helpers.bash

# save_bucket FOLDER
save_bucket() {
	mkdir "$1"
	for key in $(tamper back back keys); do
		tamper back back get "$key" >"$1/$key"
	done
}

@test "an old, altered, oversize or forged list is refused, and the source mends it" {
	echo 'max_payload: 4MB' >"$DIR/server.conf"
	server 1 -c "$DIR/server.conf"
	pair
	save_bucket "$DIR/old"
	ctl front remove Bob
	eventually in_step back
	stop front.sync

	for file in "$DIR"/old/*; do
		tamper back back put "${file##*/}" <"$file"
	done
	eventually said back 'ignoring an old list'
	tamper back back write-head
	eventually said back 'the site key did not sign it'
	{ head -c 100 "$DIR/old/head" && echo x && tail -c +103 "$DIR/old/head"; } |
		tamper back back put head
	eventually said back 'altered or forged'
	head -c 2000000 /dev/zero | tamper back back put head
	eventually said back 'oversize'
	same unknown-card "$(show back $BOB)"
	same ok "$(show back $ADA)"

	lead front
	ctl front remove Ada
	eventually answers back $ADA unknown-card
}

@test "a new head over an old piece changes nothing, but its lockdown holds" {
	pair
	people 200 | ctl front import - >/dev/null
	publish_and_stop
	save_bucket "$DIR/old"
	eventually same_list front back
	stop back.sync
	ctl front remove Bob
	ctl front remove p200
	ctl front lockdown on
	publish_and_stop
	# Only the full pages are put back, so the removal of p200 is there to be had.
	for file in "$DIR"/old/*; do
		[ "${file##*/}" = head ] || [ "$(stat -c %s "$file")" -lt 3000 ] ||
			tamper back back put "${file##*/}" <"$file"
	done
	follow back
	eventually said back 'not what the source signed'
	ctl back show Bob
	ctl back show p200
	same lockdown "$(show back $ADA)"

	lead front
	eventually same_list front back
}

@test "the source mends a piece that is altered while it runs" {
	pair
	stop back.sync
	for key in $(tamper back back keys | grep -vx head); do
		echo junk | tamper back back put "$key"
	done
	controller shed
	follow shed
	eventually said shed 'not what the source signed'
	eventually in_step shed
	same_list front shed
}

@test "late and unsigned commands, and repeated, borrowed or junk reports, do nothing" {
	pair
	same 'ignored a command that came too late' "$(tamper site back unlock late)"
	same 'no ticket' "$(tamper back back unlock once)"
	said back 'the source did not sign'
	at back site_pulsed back 0

	for kind in events report; do
		: >"$DIR/probe.log"
		tamper back back record $kind >"$DIR/$kind" &
		eventually grep -q listening "$DIR/probe.log"
		same ok "$(show back $ADA)"
		wait $!
	done
	eventually alarmed back sync-trouble
	eventually calm back
	eventually logged_once back
	stop back.sync
	eventually offline back
	tamper back back send report <"$DIR/report"
	tamper back back send events <"$DIR/events"
	tamper back back report-as shed
	eventually said front "ignored a follower's events"
	head -c 999 /dev/urandom | tamper back back send report
	eventually said front "ignored a follower's report"
	offline back
	logged_once back
}

# certificate NAME ISSUER|- [SUBJECT-ALT-NAME]
certificate() {
	local signing=()

	[ "$2" = - ] || signing=(-CA "$DIR/$2.pem" -CAkey "$DIR/$2.secret" -addext "subjectAltName=$3"
				 -addext basicConstraints=CA:FALSE)
	openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -subj "/CN=$1" \
		-keyout "$DIR/$1.secret" -out "$DIR/$1.pem" "${signing[@]}" 2>/dev/null
}

# kept_out CAUSE SED-SCRIPT: with its settings so changed, back cannot connect, and says why.
kept_out() {
	sed "$2" "$DIR/sync.conf" >"$DIR/wrong.conf"
	stop back.sync
	follow back --config "$DIR/wrong.conf"
	eventually said back 'cannot connect'
	grep -iE "$1" "$DIR/back/sync.log"
	fails grep -e s3cret -e 'connected to' "$DIR/back/sync.log"
}

@test "TLS with a client certificate and a password; wrong ones are named" {
	local flags=(--tlsverify --tlscacert "$DIR/ca.pem" --user door --pass 's3cret ;#')

	certificate ca -
	certificate other -
	certificate server ca "IP:$NET.1"
	certificate misnamed ca DNS:elsewhere.invalid
	certificate client ca DNS:controller.invalid
	server 1 "${flags[@]}" --tlscert "$DIR/server.pem" --tlskey "$DIR/server.secret"
	printf '%s\n' "tls-ca = $DIR/ca.pem" "tls-cert = $DIR/client.pem" \
		"tls-key = $DIR/client.secret" 'username = door' \
		"password-file = $DIR/password" >"$DIR/sync.conf"
	echo 's3cret ;#' >"$DIR/password"
	FLAGS=(--config "$DIR/sync.conf")
	pair
	answers back $ADA ok
	kept_out 'authorization' 's/^password-file.*/password = s3cret2/'
	kept_out 'certificate' 's/ca.pem/other.pem/'
	stop server1
	server 1 "${flags[@]}" --tlscert "$DIR/misnamed.pem" --tlskey "$DIR/misnamed.secret"
	kept_out 'mismatch' ''
	stop server1
	server
	kept_out 'secure|tls|ssl' ''
}

@test "a token logs in" {
	server 1 --auth s3cret
	echo 'token = s3cret' >"$DIR/sync.conf"
	FLAGS=(--config "$DIR/sync.conf")
	pair
	kept_out 'authorization' 's/s3cret/s3cret2/'
}

@test "the role sync may do doorsync's work and no more, and a manager may not do it" {
	[ "$(id -u)" = 0 ] || skip "it takes root to be another user"
	chmod 755 "$DIR"
	server
	controller front
	chmod 755 "$DIR/front"
	cp "$(command -v doorctl)" "$(command -v doorsync)" "$DIR"
	chmod 755 "$DIR"/door*
	chown 60001 "$DIR/site.key"
	printf '%s\n' '[socket]' 'sync = 60001' 'manager = 60002' >>"$DIR/front/doorwire.conf"
	ctl front reload
	refused 'needs the role manager' at front setpriv --reuid 60001 "$DIR/doorctl" add Eve
	refused 'needs the role manager' at front setpriv --reuid 60001 "$DIR/doorctl" backup -
	ctl front lockdown on
	refused 'may end only' at front setpriv --reuid 60001 "$DIR/doorctl" lockdown off
	has "$(echo '{"call":"lockdown","on":false,"relayed":true}' |
		socat -t 60 - "UNIX-CONNECT:$DIR/front/socket")" 'another controller may not'
	has "$(echo '{"call":"sync.read","all":true}' |
		setpriv --reuid 60002 socat -t 60 - "UNIX-CONNECT:$DIR/front/socket")" forbidden
	WRAPPER=(setpriv --reuid 60001)
	DOORSYNC=$DIR/doorsync lead front
	eventually said front 'published the whole list'
}

@test "a server that passes reports on but takes no list raises the follower's alarm" {
	FLAGS=(--alarm-after 2)
	pair
	# shellcheck disable=SC2016 # a NATS subject
	printf '%s\n' 'no_auth_user: door' 'authorization { users: [{ user: door, password: x,' \
		'permissions: { publish: { deny: "$KV.>" } } }] }' >"$DIR/server.conf"
	stop server1
	server 1 -c "$DIR/server.conf"
	eventually ctl front unlock back
	eventually fails alarmed back source-lost
	ctl front remove Bob
	eventually shown 'ALARM source-lost'
}
