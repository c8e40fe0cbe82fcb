# SPDX-License-Identifier: GPL-2.0-only
# Bash completion for Doorwire's programs. It reads their --help, so it cannot fall behind.

# Print doorctl's commands, of one word or two.
_doorwire_commands() {
	"$1" --help 2>/dev/null | sed -n 's/^  \([a-z][a-z-]*\( [a-z][a-z-]*\)\{0,1\}\) .*/\1/p'
}

_doorwire() {
	local program=$1 word=$2 before=$3 command=() choices usage i

	for ((i = 1; i < COMP_CWORD; i++)); do
		case ${COMP_WORDS[i]} in
		--socket) i=$((i + 1)) ;;
		-*) break ;;
		*) command+=("${COMP_WORDS[i]}") ;;
		esac
	done

	if [[ ${program##*/} != doorctl ]]; then
		command=()
	elif [[ $word != -* && $before != -* && ${#command[@]} -lt 2 ]]; then
		choices=$(_doorwire_commands "$program" |
			awk -v first="${command[*]}" 'first == "" { print $1 } first == $1 { print $2 }')
	fi
	if [[ -z ${choices:-} ]]; then
		# The second word may be a person's name.
		_doorwire_commands "$program" | grep -qxF -- "${command[*]:0:2}" &&
			command=("${command[@]:0:2}") || command=("${command[@]:0:1}")
		usage=$("$program" "${command[@]}" --help 2>/dev/null)
		# Only these lines list options. The others may mention those of another command.
		usage=$(grep -E "^([Uu]sage:|  -|       ${program##*/} )" <<<"$usage")
		if [[ $word = -* ]]; then
			choices="--help $(grep -oE -- '--[a-z][a-z-]*' <<<"$usage")"
		else
			choices=$(grep -oE -- " \[?$before [a-z-]+(\|[a-z-]+)+" <<<"$usage" |
				sed 's/.* //; s/|/ /g')
		fi
	fi
	mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word" | sort -u)
}

complete -o default -F _doorwire doorctl doord doormqtt doorweb doorsync
