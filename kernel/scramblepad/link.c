// SPDX-License-Identifier: GPL-2.0-only
#include <linux/kernel.h>
#include <linux/string.h>

#include "scramblepad/link.h"

#define START_US		2780
#define ZERO_US			480
#define ONE_US			1160
#define BIT_GAP_US		440
#define NIBBLE_GAP_US		678
#define FRAME_GAP_US		5000
#define FRAME_EDGES		(2 + 2 * 16)

#define COMMAND_SHIFT		0x04
#define COMMAND_ACKNOWLEDGE	0x04
#define COMMAND_ENABLE_READER	0x15
#define COMMAND_PROMPT		0x16
#define INDICATORS		0xf8

/* An edge later than this might turn a zero into a one, or one gap into the other. */
#define TX_LATE_MAX_US		200
#define TRIES_MAX		4
/* A frame starts from a timer of its own, so that no other work shortens its first pulse. */
#define RUN_UP_US		100
/* Longer than a gap between nibbles, on a slow clock and seen late. */
#define SILENCE_US		1200
/* A cable couples our edges into RX. That echo is over this soon after our frame. */
#define ECHO_US			NIBBLE_GAP_US
/* A wider pulse out of turn may be a pad's, and not the echo. */
#define ECHO_WIDTH_MAX_US	200
/*
 * With interrupts off, a reply's first nibbles could pass unseen, and 0815 be read as 815.
 * So while a reply is awaited the timer ticks, and a stall that long makes a tick late.
 */
#define TICK_US			2000
#define TICK_LATE_MAX_US	(SCRAMBLEPAD_NIBBLE_MIN_US - TICK_US)
/* Longer than the longest reply. After this the bus moves on, even if the noise does not. */
#define LISTEN_MAX_US		600000

void scramblepad_link_defaults(struct scramblepad_link *link)
{
	link->poll_interval_ms = 250;
	link->enable_interval_ms = 30000;
	link->offline_timeout_ms = 15000;
	link->reply_window_us = 5000;
	link->reply_gap_us = 5000;
	link->deadline_us = READER_NEVER;
}

static void emit(struct scramblepad_pad *pad, enum reader_event_kind kind, const char *value)
{
	pad->sink->emit(pad->sink, kind, value);
}

static bool is_poll(u8 command)
{
	return !(command & COMMAND_SHIFT);
}

static void rest(struct scramblepad_link *link, s64 until_us)
{
	link->state = SCRAMBLEPAD_RESTING;
	link->deadline_us = until_us;
}

/* The time from the edge just sent to the next. */
static u32 span_us(const struct scramblepad_link *link)
{
	unsigned int bit = link->edges_sent / 2 - 1;

	if (link->edges_sent == 1)
		return START_US;
	if (link->tx && (link->frame << bit & 0x8000))
		return ONE_US;
	if (link->tx)
		return ZERO_US;
	if (bit && bit % 4 == 0)
		return NIBBLE_GAP_US;
	return BIT_GAP_US;
}

static void frame_start(struct scramblepad_link *link, s64 now_us)
{
	unsigned int command = link->command, address = link->pad->address % 16;

	link->frame = command << 8 | address << 4 | (-(command / 16 + command + address) & 0xf);
	link->state = SCRAMBLEPAD_SENDING;
	link->spoilt = false;
	link->echo_end_us = READER_NEVER;
	link->echo_width_us = 0;
	link->tx = true;
	link->edges_sent = 1;
	link->deadline_us = now_us + span_us(link);
}

static s64 window_end_us(const struct scramblepad_link *link)
{
	/* A quarter more covers a slow pad and a late interrupt. */
	return link->frame_end_us + link->reply_window_us * 5 / 4;
}

static void await_reply(struct scramblepad_link *link, s64 now_us)
{
	link->deadline_us = min(now_us + TICK_US, window_end_us(link));
}

static void listen_start(struct scramblepad_link *link, s64 now_us)
{
	link->state = SCRAMBLEPAD_LISTENING;
	await_reply(link, now_us);
	if (link->rx_deaf || link->rx_active)
		link->reply.fault = SCRAMBLEPAD_REPLY_NOISE;
	if (!link->rx_deaf && link->rx_active && now_us - link->rx_edge_us > FRAME_GAP_US)
		link->reply.fault = SCRAMBLEPAD_REPLY_STUCK;
}

