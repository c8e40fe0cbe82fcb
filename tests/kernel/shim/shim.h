/* SPDX-License-Identifier: GPL-2.0-only */
/* The few kernel helpers that the state machines use, so that they also build for fuzzers. */
#ifndef KERNEL_SHIM_H
#define KERNEL_SHIM_H

#include <ctype.h>
#include <errno.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef uint8_t u8;
typedef uint16_t u16;
typedef uint32_t u32;
typedef int32_t s32;
typedef unsigned long long u64;
typedef long long s64;

#define U16_MAX		UINT16_MAX
#define U32_MAX		UINT32_MAX
#define S32_MAX		INT32_MAX
#define S64_MAX		INT64_MAX
#define BIT(n)		(1UL << (n))

#define min(a, b)			((a) < (b) ? (a) : (b))
#define max(a, b)			((a) > (b) ? (a) : (b))
#define min3(a, b, c)			min(min(a, b), c)
#define max3(a, b, c)			max(max(a, b), c)
#define min_t(type, a, b)		min((type)(a), (type)(b))
#define max_t(type, a, b)		max((type)(a), (type)(b))
#define clamp(x, low, high)		min(max(x, low), high)
#define clamp_t(type, x, low, high)	min_t(type, max_t(type, x, low), high)
#define DIV_ROUND_CLOSEST(x, divisor)	(((x) + (divisor) / 2) / (divisor))
#define hweight8			__builtin_popcount
#define memzero_explicit		explicit_bzero

static inline int hex_to_bin(unsigned char digit)
{
	return isdigit(digit) ? digit - '0' : tolower(digit) - 'a' + 10;
}

static inline char *strim(char *text)
{
	for (size_t length = strlen(text); length && isspace((u8)text[length - 1]);)
		text[--length] = '\0';
	while (isspace((u8)*text))
		text++;
	return text;
}

static inline int kstrtou32(const char *text, unsigned int base, u32 *number)
{
	char *end;
	u64 value = strtoull(text, &end, base);

	if (!isdigit((u8)*text) || *end || value > U32_MAX)
		return -EINVAL;
	*number = value;
	return 0;
}

#endif
