#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# TLS and passwords, and outages over them.

# shellcheck source=helpers.bash
. tests/doormqtt/helpers.bash

# certificate NAME ISSUER|- [SUBJECT-ALT-NAME]
certificate() {
	local signing=()

	[ "$2" = - ] || signing=(-CA "$DIR/$2.pem" -CAkey "$DIR/$2.key" -addext "subjectAltName=$3"
				 -addext basicConstraints=CA:FALSE)
	openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -subj "/CN=$1" \
		-keyout "$DIR/$1.key" -out "$DIR/$1.pem" "${signing[@]}" 2>/dev/null
	chmod 644 "$DIR/$1.key"
}

# tls_broker SUBJECT-ALT-NAME
tls_broker() {
	certificate ca -
	certificate server ca "$1"
	BROKER_LINES+=("cafile $DIR/ca.pem" "certfile $DIR/server.pem" "keyfile $DIR/server.key")
	CLIENT=(--cafile "$DIR/ca.pem")
}

# refused CAUSE SETTING...: the bridge does not get in, and says why.
refused() {
	settings "${@:2}"
	: >"$DIR/bridge.log"
	bridge_run --config "$DIR/mqtt.conf" --broker "127.0.0.1:$PORT" --name house
	eventually said 'cannot connect to broker'
	stop TERM "$BRIDGE_PID"
	grep -iE "cannot connect to broker.*($1)" "$DIR/bridge.log"
	lacks 'connected to broker' "$DIR/bridge.log"
}

@test "over TLS with a password and a client certificate, through a stop in mid-stream" {
	local password='s3cret ;#= wörd'

	tls_broker IP:127.0.0.1
	certificate client ca DNS:house
	mosquitto_passwd -c -b "$DIR/passwords" door "$password"
	BROKER_LINES=("${BROKER_LINES[@]:1}" "password_file $DIR/passwords" 'require_certificate true')
	CLIENT+=(--cert "$DIR/client.pem" --key "$DIR/client.key" -u door -P "$password")
	broker_persists
	doord_up
	broker_start
	listen
	printf '%s\r\n' "$password" >"$DIR/password"
	settings "broker = 127.0.0.1:$PORT" 'name = house' 'allow-unlock = yes' 'replay-delay = 0' \
		'username = door' "password-file = $DIR/password" "tls-ca = $DIR/ca.pem" \
		"tls-cert = $DIR/client.pem" "tls-key = $DIR/client.key"
	bridge_run --config "$DIR/mqtt.conf"
	retained_becomes availability online
	send front unlock
	eventually site_pulsed front 1

	kill -STOP "$BRIDGE_PID"
	badge 600
	kill -CONT "$BRIDGE_PID"
	eventually grep -q '"reason":"ok"' "$DIR/heard.log"
	stop TERM "$BROKER_PID"
	# Over TLS, mosquitto_sub may have ended with its broker.
	stop KILL "$LISTENER_PID" || true
	badge 5
	broker_start
	listen
	all_arrive
	said 'with TLS' 2
	lacks s3cret "$DIR/bridge.log"
}

@test "a broker is refused unless a trusted authority signed its certificate" {
	tls_broker IP:127.0.0.1
	certificate other -
	broker_start
	refused 'certificate verify failed' "tls-ca = $DIR/other.pem"
	refused 'certificate verify failed' 'tls = yes'
	refused 'lost|closed|reset|protocol' 'tls = no'

	# Among the system's authorities, the same one is trusted.
	settings 'tls = yes'
	SSL_CERT_FILE=$DIR/ca.pem bridge_run --config "$DIR/mqtt.conf" --broker "127.0.0.1:$PORT" --name house
	eventually said 'connected to broker'
}

@test "a certificate for another host is refused" {
	tls_broker DNS:broker.example
	broker_start
	refused 'host name' "tls-ca = $DIR/ca.pem"
}

@test "with TLS asked for, a plain broker never gets the password" {
	certificate ca -
	broker_start
	refused '.' "tls-ca = $DIR/ca.pem" 'username = door' 'password = s3cret'
	lacks 'New client connected' "$DIR/broker.log"
}

@test "a wrong password is reported, and the documented access rules are enough" {
	mosquitto_passwd -c -b "$DIR/passwords" doorwire 'right one'
	mosquitto_passwd -b "$DIR/passwords" homeassistant other
	sed -n '/^user doorwire$/,/^```/p' Documentation/site/mqtt.md | sed '$d' >"$DIR/acl"
	BROKER_LINES=("password_file $DIR/passwords" "acl_file $DIR/acl")
	CLIENT=(-u homeassistant -P other)
	doord_up
	broker_start
	refused 'not authorized' 'username = doorwire' 'password = wrong one'
	lacks 'wrong one' "$DIR/bridge.log"

	listen
	settings 'username = doorwire' 'password = right one'
	bridge_start --config "$DIR/mqtt.conf" --allow-unlock
	send front unlock
	eventually heard '.reason == "remote"'
	grep -q '^homeassistant/lock/' "$DIR/heard.log"
	lacks refused "$DIR/bridge.log"
}
