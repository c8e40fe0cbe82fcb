#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# The loaded drivers' figures, as Markdown tables. It fails if one misses its target.
# shellcheck source=common.sh
. "$TOP/tests/kernel/modules/common.sh"

frames=${FRAMES:-300}
missed=0

table() {
	printf '\n## %s\n\n%s\n%s\n' "$1" "$2" "$(echo "$2" | sed 's/[^|][^|]*/ --- /g')"
}

# target TEST_ARGUMENTS...: set $mark to a warning unless the test holds.
target() {
	mark=
	test "$@" || mark=" **MISSED**" missed=1
}

fresh() {
	exec 3<&-
	dtoverlay -R
	sim reset
}

compare() {
	# shellcheck disable=SC2046,SC2086 # split the options, and the figures
	set -- $(trial wiegand "$frames" $options) $(trial baseline "$frames" $options)
	case $expected in
	right) target "$1 $3" = "$frames 0" ;;
	refused) target "$2 $3" = "$frames 0" ;;
	mostly) target $(($1 * 100)) -ge $((frames * 99)) ;;
	never-wrong) target "$3" = 0 ;;
	*) mark= ;;
	esac
	echo "| $name | $1 / $2 / $3$mark | $5 / $6 / $7 |"
}

# wait_row NAME LIMIT_US TRIAL_ARGUMENTS...
wait_row() {
	name=$1 limit=$2
	shift 2
	figures=$(trial "$@")
	target "${figures%% *}" = "$2" -a "${figures##* }" -le "$limit"
	echo "| $name | ${figures##* } | $limit$mark |"
}

# cost_row NAME COMMAND...
cost_row() {
	name=$1 irqs=$(sim figure irqs) irq_ns=$(sim figure irq-ns) start_us=$(busy_us)
	shift
	"$@" >/dev/null
	busy=$(($(busy_us) - start_us)) irqs=$(($(sim figure irqs) - irqs))
	echo "| $name | $((($(sim figure irq-ns) - irq_ns) / irqs)) | $((busy * 1000 / irqs)) |"
}

busy_us() {
	awk '$1 == "now-ns" { now = $2 } $1 == "idle-us" { printf "%d", now / 1000 - $2 }' \
		/sys/kernel/debug/lab/chip
}

# share_row NAME LIMIT_PERCENT COMMAND...: the simulator's own time counts too.
share_row() {
	name=$1 limit=$2 start_ns=$(sim figure now-ns) start_us=$(busy_us)
	shift 2
	"$@"
	share=$((($(busy_us) - start_us) * 10000000 / ($(sim figure now-ns) - start_ns)))
	target $share -lt $((limit * 100))
	printf '| %s | %d.%02d%% | %d%%%s |\n' "$name" $((share / 100)) $((share % 100)) "$limit" "$mark"
}

