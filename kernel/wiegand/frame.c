// SPDX-License-Identifier: GPL-2.0-only
#include <linux/kernel.h>
#include <linux/string.h>

#include "wiegand/frame.h"

/* An edge this soon after the last on its line belongs to the same pulse. */
#define RINGING_US		40
/* The wait while a frame has shown no rhythm yet: longer than a hole in the slowest one. */
#define UNKNOWN_GAP_US		(WIEGAND_PERIOD_MAX_US * 22 / 10)
/* A frame must follow this much silence after a refused one, or it may be that one's tail. */
#define CALM_AFTER_ERROR_US	20000
#define CALM_MAX_US		16000
#define STUCK_US		100000
#define RECOVERED_US		50000
/* Storms less than this apart are one storm, and get one error. */
#define STORM_LULL_US		10000000
/* Pulse times are kept in 32 bits. No frame comes near this. */
#define FRAME_MAX_US		300000000

static void emit(struct wiegand_receiver *rx, enum reader_event_kind kind, const char *value)
{
	rx->keypad.sink->emit(rx->keypad.sink, kind, value);
}

static void forget_frame(struct wiegand_receiver *rx)
{
	memzero_explicit(rx->pulses, rx->pulse_count * sizeof(rx->pulses[0]));
	memzero_explicit(&rx->frame, sizeof(rx->frame));
	rx->pulse_count = 0;
	rx->overflowed = false;
	rx->lines[0].pulse = -1;
	rx->lines[1].pulse = -1;
}

static void refuse(struct wiegand_receiver *rx, const char *reason)
{
	rx->counters[WIEGAND_ERRORS]++;
	wiegand_keypad_forget(&rx->keypad);
	emit(rx, READER_EVENT_ERROR, reason);
}

/* Whether the frame began so soon after the last that both may be parts of one. */
static bool is_fragment(const struct wiegand_receiver *rx)
{
	u32 period = rx->frame.period_us;
	u32 calm = max3(rx->calm_us, 4 * period, min_t(u32, 8 * period, CALM_MAX_US));

	return !rx->frame_gap_us && rx->start_us + rx->frame.first_us - rx->disturbed_us < calm;
}

static void accept(struct wiegand_receiver *rx, s64 now_us)
{
	const struct wiegand_frame *frame = &rx->frame;

	rx->counters[WIEGAND_FRAMES]++;
	rx->counters[WIEGAND_SPIKES] += frame->spikes;
	rx->counters[WIEGAND_RINGING] += frame->echoes;
	rx->counters[WIEGAND_CROSSTALK] += frame->crosstalk;
	rx->counters[WIEGAND_LATE_BITS] += frame->faint;
	rx->timing[WIEGAND_PERIOD] = frame->period_us;
	rx->timing[WIEGAND_WIDTH] = frame->width_us;
	rx->timing[WIEGAND_JITTER] = frame->jitter_us;
	wiegand_keypad_frame(&rx->keypad, frame->bits, frame->count, now_us);
}

static void end_frame(struct wiegand_receiver *rx, enum wiegand_verdict verdict, s64 now_us)
{
	static const char *const reasons[] = {
		[WIEGAND_SHORT] = "short",
		[WIEGAND_LONG] = "too-long",
		[WIEGAND_HOLE] = "missing-pulse hint=frame-gap-us",
		[WIEGAND_UNEVEN] = "uneven hint=frame-gap-us",
		[WIEGAND_BOTH_LINES] = "both-lines",
		[WIEGAND_WIDE] = "wide-pulse",
	};

	if (verdict == WIEGAND_GOOD && is_fragment(rx))
		verdict = WIEGAND_UNEVEN;
	if (verdict == WIEGAND_HOLE || verdict == WIEGAND_UNEVEN)
		rx->counters[WIEGAND_UNEVEN_FRAMES]++;

	if (verdict == WIEGAND_NOISE) {
		rx->counters[WIEGAND_SPIKES] += rx->pulse_count;
	} else {
		if (verdict == WIEGAND_GOOD)
			accept(rx, now_us);
		else
			refuse(rx, reasons[verdict]);
		rx->disturbed_us = rx->last_pulse_us;
		rx->calm_us = verdict == WIEGAND_GOOD ? 0 : CALM_AFTER_ERROR_US;
	}
	forget_frame(rx);
}

/* End the frame if the silence since it is long enough, or else say when it will be. */
static void look_at_frame(struct wiegand_receiver *rx, s64 now_us)
{
	struct wiegand_frame *frame = &rx->frame;
	enum wiegand_verdict verdict;
	s64 end_us;

	if (rx->frame_gap_us)
		verdict = wiegand_fit_freely(rx->pulses, rx->pulse_count, frame);
	else
		verdict = wiegand_fit_rhythm(rx->pulses, rx->pulse_count, frame);
	if (rx->overflowed)
		verdict = WIEGAND_LONG;

	if (rx->frame_gap_us)
		end_us = rx->last_pulse_us + rx->frame_gap_us;
	else if (verdict == WIEGAND_GOOD)
		/* Longer than a hole with late interrupts around it, and under three periods. */
		end_us = rx->start_us + frame->last_us + frame->period_us * 5 / 2;
	else if (frame->period_us && verdict != WIEGAND_SHORT)
		end_us = rx->last_pulse_us + min_t(u32, 4 * frame->period_us, UNKNOWN_GAP_US);
	else
		end_us = rx->last_pulse_us + UNKNOWN_GAP_US;

	if (now_us >= end_us)
		end_frame(rx, verdict, now_us);
	else
		rx->look_at_us = end_us;
}

