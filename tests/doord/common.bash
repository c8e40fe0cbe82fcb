# SPDX-License-Identifier: GPL-2.0-only
# What the .bats files share. They run from the top of the checkout.
# shellcheck disable=SC2154 # bats sets status and output

# shellcheck source=host.sh
. tests/doord/host.sh

ADA=26:0c609a4
BOB=32:00000002
export ADA BOB TZ=Europe/Berlin

setup() {
	site_new "$(site_folder)"
	helpers=()
}

end_helpers() {
	[ ${#helpers[@]} = 0 ] || kill "${helpers[@]}" 2>/dev/null || true
	helpers=()
}

teardown() {
	end_helpers
	site_stop KILL
	cat "$SITE/doord.log" 2>/dev/null || true
	local reports
	reports=$(grep -cs 'Sanitizer\|runtime error' "$SITE/doord.log") || true
	rm -rf "$SITE"
	[ "${reports:-0}" = 0 ]
}

# Run a command in the background until the test ends. $! is its process.
helper() {
	"$@" 3>&- <&0 &
	helpers+=($!)
}

configure() {
	printf '%s\n' "$@" >>"$SITE/doorwire.conf"
}

same() {
	[ "$1" = "$2" ] || { printf 'expected: %s\ngot: %s\n' "$1" "$2"; return 1; }
}

has() {
	[[ $1 == *"$2"* ]] || { printf 'expected to find: %s\nin: %s\n' "$2" "$1"; return 1; }
}

lacks() {
	[[ $1 != *"$2"* ]] || { printf 'did not expect: %s\nin: %s\n' "$2" "$1"; return 1; }
}

# refused PART COMMAND...: it fails, and says so.
refused() {
	local said
	if said=$("${@:2}" 2>&1); then
		printf 'not refused: %s\n%s\n' "${*:2}" "$said"
		return 1
	fi
	has "$said" "$1"
}

# Send raw lines to the socket, and print the replies.
ask() {
	printf '%s\n' "$@" | socat -t 60 - "UNIX-CONNECT:$DOORWIRE_SOCKET"
}

decided() {
	[ "$(doorctl log --type access --json | wc -l)" -ge "$1" ]
}

# decisions REASON...: these, and no others, have been logged.
decisions() {
	site_wait decided $#
	same "$*" "$(doorctl log --type access --json | jq -r .reason | xargs)"
}

# alarmed NAME and calm NAME
alarmed() {
	[[ $(doorctl status --json) == *"\"alarm\":\"$1\""* ]]
}

calm() {
	! alarmed "$1"
}

sql() {
	sqlite3 "$SITE/state/doorwire.db" "$@"
}
