// SPDX-License-Identifier: GPL-2.0-only
/*
 * A frame is zeros, a start mark, characters, an end mark, the XOR of all those,
 * and zeros. Each character is four bits, lowest first, and an odd parity bit.
 *
 * These checks catch bits that are wrong, but not bits that are missing: without
 * a 0, or without two equal characters, a message is still valid. So the clock
 * must also keep a beat, as the pulses of a Wiegand frame do.
 */
#include <linux/kernel.h>
#include <linux/string.h>

#include "wiegand/clock_data.h"

#define START_MARK		0xb
#define END_MARK		0xf
#define CHARACTER_BITS		5
/* With this many, the tail of a frame that a stall has cut cannot pass for a whole one. */
#define LEADING_ZEROS_MIN	4
/* The silence that ends a frame: six periods of the slowest reader known. */
#define GAP_US			20000
/* An edge this soon after the clock's last belongs to the same pulse. */
#define RINGING_US		40
/* When both lines change together, the data line's interrupt may be served second. */
#define SETTLE_US		25
#define STUCK_US		100000
#define RECOVERED_US		50000
/* Storms less than this apart are one storm, and get one error. */
#define STORM_LULL_US		10000000

enum verdict {
	GOOD,
	SHORT,
	TOO_LONG,
	UNEVEN,
	BAD_MESSAGE,
};

/* Takes a frame's bits from its ticks. The first fault stays in the verdict. */
struct cursor {
	const struct wiegand_pulse *next, *end;
	enum verdict verdict;
};

static void fault(struct cursor *cursor, enum verdict verdict)
{
	if (cursor->verdict == GOOD)
		cursor->verdict = verdict;
}

static bool take_bit(struct cursor *cursor)
{
	if (cursor->next == cursor->end) {
		fault(cursor, SHORT);
		return false;
	}
	return cursor->next++->one;
}

static unsigned int take_character(struct cursor *cursor)
{
	unsigned int bits = 0;

	for (unsigned int i = 0; i < CHARACTER_BITS; i++)
		bits |= take_bit(cursor) << i;
	if (hweight8(bits) % 2 == 0)
		fault(cursor, BAD_MESSAGE);
	return bits & 0xf;
}

static void skip_leading_zeros(struct cursor *cursor)
{
	unsigned int zeros = 0;

	for (; cursor->next < cursor->end && !cursor->next->one; cursor->next++)
		zeros++;
	if (zeros < LEADING_ZEROS_MIN)
		fault(cursor, BAD_MESSAGE);
}

static void take_message(struct cursor *cursor, char message[CLOCK_DATA_CHARACTERS_MAX + 1])
{
	unsigned int length = 0, sum = START_MARK;

	skip_leading_zeros(cursor);
	if (take_character(cursor) != START_MARK)
		fault(cursor, BAD_MESSAGE);
	while (cursor->verdict == GOOD) {
		unsigned int character = take_character(cursor);

		sum ^= character;
		if (character == END_MARK)
			break;
		if (length == CLOCK_DATA_CHARACTERS_MAX)
			fault(cursor, TOO_LONG);
		else
			message[length++] = "0123456789abcde"[character];
	}
	message[length] = '\0';
	if (take_character(cursor) != sum || !length)
		fault(cursor, BAD_MESSAGE);
	for (; cursor->next < cursor->end; cursor->next++)
		if (cursor->next->one && wiegand_was_seen(cursor->next))
			fault(cursor, BAD_MESSAGE);
}

