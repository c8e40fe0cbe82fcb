# SPDX-License-Identifier: GPL-2.0-only
# Real controllers, each a doord with one door of its own name, and a real nats-server.
# Every test has loopback addresses of its own, $NET.N.
# shellcheck disable=SC2034 # the tests use these
# shellcheck source=../doord/host.sh
. tests/doord/host.sh
PATH=$PATH:/usr/sbin:$PWD/build/tests/doorsync

ADA=26:0c609a4 BOB=32:0000b0b0 CAT=32:0000ca70

setup() {
	DIR=$(site_folder)
	NET=127.$((RANDOM % 250 + 1)).$((RANDOM % 250 + 1))
	SERVER=nats://$NET.1:14222
	declare -gA PID=()
	umask 077
	doorsync keygen "$DIR/site.key"
}

teardown() {
	[ -n "${BATS_TEST_COMPLETED:-}" ] || { tail -n 2 "$DIR"/*.log; tail -n 12 "$DIR"/*/*.log; }
	{ kill -KILL "${PID[@]}" && wait "${PID[@]}"; } 2>/dev/null || true
	! grep -s -A 20 -E 'Sanitizer|runtime error' "$DIR"/*/*.log || return 1
	rm -rf "$DIR"
}

# eventually COMMAND...: limited by the clock, since one try can itself be slow.
eventually() {
	local deadline=$((SECONDS + ${PATIENCE:-60}))

	until "$@"; do
		[ $SECONDS -lt $deadline ] || { echo "gave up waiting for: $*"; return 1; }
		sleep 0.05
	done
}

same() {
	[ "$1" = "$2" ] || { printf 'expected: %s\ngot: %s\n' "$1" "$2"; return 1; }
}

has() {
	[[ $1 == *"$2"* ]] || { printf 'expected to find: %s\nin: %s\n' "$2" "$1"; return 1; }
}

fails() {
	! "$@"
}

# refused PART COMMAND...: it fails, and says so.
refused() {
	local said

	if said=$("${@:2}" 2>&1); then
		printf 'not refused: %s\n%s\n' "${*:2}" "$said"
		return 1
	fi
	has "$said" "$1"
}

# start JOB LOG COMMAND...
start() {
	"${@:3}" >>"$2" 2>&1 </dev/null 3>&- &
	PID[$1]=$!
}

# stop JOB...: without warning, as a power cut would.
stop() {
	local job

	for job in "$@"; do
		kill -KILL "${PID[$job]}" 2>/dev/null || true
		wait "${PID[$job]}" 2>/dev/null || true
		unset "PID[$job]"
	done
}

# server [N [FLAG...]]: start the job serverN.
# shellcheck disable=SC2120 # the arguments are optional
server() {
	local n=${1:-1}

	: >"$DIR/server$n.log"
	start "server$n" "$DIR/server$n.log" nats-server -js -a "$NET.$n" -p 14222 \
		-sd "$DIR/server$n" "${@:2}"
	eventually grep -q 'Server is ready' "$DIR/server$n.log"
}

wipe_server() {
	stop server1
	rm -r "$DIR/server1"
	server
}

# at CONTROLLER COMMAND...
at() {
	SITE=$DIR/$1 DOORWIRE_SOCKET=$DIR/$1/socket "${@:2}"
}

# ctl CONTROLLER ARGUMENT...
ctl() {
	at "$1" doorctl "${@:2}"
}

# daemon CONTROLLER [WRAPPER...]: start the job CONTROLLER.doord.
# Its disk is full while the file $DIR/CONTROLLER.full exists.
daemon() {
	at "$1" site_start env LD_PRELOAD="$PWD/build/tests/doord/disk.so" DISK_FULL="$DIR/$1.full" "${@:2}"
	PID[$1.doord]=$DOORD_PID
}

# controller NAME [DOOR-CONFIG-LINE...]
controller() {
	site_new "$DIR/$1"
	site_door "$1" 'lockout-after = 0' "${@:2}"
	daemon "$1"
	doorsync invite --key "$DIR/site.key" "$1" >"$DIR/$1.key"
}

# follow CONTROLLER [FLAG...]: start the job CONTROLLER.sync. Later flags win.
follow() {
	: >"$DIR/$1/sync.log"
	start "$1.sync" "$DIR/$1/sync.log" "${WRAPPER[@]}" "${DOORSYNC:-doorsync}" --server "$SERVER" \
		--socket "$DIR/$1/socket" --name "$1" --key "$DIR/$1.key" "${@:2}"
}

# lead CONTROLLER [FLAG...]
lead() {
	follow "$1" --source --key "$DIR/site.key" "${@:2}"
}

# said CONTROLLER PATTERN: its doorsync has.
said() {
	grep -qE "$2" "$DIR/$1/sync.log"
}

# view NAME FILTER: a controller as the source sees it.
view() {
	ctl "${SOURCE:-front}" controller list --json |
		jq -r --arg name "$1" ".controllers[] | select(.name == \$name) | $2"
}

# shown TEXT: the source says so.
shown() {
	[[ $(ctl "${SOURCE:-front}" status) == *"$1"* ]]
}

in_step() {
	[ "$(view "$1" '.online and .up_to_date')" = true ]
}

offline() {
	[ "$(view "$1" .online)" = false ]
}

# pair [DOOR-CONFIG-LINE...]: front is the source, back follows it, and Ada and Bob may use both.
# shellcheck disable=SC2120 # the arguments are optional
pair() {
	[ -n "${PID[server1]:-}" ] || server
	controller front "$@"
	controller back "$@"
	ctl front add Ada --door '*' --card $ADA >/dev/null
	ctl front add Bob --door '*' --card $BOB >/dev/null
	lead front "${FLAGS[@]}"
	follow back "${FLAGS[@]}"
	eventually in_step back
}

# Leave the source's present list on the server, with its doorsync stopped.
publish_and_stop() {
	[ -z "${PID[front.sync]:-}" ] || stop front.sync
	lead front "${FLAGS[@]}"
	eventually said front 'published the whole list'
	stop front.sync
}

# answers CONTROLLER CARD REASON: what its door would say.
answers() {
	[ "$(ctl "$1" check --door "$1" --card "$2" --json | jq -r .reason)" = "$3" ]
}

same_list() {
	cmp -s <(ctl "$1" export) <(ctl "$2" export)
}

access_count() {
	ctl "$1" log --type access --json | jq -s 'map(select(.controller == null)) | length'
}

has_decided() {
	[ "$(access_count "$1")" -ge "$2" ]
}

# show CONTROLLER CARD [READER]: present it, and print the reason that the door logs.
show() {
	local before

	before=$(access_count "$1")
	at "$1" site_card "${3:-$1}" "$2"
	eventually has_decided "$1" $((before + 1))
	ctl "$1" log --type access --json | jq -rs 'map(select(.controller == null))[-1].reason'
}

# logged_once FOLLOWER: the source's log has each of its events, once and in order.
logged_once() {
	local fields='[.time, .type, .door, .reason, .person, .card]'

	cmp -s <(ctl "$1" log --json | jq -c "$fields") \
		<(ctl "${SOURCE:-front}" log --json | jq -c "select(.controller == \"$1\") | $fields")
}

# alarmed CONTROLLER ALARM
alarmed() {
	[[ $(ctl "$1" status --json | jq -c .alarms) == *"\"alarm\":\"$2\""* ]]
}

# alarm_says CONTROLLER TEXT
alarm_says() {
	[[ $(ctl "$1" status --json | jq -r '.alarms[].detail') == *"$2"* ]]
}

calm() {
	[ "$(ctl "$1" status --json | jq -c .alarms)" = '[]' ]
}

locked_down() {
	[ "$(ctl "$1" status --json | jq .lockdown)" = true ]
}

# has_used CONTROLLER NAME COUNT
has_used() {
	[ "$(ctl "$1" show "$2" --json | jq '.person.used // .used')" = "$3" ]
}

# take_image CONTROLLER: copy its disk, with its doord frozen meanwhile.
take_image() {
	rm -rf "$DIR/$1.image"
	kill -STOP "${PID[$1.doord]}"
	cp -r "$DIR/$1/state" "$DIR/$1.image"
	kill -CONT "${PID[$1.doord]}"
}

# put_image OF ONTO: the doord of ONTO starts from that image.
put_image() {
	[ -z "${PID[$2.doord]:-}" ] || stop "$2.doord"
	rm -rf "$DIR/$2/state"
	cp -r "$DIR/$1.image" "$DIR/$2/state"
	daemon "$2"
}

# at_source CARD COUNT: its log has that card so often.
at_source() {
	[ "$(ctl "${SOURCE:-front}" log --type access --json | grep -c "\"card\":\"$1\"")" = "$2" ]
}

# people COUNT: a file to import. The person pN has the card 32:N.
people() {
	seq "$1" | awk 'BEGIN { print "name,card,doors" } { printf "p%d,32:%08x,*\n", $1, $1 }'
}

# tamper KEY-NAME CONTROLLER ACTION...: see probe.c.
tamper() {
	probe "$SERVER" "$DIR/$1.key" "${@:2}" 2>>"$DIR/probe.log"
}