static void frame_end(struct scramblepad_link *link, s64 now_us)
{
	link->frame_end_us = now_us;
	link->echo_end_us = now_us + ECHO_US;
	if (!link->spoilt || ++link->tries == TRIES_MAX) {
		link->repeats--;
		link->tries = 0;
	}
	if (is_poll(link->command) && !link->spoilt)
		link->pad->lit = link->command & INDICATORS;
	/* Even a spoilt poll may have been understood, so its reply is awaited. */
	if (link->wants_reply)
		listen_start(link, now_us);
	else
		rest(link, now_us + FRAME_GAP_US);
}

static void frame_step(struct scramblepad_link *link, s64 now_us)
{
	u32 *worst_us = &link->pad->timing[SCRAMBLEPAD_TX_LATE];
	s64 late_us = now_us - link->deadline_us;

	*worst_us = clamp_t(s64, late_us, *worst_us, U32_MAX);
	if (late_us > TX_LATE_MAX_US) {
		link->pad->counters[SCRAMBLEPAD_SPOILT]++;
		link->spoilt = true;
		link->tx = false;
		frame_end(link, now_us);
		return;
	}
	link->tx = !link->tx;
	/* Each span is added to the last deadline, so lateness never builds up. */
	if (++link->edges_sent < FRAME_EDGES)
		link->deadline_us += span_us(link);
	else
		frame_end(link, now_us);
}

static void queue_frames(struct scramblepad_link *link, u8 command, unsigned int repeats)
{
	link->command = command;
	link->wants_reply = is_poll(command);
	link->repeats = repeats;
	link->tries = 0;
}

static void queue_poll(struct scramblepad_link *link, s64 now_us)
{
	struct scramblepad_pad *pad = link->pad;

	pad->sent = pad->control | pad->unshown;
	pad->unshown = 0;
	if (pad->sent & INDICATORS)
		pad->lit = true;
	pad->poll_at_us = now_us + link->poll_interval_ms * 1000LL;
	pad->counters[SCRAMBLEPAD_POLLS]++;
	queue_frames(link, pad->sent, 1);
}

static bool has_news(const struct scramblepad_pad *pad)
{
	return (pad->control | pad->unshown) != pad->sent;
}

static bool is_urgent(const struct scramblepad_link *link, const struct scramblepad_pad *pad)
{
	if (link->winding_down)
		return pad->lit;
	return has_news(pad) || pad->prompt;
}

static struct scramblepad_pad *urgent_pad(struct scramblepad_link *link)
{
	for (unsigned int i = 0; i < link->pad_count; i++) {
		unsigned int index = (link->next_urgent + i) % link->pad_count;
		struct scramblepad_pad *pad = &link->pads[index];

		if (is_urgent(link, pad))
			return pad;
	}
	return NULL;
}

static s64 due_us(const struct scramblepad_pad *pad)
{
	/* The reader is enabled in the pad's regular turn, unless it has just come online. */
	return pad->enable_at_us ? pad->poll_at_us : 0;
}

/* Commands and regular polls take turns, so that neither can starve the other. */
static bool choose_in_turn(struct scramblepad_link *link, s64 now_us)
{
	struct scramblepad_pad *urgent = urgent_pad(link), *pad = link->pads;

	for (unsigned int i = 1; i < link->pad_count; i++)
		if (due_us(&link->pads[i]) < due_us(pad))
			pad = &link->pads[i];

	link->was_urgent = urgent && (!link->was_urgent || due_us(pad) > now_us);
	link->pad = link->was_urgent ? urgent : pad;
	if (link->was_urgent) {
		link->next_urgent = urgent - link->pads + 1;
		if (has_news(urgent)) {
			queue_poll(link, now_us);
		} else {
			urgent->prompt = false;
			queue_frames(link, COMMAND_PROMPT, 1);
		}
	} else if (due_us(pad) > now_us) {
		link->state = SCRAMBLEPAD_IDLE;
		link->deadline_us = due_us(pad);
		return false;
	} else if (pad->enable_at_us <= now_us) {
		pad->enable_at_us = now_us + link->enable_interval_ms * 1000LL;
		queue_frames(link, COMMAND_ENABLE_READER, 1);
	} else {
		queue_poll(link, now_us);
	}
	return true;
}

