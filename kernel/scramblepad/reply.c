// SPDX-License-Identifier: GPL-2.0-only
#include <linux/string.h>

#include "scramblepad/reply.h"

/*
 * A zero is 480 us, a one 1160 and a gap 440 or 678. These limits allow for a
 * pad's clock being 20% off and either edge being seen 150 us late.
 */
#define ZERO_MIN_US	200
#define ONE_MIN_US	752
#define ONE_MAX_US	1580
#define GAP_MIN_US	170

#define MARK_READER	0xc
#define MARK_END	0xd
#define MARK_ALIVE	0xe
#define READER_CARD	0x1
#define READER_INFO	0x2
#define CARD_DIGITS	8

static enum scramblepad_reply_kind add_pulse(struct scramblepad_reply *reply, s64 width_us)
{
	bool one = width_us >= ONE_MIN_US;
	u8 *nibble;

	if (width_us < ZERO_MIN_US || width_us > ONE_MAX_US)
		return SCRAMBLEPAD_REPLY_PULSE;
	if (reply->bits == 4 * SCRAMBLEPAD_NIBBLES_MAX)
		return SCRAMBLEPAD_REPLY_TOO_LONG;
	nibble = &reply->nibbles[reply->bits++ / 4];
	*nibble = *nibble << 1 | one;
	reply->pulse_sum_us[one] += width_us;
	reply->pulse_count[one]++;
	return SCRAMBLEPAD_REPLY_NONE;
}

void scramblepad_reply_edge(struct scramblepad_reply *reply, bool active, s64 now_us)
{
	enum scramblepad_reply_kind fault = SCRAMBLEPAD_REPLY_NONE;
	s64 span_us = now_us - reply->edge_us;

	if (active == reply->in_pulse)
		fault = SCRAMBLEPAD_REPLY_MERGED;
	else if (!active)
		fault = add_pulse(reply, span_us);
	else if (reply->begun && (span_us < GAP_MIN_US || span_us > SCRAMBLEPAD_GAP_MAX_US))
		fault = SCRAMBLEPAD_REPLY_GAP;

	if (!reply->fault)
		reply->fault = fault;
	reply->begun = true;
	reply->in_pulse = active;
	reply->edge_us = now_us;
}

/*
 * Parsing from the front is what keeps addresses 13 and 14, checksums and the
 * inside of an information reply from being taken for markers.
 */
static enum scramblepad_reply_kind parse(const u8 *nibbles, unsigned int count)
{
	enum scramblepad_reply_kind kind = SCRAMBLEPAD_REPLY_PIN;
	unsigned int first = 0, end;

	if (nibbles[0] == MARK_READER && nibbles[1] == READER_INFO)
		return count < 4 ? SCRAMBLEPAD_REPLY_CUT : SCRAMBLEPAD_REPLY_INFO;
	if (nibbles[0] == MARK_ALIVE)
		return count == 3 ? SCRAMBLEPAD_REPLY_ALIVE : SCRAMBLEPAD_REPLY_GRAMMAR;
	if (nibbles[0] == MARK_READER && nibbles[1] == READER_CARD) {
		kind = SCRAMBLEPAD_REPLY_CARD;
		first = 2;
	}

	for (end = first; end < count && nibbles[end] <= 9; end++)
		;
	if (end < count && nibbles[end] != MARK_END)
		return SCRAMBLEPAD_REPLY_GRAMMAR;
	if (count < end + 3)
		return SCRAMBLEPAD_REPLY_CUT;
	if (count > end + 3 || (kind == SCRAMBLEPAD_REPLY_CARD && end - first != CARD_DIGITS))
		return SCRAMBLEPAD_REPLY_GRAMMAR;
	if (end - first > READER_PIN_DIGITS_MAX)
		return SCRAMBLEPAD_REPLY_TOO_LONG;
	/* Enter with no digits is no PIN, but the pad needs its acknowledge. */
	return end ? kind : SCRAMBLEPAD_REPLY_ALIVE;
}

/* What the reply is, if it ends here. @address is from 1 to 16. */
enum scramblepad_reply_kind scramblepad_reply_judge(const struct scramblepad_reply *reply,
						    unsigned int address)
{
	unsigned int count = reply->bits / 4, sum = 0;
	enum scramblepad_reply_kind kind;

	if (reply->fault || !reply->begun)
		return reply->fault;
	if (reply->in_pulse)
		return SCRAMBLEPAD_REPLY_STUCK;
	if (reply->bits % 4 || count < 3)
		return SCRAMBLEPAD_REPLY_CUT;
	kind = parse(reply->nibbles, count);
	if (kind >= SCRAMBLEPAD_REPLY_CUT)
		return kind;

	for (unsigned int i = 0; i < count; i++)
		sum += reply->nibbles[i];
	if (sum % 16)
		return SCRAMBLEPAD_REPLY_CHECKSUM;
	return reply->nibbles[count - 2] == address % 16 ? kind : SCRAMBLEPAD_REPLY_ADDRESS;
}

/* Write a good PIN or card reply as an event's value. */
void scramblepad_reply_spell(const struct scramblepad_reply *reply, char text[READER_VALUE_SIZE])
{
	const u8 *digit = reply->nibbles;

	if (*digit == MARK_READER) {
		memcpy(text, "match:", 6);
		text += 6;
		digit += 2;
	}
	while (*digit != MARK_END)
		*text++ = '0' + *digit++;
	*text = '\0';
}
