#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only

load host

@test "the demo opens three doors, refuses a wrong PIN, and plays a recording" {
	recording=../shared/captures/sr-wiegand34-45320488.edges
	[ -f $recording ] || recording=
	run make -s demo CAPTURE="$recording" </dev/null
	echo "$output"
	[ "$status" = 0 ]
	[[ $output = *"front door opened"*"front door stayed locked"*"back door opened"*"shed door opened"* ]]
	! packaged_kernel_fits || [[ $output =~ Linux\ 6\.1\.0-[0-9]+-amd64\ is\ up ]]
	[ -n "$recording" ] || skip "../shared is not there, so no recording was played"
	[[ $output = *"card 34:08a640910 "*"card 34:08a640910 "*"add Recording"*"back door opened"* ]]
}

@test "the demo names a recording that it cannot read" {
	run make -s demo CAPTURE=/nonexistent.edges
	[ "$status" != 0 ]
	[[ $output = *"cannot read the file /nonexistent.edges"* ]]
}
