# SPDX-License-Identifier: GPL-2.0-only
# Test programs for doord. Run "make userspace" first: most link its objects.
include ../../userspace/flags.mk

OUT := $(BUILD)/tests/doord
SOURCE := $(TOP)/userspace
HEADERS := $(wildcard *.h $(SOURCE)/doord/*.h $(SOURCE)/lib/*.h)
LIBS := -lcsv -pthread $(shell $(PKG_CONFIG) --libs sqlite3 inih jansson libsodium)
# What parses or decides, and needs no running site.
PARTS := $(patsubst %,doord/%,audit card_queue clash columns config db import key list person \
	pin report rules schema sheet week when)
LIB_PARTS := $(patsubst %,lib/%,card card_formats problem span stream text)
SANITIZE := -O1 -g -fsanitize=address,undefined -fno-sanitize-recover=all

PROGRAMS := $(patsubst %.c,$(OUT)/%,$(wildcard test_*.c) model.c changes.c)
FUZZERS := $(patsubst %.c,$(OUT)/%,$(wildcard fuzz_*.c))

programs: $(PROGRAMS) $(OUT)/disk.so
fuzzers: $(FUZZERS)
.PHONY: programs fuzzers
.SECONDARY:

$(OUT)/fuzz/%.o: $(SOURCE)/%.c $(HEADERS)
	@mkdir -p $(@D)
	clang $(PROJECT_CFLAGS) $(SANITIZE) -fsanitize=fuzzer-no-link -c -o $@ $<

$(FUZZERS): $(OUT)/%: %.c $(patsubst %,$(OUT)/fuzz/%.o,$(PARTS) $(LIB_PARTS))
	clang $(PROJECT_CFLAGS) $(SANITIZE) -fsanitize=fuzzer -o $@ $^ $(LIBS)

$(OUT)/disk.so: disk.c
	@mkdir -p $(@D)
	$(CC) $(PROJECT_CFLAGS) $(CFLAGS) -shared -fPIC -o $@ $<

$(PROGRAMS): $(OUT)/%: %.c $(HEADERS) $(PARTS:%=$(BUILD)/obj/%.o) $(BUILD)/obj/libdoorwire.a
	@mkdir -p $(@D)
	$(CC) $(PROJECT_CFLAGS) $(CFLAGS) -o $@ $(filter-out %.h,$^) -lcmocka $(LIBS)
