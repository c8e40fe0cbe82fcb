# SPDX-License-Identifier: GPL-2.0-only
include ../../../userspace/flags.mk

OUT ?= $(BUILD)/lab/bin
HEADERS := $(wildcard *.h ../module/edge.h)

all: $(addprefix $(OUT)/,sim pace dtparams dtoverlay trial survey filecheck churn passers)

$(OUT)/sim: wave.c control.c options.c edges_file.c keypad_wave.c spoil.c
$(OUT)/trial: wave.c control.c options.c baseline.c spoil.c
$(OUT)/survey: wave.c control.c options.c baseline.c spoil.c keypad_wave.c population.c
$(OUT)/sim $(OUT)/trial $(OUT)/survey: LDLIBS += -lm
$(OUT)/filecheck $(OUT)/churn $(OUT)/passers: wave.c control.c
$(OUT)/dtparams: LDLIBS += -lfdt
# Tests run this one thousands of times, and an emulated dynamic linker is slow.
$(OUT)/sim: LDFLAGS += -static

$(OUT)/%: %.c $(HEADERS)
	@mkdir -p $(@D)
	$(CC) $(PROJECT_CFLAGS) $(CFLAGS) $(LDFLAGS) -I$(TOP)/tests -o $@ $(filter %.c,$^) $(LDLIBS)

$(OUT)/dtoverlay: dtoverlay
	install -D $< $@
