// SPDX-License-Identifier: GPL-2.0-only
#include <linux/kernel.h>
#include <linux/string.h>

#include "wiegand/frame.h"

/* A line may ring this long after an edge. */
#define RINGING_US		40
/* The wait while a frame has shown no rhythm yet: longer than a hole in the slowest one. */
#define UNKNOWN_GAP_US		(WIEGAND_PERIOD_MAX_US * 22 / 10)
/* After a shorter silence, pulses may be the tail of the frame before, beyond a long hole. */
#define CALM_PERIODS_MIN	4
#define CALM_PERIODS		8
#define CALM_MAX_US		16000
#define CALM_AFTER_ERROR_US	20000
/* Edges that a stall has held back are served within this time of its end, or sooner. */
#define LAST_CALL_MIN_US	100
/* The longest stall that is allowed for while no timer could show it. */
#define STALL_MAX_US		60000
/* No board that sees every pulse of one key misses every pulse of the next by this much. */
#define UNMISSABLE_US		200
#define STUCK_US		100000
#define RECOVERED_US		50000
/* Storms less than this apart are one storm, and get one error. */
#define STORM_LULL_US		10000000
/* So many spikes in a row are no key. */
#define NOISE_PULSES		WIEGAND_LONG_FRAME_BITS
/* Pulses that never stop get an error this often. */
#define OVERFLOW_ERROR_US	5000000

static void emit(struct wiegand_receiver *rx, enum reader_event_kind kind, const char *value)
{
	rx->keypad.sink->emit(rx->keypad.sink, kind, value);
}

static void forget_frame(struct wiegand_receiver *rx)
{
	memzero_explicit(rx->pulses, rx->pulse_count * sizeof(rx->pulses[0]));
	memzero_explicit(&rx->frame, sizeof(rx->frame));
	memzero_explicit(rx->bits, sizeof(rx->bits));
	rx->pulse_count = 0;
	rx->faint_count = 0;
	rx->overflowed = false;
	rx->lines[0].pulse = -1;
	rx->lines[1].pulse = -1;
}

static void refuse(struct wiegand_receiver *rx, const char *reason, s64 now_us)
{
	rx->counters[WIEGAND_ERRORS]++;
	wiegand_keypad_spoil(&rx->keypad, now_us);
	emit(rx, READER_EVENT_ERROR, reason);
}

/* Noise may go on for ever, so it spoils only a PIN that is half typed. */
static void report_noise(struct wiegand_receiver *rx, s64 now_us)
{
	rx->counters[WIEGAND_ERRORS]++;
	rx->counters[WIEGAND_NOISES]++;
	if (rx->keypad.digit_count)
		wiegand_keypad_spoil(&rx->keypad, now_us);
	emit(rx, READER_EVENT_ERROR, "noise");
}

/* Whether the frame began so soon after the last that both may be parts of one. */
static bool is_fragment(const struct wiegand_receiver *rx)
{
	s64 first_us = rx->start_us + rx->frame.bits[0].time_us;
	u32 period_us = rx->frame.beat.period_us;
	u32 calm_us = max3(rx->calm_us, CALM_PERIODS_MIN * period_us,
			   min_t(u32, CALM_PERIODS * period_us, CALM_MAX_US));

	return !rx->frame_gap_us && first_us - rx->disturbed_us < calm_us;
}

/* Whether @key, of which no pulse was seen, cannot be from the keypad that sent @other. */
static bool is_from_elsewhere(const struct wiegand_beat *key, const struct wiegand_beat *other)
{
	if (key->width_us || other->unseen)
		return false;
	/* Late interrupts and uneven gaps together change a key's period by less than this. */
	if (2 * key->period_us < other->period_us || key->period_us > 2 * other->period_us)
		return true;
	return other->width_us >= UNMISSABLE_US &&
	       max(key->jitter_us, other->jitter_us) <= WIEGAND_SLACK_US;
}

/* A few spikes can spell a key. That shows when a real one comes next to it in a PIN. */
static bool mixes_spikes_and_keys(const struct wiegand_receiver *rx)
{
	const struct wiegand_beat *beat = &rx->frame.beat;

	if (rx->frame.count >= WIEGAND_LONG_FRAME_BITS || !rx->keypad.digit_count)
		return false;
	return is_from_elsewhere(beat, &rx->key_beat) || is_from_elsewhere(&rx->key_beat, beat);
}

