#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# Seeded histories of changes and faults, on the source front and the followers back and shed.
# SEEDS and STEPS choose them. A seed fixes what is done, though not how the programs interleave.

# shellcheck source=helpers.bash
. tests/doorsync/helpers.bash

FOLLOWERS=(back shed) ALL=(front back shed)

# Each controller reaches the server through a link of its own.
link() {
	start "$1.link" "$DIR/links.log" socat "TCP-LISTEN:${PORT[$1]},bind=$NET.1,reuseaddr,fork" \
		"TCP:$NET.1:14222"
}

cut_link() {
	pkill -KILL -P "${PID[$1.link]}" || true
	stop "$1.link"
}

start_sync() {
	local flags=(--server "nats://$NET.1:${PORT[$1]}" --key "$DIR/site.key" --name "${NAME[$1]}")

	# shellcheck disable=SC2034 # for follow
	local WRAPPER=(env LD_PRELOAD="$PWD/build/tests/doorsync/clock.so" CLOCK_FILE="$DIR/$1.clock")

	[ "$1" != front ] || flags+=(--source)
	DOORSYNC=doorsync follow "$1" "${flags[@]}"
}

lets_in() {
	[[ $(ctl "$1" check --door "$1" --card "$2" --json | jq -r .reason) == @(ok|lockdown) ]]
}

# A card that a controller has refused as revoked stays so, until its own disk is put back.
check_revoked() {
	local name card

	for name in "${ALL[@]}"; do
		lets_in "$name" $ADA
		for card in ${REFUSED[$name]}; do
			fails lets_in "$name" "$card"
		done
	done
}

# A controller that has confirmed the latest revocation refuses every revoked card.
revoke() {
	local card=${CARDS[0]} name site

	if ((RANDOM % 2)); then
		ctl front lost "$card" || return 0
	else
		ctl front remove "$card" || return 0
	fi
	CARDS=("${CARDS[@]:1}")
	REFUSED[front]+=" $card"
	site=$(ctl front controller list --json)
	for name in "${FOLLOWERS[@]}"; do
		if jq -e --arg name "${NAME[$name]}" '.controllers[] | select(.name == $name) | .up_to_date' \
			<<<"$site" >/dev/null; then
			REFUSED[$name]+=" ${REFUSED[front]}"
			REFUSED[$name]=$(xargs -n 1 <<<"${REFUSED[$name]}" | sort -u | xargs)
		fi
	done
	check_revoked
}

new_card() {
	printf -v CARD 32:%08x $((++COUNT))
}

# Every stranger's card is another, so that each event can be told from the rest.
passage() {
	new_card
	at "$1" site_card "$1" "$CARD"
	at "$1" site_card "$1" $BOB
}

image_back() {
	[ -e "$DIR/$1.image" ] || return 0
	rm -f "$DIR/$2.full"
	put_image "$1" "$2"
	REFUSED[$2]=${IMAGE_REFUSED[$1]}
	[ "$2" != front ] || SOURCE_WENT_BACK=1
}

restart() {
	rm -f "$DIR/$1.full"
	stop "$1.doord"
	daemon "$1"
}

