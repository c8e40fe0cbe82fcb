# SPDX-License-Identifier: GPL-2.0-only
# What the tests of the doors' state share.

# state FILTER: print a part of the status.
state() {
	doorctl status --json | jq -cr "$1"
}

# is VALUE FILTER
is() {
	[ "$(state "$2")" = "$1" ]
}

# start_at TIME: start doord with its wall clock at that local time.
start_at() {
	site_start env LD_PRELOAD="$PWD/build/tests/doord/disk.so" \
		CLOCK_SHIFT=$(($(date -d "$1" +%s) - $(date +%s)))
}

# as UID REQUEST...: print "ok", or the error, for each.
as() {
	printf '%s\n' "${@:2}" | setpriv --reuid "$1" --regid "$1" --clear-groups \
		socat -t 60 - "UNIX-CONNECT:$DOORWIRE_SOCKET" | jq -r '.error // "ok"' | xargs
}

needs_own_mounts() {
	unshare -m true 2>/dev/null || skip "needs to be root, with mounts of its own"
}

# start_with_mounts COMMANDS: start doord, with mounts that only it sees.
start_with_mounts() {
	site_start unshare -m sh -c "($1) && exec \"\$@\"" sh
}

# As raspi-config sets it up.
start_on_ram_overlay() {
	mkdir "$SITE/ram"
	# shellcheck disable=SC2016 # the inner shell expands these
	start_with_mounts 'cd "$SITE" && mount -t tmpfs ram ram && mkdir ram/upper ram/work &&
		mount -t overlay overlay state \
			-o "lowerdir=$SITE/state,upperdir=$SITE/ram/upper,workdir=$SITE/ram/work"'
}
