#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
while read -r kind value _; do
	[ "$kind $value" != "pin 1234" ] || echo "green 2000" >/dev/scramblepad0
done </dev/scramblepad0