/* Whether these are only spikes, many and on one line, as the mains makes them. */
static bool is_noise(const struct wiegand_pulse *pulses, unsigned int count)
{
	for (unsigned int i = 0; i < count; i++)
		if (wiegand_was_seen(&pulses[i]) || pulses[i].line != pulses[0].line)
			return false;
	return count >= NOISE_PULSES;
}

static void accept(struct wiegand_receiver *rx, s64 now_us)
{
	const struct wiegand_frame *frame = &rx->frame;

	rx->counters[WIEGAND_FRAMES]++;
	rx->counters[WIEGAND_SPIKES] += frame->strays + frame->spikes;
	rx->counters[WIEGAND_RINGING] += frame->echoes;
	rx->counters[WIEGAND_CROSSTALK] += frame->crosstalk;
	rx->counters[WIEGAND_LATE_BITS] += frame->beat.unseen;
	rx->timing[WIEGAND_PERIOD] = frame->beat.period_us;
	rx->timing[WIEGAND_WIDTH] = frame->beat.width_us;
	rx->timing[WIEGAND_JITTER] = frame->beat.jitter_us;
	if (frame->count < WIEGAND_LONG_FRAME_BITS)
		rx->key_beat = frame->beat;
	for (unsigned int i = 0; i < frame->count; i++)
		rx->bits[i] = frame->bits[i].line;
	wiegand_keypad_frame(&rx->keypad, rx->bits, frame->count, frame->doubt, now_us);
}

/* The verdict on the pulses, in the light of what came before them. */
static enum wiegand_verdict final_verdict(const struct wiegand_receiver *rx)
{
	/* A stall can swallow a key whole, and leave only a pulse on each line. */
	if (rx->verdict == WIEGAND_BLIP && rx->keypad.digit_count && rx->lines[0].pulse >= 0 &&
	    rx->lines[1].pulse >= 0)
		return WIEGAND_BOTH_LINES;
	if (rx->verdict != WIEGAND_GOOD)
		return rx->verdict;
	if (is_noise(rx->frame.bits, rx->frame.count) || mixes_spikes_and_keys(rx))
		return WIEGAND_NOISE;
	return is_fragment(rx) ? WIEGAND_UNEVEN : WIEGAND_GOOD;
}

static void end_frame(struct wiegand_receiver *rx, s64 now_us)
{
	static const char *const reasons[] = {
		[WIEGAND_SHORT] = "short",
		[WIEGAND_LONG] = "too-long",
		[WIEGAND_HOLE] = "missing-pulse hint=frame-gap-us",
		[WIEGAND_UNEVEN] = "uneven hint=frame-gap-us",
		[WIEGAND_LATE] = "late-interrupt",
		[WIEGAND_BOTH_LINES] = "both-lines",
		[WIEGAND_WIDE] = "wide-pulse",
	};
	bool amid_noise = rx->pulse_count >= NOISE_PULSES && is_noise(rx->pulses, NOISE_PULSES);
	enum wiegand_verdict verdict;

	/* A PIN that has timed out must not count against this frame. */
	wiegand_keypad_advance(&rx->keypad, now_us);
	verdict = final_verdict(rx);
	if (rx->overflowed && !rx->frame.strays) {
		/* The run has had its error. */
		wiegand_keypad_forget(&rx->keypad);
	} else if (verdict == WIEGAND_BLIP) {
		rx->counters[WIEGAND_SPIKES] += rx->pulse_count;
	} else if (verdict == WIEGAND_GOOD) {
		rx->counters[WIEGAND_NOISES] += is_noise(rx->pulses, rx->frame.strays);
		accept(rx, now_us);
	} else if (verdict == WIEGAND_NOISE) {
		report_noise(rx, now_us);
	} else if (amid_noise) {
		rx->counters[WIEGAND_NOISES]++;
		refuse(rx, "noise", now_us);
	} else {
		if (verdict == WIEGAND_HOLE || verdict == WIEGAND_UNEVEN)
			rx->counters[WIEGAND_UNEVEN_FRAMES]++;
		if (verdict == WIEGAND_LATE)
			rx->counters[WIEGAND_LATE_FRAMES]++;
		refuse(rx, reasons[verdict], now_us);
	}
	if (verdict != WIEGAND_BLIP) {
		rx->disturbed_us = rx->last_pulse_us;
		rx->calm_us = verdict == WIEGAND_GOOD ? 0 : CALM_AFTER_ERROR_US;
	}
	forget_frame(rx);
}

