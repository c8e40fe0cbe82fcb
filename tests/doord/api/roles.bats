#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# shellcheck disable=SC2030,SC2031 # each test is a subshell, and keeps to itself

load ../common

# as ROLE 'CALL PARAMS'...: print "true", or the error, for each.
as() {
	local role=$1 request lines=()
	for request in "${@:2}"; do
		[[ $request == *" "* ]] || request+=' "actor":"someone"'
		lines+=("{\"as_role\":\"$role\",\"call\":\"${request%% *}\",${request#* }}")
	done
	ask "${lines[@]}" | jq -r '.error // .ok' | uniq | xargs
}

@test "roles: each may make its own calls, and no others" {
	site_door front
	site_start
	looking=(status log person.list group.list schedule.list holiday.list log.verify)
	opening=('unlock "door":"front"' 'lock "door":"front"')
	managing=('group.set "name":"g","doors":[]' 'check "door":"front","pin":"1234"'
		'holiday.set "name":"h","from":"2030-01-01"' 'lockdown "on":true' 'lockdown "on":false')
	never=(admin.list token.list reload 'token.add "name":"t"' 'token.check "token":"t"'
		'admin.login "name":"a","password":"p"' 'admin.set "name":"a","password":"password"'
		'admin.password "name":"a","password":"p","new_password":"q"' 'bookmark.get "name":"b"')
	same true "$(as viewer "${looking[@]}")"
	same forbidden "$(as viewer "${opening[@]}" "${managing[@]}" "${never[@]}" export backup \
		'person.add "name":"V","valid_until":"2036-01-01"')"
	same true "$(as receptionist "${looking[@]}" "${opening[@]}")"
	same forbidden "$(as receptionist "${managing[@]}" "${never[@]}" export backup)"
	same true "$(as manager "${looking[@]}" "${opening[@]}" "${managing[@]}")"
	same forbidden "$(as manager "${never[@]}")"
	same "invalid invalid" "$(as admin status) $(as "" status)"
}

@test "roles: a receptionist looks after visitors with an end date, and nobody else" {
	site_door front
	site_start
	doorctl add Ada --card "$ADA" --valid-until 2020-01-01
	doorctl lost "$ADA"
	before=$(doorctl list)
	same forbidden "$(as receptionist 'person.add "name":"V"' \
		'person.add "name":"V","valid_until":"2036-01-01","member_id":"7"' \
		'person.set "name":"Ada","valid_until":"2036-01-01"' 'person.remove "name":"Ada"' \
		"card.found \"card\":\"$ADA\"" 'enrol "name":"Ada","door":"front","timeout":1' \
		'enrol "name":"V","door":"front","create":true,"timeout":1')"
	same "$before" "$(doorctl list)"
	same true "$(as receptionist 'person.add "name":"V","valid_until":"2036-01-01"' \
		'person.set "name":"V","doors":["front"]' \
		'person.add "name":"W","valid_until":"2036-01-01"' 'person.remove "name":"W"')"
	same forbidden "$(as receptionist 'person.set "name":"V","valid_until":null')"
	doorctl suspend V
	same forbidden "$(as receptionist 'person.set "name":"V","suspended":false')"
}

@test "administrators keep their role, and can change their own password" {
	site_door front
	site_start
	refused "viewer, receptionist or manager" doorctl token add ann --role admin
	refused "password is missing" doorctl admin add ann --role viewer
	doorctl admin add ann --role viewer --password-stdin <<<"first password"
	doorctl admin add ann --role receptionist
	same "ann: receptionist" "$(doorctl admin list)"
	change() { ask "{\"call\":\"admin.password\",\"name\":\"ann\",\"password\":\"$1\",\"new_password\":\"second one\"}"; }
	has "$(change wrong)" '"error":"refused"'
	same "$(change "first password")" \
		"$(ask '{"call":"admin.login","name":"ann","password":"second one"}')"
	doorctl admin add ann --password-stdin <<<"third password"
	has "$(ask '{"call":"admin.get","name":"ann"}')" '"role":"receptionist"'
}

@test "a token is shown once, stored only as a hash, and can be revoked" {
	site_door front
	site_start
	token=$(doorctl token add nightly --role viewer)
	refused "already a token" doorctl token add NIGHTLY
	check() { ask "{\"call\":\"token.check\",\"token\":\"$1\",\"from\":\"there\"}"; }
	same '{"ok":true,"name":"nightly","role":"viewer","actor":"token:nightly"}' "$(check "$token")"
	has "$(check "${token}0")" '"error":"refused"'
	has "$(doorctl log --type login)" "failed token.check (there)"
	has "$(doorctl token list)" "nightly: viewer"
	doorctl token list --json >"$SITE/list"
	run grep -rlD skip "${token:3:16}" "$SITE"
	same 1 "$status"
	doorctl token remove nightly
	has "$(check "$token")" '"error":"refused"'
}

@test "visitor-max-days and visitor-doors limit a receptionist, and nobody else" {
	site_door front
	site_door lobby
	site_door vault
	site_start
	doorctl schedule set day "mon-fri 08:00-18:00"
	doorctl group set guests --door lobby
	doorctl group set staff --door lobby --door vault
	reception() {
		ask "{\"call\":\"$1\",\"as_role\":\"receptionist\",$2}" | jq -r '.message // "ok"'
	}
	# visitor NAME DAYS FIELDS
	visitor() {
		reception person.add "\"name\":\"$1\",\"valid_until\":\"$(date -d "$2 days" +%F)\",$3"
	}
	same ok "$(visitor Old 900 '"doors":["*"],"cards":["32:00000009"]')"
	configure "[site]" "visitor-max-days = 7" "visitor-doors = Front, lobby"
	doorctl reload
	same ok "$(visitor Ada 7 '"doors":["front@day"],"groups":["guests"]')"
	has "$(visitor Bob 8 '"doors":["front"]')" "at most 7 days"
	has "$(visitor Bob 1 '"doors":["vault"]')" "door vault"
	has "$(visitor Bob 1 '"doors":["*"]')" "door *"
	has "$(visitor Bob 1 '"groups":["staff"]')" "door vault"
	has "$(reception person.set '"name":"Ada","add_doors":["vault@day"]')" "door vault"
	has "$(reception person.set '"name":"Ada","valid_until":"9999-01-01"')" "at most 7 days"
	has "$(reception person.set "\"name\":\"Old\",\"add_cards\":[\"$BOB\"]")" "at most 7 days"
	same ok "$(reception card.lost '"card":"32:00000009"')"
	same ok "$(reception person.set '"name":"Old","suspended":true')"
	same ok "$(reception person.remove '"name":"Old"')"
	doorctl add Cy --door vault --valid-until 2099-01-01
}

@test "a misspelt door in visitor-doors is warned of" {
	site_door front
	site_start
	configure "[site]" "visitor-doors = Front, loby"
	same "doorctl: warning: visitor-doors names a door called loby, but the config has none" \
		"$(doorctl reload 2>&1)"
}

@test "a new account with a role and no password names the option" {
	site_start
	refused "a new account needs --password-stdin" doorctl admin add desk --role viewer
	refused '"message":"password is missing"' doorctl admin add desk --role viewer --json
	doorctl admin add desk --password-stdin <<<"long enough"
	doorctl admin add Desk --role viewer
}