/* Choose the ticks that keep a beat. What happens among the outermost zeros does not matter. */
static void choose_ticks(struct clock_data_receiver *rx, struct cursor *cursor)
{
	int first = 0, last = rx->tick_count - 1;

	while (first < last && !rx->ticks[first].one)
		first++;
	while (first < last && !rx->ticks[last].one)
		last--;
	/* One more at each end, which may be a spike. A character may end in four zeros. */
	first = max(first - LEADING_ZEROS_MIN - 1, 0);
	last = min_t(int, last + CHARACTER_BITS, rx->tick_count - 1);

	if (wiegand_find_bits(rx->ticks, rx->tick_count, &rx->frame) == WIEGAND_GOOD ||
	    wiegand_find_bits(&rx->ticks[first], last - first + 1, &rx->frame) == WIEGAND_GOOD) {
		cursor->next = rx->frame.bits;
		cursor->end = rx->frame.bits + rx->frame.count;
	} else if (last - first >= WIEGAND_ROW_MAX) {
		fault(cursor, TOO_LONG);
	} else if (rx->tick_count >= WIEGAND_LONG_FRAME_BITS) {
		fault(cursor, UNEVEN);
	} else {
		fault(cursor, BAD_MESSAGE);
	}
}

static void forget_frame(struct clock_data_receiver *rx)
{
	memzero_explicit(rx->ticks, rx->tick_count * sizeof(rx->ticks[0]));
	memzero_explicit(&rx->frame, sizeof(rx->frame));
	rx->tick_count = 0;
	rx->overflowed = false;
}

static void emit(struct clock_data_receiver *rx, enum reader_event_kind kind, const char *value)
{
	rx->keypad.sink->emit(rx->keypad.sink, kind, value);
}

static void refuse(struct clock_data_receiver *rx, const char *reason, s64 now_us)
{
	rx->counters[CLOCK_DATA_ERRORS]++;
	wiegand_keypad_spoil(&rx->keypad, now_us);
	emit(rx, READER_EVENT_ERROR, reason);
}

/* A stall that hides a whole frame also leaves one tick, but then the data line has moved too. */
static bool is_lone_spike(const struct clock_data_receiver *rx)
{
	return rx->tick_count == 1 && rx->data_edge_us < rx->start_us - GAP_US;
}

static void end_frame(struct clock_data_receiver *rx, s64 now_us)
{
	static const char *const reasons[] = {
		[SHORT] = "short",
		[TOO_LONG] = "too-long",
		[UNEVEN] = "uneven hint=frame-gap-us",
		[BAD_MESSAGE] = "bad-message",
	};
	struct cursor cursor = { .next = rx->ticks, .end = rx->ticks + rx->tick_count };
	char message[CLOCK_DATA_CHARACTERS_MAX + 1];

	if (rx->overflowed)
		fault(&cursor, TOO_LONG);
	if (!rx->frame_gap_us)
		choose_ticks(rx, &cursor);
	else if (rx->tick_count >= WIEGAND_BITS_MIN)
		wiegand_measure_beat(rx->ticks, rx->tick_count, &rx->frame.beat);
	take_message(&cursor, message);

	if (cursor.verdict == GOOD) {
		rx->counters[CLOCK_DATA_FRAMES]++;
		rx->counters[CLOCK_DATA_SPIKES] += rx->frame.spikes + rx->frame.echoes;
		rx->period_us = rx->frame.beat.period_us;
		wiegand_keypad_message(&rx->keypad, message, now_us);
	} else if (is_lone_spike(rx)) {
		rx->counters[CLOCK_DATA_SPIKES]++;
	} else {
		rx->counters[CLOCK_DATA_UNEVEN_FRAMES] += cursor.verdict == UNEVEN;
		refuse(rx, reasons[cursor.verdict], now_us);
	}
	memzero_explicit(message, sizeof(message));
	forget_frame(rx);
}

static void add_tick(struct clock_data_receiver *rx, s64 now_us)
{
	if (!rx->tick_count)
		rx->start_us = now_us;
	rx->last_tick_us = now_us;
	if (rx->tick_count == CLOCK_DATA_TICKS_MAX) {
		rx->overflowed = true;
		return;
	}
	rx->ticks[rx->tick_count++] = (struct wiegand_pulse){
		.time_us = now_us - rx->start_us,
		.one = rx->data,
	};
}

