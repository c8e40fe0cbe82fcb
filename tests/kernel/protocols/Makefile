# SPDX-License-Identifier: GPL-2.0-only
# The drivers' state machines, built for the host: for fuzzing and for millions of frames.
include ../../../userspace/flags.mk

OUT := $(BUILD)/tests/kernel/protocols
KERNEL := $(TOP)/kernel
WAVE := $(TOP)/tests/lab/tools/wave.c
HEADERS := $(wildcard *.h $(KERNEL)/*/*.h $(TOP)/tests/kernel/shim/*.h $(TOP)/tests/lab/*/*.h)

keypad := $(addprefix $(KERNEL)/wiegand/,keypad.c codes.c)
rhythm := $(addprefix $(KERNEL)/wiegand/,rhythm.c bits.c beat.c) $(keypad)
wiegand := $(KERNEL)/wiegand/frame.c $(rhythm)
clock_data := $(KERNEL)/wiegand/clock_data.c $(rhythm) $(WAVE) $(TOP)/tests/lab/tools/keypad_wave.c
scramblepad := $(addprefix $(KERNEL)/scramblepad/,link.c reply.c)
em4100 := $(KERNEL)/em4100/decoder.c $(WAVE)
command := $(KERNEL)/reader/command.c
syntax := $(wildcard $(KERNEL)/*/syntax.c) $(KERNEL)/wiegand/codes.c
new_device := $(KERNEL)/reader/parameters.c $(syntax)
inject := $(KERNEL)/reader/inject.c $(syntax)

# The shim stands in for these, which are left empty. The kernel does not warn of signs.
EMPTY := $(patsubst %,$(OUT)/include/linux/%.h,bitops bits hex kernel string)
FLAGS := $(PROJECT_CFLAGS) -Wno-sign-compare -g -include shim.h \
	$(addprefix -I,$(OUT)/include $(TOP)/tests/kernel/shim $(KERNEL) $(TOP)/tests)

all: $(OUT)/faults $(OUT)/survey fuzzers
fuzzers: $(patsubst %.c,$(OUT)/%,$(wildcard fuzz_*.c))
faults: $(OUT)/faults
survey: $(OUT)/survey
describe: $(OUT)/describe
.PHONY: all fuzzers faults survey describe
.SECONDARY:

$(EMPTY):
	@mkdir -p $(@D) && touch $@

$(OUT)/faults: faults.c board.c $(wildcard *_faults.c) $(wiegand) $(scramblepad) $(em4100) \
	       $(clock_data) $(TOP)/tests/lab/tools/spoil.c $(HEADERS) | $(EMPTY)
	$(CC) $(FLAGS) -O2 -o $@ $(filter %.c,$^) -lm

$(OUT)/describe: describe.c $(new_device) $(HEADERS) | $(EMPTY)
	$(CC) $(FLAGS) -o $@ $(filter %.c,$^)

# With KERNEL and OUT set, this builds against the state machines of a release.
MACHINES := $(filter-out %/driver.c,$(wildcard $(patsubst %,$(KERNEL)/%/*.c,wiegand scramblepad em4100)))
$(OUT)/survey: survey.c board.c $(MACHINES) $(WAVE) \
	       $(patsubst %,$(TOP)/tests/lab/tools/%.c,population keypad_wave spoil) $(HEADERS) | $(EMPTY)
	$(CC) $(FLAGS) -O2 -o $@ $(filter %.c,$^) -lm

.SECONDEXPANSION:
$(OUT)/fuzz_%: fuzz_%.c $$($$*) $(HEADERS) | $(EMPTY)
	clang $(FLAGS) -O1 -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all \
		-o $@ $(filter %.c,$^)
