# SPDX-License-Identifier: GPL-2.0-only
# Builds the modules with nothing but a kernel's headers. Kbuild says what they are.

KDIR ?= /lib/modules/$(shell uname -r)/build
SOURCE ?= $(CURDIR)
OUT ?= $(CURDIR)/../build/modules

.PHONY: all

# Before Linux 6.13 Kbuild writes beside the source, so it gets a folder of links.
all:
	@test -f $(KDIR)/Makefile || { echo "No kernel headers in $(KDIR):" \
		"install linux-headers-$$(uname -r), or set KDIR." >&2; exit 1; }
	@mkdir -p $(OUT)
	@find $(OUT) -xtype l -delete
	@cp -rsf $(SOURCE)/. $(OUT)
	@$(MAKE) -C $(KDIR) M=$(abspath $(OUT)) DOORWIRE_KERNEL=$(CURDIR) modules
