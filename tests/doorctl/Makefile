# SPDX-License-Identifier: GPL-2.0-only
# Test programs for doorctl. Run "make userspace" first: they link its objects.
include ../../userspace/flags.mk
include ../../userspace/*/build.mk

OUT := $(BUILD)/tests/doorctl
SOURCE := $(TOP)/userspace
LIBS := $(lib_LIBS) $(shell $(PKG_CONFIG) --libs $(doorctl_PACKAGES) $(lib_PACKAGES))
FLAGS := $(PROJECT_CFLAGS) -I$(TOP)/tests $(shell $(PKG_CONFIG) --cflags $(lib_PACKAGES))
PARTS := $(patsubst $(SOURCE)/%.c,$(BUILD)/obj/%.o, \
	$(wildcard $(SOURCE)/doorctl/*/*.c $(SOURCE)/lib/*.c))

programs: $(patsubst %.c,$(OUT)/%,$(wildcard test_*.c))
.PHONY: programs

# From an archive, a program takes only the parts that it uses.
$(OUT)/parts.a: $(PARTS)
	@mkdir -p $(@D)
	@rm -f $@
	$(AR) qcs $@ $^

$(OUT)/test_doctor: LIBS += -Wl,--wrap=readers_list

$(OUT)/test_%: test_%.c $(OUT)/parts.a
	$(CC) $(FLAGS) $(CFLAGS) -o $@ $^ -lcmocka $(LIBS)
