#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# Present UIDs to a virtual Wiegand reader. They come in hex, one on each line.
# Usage: PROGRAM | feed-uids.sh LABEL
label=${1:?name the reader}

# The last line may lack its end.
while read -r uid || [ -n "$uid" ]; do
	hex=$(printf %s "$uid" | tr -d '[:space:]:-' | tr A-F a-f)
	[ -n "$hex" ] || continue
	# Look for it each time: once a reader is deleted, another may get its number.
	found=$(grep -slxF "$label" /sys/class/misc/wiegand*/label)
	inject=${found%/label}/inject
	if [ ! -e "$inject" ]; then
		echo "there must be exactly one virtual Wiegand reader with the label $label" >&2
		exit 1
	fi
	echo "card $((${#hex} * 4)):$hex" >"$inject" || echo "not a UID in hex: $uid" >&2
done
