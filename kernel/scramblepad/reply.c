// SPDX-License-Identifier: GPL-2.0-only
/*
 * A zero is 480 us, a one 1160 and a gap 440 or 678. A pad's clock scales them,
 * and a slow interface lengthens every pulse by what it takes from the gaps.
 * So a pulse is judged against the others of its reply, which always has both
 * kinds. The fixed limits are wide. They need only keep a whole nibble from
 * vanishing, since the count of bits or the checksum shows any smaller fault.
 */
#include <linux/kernel.h>
#include <linux/string.h>

#include "scramblepad/reply.h"

#define PULSE_MIN_US	SCRAMBLEPAD_PULSE_MIN_US
#define PULSE_MAX_US	2400
#define GAP_MIN_US	40
#define GAP_MAX_US	SCRAMBLEPAD_NIBBLE_MIN_US
/* The range of the first guess at what divides zeros from ones. */
#define DIVIDE_MIN_US	650
#define DIVIDE_MAX_US	1100

#define MARK_READER	0xc
#define MARK_END	0xd
#define MARK_ALIVE	0xe
#define READER_CARD	0x1
#define READER_INFO	0x2
#define CARD_DIGITS	8
/* A mark, the address and the checksum */
#define TAIL_NIBBLES	3

/* Midway between the extremes, but one stray pulse must not take it far. */
static u32 guess_divide_us(const struct scramblepad_reply *reply)
{
	u16 shortest = U16_MAX, longest = 0;

	for (unsigned int i = 0; i < reply->bits; i++) {
		shortest = min(shortest, reply->widths_us[i]);
		longest = max(longest, reply->widths_us[i]);
	}
	return clamp_t(u32, (shortest + longest) / 2, DIVIDE_MIN_US, DIVIDE_MAX_US);
}

/* Measure the zeros and the ones, and return the width midway between them. */
static u32 find_divide_us(struct scramblepad_reply *reply)
{
	u32 guess_us = guess_divide_us(reply);
	u32 sum_us[2] = { 0, 0 }, count[2] = { 0, 0 };

	for (unsigned int i = 0; i < reply->bits; i++) {
		bool one = reply->widths_us[i] >= guess_us;

		sum_us[one] += reply->widths_us[i];
		count[one]++;
	}
	if (!count[0] || !count[1])
		return guess_us;
	reply->zero_us = sum_us[0] / count[0];
	reply->one_us = sum_us[1] / count[1];
	return (reply->zero_us + reply->one_us) / 2;
}

static void read_nibbles(struct scramblepad_reply *reply)
{
	u32 divide_us = find_divide_us(reply);

	memset(reply->nibbles, 0, sizeof(reply->nibbles));
	for (unsigned int i = 0; i < reply->bits; i++)
		if (reply->widths_us[i] >= divide_us)
			reply->nibbles[i / 4] |= 8 >> i % 4;
}

static enum scramblepad_reply_kind add_pulse(struct scramblepad_reply *reply, s64 end_us)
{
	s64 gap_us = reply->pulse_start_us - reply->pulse_end_us;
	s64 width_us = end_us - reply->pulse_start_us;

	if (width_us < PULSE_MIN_US || width_us > PULSE_MAX_US)
		return SCRAMBLEPAD_REPLY_PULSE;
	if (reply->bits && (gap_us < GAP_MIN_US || gap_us > GAP_MAX_US))
		return SCRAMBLEPAD_REPLY_GAP;
	if (reply->bits == 4 * SCRAMBLEPAD_NIBBLES_MAX)
		return SCRAMBLEPAD_REPLY_TOO_LONG;

	reply->pulse_end_us = end_us;
	reply->widths_us[reply->bits++] = width_us;
	if (reply->bits % 4 == 0)
		read_nibbles(reply);
	return SCRAMBLEPAD_REPLY_NONE;
}

void scramblepad_reply_edge(struct scramblepad_reply *reply, unsigned int address, bool active,
			    s64 now_us)
{
	bool merged = active == reply->in_pulse;
	bool spike;

	reply->begun = true;
	reply->in_pulse = active;
	if (reply->fault)
		return;

	if (active) {
		reply->pulse_start_us = now_us;
		if (merged)
			reply->fault = SCRAMBLEPAD_REPLY_MERGED;
		return;
	}

	/* A line may ring as the pad lets go of it. */
	spike = merged || now_us - reply->pulse_start_us < PULSE_MIN_US;
	if (spike && scramblepad_reply_judge(reply, address) < SCRAMBLEPAD_REPLY_INFO)
		return;

	if (merged)
		reply->fault = SCRAMBLEPAD_REPLY_MERGED;
	else
		reply->fault = add_pulse(reply, now_us);
}

/*
 * Parsing from the front is what keeps addresses 13 and 14, checksums and the
 * inside of an information reply from being taken for markers.
 */
static enum scramblepad_reply_kind parse(const u8 *nibbles, unsigned int count)
{
	enum scramblepad_reply_kind kind = SCRAMBLEPAD_REPLY_PIN;
	unsigned int first = 0, end;

