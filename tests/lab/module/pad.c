// SPDX-License-Identifier: GPL-2.0-only
/*
 * Sixteen simulated Scramblepads on one bus. They see only the TX line, drive
 * only the RX line, and take their timing from the protocol, not from the driver.
 */
#include <linux/ctype.h>
#include <linux/delay.h>
#include <linux/platform_device.h>
#include <linux/string.h>

#include "lab.h"

#if KERNEL_VERSION(6, 4, 0) <= LINUX_VERSION_CODE
#include <linux/hex.h>
#endif

#define TX_LINE		23
#define RX_LINE		24
#define PADS		16
#define SPANS_MAX	1024
#define LOG_SIZE	4096
#define ALIVE_MS	4500
#define SEND_TRIES	4
#define HOLD_SECONDS	60
/* A frame with a pulse or gap further off than this is not understood. */
#define TOLERANCE_US	250

struct pad {
	bool powered, reads_cards;
	u8 control;
	unsigned int polls, acks, prompts, enables;
	unsigned int acks_to_miss;
	ktime_t last_reply;
	/* The reply that waits for a poll: pulse, gap, pulse... in microseconds. */
	u32 spans[SPANS_MAX];
	unsigned int span_count, tries_left;
};

static struct {
	raw_spinlock_t lock;		/* everything below */
	struct pad pads[PADS];
	unsigned int clock_percent, reply_delay_us;

	/* The cable */
	unsigned int echo_us;		/* each TX edge makes RX active for this long */
	unsigned int stretch_us;	/* each pulse of a reply ends this much later */
	struct hrtimer echo_timer;
	bool echoing, in_pulse;

	/* Hearing a frame */
	ktime_t last_edge, frame_start;
	int bits;			/* -1 outside a frame */
	u16 frame;
	u32 worst_error_ns, bad_frames;

	/* Replying */
	struct hrtimer timer;
	struct pad *speaker;
	unsigned int span;

	unsigned int logged;
	struct { ktime_t start, end; int frame; } log[LOG_SIZE];	/* frame -1 is a reply */
} bus;

static void bus_log(ktime_t start, ktime_t end, int frame)
{
	bus.log[bus.logged++ % LOG_SIZE] = (typeof(bus.log[0])){ start, end, frame };
}

static void bus_drive_rx(void)
{
	chip_drive(RX_LINE, !bus.echoing && !bus.in_pulse);
}

static enum hrtimer_restart bus_echo_end(struct hrtimer *timer)
{
	guard(raw_spinlock)(&bus.lock);

	bus.echoing = false;
	bus_drive_rx();
	return HRTIMER_NORESTART;
}

static void bus_echo(void)
{
	bus.echoing = true;
	bus_drive_rx();
	hrtimer_start(&bus.echo_timer, bus.echo_us * NSEC_PER_USEC, HRTIMER_MODE_REL_HARD);
}

static void pad_add_nibble(struct pad *pad, unsigned int nibble)
{
	for (unsigned int weight = 8; weight; weight /= 2) {
		pad->spans[pad->span_count++] = nibble & weight ? 1160 : 480;
		pad->spans[pad->span_count++] = weight == 1 ? 678 : 440;
	}
}

static int pad_say(struct pad *pad, const char *nibbles)
{
	unsigned int address = (pad - bus.pads + 1) % 16, sum = address;

	if (strlen(nibbles) + 2 > SPANS_MAX / 8)
		return -E2BIG;
	pad->span_count = 0;
	for (; isxdigit(*nibbles); nibbles++) {
		pad_add_nibble(pad, hex_to_bin(*nibbles));
		sum += hex_to_bin(*nibbles);
	}
	pad_add_nibble(pad, address);
	pad_add_nibble(pad, (16 - sum % 16) % 16);
	pad->span_count--;
	pad->tries_left = SEND_TRIES;
	return 0;
}

static int pad_say_raw(struct pad *pad, char *spans)
{
	for (pad->span_count = 0; spans; pad->span_count++)
		if (pad->span_count == SPANS_MAX ||
		    kstrtou32(strsep(&spans, ","), 10, &pad->spans[pad->span_count]))
			return -EINVAL;
	pad->tries_left = 1;
	return 0;
}

static enum hrtimer_restart bus_reply_step(struct hrtimer *timer)
{
	struct pad *pad = bus.speaker;
	s64 span_ns, stretch_ns;
	bool over;