# Interrupts on the lines, plus runs of the workers that would do the driver's work.
wakeups() {
	echo $(($(sim figure irqs) + $(cat /proc/[0-9]*/status 2>/dev/null | awk '
		$1 == "Name:" { ours = $2 ~ /^kworker\/[0-9]+:[0-9]+H/ }
		ours && $1 == "voluntary_ctxt_switches:" { sum += $2 } END { print sum + 0 }')))
}

load scramblepad wiegand em4100

table "Wiegand wiring conditions: right / refused / wrong, of $frames" \
	"| Condition (µs) | wiegand.ko | Fixed timeout |"
each_condition compare

# late_rows WIDTH PERIOD PERCENT...: each is how late an interrupt may be, of a period.
late_rows() {
	width=$1 period=$2
	shift 2
	for percent; do
		late=$((period * percent / 100)) expected=anything
		[ "$percent" -gt 60 ] || expected=mostly
		name="$width / $period | $late" options="late=$late width=$width period=$period"
		compare
	done
}

# stall_row NAME EXPECTED OPTIONS
stall_row() {
	name=$1 expected=$2 options=$3
	compare
}

# long_stall_rows EXPECTED NOTE
long_stall_rows() {
	long="$fast stall-from=1000 stall=50000"
	stall_row "50 / 1000 | 2000 to 7000$2" "$1" "$fast stall-from=2000 stall=7000"
	stall_row "50 / 1000 | 1000 to 50000$2" "$1" "$long"
	stall_row "50 / 1000 | the same, over the start$2" "$1" "$long at-start=1"
	stall_row "50 / 1000 | the same, over the end$2" "$1" "$long at-end=1"
}

# other_stall_row NAME TRIAL_KIND COUNT
other_stall_row() {
	# shellcheck disable=SC2046 # split the figures
	set -- "$1" $(trial "$2" "$3" stall-from=20 stall=50000)
	target "$4" = 0
	echo "| $1 | $2 / $3 / $4$mark |"
}

table "Late interrupts: right / refused / wrong, of $frames" \
	"| Pulse / period (µs) | Up to (µs) | wiegand.ko | Fixed timeout |"
dtoverlay wiegand
late_rows 40 2000 20 40 60 80 100 150
late_rows 20 200 60 100
sim reset

table "One stall in each frame: right / refused / wrong, of $frames" \
	"| Pulse / period (µs) | Stall (µs) | wiegand.ko | Fixed timeout |"
fast="width=50 period=1000"
stall_row "50 / 1000 | 500" mostly "$fast stall=500"
stall_row "50 / 1000 | 900" mostly "$fast stall=900"
stall_row "40 / 2000 | 1800" mostly stall=1800
stall_row "20 / 200 | 20 to 180" mostly "width=20 period=200 stall-from=20 stall=180"
long_stall_rows anything ""
dtoverlay -r
dtoverlay wiegand card-bits=26
long_stall_rows never-wrong ", with card-bits"
dtoverlay -r
dtoverlay wiegand

table "One stall of 20 µs to 50 ms: right / refused / wrong" "| Driver | Reads |"
dtoverlay em4100
other_stall_row em4100.ko em4100 $((frames / 3))
dtoverlay -r
dtoverlay scramblepad
sleep 1
other_stall_row scramblepad.ko scramblepad $((frames / 3))
dtoverlay -r
sim reset

table "From the last edge to read(), at worst" "| Signal | µs | Limit |"
wait_row "Wiegand 20 / 200" 600 wiegand 30 width=20 period=200
wait_row "Wiegand 40 / 2000" 6000 wiegand 30
wait_row "Wiegand 40 / 2000, interrupts up to 400 late" 6000 wiegand 30 late=400
sim reset
wait_row "Wiegand 100 / 20000" 60000 wiegand 30 width=100 period=20000
dtoverlay em4100
wait_row "EM4100, from the end of the third frame" 10000 em4100 20
wait_row "EM4100, the same out of coil noise" 42000 em4100 20 noise=35500
fresh
start scramblepad
wait_row "Scramblepad" 2000 scramblepad 30

table "Scramblepad TX, over 100 PINs" "| Figure | Worst | Limit |"
sim reset
errors=0 acks=0
for seed in $(seq 10); do
	trial scramblepad 10 seed="$seed" >/dev/null
	error=$(pad_field bus worst-error-ns)
	ack=$(sim frames | awk 'last == "reply" && $1 - end > worst { worst = $1 - end }
		{ last = $3; end = $2 } END { print worst + 0 }')
	errors=$((error > errors ? error : errors)) acks=$((ack > acks ? ack : acks))
done
target $errors -le 5000
echo "| Error of a pulse or gap (ns) | $errors | 5000$mark |"
target $acks -le 2000
echo "| From a reply to its acknowledge (µs) | $acks | 2000$mark |"

table "Instructions an edge" "| Driver | In the interrupt | In all, with the simulator |"
cost_row scramblepad.ko trial scramblepad 20
fresh
start wiegand
cost_row wiegand.ko sim wiegand "$card" "$card" "$card" "$card" "$card" "$card" "$card" "$card"
fresh
start em4100
cost_row em4100.ko sim em4100 8201050d36 frames=60 pause=0

table "CPU share, with the simulator" "| Load | Share | Limit |"
share_row "EM4100, 35,500 edges a second" 5 sim noise 25 rate=35500 seconds=20
share_row "EM4100, 100,000 edges a second" 5 sim noise 25 seconds=20
share_row "EM4100, 10,000 edges a second: too slow to throttle" 5 sim noise 25 rate=10000 seconds=5
coil=$TOP/../shared/captures/sr-neg-coil-noise.edges
[ ! -f "$coil" ] || share_row "EM4100, recorded coil noise" 5 sim play "$coil" repeat=50
fresh
start wiegand
share_row "Wiegand, 100,000 edges a second for a minute" 5 sim noise 17 seconds=60
share_row "Wiegand, 30,000 edges a second" 5 sim noise 17 rate=30000 seconds=20
share_row "Wiegand, 10,000 edges a second" 5 sim noise 17 rate=10000 seconds=20
share_row "Wiegand, 3,500 edges a second: too slow to throttle" 5 sim noise 17 rate=3500 seconds=20
fresh
start scramblepad
share_row "Scramblepad, 100,000 edges a second" 5 sim noise 24 seconds=20
share_row "Scramblepad, 4,000 edges a second: too slow to throttle" 5 sim noise 24 rate=4000 seconds=5
fresh
sixteen_pads
sleep 5
share_row "16 pads" 1 sleep 30
fresh

table "An idle Wiegand reader" "| Figure | In ten minutes | Limit |"
start wiegand
sim wiegand "$card"
before=$(wakeups)
sleep 600
woken=$(($(wakeups) - before))
target $woken = 0
echo "| Wake-ups | $woken | 0$mark |"
exit $missed
