# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=sh
# The cache, and packages that the host's own apt settings do not reach.

cache=${DOORWIRE_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/doorwire}
mkdir -p "$cache"

debian_mirror() {
	# shellcheck disable=SC2016 # apt expands these
	apt-get indextargets --format '$(LABEL) $(REPO_URI)' |
		awk '$1 == "Debian" && NF == 2 { print $2; exit }' | grep . && return
	echo "apt knows no Debian mirror: run apt-get update" >&2
	return 1
}

# private_apt TOOL ARGUMENT...: apt with the lists and state of use_suite, not the system's.
private_apt() {
	apt_tool=$1
	shift
	"$apt_tool" -o Dir::Etc::SourceList="$apt_state/sources.list" -o Dir::Etc::SourceParts=- \
		-o Dir::State::Lists="$apt_state/lists" -o Dir::State::status="$apt_state/status" \
		-o Dir::Cache="$apt_state/cache" -o APT::Sandbox::User="$(id -un)" \
		-o APT::Architecture="$apt_arch" -o APT::Architectures="$apt_arch" \
		-o Acquire::Languages=none -o Debug::NoLocking=1 "$@"
}

# use_suite SUITE [DEBIAN_ARCHITECTURE]: its lists are fetched at most once a day.
use_suite() {
	apt_arch=${2:-$(dpkg --print-architecture)}
	apt_state=$cache/apt-$1-$apt_arch
	[ -z "$(find "$apt_state/updated" -mtime -1 2>/dev/null)" ] || return 0
	mkdir -p "$apt_state/lists/partial" "$apt_state/cache/archives/partial"
	touch "$apt_state/status"
	apt_mirror=$(debian_mirror) || return
	echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $apt_mirror $1 main" \
		>"$apt_state/sources.list"
	private_apt apt-get -qq --error-on=any update >&2 || return
	touch "$apt_state/updated"
}
