# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bats

# offers EXPECTED WORD...: complete the last word.
offers() {
	local got

	got=$(PATH=$PWD/build/bin:$PATH bash -c '
		. userspace/system/completion.bash
		COMP_WORDS=("$@") COMP_CWORD=$(($# - 1))
		_doorwire "$1" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"
		echo "${COMPREPLY[*]}"' bash "${@:2}")
	echo "${*:2}: $got"
	[ "$got" = "$1" ]
}

@test "completion offers doorctl's commands" {
	offers "lock lockdown" doorctl loc
	offers schedule doorctl --socket /run/socket sch
	offers "list remove set" doorctl group ""
	offers "" doorctl import ""
	offers "--help --json --socket --version" doorctl --
}

@test "completion offers each command's own options and values" {
	offers --pin-stdin doorctl add Ada --pi
	offers --password-stdin doorctl admin add root --p
	offers "" doorctl list --pi
	offers "dmy mdy" doorctl import people.csv --date-order ""
	offers "off on" doorctl lockdown o
	offers "forced held-open tamper" doorctl ack --alarm ""
}

@test "completion offers no option that the help only mentions, or that the command lacks" {
	offers "--door --help --json --socket" doorctl resume-schedule --
	offers "--format --help --output --seconds" doorctl trace front --
	offers "edges vcd" doorctl trace front --format ""
}

@test "completion offers the daemons' options" {
	offers "--socket --state" doord --s
	offers --broker doormqtt --b
	offers --listen doorweb --l
	offers "" doorweb --p
}
