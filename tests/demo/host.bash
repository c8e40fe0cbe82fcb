# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash

# The tests decide this for themselves, so that a needless fallback fails them.
packaged_kernel_fits() {
	grep -qx VERSION_CODENAME=bookworm /etc/os-release && [ "$(uname -m)" = x86_64 ]
}
