#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# The manual's recipes for nginx and Caddy, with the real programs on loopback.

bats_require_minimum_version 1.5.0
# shellcheck source=web.bash
. tests/doorweb/web.bash

NAME=doors.example.org
MANUAL=Documentation/site/web-network.md

setup() {
	web_site_start
	openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -subj /CN=test \
		-addext subjectAltName=DNS:$NAME -keyout "$SITE/key" -out "$SITE/cert" 2>/dev/null
	# Neither proxy can be asked for a free port, so borrow one that doorweb has just had.
	web_start
	local borrowed=$WEB_PID
	FRONT=$PORT
	manual_block $MANUAL ini trusted-proxy >"$SITE/doorweb.conf"
	web_start
	WEB_PID=$borrowed web_stop

	URL=https://$NAME:$FRONT
	CURL_FLAGS=(--resolve "$NAME:$FRONT:127.0.0.1" --cacert "$SITE/cert" -H "Origin: $URL"
		-H "Sec-Fetch-Site: same-origin")
}

teardown() {
	if [ -n "${PROXY_PID:-}" ]; then
		kill "$PROXY_PID"
		wait "$PROXY_PID" || true
	fi
	cat "$SITE/proxy.log"
	web_site_remove
}

proxy_answers() {
	page_has /login "Log in" || ! kill -0 "$PROXY_PID"
}

# start_nginx [SED-SCRIPT]: the script changes the recipe.
start_nginx() {
	{
		echo "daemon off; master_process off; pid $SITE/nginx.pid; events { }"
		echo "http { access_log off;"
		# A folder that cannot be written to, so that any buffering on disk fails.
		printf "%s_temp_path /dev/null;\n" client_body proxy fastcgi uwsgi scgi
		manual_block $MANUAL nginx proxy_pass | sed "s/443/127.0.0.1:$FRONT/; s/8080/$PORT/
			s|/etc/.*crt|$SITE/cert|; s|/etc/.*key|$SITE/key|; ${1:-}"
		echo "}"
	} >"$SITE/nginx.conf"
	nginx -e stderr -p "$SITE" -c "$SITE/nginx.conf" >"$SITE/proxy.log" 2>&1 3>&- &
	PROXY_PID=$!
	site_wait proxy_answers
}

# With its own certificate and no automatic HTTPS, Caddy contacts nothing.
start_caddy() {
	{
		printf '%s\n' "{" "admin off" "auto_https off" "ocsp_stapling off" "}"
		manual_block $MANUAL caddyfile reverse_proxy | sed "s/8080/$PORT/
			s|^$NAME {|$NAME:$FRONT {\nbind 127.0.0.1\ntls $SITE/cert $SITE/key|"
	} >"$SITE/Caddyfile"
	HOME=$SITE XDG_CONFIG_HOME=$SITE XDG_DATA_HOME=$SITE \
		caddy run --config "$SITE/Caddyfile" >"$SITE/proxy.log" 2>&1 3>&- &
	PROXY_PID=$!
	site_wait proxy_answers
}

pages_work() {
	try_login alice "$PASSWORD" --interface 127.0.0.7
	sent_to /
	has_header "Set-Cookie: __Host-doorweb-session=.*; Secure$"
	site_wait logged '.type == "login" and (.detail | test("127.0.0.7"))'
	get /
	CSRF=$(field_value csrf)
	post /door/unlock door=front
	sent_to /
	site_wait site_pulsed front 1

	# Larger than nginx takes by default.
	{ echo name,desk; printf "Member %d,$(printf '%0200d' 0)\n" {1..8000}; } >"$SITE/large.csv"
	get /import -F "csrf=$CSRF" -F "file=@$SITE/large.csv"
	has "8,000 to add"
	post /backup
	status_is 200
	doorctl restore "$SITE/body"
	get /log/csv
	has '"granted","remote"'

	echo "Authorization: Bearer $(doorctl token add script --role manager)" >"$SITE/header"
	get /api/import -H "@$SITE/header" -F 'params={"dry_run": true}' -F "file=@$SITE/large.csv"
	has '"added":8000'
}

# A guesser waits, whatever address it claims, and keeps nobody else waiting.
clients_have_their_own_limits() {
	local i
	for i in {1..5}; do
		try_login nobody wrong-password --interface 127.0.0.8 -H "X-Forwarded-For: 192.0.2.$i"
		status_is 403
	done
	try_login nobody wrong-password --interface 127.0.0.8 -H "X-Forwarded-For: 192.0.2.6"
	status_is 429
	try_login alice "$PASSWORD" --interface 127.0.0.9
	sent_to /
	run ! logged '.detail // "" | test("192.0.2")'
}

@test "behind nginx, the pages work and each client has its own limits" {
	start_nginx
	pages_work
	clients_have_their_own_limits
}

@test "behind Caddy, the pages work and each client has its own limits" {
	start_caddy
	pages_work
	clients_have_their_own_limits
}

@test "behind an nginx that has nothing but proxy_pass, forms work and doorweb says what is missing" {
	start_nginx '/proxy_set_header/d; /proxy_http_version/d'
	log_in
	post /door/unlock door=front
	sent_to /
	grep -q "sent no address in X-Forwarded-For" "$SITE"/doorweb.log.*
}
