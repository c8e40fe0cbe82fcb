# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=sh
# A test harness for the guest, where bats would take a second for each test.
# Source it, define functions named test_*, and call run_tests. Those named slow_test_*
# run only in "make test-full", which sets SLOW_TESTS, or when ONLY_TEST picks them.

fail() {
	printf '%s\n' "$@"
	exit 1
}

skip() {
	echo "$*" >"$scratch/skipped"
	exit 0
}

# same EXPECTED ACTUAL
same() {
	[ "$1" = "$2" ] || fail "expected:" "$1" "got:" "$2"
}

# within LOW HIGH VALUE
within() {
	if ! { [ "$3" -ge "$1" ] && [ "$3" -le "$2" ]; }; then
		fail "\"$3\" is not from $1 to $2"
	fi
}

# has TEXT PART and lacks TEXT PART
has() {
	case $1 in *"$2"*) ;; *) fail "expected to find: $2" "in:" "$1" ;; esac
}

lacks() {
	case $1 in *"$2"*) fail "did not expect: $2" "in:" "$1" ;; esac
}

# eventually COMMAND...: wait up to 20 s of the lab's time for COMMAND to succeed.
eventually() {
	tries=400
	until "$@" >/dev/null 2>&1; do
		[ $((tries -= 1)) -gt 0 ] || fail "never succeeded: $*"
		sleep 0.05
	done
}

load() {
	for module in "$@"; do
		[ -d "/sys/module/$(echo "$module" | tr - _)" ] || insmod "$LAB_MODULES/$module.ko"
	done
}

# Keep a reader's device open on descriptor 3, for "events" and "heard".
listen() {
	exec 3<>"$1"
	# A driver distrusts a frame that follows its probe too closely.
	sleep 0.1
}

# Print the events that have arrived on standard input, without seq= and time=.
events() {
	sim drain "$@" | sed 's/ seq=[0-9]* time=[0-9.]*$//'
}

# heard [EVENT]...: exactly these events have arrived since the last look.
heard() {
	same "$(printf '%s\n' "$@")" "$(events quiet=20 <&3)"
}

# Set $shared to the folder of outside recordings, or skip the test.
need_shared() {
	shared=$TOP/../shared
	[ -d "$shared/captures" ] || skip "../shared is not there"
}

# A test runs in its own process group under "set -e", in an empty folder, after
# setup() if there is one. Its processes and overlays are removed when it ends.
try_test() {
	scratch=$(mktemp -d /run/test.XXXXXX)
	(cd "$scratch" && TEST_NAME=$name exec setsid sh "$script" >.log 2>&1) &
	wait $! && status=0 || status=$?
	kill -KILL -$! 2>/dev/null
	dtoverlay -R && sim reset || status=1
	return "$status"
}

run_tests() {
	if [ -n "${TEST_NAME:-}" ]; then
		set -e
		scratch=$PWD
		! command -v setup >/dev/null || setup
		"$TEST_NAME"
		exit
	fi

	script=$(readlink -f "$0")
	names=$(sed -n 's/^\(\(slow_\)\?test_[a-z0-9_]*\)() .*/\1/p' "$script" | grep -E "${ONLY_TEST:-.}")
	[ -n "${SLOW_TESTS:-}${ONLY_TEST:-}" ] || names=$(echo "$names" | grep -v '^slow_')
	echo "1..$(echo "$names" | wc -w)"
	result=0
	for name in $names; do
		title=$(echo "${0##*/} ${name#*test_}" | tr _ ' ' | sed 's/\.sh /: /')
		try=1
		while ! try_test && [ $try -lt "${tries_allowed:-1}" ]; do
			echo "# try $try of \"$title\" failed:"
			sed 's/^/# /' "$scratch/.log"
			rm -rf "$scratch"
			try=$((try + 1))
		done
		if [ "$status" != 0 ]; then
			echo "not ok - $title"
			sed 's/^/# /' "$scratch/.log"
			result=1
		elif [ -e "$scratch/skipped" ]; then
			echo "ok - $title # SKIP $(cat "$scratch/skipped")"
		else
			echo "ok - $title"
		fi
		rm -rf "$scratch"
	done
	return $result
}

# For tests with signals at real speed. The debug kernel now and then holds the simulated
# readers up for longer than a bit. So there, and only there, such a test has three tries.
run_timed_tests() {
	[ "$LAB_FLAVOUR" != debug ] || tries_allowed=3
	run_tests
}
