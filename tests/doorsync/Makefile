# SPDX-License-Identifier: GPL-2.0-only
# The tools of doorsync's tests. They use its own objects, so build it first.

include ../../userspace/flags.mk

OUT := $(BUILD)/tests/doorsync
PARTS := $(patsubst %,$(BUILD)/obj/doorsync/%.o,bucket bus doord head keys seal task)
PACKAGES := libnats libsodium jansson

all: $(OUT)/probe $(OUT)/measure $(OUT)/clock.so

$(OUT)/clock.so: clock.c
	@mkdir -p $(@D)
	$(CC) $(PROJECT_CFLAGS) $(CFLAGS) -shared -fPIC -o $@ $<

$(OUT)/%: %.c $(PARTS) $(BUILD)/obj/libdoorwire.a
	@mkdir -p $(@D)
	$(CC) $(PROJECT_CFLAGS) $(CFLAGS) -o $@ $^ -pthread \
		$(shell $(PKG_CONFIG) --cflags --libs $(PACKAGES))
