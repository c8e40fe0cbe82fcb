# SPDX-License-Identifier: GPL-2.0-only
OUT ?= $(CURDIR)/../build/overlays
DTC ?= dtc

all: $(patsubst %-overlay.dts,$(OUT)/%.dtbo,$(wildcard *-overlay.dts))

# On a Raspberry Pi a unit address needs no "reg": it only tells instances apart.
$(OUT)/%.dtbo: %-overlay.dts
	@echo "  DTC     $<"
	@mkdir -p $(@D)
	@$(DTC) -@ -Wno-unit_address_vs_reg -Wno-label_is_string -I dts -O dtb -o $@ $<