	guard(raw_spinlock)(&bus.lock);

	over = !pad->powered || bus.span >= pad->span_count;
	bus.in_pulse = !over && bus.span % 2 == 0;
	bus_drive_rx();
	if (over) {
		bus_log(pad->last_reply, ktime_get(), -1);
		bus.speaker = NULL;
		return HRTIMER_NORESTART;
	}
	span_ns = (s64)pad->spans[bus.span++] * 10 * bus.clock_percent;
	stretch_ns = bus.stretch_us * NSEC_PER_USEC;
	if (bus.in_pulse)
		span_ns += stretch_ns;
	else
		span_ns = max(span_ns - stretch_ns, 0LL);
	hrtimer_add_expires_ns(timer, span_ns);
	return HRTIMER_RESTART;
}

static void pad_polled(struct pad *pad, u8 control, ktime_t now)
{
	pad->control = control;
	pad->polls++;
	if (bus.speaker)
		return;
	if (!pad->tries_left &&
	    (!pad->last_reply || ktime_ms_delta(now, pad->last_reply) > ALIVE_MS))
		pad_say(pad, "E");
	if (!pad->tries_left)
		return;
	pad->tries_left--;
	pad->last_reply = ktime_add_us(now, bus.reply_delay_us);
	bus.speaker = pad;
	bus.span = 0;
	hrtimer_start(&bus.timer, pad->last_reply, HRTIMER_MODE_ABS_HARD);
}

static void bus_frame_heard(u16 frame, ktime_t now)
{
	struct pad *pad = &bus.pads[((frame >> 4 & 15) + 15) % 16];
	u8 control = frame >> 8;

	bus_log(bus.frame_start, now, frame);
	if (((frame >> 12) + (frame >> 8) + (frame >> 4) + frame) % 16) {
		bus.bad_frames++;
	} else if (!pad->powered) {
		return;
	} else if (control == 0x04) {
		pad->acks++;
		if (pad->acks_to_miss)
			pad->acks_to_miss--;
		else if (pad->acks % 2)
			pad->tries_left = 0;
	} else if (control == 0x15) {
		pad->reads_cards = true;
		pad->enables++;
	} else if (control == 0x16) {
		pad->prompts++;
	} else if (control & 0x04) {
		bus.bad_frames++;
	} else {
		pad_polled(pad, control, now);
	}
}

static bool span_is(s64 span_ns, unsigned int nominal_us)
{
	s64 error_ns = abs(span_ns - (s64)nominal_us * 1000);

	if (error_ns > TOLERANCE_US * 1000)
		return false;
	bus.worst_error_ns = max_t(u32, bus.worst_error_ns, error_ns);
	return true;
}

void pads_see_output(unsigned int line, bool level, ktime_t now)
{
	bool fits;
	s64 span;

	if (line != TX_LINE)
		return;

	guard(raw_spinlock_irqsave)(&bus.lock);

	if (bus.echo_us)
		bus_echo();
	span = now - bus.last_edge;
	bus.last_edge = now;
	if (!level && span_is(span, 2780)) {
		bus.frame_start = now - span;
		bus.bits = 0;
		return;
	}
	if (bus.bits < 0)
		return;

	if (level) {
		fits = span_is(span, bus.bits && bus.bits % 4 == 0 ? 678 : 440);
	} else {
		bus.frame = bus.frame << 1 | (span > 820000);
		bus.bits++;
		fits = span_is(span, bus.frame & 1 ? 1160 : 480);
	}
	if (!fits)
		bus.bad_frames++;
	else if (bus.bits == 16)
		bus_frame_heard(bus.frame, now);
	if (!fits || bus.bits == 16)
		bus.bits = -1;
}

static int pad_command(struct pad *pad, const char *verb, char *argument)
{
	if (!strcmp(verb, "on") || !strcmp(verb, "off")) {
		/* Either way the pad forgets everything, so "on" is also a reboot. */
		memset(pad, 0, sizeof(*pad));
		pad->powered = !strcmp(verb, "on");
		return 0;
	}
	if (!argument)
		return -EINVAL;
	if (!strcmp(verb, "miss-acks"))
		return kstrtouint(argument, 10, &pad->acks_to_miss);
	if (!pad->powered)
		return -ENODEV;
	if (pad->tries_left || bus.speaker == pad)
		return -EBUSY;
	if (!strncasecmp(argument, "C1", 2) && !pad->reads_cards)
		return -ENOMEDIUM;
	if (!strcmp(verb, "say"))
		return pad_say(pad, argument);
	return strcmp(verb, "raw") ? -EINVAL : pad_say_raw(pad, argument);
}

