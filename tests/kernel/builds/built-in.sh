#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# The first process of a kernel that has the drivers built in. suite-full reads what it prints.
mount -t sysfs sys /sys
mount -t devtmpfs dev /dev
echo "label: $(cat /sys/class/misc/wiegand0/label)"
{
	echo "pin 4711" >/sys/class/misc/wiegand0/inject
	echo "heard: $(head -n 1)"
} </dev/wiegand0
echo "waiting: $(cat /sys/bus/platform/devices/scramblepad.0/settings)"
echo virtual >/sys/bus/platform/drivers/em4100/new_device
echo "made later: $(cd /dev && echo em4100*)"
sleep 1
busybox poweroff -f
