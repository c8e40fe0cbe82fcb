#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# Present UIDs to a virtual Wiegand reader. They come in hex, one on each line.
# Usage: PROGRAM | feed-uids.sh LABEL
label=$(grep -lxF "${1:?name the reader}" /sys/class/misc/wiegand*/label) || exit

while read -r uid; do
	hex=$(echo "$uid" | tr -d ' :\r-' | tr A-F a-f)
	echo "card $((${#hex} * 4)):$hex" >"${label%/label}/inject"
done