static int bus_command(char *text)
{
	char *subject = strsep(&text, " "), *verb = strsep(&text, " ");
	unsigned int address;

	guard(raw_spinlock_irqsave)(&bus.lock);

	if (!strcmp(subject, "forget")) {
		bus.logged = 0;
		bus.bad_frames = 0;
		bus.worst_error_ns = 0;
		return 0;
	}
	if (!verb)
		return -EINVAL;
	if (!strcmp(subject, "clock"))
		return kstrtouint(verb, 10, &bus.clock_percent);
	if (!strcmp(subject, "delay"))
		return kstrtouint(verb, 10, &bus.reply_delay_us);
	if (!strcmp(subject, "echo"))
		return kstrtouint(verb, 10, &bus.echo_us);
	if (!strcmp(subject, "stretch"))
		return kstrtouint(verb, 10, &bus.stretch_us);
	if (kstrtouint(subject, 10, &address) || address < 1 || address > PADS)
		return -EINVAL;
	return pad_command(&bus.pads[address - 1], verb, text);
}

static void bus_report(struct seq_file *out)
{
	seq_printf(out, "bus worst-error-ns=%u bad-frames=%u\n", bus.worst_error_ns,
		   bus.bad_frames);
	for (unsigned int i = 0; i < PADS; i++) {
		const struct pad *pad = &bus.pads[i];

		if (!pad->powered)
			continue;
		seq_printf(out, "%u control=%02x reads-cards=%d waiting=%d", i + 1, pad->control,
			   pad->reads_cards, pad->tries_left || bus.speaker == pad);
		seq_printf(out, " polls=%u acks=%u prompts=%u enables=%u\n", pad->polls, pad->acks,
			   pad->prompts, pad->enables);
	}
}

static void bus_report_frames(struct seq_file *out)
{
	unsigned int end = READ_ONCE(bus.logged);

	for (unsigned int i = end - min(end, LOG_SIZE); i < end; i++) {
		const typeof(bus.log[0]) *entry = &bus.log[i % LOG_SIZE];

		seq_printf(out, "%lld %lld ", ktime_to_us(entry->start), ktime_to_us(entry->end));
		if (entry->frame < 0)
			seq_puts(out, "reply\n");
		else
			seq_printf(out, "%04X\n", entry->frame);
	}
}

/*
 * Pads and readers have power of their own, and outlast the machine. Devices are shut down
 * newest first, so this one halts a shutdown after all that were added later. Programs
 * still run then, and a test can look at what the drivers have left behind.
 */
static bool shutdown_held;

static void hold_shutdown(struct platform_device *pdev)
{
	WRITE_ONCE(shutdown_held, true);
	ssleep(HOLD_SECONDS);
}

static struct platform_driver hold_driver = {
	.shutdown = hold_shutdown,
	.driver.name = "lab-hold",
};

static int hold_command(char *text)
{
	int error;

	if (strcmp(text, "hold"))
		return -EINVAL;
	error = platform_driver_register(&hold_driver);
	if (error)
		return error;
	return PTR_ERR_OR_ZERO(platform_device_register_simple(hold_driver.driver.name,
							       PLATFORM_DEVID_NONE, NULL, 0));
}

static void hold_report(struct seq_file *out)
{
	seq_puts(out, READ_ONCE(shutdown_held) ? "held\n" : "running\n");
}

void pads_init(void)
{
	static const struct lab_file hold = { hold_command, hold_report };
	static const struct lab_file control = { bus_command, bus_report };
	static const struct lab_file frames = { bus_command, bus_report_frames };

	raw_spin_lock_init(&bus.lock);
	hrtimer_setup(&bus.timer, bus_reply_step, CLOCK_MONOTONIC, HRTIMER_MODE_ABS_HARD);
	hrtimer_setup(&bus.echo_timer, bus_echo_end, CLOCK_MONOTONIC, HRTIMER_MODE_REL_HARD);
	bus.bits = -1;
	bus.clock_percent = 100;
	bus.reply_delay_us = 2000;
	bus.pads[0].powered = true;
	lab_file_create("pads", &control);
	lab_file_create("frames", &frames);
	lab_file_create("shutdown", &hold);
}
