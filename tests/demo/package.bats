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
