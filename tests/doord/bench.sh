# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=sh
# What the benchmarks of doord share.

export missed=0

# people COUNT: a CSV file in which names, cards and PINs are each out of order.
people() {
	awk -v count="$1" 'BEGIN {
		print "name,card,pin,doors"
		for (i = 1; i <= count; i++)
			printf "Person %d,32:%08x,%d,front\n", i * 7919 % 1000003,
				i * 1103515245 % 2147483647, 10000000 + i * 104729 % 89999999
	}'
}

# percentile P: of the numbers on standard input.
percentile() {
	sort -n | awk -v p="$1" '{ value[NR] = $1 } END { print value[int((NR * p + 99) / 100)] }'
}

ratio() {
	awk "BEGIN { printf \"%.2f\", $1 / $2 }"
}

# at_most WHAT VALUE LIMIT UNIT
at_most() {
	verdict=ok
	awk "BEGIN { exit !($2 <= $3) }" || verdict=MISSED missed=1
	printf '  %-60s %8s %-5s (at most %s) %s\n' "$1" "$2" "$4" "$3" $verdict
}