	if (nibbles[0] == MARK_READER && nibbles[1] == READER_INFO) {
		if (count == TAIL_NIBBLES)
			return SCRAMBLEPAD_REPLY_CUT;
		return SCRAMBLEPAD_REPLY_INFO;
	}
	if (nibbles[0] == MARK_ALIVE && count == TAIL_NIBBLES)
		return SCRAMBLEPAD_REPLY_ALIVE;
	if (nibbles[0] == MARK_READER && nibbles[1] == READER_CARD) {
		kind = SCRAMBLEPAD_REPLY_CARD;
		first = 2;
	}

	for (end = first; end < count && nibbles[end] <= 9; end++)
		;
	if (end < count && nibbles[end] != MARK_END)
		return SCRAMBLEPAD_REPLY_GRAMMAR;
	if (count < end + TAIL_NIBBLES)
		return SCRAMBLEPAD_REPLY_CUT;
	if (count > end + TAIL_NIBBLES)
		return SCRAMBLEPAD_REPLY_GRAMMAR;
	if (kind == SCRAMBLEPAD_REPLY_CARD && end - first != CARD_DIGITS)
		return SCRAMBLEPAD_REPLY_GRAMMAR;
	if (end - first > READER_PIN_DIGITS_MAX)
		return SCRAMBLEPAD_REPLY_TOO_LONG;
	/* Enter with no digits is no PIN, but the pad needs its acknowledge. */
	if (!end)
		return SCRAMBLEPAD_REPLY_ALIVE;
	return kind;
}

/* Returns the fault of the last two nibbles, or NONE. */
static enum scramblepad_reply_kind check_tail(const u8 *nibbles, unsigned int count,
					      unsigned int address)
{
	unsigned int sum = 0;

	for (unsigned int i = 0; i < count; i++)
		sum += nibbles[i];
	if (sum % 16)
		return SCRAMBLEPAD_REPLY_CHECKSUM;
	if (nibbles[count - 2] != address % 16)
		return SCRAMBLEPAD_REPLY_ADDRESS;
	return SCRAMBLEPAD_REPLY_NONE;
}

/* What the reply is, if it ends here. */
enum scramblepad_reply_kind scramblepad_reply_judge(const struct scramblepad_reply *reply,
						    unsigned int address)
{
	enum scramblepad_reply_kind kind, tail_fault;
	unsigned int count = reply->bits / 4;
	u8 mark;

	if (reply->fault || !reply->begun)
		return reply->fault;
	if (reply->in_pulse)
		return SCRAMBLEPAD_REPLY_STUCK;
	if (reply->bits % 4 || count < TAIL_NIBBLES)
		return SCRAMBLEPAD_REPLY_CUT;

	kind = parse(reply->nibbles, count);
	tail_fault = check_tail(reply->nibbles, count, address);
	if (kind < SCRAMBLEPAD_REPLY_CUT)
		return tail_fault ?: kind;

	/* With a sound tail, this is what the pad meant to say, and it would say it for ever. */
	mark = reply->nibbles[count - TAIL_NIBBLES];
	if (tail_fault || (mark != MARK_END && mark != MARK_ALIVE))
		return kind;
	if (kind == SCRAMBLEPAD_REPLY_TOO_LONG)
		return SCRAMBLEPAD_REPLY_LONG_PIN;
	return SCRAMBLEPAD_REPLY_UNKNOWN;
}

/* Write the value of the event that a reply of this kind makes. Some kinds make none. */
void scramblepad_reply_spell(const struct scramblepad_reply *reply,
			     enum scramblepad_reply_kind kind, char text[READER_VALUE_SIZE])
{
	static const char *const errors[] = {
		[SCRAMBLEPAD_REPLY_UNKNOWN] = "grammar",
		[SCRAMBLEPAD_REPLY_LONG_PIN] = "too-long",
		[SCRAMBLEPAD_REPLY_CUT] = "cut",
		[SCRAMBLEPAD_REPLY_MERGED] = "merged-edges",
		[SCRAMBLEPAD_REPLY_PULSE] = "pulse-width",
		[SCRAMBLEPAD_REPLY_GAP] = "gap",
		[SCRAMBLEPAD_REPLY_TOO_LONG] = "too-long",
		[SCRAMBLEPAD_REPLY_GRAMMAR] = "grammar",
		[SCRAMBLEPAD_REPLY_CHECKSUM] = "checksum",
		[SCRAMBLEPAD_REPLY_ADDRESS] = "address",
		[SCRAMBLEPAD_REPLY_STUCK] = "stuck",
		[SCRAMBLEPAD_REPLY_NOISE] = "noise",
	};
	const u8 *digit = reply->nibbles;

	if (kind != SCRAMBLEPAD_REPLY_CARD && kind != SCRAMBLEPAD_REPLY_PIN) {
		snprintf(text, READER_VALUE_SIZE, "%s", errors[kind] ?: "");
		return;
	}
	if (kind == SCRAMBLEPAD_REPLY_CARD) {
		memcpy(text, "match:", 6);
		text += 6;
		digit += 2;
	}
	while (*digit != MARK_END)
		*text++ = '0' + *digit++;
	*text = '\0';
}