static void data_edge(struct clock_data_receiver *rx, bool active, s64 now_us)
{
	rx->data = active;
	rx->data_edge_us = now_us;
	if (rx->tick_count && now_us - rx->last_tick_us <= SETTLE_US)
		rx->ticks[rx->tick_count - 1].one = active;
}

static void clock_edge(struct clock_data_receiver *rx, bool active, s64 now_us)
{
	bool ringing = rx->tick_count && now_us - rx->clock_edge_us <= RINGING_US;
	u16 width_us = min_t(s64, now_us - rx->last_tick_us, U16_MAX);
	bool faint = active == rx->clock;

	if (rx->clock && rx->tick_count)
		rx->ticks[rx->tick_count - 1].width_us = width_us;
	/* What the handler did not see end must not hide the pulse that follows it. */
	if (!faint)
		rx->clock_edge_us = now_us;
	rx->clock = active;
	if (rx->down)
		rx->counters[CLOCK_DATA_EDGES_WHILE_STUCK]++;
	else if (rx->listening && !ringing && (active || faint))
		add_tick(rx, now_us);
}

void wiegand_clocked_edge(struct clock_data_receiver *rx, enum clock_data_line line, bool active,
			  s64 now_us)
{
	wiegand_clocked_advance(rx, now_us);
	if (line == CLOCK_DATA_CLOCK)
		clock_edge(rx, active, now_us);
	else
		data_edge(rx, active, now_us);
}

/* Only the clock can be stuck, since the data line may rest at its last bit. */
static s64 advance_link(struct clock_data_receiver *rx, s64 now_us)
{
	s64 due_us = rx->clock_edge_us + (rx->clock ? STUCK_US : RECOVERED_US);

	if (!rx->listening || rx->clock == rx->down)
		return READER_NEVER;
	if (now_us < due_us)
		return due_us;

	rx->down = rx->clock;
	if (rx->down) {
		rx->counters[CLOCK_DATA_STUCK]++;
		forget_frame(rx);
		wiegand_keypad_forget(&rx->keypad);
	}
	emit(rx, READER_EVENT_LINK, rx->down ? "down" : "up");
	return READER_NEVER;
}

static s64 advance_frame(struct clock_data_receiver *rx, s64 now_us)
{
	s64 end_us = rx->last_tick_us + (rx->frame_gap_us ?: GAP_US);

	/* While the clock is active, advance_link() has the deadline. */
	if (!rx->tick_count || rx->clock)
		return READER_NEVER;
	if (now_us < end_us)
		return end_us;
	end_frame(rx, now_us);
	return READER_NEVER;
}

s64 wiegand_clocked_advance(struct clock_data_receiver *rx, s64 now_us)
{
	s64 link_us = advance_link(rx, now_us);
	s64 frame_us = advance_frame(rx, now_us);
	s64 keypad_us = wiegand_keypad_advance(&rx->keypad, now_us);

	return min(min(link_us, frame_us), keypad_us);
}

void wiegand_clocked_deafen(struct clock_data_receiver *rx)
{
	rx->listening = false;
	forget_frame(rx);
	wiegand_keypad_forget(&rx->keypad);
}

void wiegand_clocked_listen(struct clock_data_receiver *rx, unsigned int active, s64 now_us)
{
	wiegand_clocked_deafen(rx);
	rx->data = active & BIT(CLOCK_DATA_DATA);
	rx->clock = active & BIT(CLOCK_DATA_CLOCK);
	rx->clock_edge_us = now_us;
	rx->listening = true;
}

void wiegand_clocked_storm(struct clock_data_receiver *rx, s64 now_us)
{
	wiegand_clocked_deafen(rx);
	if (!rx->had_storm || now_us - rx->storm_us > STORM_LULL_US)
		refuse(rx, "storm", now_us);
	wiegand_keypad_spoil(&rx->keypad, now_us);
	rx->had_storm = true;
	rx->storm_us = now_us;
}