# shellcheck disable=SC2015 # a change may be refused on a full disk
step() {
	local any=${ALL[RANDOM % 3]} one=$((RANDOM % 2)) kind=$((RANDOM % 32))
	local follower=${FOLLOWERS[one]} other=${FOLLOWERS[1 - one]}

	echo "step $1: kind $kind, for $any or $follower"
	case $kind in
	0 | 1 | 2 | 3 | 4) [ ${#CARDS[@]} = 0 ] || revoke ;;
	5 | 6) new_card && ctl front add "$CARD" --card "$CARD" --door '*' && CARDS+=("$CARD") || true ;;
	7 | 8 | 9 | 10 | 11) passage "$follower" ;;
	12) ctl front lockdown on || true ;;
	13) ctl front lockdown off || true ;;
	14 | 15) restart "$any" ;;
	16) stop "$any.sync" && start_sync "$any" ;;
	17 | 18) if [ -n "${PID[$any.link]:-}" ]; then cut_link "$any"; else link "$any"; fi ;;
	19 | 20) rm "$DIR/$any.full" 2>/dev/null || touch "$DIR/$any.full" ;;
	21) wipe_server ;;
	22) stop server1 && server ;;
	23) ctl front backup "$DIR/backup" || true ;;
	24) [ ! -e "$DIR/backup" ] || [ -n "$SOURCE_WENT_BACK" ] || ctl front restore "$DIR/backup" || true ;;
	25 | 26) take_image "$any" && IMAGE_REFUSED[$any]=${REFUSED[$any]} ;;
	27) image_back "$any" "$any" ;;
	28) image_back "$follower" "$other" ;;
	29) NAME[$follower]+=x && stop "$follower.sync" && start_sync "$follower" ;;
	30) echo $((RANDOM % 3 * 3600 - 3600)) >"$DIR/$any.clock" ;;
	31) sleep 1 ;;
	esac
}

strangers() {
	ctl "$1" log --type access --reason unknown-card --json | jq -r .card | sort
}

events_arrived() {
	[ -z "$(comm -23 <({ strangers back && strangers shed; } | sort -u) <(strangers front))" ]
}

all_agree() {
	local name

	for name in "${FOLLOWERS[@]}"; do
		# A disk that was swapped and swapped back looks like two controllers. This is the advice.
		! alarm_says front "controller forget ${NAME[$name]}" || ctl front controller forget "${NAME[$name]}"
		in_step "${NAME[$name]}" && same_list front "$name" && ! locked_down "$name" || return 1
	done
	events_arrived
}

settled() {
	all_agree || { [ -n "$SOURCE_WENT_BACK" ] && alarm_says front 'nothing is published from here'; }
}

say_what_differs() {
	local name

	ctl front controller list
	for name in "${ALL[@]}"; do
		echo "At $name:"
		ctl "$name" status
		diff <(ctl front export) <(ctl "$name" export) || true
		echo "Events that the source lacks: $(comm -23 <(strangers "$name") <(strangers front))"
	done
}

end_faults() {
	local name

	rm -f "$DIR"/*.full
	for name in "${ALL[@]}"; do
		[ -n "${PID[$name.link]:-}" ] || link "$name"
	done
	ctl front lockdown off
}

history() {
	declare -gA PORT=([front]=14301 [back]=14302 [shed]=14303) NAME=() REFUSED=() IMAGE_REFUSED=()
	CARDS=() COUNT=0 SOURCE_WENT_BACK=''
	server
	for name in "${ALL[@]}"; do
		NAME[$name]=$name REFUSED[$name]=''
		controller "$name"
		link "$name"
		start_sync "$name"
	done
	ctl front add Ada --door '*' --card $ADA
	ctl front add Bob --door '*' --card $BOB --uses 1000
	for _ in 1 2 3 4 5 6; do
		new_card
		ctl front add "$CARD" --card "$CARD" --door '*'
		CARDS+=("$CARD")
	done
	eventually all_agree

	RANDOM=$1
	for ((number = 1; number <= ${STEPS:-25}; number++)); do
		step $number
	done
	end_faults
	PATIENCE=90 eventually settled || { say_what_differs && return 1; }
	check_revoked
	same '' "$(strangers front | uniq -d)"
	for name in "${ALL[@]}"; do
		cut_link "$name"
	done
}

@test "random histories: confirmed means refused, nothing is revived, and events arrive once" {
	for seed in ${SEEDS:-1 2}; do
		echo "SEEDS=$seed STEPS=${STEPS:-25}"
		history "$seed"
		stop "${!PID[@]}"
		rm -r "${DIR:?}"/*
		doorsync keygen "$DIR/site.key"
	done
}
