# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=sh
# In the guest: making readers with new_device, and following doorctl's advice about them.

# A reader from new_device outlives its test, unlike one from an overlay.
unload_drivers() {
	for driver in scramblepad wiegand em4100; do
		[ ! -d /sys/module/$driver ] || eventually rmmod $driver
	done
}

# new_device DRIVER LINE
new_device() {
	load "$1"
	echo "$2" >"/sys/bus/platform/drivers/$1/new_device"
}

# Put the drivers where modprobe looks for them.
install_drivers() {
	folder=/lib/modules/$(uname -r)
	[ ! -e "$folder/wiegand.ko" ] || return 0
	mkdir -p "$folder" /etc/modprobe.d /etc/modules-load.d
	cp "$LAB_MODULES/scramblepad.ko" "$LAB_MODULES/wiegand.ko" "$LAB_MODULES/em4100.ko" "$folder"
	depmod 2>/dev/null
}

# with_config_txt COMMAND...: run it as on a Raspberry Pi.
with_config_txt() {
	mkdir -p /boot/firmware
	touch /boot/firmware/config.txt
	"$@" || true
	rm /boot/firmware/config.txt
}