/*
 * These polls wait for no reply, so that noise cannot hold them up. Nobody is left to take a
 * card or PIN, and a pad keeps what is not acknowledged.
 */
static bool choose_last_poll(struct scramblepad_link *link, s64 now_us)
{
	struct scramblepad_pad *pad = urgent_pad(link);

	if (!pad) {
		link->state = SCRAMBLEPAD_IDLE;
		link->deadline_us = READER_NEVER;
		return false;
	}
	link->pad = pad;
	link->next_urgent = pad - link->pads + 1;
	queue_poll(link, now_us);
	link->wants_reply = false;
	return true;
}

static bool choose_frame(struct scramblepad_link *link, s64 now_us)
{
	if (link->winding_down)
		return choose_last_poll(link, now_us);
	return choose_in_turn(link, now_us);
}

static void reply_refuse(struct scramblepad_link *link, enum scramblepad_reply_kind kind)
{
	struct scramblepad_pad *pad = link->pad;
	char text[READER_VALUE_SIZE];

	pad->counters[SCRAMBLEPAD_ERRORS]++;
	pad->counters[SCRAMBLEPAD_WRONG_ADDRESS] += kind == SCRAMBLEPAD_REPLY_ADDRESS;
	pad->counters[SCRAMBLEPAD_STUCK] += kind == SCRAMBLEPAD_REPLY_STUCK;
	scramblepad_reply_spell(&link->reply, kind, text);
	/* A fault of the line itself spoils every poll, and is reported once. */
	if (kind != pad->line_fault)
		emit(pad, READER_EVENT_ERROR, text);
	if (kind >= SCRAMBLEPAD_REPLY_STUCK)
		pad->line_fault = kind;
}

static void reply_report(struct scramblepad_pad *pad, enum scramblepad_reply_kind kind,
			 const char *text)
{
	if (!strcmp(text, pad->answer)) {
		pad->counters[SCRAMBLEPAD_RESENDS]++;
	} else if (kind == SCRAMBLEPAD_REPLY_CARD) {
		pad->counters[SCRAMBLEPAD_CARDS]++;
		emit(pad, READER_EVENT_CARD, text);
	} else if (kind == SCRAMBLEPAD_REPLY_PIN) {
		pad->counters[SCRAMBLEPAD_PINS]++;
		emit(pad, READER_EVENT_PIN, text);
	} else {
		pad->counters[SCRAMBLEPAD_UNKNOWN_REPLIES]++;
		emit(pad, READER_EVENT_ERROR, text);
	}
}

static void reply_accept(struct scramblepad_link *link, enum scramblepad_reply_kind kind,
			 s64 now_us)
{
	struct scramblepad_pad *pad = link->pad;
	char text[READER_VALUE_SIZE] = "";

	pad->counters[SCRAMBLEPAD_REPLIES]++;
	pad->counters[SCRAMBLEPAD_INFOS] += kind == SCRAMBLEPAD_REPLY_INFO;
	/* Anyone may read these, so they never come from what was typed. */
	if (kind == SCRAMBLEPAD_REPLY_ALIVE || kind == SCRAMBLEPAD_REPLY_CARD) {
		pad->timing[SCRAMBLEPAD_ZERO] = link->reply.zero_us;
		pad->timing[SCRAMBLEPAD_ONE] = link->reply.one_us;
	}
	pad->heard_us = now_us;
	if (pad->presence != SCRAMBLEPAD_ONLINE) {
		pad->presence = SCRAMBLEPAD_ONLINE;
		pad->enable_at_us = 0;
		emit(pad, READER_EVENT_LINK, "up");
	}

	scramblepad_reply_spell(&link->reply, kind, text);
	if (text[0])
		reply_report(pad, kind, text);
	memcpy(pad->answer, text, sizeof(text));
	memzero_explicit(text, sizeof(text));
	queue_frames(link, COMMAND_ACKNOWLEDGE, 2);
}

