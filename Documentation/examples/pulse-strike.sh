#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# Test a strike's wiring, with doord stopped. The kernel ends the pulse, not this script.
# Usage: pulse-strike.sh front:strike [MILLISECONDS]
set -eu

cd "/sys/class/leds/${1:?name the strike}"
echo pattern >trigger
# Without "repeat", the pattern would cycle for ever.
echo 1 >repeat
# Older kernels have only "pattern", whose timer may run an eighth longer.
[ -e hr_pattern ] && file=hr_pattern || file=pattern
echo "1 ${2:-500} 1 0 0 1 0 0" >"$file"