/* Judge the pulses so far, and return when their frame is over if nothing more comes. */
static s64 judge_frame(struct wiegand_receiver *rx)
{
	struct wiegand_frame *frame = &rx->frame;
	const struct wiegand_beat *beat = &frame->beat;
	const struct wiegand_pulse *last;
	s64 end_us;

	if (rx->frame_gap_us) {
		rx->verdict = wiegand_fit_freely(rx->pulses, rx->pulse_count, frame);
		return rx->last_pulse_us + rx->frame_gap_us;
	}
	rx->verdict = wiegand_fit_rhythm(rx->pulses, rx->pulse_count, &rx->keypad, frame);
	if (rx->verdict == WIEGAND_BLIP || rx->verdict == WIEGAND_SHORT)
		return rx->last_pulse_us + UNKNOWN_GAP_US;
	/* These may be the start of a slower frame. */
	if (rx->verdict != WIEGAND_GOOD || wiegand_is_loose_key(frame->count, beat))
		return rx->last_pulse_us +
		       min(CALM_PERIODS_MIN * frame->longest_gap_us, UNKNOWN_GAP_US);
	last = &frame->bits[frame->count - 1];
	end_us = rx->start_us + last->time_us + beat->period_us * WIEGAND_END_PERCENT / 100;
	/* A stall has held back its end, so the silence began only then. */
	if (last->width_us >= beat->period_us)
		end_us += last->width_us;
	return end_us;
}

/*
 * A stall looks like silence, and when it ends the timer may run before the edges
 * that it held back. So a frame ends only a little after a look that found silence.
 */
static void look_at_frame(struct wiegand_receiver *rx, s64 now_us)
{
	s64 end_us = judge_frame(rx);
	u32 silence_us = max_t(s64, end_us - rx->last_pulse_us, 0);
	u32 last_call_us = max_t(u32, silence_us / 10, LAST_CALL_MIN_US);

	rx->look_at_us = end_us - max(silence_us / 4, last_call_us);
	if (now_us >= rx->look_at_us) {
		rx->last_call = true;
		rx->look_at_us = max(end_us, now_us + last_call_us);
	}
}

/* End the frame if it is sure that no stall explains the silence up to @now_us. */
static void end_frame_if_over(struct wiegand_receiver *rx, s64 now_us)
{
	if (!rx->pulse_count || now_us < rx->look_at_us)
		return;
	if (!rx->last_call) {
		/* Only a stall keeps a timer from running. */
		if (rx->timer_set || now_us < rx->last_pulse_us + STALL_MAX_US)
			return;
		if (now_us < judge_frame(rx) + STALL_MAX_US)
			return;
	}
	end_frame(rx, now_us);
}

/* Judging a frame is dear, so it waits until the next bit is overdue by the last few gaps. */
static u32 overdue_us(const struct wiegand_receiver *rx)
{
	s32 longest_us = WIEGAND_PERIOD_MIN_US;

	if (rx->frame_gap_us)
		return rx->frame_gap_us / 2;
	if (rx->pulse_count < WIEGAND_BITS_MIN)
		return UNKNOWN_GAP_US * 3 / 4;
	for (unsigned int i = rx->pulse_count - WIEGAND_BITS_MIN + 1; i < rx->pulse_count; i++)
		longest_us = max(longest_us, wiegand_gap_us(&rx->pulses[i]));
	return min(longest_us * 3 / 2, UNKNOWN_GAP_US);
}

/* Give up on pulses that never stop. A frame may still come in between them. */
static void overflow(struct wiegand_receiver *rx, bool faint, s64 now_us)
{
	if (!rx->overflowed || now_us - rx->overflow_error_us >= OVERFLOW_ERROR_US) {
		rx->overflow_error_us = now_us;
		if (faint)
			report_noise(rx, now_us);
		else
			refuse(rx, "too-long", now_us);
	}
	forget_frame(rx);
	rx->overflowed = true;
}