static void listen_end(struct scramblepad_link *link, s64 now_us)
{
	struct scramblepad_pad *pad = link->pad;
	enum scramblepad_reply_kind kind = scramblepad_reply_judge(&link->reply, pad->address);

	if (kind >= SCRAMBLEPAD_REPLY_CUT)
		reply_refuse(link, kind);
	else if (kind != SCRAMBLEPAD_REPLY_NONE)
		reply_accept(link, kind, now_us);
	else if (!link->spoilt)
		memzero_explicit(pad->answer, sizeof(pad->answer));
	if (kind < SCRAMBLEPAD_REPLY_CUT)
		pad->line_fault = SCRAMBLEPAD_REPLY_NONE;
	memzero_explicit(&link->reply, sizeof(link->reply));

	if (pad->presence != SCRAMBLEPAD_OFFLINE &&
	    now_us - pad->heard_us >= link->offline_timeout_ms * 1000LL) {
		pad->presence = SCRAMBLEPAD_OFFLINE;
		memzero_explicit(pad->answer, sizeof(pad->answer));
		emit(pad, READER_EVENT_LINK, "down");
	}
	rest(link, now_us + RUN_UP_US);
}

static void notice_stall(struct scramblepad_link *link, s64 now_us)
{
	if (now_us - link->deadline_us > TICK_LATE_MAX_US)
		link->rx_busy_us = now_us;
}

/* Call at link->deadline_us, or as soon after it as may be. */
void scramblepad_link_timer(struct scramblepad_link *link, s64 now_us)
{
	if (now_us < link->deadline_us)
		return;
	notice_stall(link, now_us);

	switch (link->state) {
	case SCRAMBLEPAD_SENDING:
		frame_step(link, now_us);
		break;
	case SCRAMBLEPAD_LISTENING:
		if (!link->reply.begun && now_us < window_end_us(link))
			await_reply(link, now_us);
		else
			listen_end(link, now_us);
		break;
	case SCRAMBLEPAD_IDLE:
	case SCRAMBLEPAD_RESTING:
		if (link->repeats)
			frame_start(link, now_us);
		else if (choose_frame(link, now_us))
			rest(link, now_us + RUN_UP_US);
		break;
	case SCRAMBLEPAD_STOPPED:
		break;
	}
}

static void reply_edge(struct scramblepad_link *link, bool active, s64 now_us)
{
	struct scramblepad_reply *reply = &link->reply;
	struct scramblepad_pad *pad = link->pad;
	u32 silence_us = link->reply_gap_us;

	if (!reply->begun) {
		notice_stall(link, now_us);
		link->reply_start_us = now_us;
		/* The tail of something that began earlier could pass for a shorter reply. */
		if (!reply->fault && now_us - link->rx_busy_us < SILENCE_US)
			reply->fault = SCRAMBLEPAD_REPLY_NOISE;
	}
	scramblepad_reply_edge(reply, pad->address, active, now_us);
	if (reply->bits)
		pad->timing[SCRAMBLEPAD_REPLY_DELAY] = link->reply_start_us - link->frame_end_us;

	/* An information reply has no known length, so only the long silence ends it. */
	if (scramblepad_reply_judge(reply, pad->address) < SCRAMBLEPAD_REPLY_INFO)
		silence_us = SILENCE_US;
	link->deadline_us = min(now_us + silence_us, link->frame_end_us + LISTEN_MAX_US);
}

/* An edge that is no part of a reply. It ends a pulse of @width_us, or none if that is 0. */
static void stray_edge(struct scramblepad_link *link, s64 width_us, s64 now_us)
{
	link->pad->counters[SCRAMBLEPAD_STRAY_EDGES]++;
	link->pad->counters[SCRAMBLEPAD_ECHO_EDGES] += now_us <= link->echo_end_us;
	if (link->state == SCRAMBLEPAD_SENDING)
		link->echo_width_us = max(link->echo_width_us, width_us);
	if (width_us > ECHO_WIDTH_MAX_US)
		link->rx_busy_us = now_us;
}

/*
 * A reply may start as our frame ends, so time alone cannot tell its first bit from the echo
 * of our last edge. But that echo is like those of the frame's other edges, and a bit is wider.
 */
