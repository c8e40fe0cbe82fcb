# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=sh disable=SC2034 # the callers use these variables
# What differs between architectures. LAB_ARCH is x86_64, arm64 or arm.

case $(uname -m) in
aarch64) host_arch=arm64 ;;
arm*) host_arch=arm ;;
*) host_arch=$(uname -m) ;;
esac
arch=${LAB_ARCH:-$host_arch}

case $arch in
x86_64)
	triplet=x86_64-linux-gnu image=arch/x86/boot/bzImage console=ttyS0 debian_arch=amd64
	qemu="qemu-system-x86_64 -machine pc -cpu qemu64" qemu_package=qemu-system-x86
	;;
arm64)
	triplet=aarch64-linux-gnu image=arch/arm64/boot/Image console=ttyAMA0 debian_arch=arm64
	qemu="qemu-system-aarch64 -machine virt -cpu cortex-a72" qemu_package=qemu-system-arm
	;;
arm)
	# Modules build for it; the lab does not boot it.
	triplet=arm-linux-gnueabihf image=arch/arm/boot/zImage console='' qemu='' qemu_package=''
	;;
*)
	echo "The lab does not know the architecture $arch" >&2
	exit 1
	;;
esac

cross=
[ "$arch" = "$host_arch" ] || cross=$triplet-
