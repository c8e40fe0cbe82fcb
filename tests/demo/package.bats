#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only

load host

@test "a packaged kernel that lacks a module is refused, and is neither kept nor installed" {
	packaged_kernel_fits || skip "this is not Debian 12 on x86-64"
	installed=$(dpkg-query -W 'linux-image*' 'linux-headers*' || true)
	export DOORWIRE_CACHE=$BATS_TEST_TMPDIR

	# Debian's kernel for clouds has no 9p and no GPIO.
	LAB_PACKAGE=linux-image-cloud-amd64 run tests/lab/kernel-package
	echo "$output"
	[ "$status" = 1 ]
	[[ $output = *"cannot use a packaged kernel: Linux "*"-cloud-amd64 has no module "* ]]
	[ -z "$(find "$DOORWIRE_CACHE" -maxdepth 1 -type d -name 'linux-image*')" ]
	[ "$(dpkg-query -W 'linux-image*' 'linux-headers*' || true)" = "$installed" ]
}

@test "with no packaged kernel the demo says so, and opens its doors on a built one" {
	recording=$(grep -ls '^#.*; 1 whole frame' ../shared/captures/sr-*.edges | head -n 1)
	run make -s demo LAB_PACKAGE=linux-image-absent CAPTURE="$recording" </dev/null
	echo "$output"
	[ "$status" = 0 ]
	[[ $output = *"cannot use a packaged kernel"*"builds its own kernel"*"Linux 6.12."*" is up"* ]]
	[[ $output = *"front door opened"*"back door opened"*"shed door opened"* ]]
	[ -n "$recording" ] || skip "../shared is not there, so no recording was played"
	[[ $output = *"confirm-reads=1"*"add Recording"*"shed door opened"* ]]
}
