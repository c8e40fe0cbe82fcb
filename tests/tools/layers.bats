#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# The check of layers finds each kind of fault, in a small tree of its own.

setup() {
	layers=$PWD/tests/tools/layers
	cd "$BATS_TEST_TMPDIR" || return
	mkdir kernel
	part doord/core/rules 'int decide(void) { return 0; }'
	part doord/site/loop '#include "doord/core/rules.h"' 'int loop(void) { return decide(); }'
}

# part NAME LINE...
part() {
	mkdir -p "userspace/${1%/*}" "obj/${1%/*}"
	: >"userspace/$1.h"
	printf '%s\n' "${@:2}" >"userspace/$1.c"
	cc -w -std=gnu89 -Iuserspace -c -o "obj/$1.o" "userspace/$1.c"
}

finds() {
	local said

	if said=$("$layers" obj); then
		return 1
	fi
	echo "$said" | grep -F "$1"
}

@test "layers: uses that go down pass" {
	"$layers" obj
}

@test "layers: an include that goes up fails" {
	part doord/store/log '#include "doord/site/loop.h"'
	finds "store/log uses userspace/doord/site/loop, which is in a layer above"
}

@test "layers: a cycle of includes fails, in the drivers too" {
	echo '#include "b.h"' | tee kernel/a.c >kernel/a.h
	echo '#include "a.h"' >kernel/b.c
	: >kernel/b.h
	finds "these use each other"
}

@test "layers: a cycle of calls fails, though no header shows it" {
	part doormqtt/a 'int a(void) { return b(); }'
	part doormqtt/b 'int b(void) { return a(); }'
	finds "these use each other"
}

@test "layers: files may share a header, but still not call each other" {
	part doormqtt/a '#include "doormqtt/a.h"' 'int a(void) { return b(); }'
	part doormqtt/b '#include "doormqtt/a.h"' 'int b(void) { return 0; }'
	echo '/* b.c: the other half. */' >userspace/doormqtt/a.h
	"$layers" obj
	part doormqtt/b '#include "doormqtt/a.h"' 'int b(void) { return a(); }'
	finds "these use each other"
}

@test "layers: SQL, JSON and a clock in the core fail" {
	part doord/core/door 'int door(void) { return sqlite3_step() + json_null() + time(0); }'
	finds "SQL belongs in store/"
	finds "JSON belongs in api/"
	finds "uses time, but core/ must stay pure"
}
