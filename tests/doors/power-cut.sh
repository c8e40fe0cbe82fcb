#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# In the guest: check what the last cut left on /dev/vda, make changes, and cut the power.
# Usage: power-cut.sh CONFIRMED MILLISECONDS
# shellcheck source=common.sh
. "$TOP/tests/doors/common.sh"

set -e
cd /run
mkdir disk
mount -t ext4 /dev/vda disk
export DOORWIRE_SOCKET=/run/socket
state=/run/disk/state
: >config
start
cp "$TOP/build/tests/doord/changes" "$(command -v busybox)" .
./changes "$1" 0 >/dev/null
echo checked
# Each number is on its way to the host before the next change starts.
./changes "$1" 1000000 &
sleep "${2}e-3"
exec ./busybox poweroff -f -n