static bool is_echo(const struct scramblepad_link *link, s64 width_us, s64 now_us)
{
	return now_us <= link->echo_end_us &&
	       width_us < link->echo_width_us + SCRAMBLEPAD_PULSE_MIN_US;
}

static void reply_restart(struct scramblepad_link *link)
{
	memzero_explicit(&link->reply, sizeof(link->reply));
	await_reply(link, link->frame_end_us);
}

void scramblepad_link_edge(struct scramblepad_link *link, bool active, s64 now_us)
{
	/* If RX is as it was, this interrupt stands for both the end of a pulse and a start. */
	bool ends_pulse = link->rx_active || !active;
	s64 width_us = link->rx_active ? now_us - link->rx_edge_us : 0;

	link->rx_active = active;
	link->rx_edge_us = now_us;
	if (!link->pad)
		return;
	if (link->state != SCRAMBLEPAD_LISTENING) {
		stray_edge(link, width_us, now_us);
		return;
	}

	if (ends_pulse && is_echo(link, width_us, now_us)) {
		stray_edge(link, width_us, now_us);
		reply_restart(link);
		if (!active)
			return;
	} else if (ends_pulse) {
		/* Nothing that follows a bit may take it back. */
		link->echo_end_us = 0;
	}
	reply_edge(link, active, now_us);
}

void scramblepad_link_command(struct scramblepad_link *link, struct scramblepad_pad *pad,
			      u8 control, bool prompt, s64 now_us)
{
	/* An indicator that is turned off again before the next poll is still sent once. */
	pad->unshown |= control & ~pad->control & INDICATORS;
	pad->control = control;
	pad->prompt |= prompt;
	if (link->state == SCRAMBLEPAD_IDLE && (has_news(pad) || prompt))
		link->deadline_us = min(link->deadline_us, now_us);
}

/* Edges will be missed until scramblepad_link_listen(). Sending goes on. */
void scramblepad_link_deafen(struct scramblepad_link *link)
{
	link->rx_deaf = true;
	if (link->state == SCRAMBLEPAD_LISTENING)
		link->reply.fault = SCRAMBLEPAD_REPLY_NOISE;
}

/* Edges are reported from now on. This also starts a link that is new or stopped. */
void scramblepad_link_listen(struct scramblepad_link *link, bool active, s64 now_us)
{
	link->rx_deaf = false;
	link->rx_active = active;
	link->rx_edge_us = now_us;
	link->rx_busy_us = now_us;
	if (link->state != SCRAMBLEPAD_STOPPED)
		return;

	for (unsigned int i = 0; i < link->pad_count; i++) {
		link->pads[i].poll_at_us = now_us;
		link->pads[i].enable_at_us = now_us;
		link->pads[i].heard_us = now_us;
	}
	rest(link, now_us + FRAME_GAP_US);
}

/*
 * Call once no pad's control byte has an indicator. The exchange under way is finished, and
 * then only pads that may still show one are polled, until scramblepad_link_stop().
 */
void scramblepad_link_wind_down(struct scramblepad_link *link, s64 now_us)
{
	link->winding_down = true;
	for (unsigned int i = 0; i < link->pad_count; i++)
		link->pads[i].unshown = 0;
	if (link->state == SCRAMBLEPAD_IDLE)
		link->deadline_us = min(link->deadline_us, now_us);
}

/* True if there is no indicator that going on could turn off. */
bool scramblepad_link_may_stop(const struct scramblepad_link *link)
{
	if (link->state == SCRAMBLEPAD_STOPPED)
		return true;
	for (unsigned int i = 0; i < link->pad_count; i++)
		if (link->pads[i].lit)
			return false;
	return true;
}

void scramblepad_link_stop(struct scramblepad_link *link)
{
	link->state = SCRAMBLEPAD_STOPPED;
	link->winding_down = false;
	link->tx = false;
	link->deadline_us = READER_NEVER;
	link->repeats = 0;
	link->echo_end_us = 0;
	memzero_explicit(&link->reply, sizeof(link->reply));
	for (unsigned int i = 0; i < link->pad_count; i++)
		memzero_explicit(link->pads[i].answer, sizeof(link->pads[i].answer));
}
