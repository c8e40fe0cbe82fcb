# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=sh
# TAP for long checks that share their state, on the host or in a guest.

steps=0 failures=0

# step TITLE COMMAND...: run COMMAND under "set -e", and show its output if it fails.
# Never call this in a condition, where the shell ignores "set -e".
step() {
	step_title=$1 steps=$((steps + 1))
	shift
	step_output=$(set -e && "$@" 2>&1)
	# shellcheck disable=SC2181 # for the same reason
	if [ $? = 0 ]; then
		echo "ok - $step_title"
	else
		failures=$((failures + 1))
		echo "not ok - $step_title"
		echo "$step_output" | tail -n 60 | sed 's/^/# /'
	fi
}

# A step that the rest depend on.
vital() {
	failures_before=$failures
	step "$@"
	[ $failures = "$failures_before" ] || { finish; exit 1; }
}

finish() {
	echo "1..$steps"
	[ $failures = 0 ]
}