/* Fitting a frame is dear, so it waits until the next bit is overdue by the last few gaps. */
static u32 overdue_us(const struct wiegand_receiver *rx)
{
	u32 longest = 0;

	if (rx->frame_gap_us)
		return rx->frame_gap_us;
	if (rx->pulse_count < WIEGAND_BITS_MIN)
		return UNKNOWN_GAP_US;
	for (unsigned int i = rx->pulse_count - 3; i < rx->pulse_count; i++)
		longest = max(longest, rx->pulses[i].time_us - rx->pulses[i - 1].time_us);
	return clamp_t(u32, longest * 3 / 2, WIEGAND_PERIOD_MIN_US, UNKNOWN_GAP_US);
}

static void begin_pulse(struct wiegand_receiver *rx, unsigned int line, s64 now_us)
{
	if (!rx->pulse_count)
		rx->start_us = now_us;
	rx->counters[WIEGAND_D0_PULSES + line]++;
	rx->last_pulse_us = now_us;
	if (rx->pulse_count == WIEGAND_PULSES_MAX || now_us - rx->start_us > FRAME_MAX_US) {
		rx->overflowed = true;
		rx->lines[line].pulse = -1;
		rx->look_at_us = now_us + (rx->frame_gap_us ?: UNKNOWN_GAP_US);
		return;
	}
	rx->lines[line].pulse = rx->pulse_count;
	rx->pulses[rx->pulse_count++] = (struct wiegand_pulse){
		.time_us = now_us - rx->start_us,
		.line = line,
	};
	rx->look_at_us = now_us + overdue_us(rx);
}

void wiegand_edge(struct wiegand_receiver *rx, unsigned int line, bool active, s64 now_us)
{
	bool was_active;
	s64 since_us;
	int pulse;

	wiegand_advance(rx, now_us);
	was_active = rx->lines[line].active;
	since_us = now_us - rx->lines[line].edge_us;
	pulse = rx->lines[line].pulse;
	rx->lines[line].active = active;
	rx->lines[line].edge_us = now_us;

	if (rx->state == WIEGAND_DOWN)
		rx->counters[WIEGAND_EDGES_WHILE_STUCK]++;
	if (rx->state != WIEGAND_LISTENING)
		return;

	if (was_active && pulse >= 0) {
		struct wiegand_pulse *last = &rx->pulses[pulse];

		last->width_us = min_t(s64, last->width_us + since_us, U16_MAX);
	}
	if (was_active && !active)
		return;
	/* Also if the line is idle and was idle: a whole pulse has come and gone. */
	if (pulse < 0 || since_us > RINGING_US)
		begin_pulse(rx, line, now_us);
	else
		rx->counters[WIEGAND_RINGING]++;
}

static void set_link(struct wiegand_receiver *rx, bool down)
{
	rx->state = down ? WIEGAND_DOWN : WIEGAND_LISTENING;
	if (rx->reported_down != down)
		emit(rx, READER_EVENT_LINK, down ? "down" : "up");
	rx->reported_down = down;
}

/* Do what is due by @now_us, and return the next deadline of the lines and the frame. */
static s64 advance_wire(struct wiegand_receiver *rx, s64 now_us)
{
	s64 held_since_us = READER_NEVER;

	for (unsigned int line = 0; line < 2; line++)
		if (rx->lines[line].active)
			held_since_us = min(held_since_us, rx->lines[line].edge_us);

	if (rx->state == WIEGAND_DOWN && held_since_us == READER_NEVER) {
		s64 idle_since_us = max(rx->lines[0].edge_us, rx->lines[1].edge_us);

		if (now_us < idle_since_us + RECOVERED_US)
			return idle_since_us + RECOVERED_US;
		rx->disturbed_us = idle_since_us;
		set_link(rx, false);
	}
	if (rx->state != WIEGAND_LISTENING)
		return READER_NEVER;

	if (held_since_us != READER_NEVER) {
		if (now_us < held_since_us + STUCK_US)
			return held_since_us + STUCK_US;
		rx->counters[WIEGAND_STUCK]++;
		forget_frame(rx);
		wiegand_keypad_forget(&rx->keypad);
		set_link(rx, true);
	}
	if (rx->pulse_count && now_us >= rx->look_at_us)
		look_at_frame(rx, now_us);
	return rx->pulse_count ? rx->look_at_us : READER_NEVER;
}

s64 wiegand_advance(struct wiegand_receiver *rx, s64 now_us)
{
	s64 wire_us = advance_wire(rx, now_us);
	s64 keypad_us = wiegand_keypad_advance(&rx->keypad, now_us);

	return min(wire_us, keypad_us);
}

void wiegand_deafen(struct wiegand_receiver *rx)
{
	rx->state = WIEGAND_DEAF;
	forget_frame(rx);
	wiegand_keypad_forget(&rx->keypad);
}

void wiegand_listen(struct wiegand_receiver *rx, unsigned int active, s64 now_us)
{
	wiegand_deafen(rx);
	for (unsigned int line = 0; line < 2; line++) {
		rx->lines[line].active = active >> line & 1;
		rx->lines[line].edge_us = now_us;
	}
	/* A frame may be under way. */
	rx->disturbed_us = now_us;
	rx->calm_us = 0;
	rx->state = rx->reported_down ? WIEGAND_DOWN : WIEGAND_LISTENING;
}

void wiegand_storm(struct wiegand_receiver *rx, s64 now_us)
{
	wiegand_deafen(rx);
	if (!rx->had_storm || now_us - rx->storm_us > STORM_LULL_US)
		refuse(rx, "storm");
	rx->had_storm = true;
	rx->storm_us = now_us;
}
