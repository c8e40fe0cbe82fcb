# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bats

load trees

# Debian 12's dt-schema is too old for Linux 6.12, so this is the check of Linux 6.1.
# Its tree here has none of the kernel's other bindings, which take minutes to load.
setup_file() {
	local source bindings=Documentation/devicetree/bindings

	export linux=$BATS_FILE_TMPDIR/linux
	source=$(tests/lab/kernel-source 6.1)
	mkdir -p "$linux/$bindings"
	cp -a "$source"/{Makefile,Kbuild,scripts} "$linux"
	ln -s "$source"/{arch,include} "$linux"
	cp -r "$source/$bindings"/{Makefile,.yamllint,vendor-prefixes.yaml} "$bindings"/* "$linux/$bindings"
	make -C "$linux" dt_binding_check >"$linux/log" 2>&1 || echo "make failed" >>"$linux/log"
}

# Print what the bindings say of a tree with these overlays.
objections() {
	local tree=$BATS_TEST_TMPDIR/tree.dtb

	echo '/dts-v1/; / { gpio: gpio { gpio-controller; #gpio-cells = <2>; }; };' |
		dtc -q -@ -O dtb -o "$tree"
	apply "$tree" "$@" 2>&1
	dt-validate -s "$linux/Documentation/devicetree/bindings/processed-schema.json" \
		-l /access/ "$tree" 2>&1
}

# The check reports faults in its output, and seldom in its status.
@test "the bindings pass dt_binding_check" {
	same "" "$(grep -vE '^(make: (Entering|Leaving) |  [A-Z_]+ +[^ ]+$)' "$linux/log")"
	same 3 "$(grep -c 'DTC_CHK.*access/' "$linux/log")"
}

@test "the bindings accept what the overlays make" {
	# shellcheck disable=SC2046 # one word an overlay
	same "" "$(objections $(tests/dts-overlays/config-txt Documentation/examples/config.txt) \
		wiegand,d0=2,d1=3,red=7,green=8,beeper=9,pin-length=4,frame-gap-us=30000,key-timeout-ms=900)"
}

@test "the bindings refuse what the drivers refuse" {
	said=$(objections scramblepad,poll-interval-ms=19 em4100,confirm-reads=17 \
		wiegand,pin-facility-code=99,label=a/b)
	echo "$said"
	for word in poll-interval-ms confirm-reads keypad label; do
		[[ $said = *"$word"* ]]
	done
}

@test "the binding takes the lengths in card-bits that the driver takes, and no others" {
	for good in card-bits=4 card-bits=26,card-bits2=34 card-bits=26,card-bits4=256; do
		same "" "$(objections "wiegand,$good")"
	done
	for bad in card-bits=3 card-bits=26,card-bits2=257 card-bits3=1 card-bits=26,clock-data; do
		echo "$bad"
		[[ $(objections "wiegand,$bad") = *card-bits* ]]
	done
}

# Mainline has the Pi 5's header pins only in recent kernels, and calls them rp1_gpio.
@test "the overlays apply to a Pi 5 that has the label gpio" {
	board=$BATS_TEST_TMPDIR/pi.dtb
	build_board "$(tests/lab/kernel-source newest)" bcm2712-rpi-5-b "$board"
	fdtput -t s "$board" /__symbols__ gpio "$(fdtget "$board" /__symbols__ rp1_gpio)"
	check_board "$board"
}