static void begin_pulse(struct wiegand_receiver *rx, unsigned int line, s64 now_us)
{
	bool faint = rx->faint_count == WIEGAND_BITS_MAX + WIEGAND_SPIKES_MAX;

	/* Pulses' times are kept in 32 bits. */
	if (faint || rx->pulse_count == WIEGAND_PULSES_MAX ||
	    (rx->pulse_count && now_us - rx->start_us > S32_MAX / CALM_PERIODS))
		overflow(rx, faint, now_us);
	if (!rx->pulse_count)
		rx->start_us = now_us;
	rx->counters[WIEGAND_D0_PULSES + line]++;
	rx->faint_count++;
	rx->lines[line].pulse = rx->pulse_count;
	rx->pulses[rx->pulse_count++] = (struct wiegand_pulse){
		.time_us = now_us - rx->start_us,
		.line = line,
	};
	rx->last_pulse_us = now_us;
	rx->look_at_us = now_us + overdue_us(rx);
	rx->timer_set = false;
}

static void set_link(struct wiegand_receiver *rx, bool down)
{
	rx->state = down ? WIEGAND_DOWN : WIEGAND_LISTENING;
	if (rx->reported_down != down)
		emit(rx, READER_EVENT_LINK, down ? "down" : "up");
	rx->reported_down = down;
}

static bool is_held(const struct wiegand_receiver *rx)
{
	return rx->lines[0].active || rx->lines[1].active;
}

/* Take the link down or up if that is due, and return when it next may be. */
static s64 advance_link(struct wiegand_receiver *rx, s64 now_us)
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
	return READER_NEVER;
}

static s64 advance_frame(struct wiegand_receiver *rx, s64 now_us)
{
	if (is_held(rx))
		return READER_NEVER;
	end_frame_if_over(rx, now_us);
	if (!rx->pulse_count)
		return READER_NEVER;

	rx->timer_set = true;
	if (now_us >= rx->look_at_us)
		look_at_frame(rx, now_us);
	return rx->look_at_us;
}

s64 wiegand_advance(struct wiegand_receiver *rx, s64 now_us)
{
	s64 link_us = advance_link(rx, now_us);
	s64 frame_us = advance_frame(rx, now_us);
	s64 keypad_us = wiegand_keypad_advance(&rx->keypad, now_us);

	return min3(link_us, frame_us, keypad_us);
}

void wiegand_timer_ran(struct wiegand_receiver *rx, s64 then_us)
{
	wiegand_advance(rx, then_us);
	rx->timer_set = false;
}

/* Whether a pulse that comes @since_us after the last edge of @before is only its ringing. */
static bool is_ringing(const struct wiegand_pulse *before, bool seen, s64 since_us)
{
	if (!seen)
		return since_us <= RINGING_US;
	/* A late interrupt may find the next bit just after it has found a whole pulse... */
	if (!before->width_us)
		return since_us <= WIEGAND_NARROW_US;
	/* ...or the end of a wide one. */
	return since_us <= RINGING_US && before->width_us < RINGING_US;
}

void wiegand_edge(struct wiegand_receiver *rx, unsigned int line, bool active, s64 now_us)
{
	bool was_active;
	s64 since_us;
	int pulse;

	advance_link(rx, now_us);
	if (!is_held(rx))
		end_frame_if_over(rx, now_us);

	was_active = rx->lines[line].active;
	since_us = now_us - rx->lines[line].edge_us;
	pulse = rx->lines[line].pulse;
	rx->lines[line].active = active;
	rx->lines[line].edge_us = now_us;

	if (rx->state == WIEGAND_DOWN)
		rx->counters[WIEGAND_EDGES_WHILE_STUCK]++;
	if (rx->state != WIEGAND_LISTENING)
		return;

	/* Any edge breaks the silence, even one that is taken for ringing. */
	rx->last_call = false;

	/* If this ends a pulse, or ends one and begins the next. */
	if (was_active && pulse >= 0) {
		struct wiegand_pulse *last = &rx->pulses[pulse];

		last->width_us = min_t(s64, last->width_us + since_us, U16_MAX);
		if (last->width_us >= WIEGAND_NARROW_US)
			rx->faint_count = 0;
	}
	if (was_active && !active)
		return;
	/* Also if the line is idle and was idle: a whole pulse has come and gone. */
	if (pulse >= 0 && is_ringing(&rx->pulses[pulse], active, since_us))
		rx->counters[WIEGAND_RINGING]++;
	else
		begin_pulse(rx, line, now_us);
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
		refuse(rx, "storm", now_us);
	rx->had_storm = true;
	rx->storm_us = now_us;
}
