# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2154 # site.bash sets these
# The demo's panel. It is the simulated readers' front: all that it shows comes
# from the pad's last poll, from GPIO levels and from doord's log.

# The keys that press the keypad's ten places.
places=(w e r s d f x c v b)
digits=() typed='' prompts=0 message='' screen=''

scramble() {
	mapfile -t digits < <(shuf -i 0-9)
	((!(control & 1))) || digits=(1 2 3 4 5 6 7 8 9 0)
	typed=
}

observe() {
	local address fields

	read -r _ levels <"$lab/chip"
	while read -r address fields; do
		[[ $address = 1 && $fields =~ control=(..).*prompts=([0-9]+) ]] || continue
		control=$((16#${BASH_REMATCH[1]}))
		[ "${BASH_REMATCH[2]}" = "$prompts" ] || { prompts=${BASH_REMATCH[2]} && scramble; }
	done <"$lab/pads"
}

# lamp VARIABLE LIT COLOUR
lamp() {
	if (($2)); then
		printf -v "$1" '\e[1;%sm●\e[0m' "$3"
	else
		printf -v "$1" '\e[2m○\e[0m'
	fi
}

# lock VARIABLE DOOR
lock() {
	if ((levels >> strike_line[$2] & 1)); then
		printf -v "$1" '\e[1;30;42m UNLOCKED \e[0m'
	else
		printf -v "$1" '\e[7m  locked  \e[0m'
	fi
}

draw() {
	local cell=() log i red green left right beep back_red back_green front back shed stars next

	for i in "${!places[@]}"; do
		printf -v 'cell[i]' '\e[2m%s\e[0m \e[1;91m%s\e[0m' "${places[i]}" "${digits[i]:-·}"
	done
	lamp red 'control & 0x10' 31
	lamp green 'control & 0x20' 32
	lamp left 'control & 0x40' 33
	lamp right 'control & 0x80' 33
	lamp beep 'control & 0x08' 36
	lamp back_red '!(levels >> 20 & 1)' 31
	lamp back_green '!(levels >> 21 & 1)' 32
	lock front front
	lock back back
	lock shed shed
	printf -v stars '%-15.15s' "${typed//?/*}"
	mapfile -t log </run/demo/log
	((${#log[@]} <= 4)) || log=("${log[@]: -4}")

	printf -v next '%s\e[K\n' \
		"$bold front: Scramblepad      back: Wiegand       shed: 125 kHz$plain" \
		" $front              $back          $shed" \
		" ┌─────────────────┐     ┌───────────┐       ┌───────────┐" \
		" │ $red $green $left $right  beep $beep │     │    $back_red $back_green    │       │   ((·))   │" \
		" │ ${cell[0]}   ${cell[1]}   ${cell[2]} │     └───────────┘       └───────────┘" \
		" │ ${cell[3]}   ${cell[4]}   ${cell[5]} │" \
		" │ ${cell[6]}   ${cell[7]}   ${cell[8]} │     ${bold}a$plain  Ada's card, at the front; her PIN is $pad_pin" \
		" │       ${cell[9]}       │     ${bold}k$plain  the courier's card, at the back" \
		" │ $stars │     ${bold}u$plain  an unknown card, at the back" \
		" └─────────────────┘     ${bold}t$plain  the gardener's tag, at the shed" \
		"                         ${bold}p$plain  push the front door's exit button    ${bold}q$plain  quit" \
		"" \
		" Keypad: press the letter beside a digit, or the digit itself. Enter is #," \
		" Backspace is *, and Space scrambles." \
		" ${message:-$web_hint}" \
		"$bold doorctl log --follow$plain" \
		"${log[@]/#/ }"
	[ "$next" = "$screen" ] || printf '\e[H%s\e[J' "$next"
	screen=$next
}

present() {
	sim "$@" >/dev/null 2>&1 &
}

press_digit() {
	if [ -z "${digits[0]:-}" ]; then
		message="The keypad is dark. Show Ada's card, or press Space."
	elif ((${#typed} < 32)); then
		typed+=$1
	fi
}

press() {
	local i

	message=
	case $1 in
	a) present pad 1 card "$pad_card" ;;
	k) present wiegand "$wiegand_card" ;;
	u) present wiegand 26:22a7c24 ;;
	t) present em4100 "$tag" ;;
	p) present dip "$exit_line" width=200000 ;;
	' ') scramble ;;
	[0-9]) press_digit "$1" ;;
	'*' | $'\177' | $'\b') typed= ;;
	'' | '#')
		# Straight to the simulated pad, so that the PIN is in no argument list.
		[ -z "$typed" ] || echo "1 say ${typed}D" 2>/dev/null >"$lab/pads" ||
			{ message="The pad is busy. Press Enter again." && return; }
		digits=() typed=
		;;
	esac
	for i in "${!places[@]}"; do
		[ "$1" != "${places[i]}" ] || press_digit "${digits[i]:-}"
	done
}

set +e
touch /run/demo/log
doorctl log --follow --last 4 >>/run/demo/log &
trap 'printf "\e[?7h\e[?25h\e[?1049l"; stty echo' EXIT
trap 'exit 0' INT
stty -echo
printf '\e[?1049h\e[?25l\e[?7l'
observe
digits=()
while :; do
	observe
	draw
	IFS= read -rsn 1 -t 0.1 key || continue
	[ "$key" != q ] || break
	press "$key"
done
